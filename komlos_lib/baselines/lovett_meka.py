"""Partial coloring by the edge walk of Lovett and Meka (arXiv:1203.5747).

A phase is Brownian motion inside a polytope: the cube, cut by walls that keep each row within
cap·√t of where the phase began. The walk sticks to any wall that it meets, and the phase ends
when half of the alive elements are frozen. Their theorem guarantees room for a cap of about 10,
which classroom instances never touch. So a phase starts with a tighter cap, and doubles it if
the walk runs out of directions.
"""

import math
from collections.abc import Iterator

import numpy as np

from .._checks import Seed, real, seed_number
from ..systems import System, dense, require_system
from .geometry import FreeDirections, last_of, require_affordable, snapped

STEP = 0.15


def partial_coloring(system: System, seed: Seed = None) -> np.ndarray:
    """Run phases until every element is frozen."""
    return last_of(np.zeros(require_system(system).n), partial_coloring_phases(system, seed))


def partial_coloring_phases(
    system: System, seed: Seed = None, cap: float = 1.0
) -> Iterator[np.ndarray]:
    """Yield x at the start and after each phase."""
    cap = real(cap, "cap", 1e-300, 1e300, "that is positive")
    rng = np.random.default_rng(seed_number(seed))
    require_affordable("Partial coloring", require_system(system).n, min(system.m, system.n))
    root_t = math.sqrt(system.squares.sum(axis=0).max()) or 1.0  # the longest column
    x = np.zeros(system.n)
    yield x
    while (np.abs(x) < 1).any():
        x = _phase(system, x, cap * root_t, rng)
        yield x


def _phase(system: System, x: np.ndarray, wall: float, rng: np.random.Generator) -> np.ndarray:
    B, start, alive = system.operator, x, np.abs(x) < 1
    free = FreeDirections(np.zeros((0, system.n)), alive)
    loose = np.ones(system.m, dtype=bool)  # rows not yet stuck to a wall
    moved = np.zeros(system.m)
    while free.alive.sum() > alive.sum() / 2:
        if free.dimension <= 0:
            wall, loose[:] = 2 * wall, True
            free = FreeDirections(np.zeros((0, system.n)), free.alive)
        delta = STEP * free.project(rng.standard_normal(system.n))
        # Shorten the step so that neither it nor its mirror image crosses a wall.
        room = np.concatenate([1 - np.abs(x[free.alive]), wall - np.abs(moved[loose])])
        reach = np.abs(np.concatenate([delta[free.alive], (B @ delta)[loose]]))
        x = snapped(x + delta / max(1.0, (reach / room).max()))
        moved = B @ (x - start)
        for i in np.flatnonzero(free.alive & (np.abs(x) == 1)):
            free.freeze(int(i))
        for j in np.flatnonzero(loose & (np.abs(moved) > wall * (1 - 1e-9))):
            loose[j] = False
            free.hold(dense(B[[j]])[0])
    return x
