"""The two classical colorings: coin flips, and the rounding of Beck and Fiala (1981)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _checks as checks
from .._checks import Seed, seed_number
from ..systems import System, dense, require_system
from .geometry import FreeDirections, last_of, require_affordable, to_the_boundary


def random_signs(system: System, seed: Seed = None, *, start: Any = None) -> np.ndarray:
    """A coin for each element: a fair one, or one whose mean is the element's `start`."""
    rng, x = np.random.default_rng(seed_number(seed)), checks.start(require_system(system), start)
    if not x.any():
        return rng.choice([-1, 1], system.n)
    return np.where(rng.random(system.n) < (1 + x) / 2, 1, -1)


def beck_fiala(system: System, seed: Seed = None, *, start: Any = None) -> np.ndarray:
    """Discrepancy at most 2t - 1, always. For vectors: below twice the largest column ℓ1 norm.

    From a `start`, each set's sum changes by less than 2t, and each color keeps its mean.
    """
    x0 = checks.start(require_system(system), start)
    return last_of(x0, (x for x, _ in _moves(system, x0, seed_number(seed))))


def beck_fiala_steps(
    system: System, seed: Seed = None, *, start: Any = None
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield x after each move, with the mask of the rows held still during it."""
    return _moves(system, checks.start(require_system(system), start), seed_number(seed))


def refuse_slow_rounding(system: System, x: np.ndarray) -> None:
    """The most rows are held at the start."""
    weights = abs(system.operator)
    held = weights @ (np.abs(x) < 1) > weights.sum(axis=0).max()
    require_affordable("Beck-Fiala rounding", system.n, int(held.sum()))


def _moves(system: System, x: np.ndarray, seed: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    refuse_slow_rounding(system, x)
    rng, weights = np.random.default_rng(seed), abs(system.operator)
    t = weights.sum(axis=0).max()
    while (alive := np.abs(x) < 1).any():
        # Counting memberships shows that fewer than |alive| sets have more than t alive
        # elements, so some direction is free. Follow free directions until none is left.
        held = weights @ alive > t * (1 + 1e-12)
        free = FreeDirections(dense(system.operator[held]), alive)
        while free.dimension > 0:
            x = to_the_boundary(x, free.project(rng.standard_normal(system.n)), rng)
            for i in np.flatnonzero(free.alive & (np.abs(x) == 1)):
                free.freeze(int(i))
            yield x, held
