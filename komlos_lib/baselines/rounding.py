"""The two classical colorings: coin flips, and the rounding of Beck and Fiala (1981)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._support.checks import Seed, seed_number
from ..systems import System, dense, require_system
from .geometry import FreeDirections, last_of, require_affordable, to_the_boundary


def random_signs(system: System, seed: Seed = None) -> np.ndarray:
    """A fair coin for each element."""
    return np.random.default_rng(seed_number(seed)).choice([-1, 1], require_system(system).n)


def beck_fiala(system: System, seed: Seed = None) -> np.ndarray:
    """Discrepancy at most 2t - 1, always. For vectors: below twice the largest column ℓ1 norm."""
    return last_of(x for x, _ in beck_fiala_steps(system, seed))


def beck_fiala_steps(system: System, seed: Seed = None) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield x after each move, with the mask of the rows held at zero during it."""
    rng = np.random.default_rng(seed_number(seed))
    weights = abs(require_system(system).operator)
    t = weights.sum(axis=0).max()
    x = np.zeros(system.n)
    while (alive := np.abs(x) < 1).any():
        # Counting memberships shows that fewer than |alive| sets have more than t alive
        # elements, so some direction is free. Follow free directions until none is left.
        held = weights @ alive > t * (1 + 1e-12)
        require_affordable("Beck-Fiala rounding", system.n, int(held.sum()))
        free = FreeDirections(dense(system.operator[held]), alive)
        while free.dimension > 0:
            x = to_the_boundary(x, free.project(rng.standard_normal(system.n)), rng)
            for i in np.flatnonzero(free.alive & (np.abs(x) == 1)):
                free.freeze(int(i))
            yield x, held
