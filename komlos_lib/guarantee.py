"""What is proved of one run of `color`, for its own system, γ and start."""

import math
from typing import NamedTuple

import numpy as np

from . import bounds
from .systems import System, VectorSystem

RANDOM_SPLIT = (
    "No row is big, so the paper's walk is a random split here. "
    'The walk with hold=0.3 ("bdg-hold") and the Gram-Schmidt walk ("gsw") do better.'
)


class Guarantee(NamedTuple):
    """The discrepancy is at most `level`, except with the chance `risk`, which may be 0."""

    level: float
    risk: float


def is_random_split(system: System, start: np.ndarray, a: float = 6, hold: float = 0) -> bool:
    """If no row is ever held, the closed form takes U = I, and each element walks on its own."""
    alive = system.alive(start)
    return bool(alive.any() and hold * alive.sum() < 1 and not system.big(alive, a).any())


def by_size(system: System, start: np.ndarray) -> np.ndarray:
    """For each row, what no coloring can exceed. An element that starts at ±1 stays there."""
    return abs(system.operator) @ ((1 + np.abs(start)) * (np.abs(start) < 1))


def guarantee(system: System, gamma: float, a: float, start: np.ndarray, risk: float) -> Guarantee:
    """For a walk in which every element froze: the lower of the certain and the likely level."""
    certain, sizes = by_size(system, start), system.squares @ system.alive(start)
    largest = float(abs(system.operator).max()) if system.m else 0.0
    # The last rounding moves each element by 1/n at most. From a start, one may move by 2.
    rounding = largest * (3 if start.any() else 1)
    if not isinstance(system, VectorSystem):
        t = system.squares.sum(axis=0).max()
        w = np.minimum(sizes, math.ceil(a * max(t, 1)) - 1)  # alive at the release
        certain = np.minimum(certain, 2 * w + rounding)  # Observation 14
        covered = np.ones(system.m, dtype=bool)
        likely = bounds.walk_level(max(system.m, 1), risk, w.max(initial=0), 1, gamma)
    else:
        # Entries above η move a row by 2w/η at most (Observation 19), and the others are bounded.
        w, covered = min(a, sizes.max(initial=0)), system.kept
        eta = (largest or 1.0) * 0.9 ** np.arange(60)
        large = np.where(eta < largest, 2 * w / eta, 0)
        likely = (large + bounds.walk_level(max(covered.sum(), 1), risk, w, eta, gamma)).min()
    level = np.where(covered, np.minimum(certain, likely + rounding), certain).max(initial=0)
    return Guarantee(float(level), risk if level < certain.max(initial=0) else 0.0)
