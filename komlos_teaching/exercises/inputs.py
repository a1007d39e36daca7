"""Small random inputs in round numbers, on which a reader can work by hand.

They keep clear of a threshold that rounding could cross, and land on one that it cannot.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator

from .exercise import Case

ROUND = np.array([0, 0.1, 0.2, 0.25, 0.5, 0.6, 0.75, 0.9, 1])


def colors(rng: Generator, shape: int | tuple[int, int], sizes: np.ndarray = ROUND) -> np.ndarray:
    """Numbers of these sizes, with either sign."""
    return rng.choice(sizes, shape) * rng.choice([-1, 1], shape) + 0.0  # the sum turns -0 into 0


def sets(rng: Generator, n: int) -> np.ndarray:
    """An incidence matrix with a few rows, wide or tall, and at least one entry 1."""
    B = (rng.random((rng.integers(1, 6), n)) < 0.6).astype(float)
    B[rng.integers(len(B)), rng.integers(n)] = 1
    return B


def short_rows(rng: Generator, n: int) -> np.ndarray:
    """n vectors of length at most 1, in one to four dimensions."""
    U = colors(rng, (n, int(rng.integers(1, 5))))
    lengths = np.linalg.norm(U, axis=1, keepdims=True)
    return np.where(lengths > 1, np.trunc(10 * U / lengths.clip(min=1)) / 10, U)


def among(*choices: Sequence[float]) -> Callable[[Generator, int], Case]:
    """For a function of plain numbers: each is drawn from a list of its own."""
    return lambda rng, _: tuple(values[int(rng.integers(len(values)))] for values in choices)


def late_colors(rng: Generator, size: int) -> Case:
    """Three colors or more, some of them next to the freezing point 1 - 1/n."""
    n = size + 2
    edge = 1 - 1 / n
    sizes = np.r_[ROUND, np.round(edge + np.array([-0.01, 0, 0.01]), 2)]
    return (colors(rng, n, sizes[(abs(sizes - edge) > 1e-9) | (n in (4, 8))]),)


def phase(rng: Generator, n: int) -> Case | None:
    """Colors before and after, with different energies."""
    before, after = colors(rng, n, ROUND[:-1]), colors(rng, n)
    return (before, after) if abs(after @ after - before @ before) > 0.005 else None


def prices_and_weights(rng: Generator, n: int) -> Case:
    """p, α and β, and the big and the small sets. Only α may be negative."""
    big, small = sets(rng, n), sets(rng, n)
    return rng.choice(ROUND, n), colors(rng, len(big)), rng.choice(ROUND, len(small)), big, small


def full_columns(rng: Generator, n: int) -> np.ndarray:
    """A matrix with no zero column, and with columns of very different lengths."""
    M = colors(rng, (int(rng.integers(1, 7)), n), np.array([0, 0, 1, 1, 2]))
    M[rng.integers(len(M), size=n), range(n)] = 1
    return M * rng.choice([1, 1, 0.1, 5], n)


def weighted_rows(rng: Generator, n: int) -> Case:
    """Vectors for Theorem 7, with uneven weights."""
    rows = full_columns(rng, n)
    return rows, rng.choice([0.25, 1, 1, 4, 9, 100], len(rows))


def measurements(rng: Generator, size: int) -> Case | None:
    """A column that is not constant."""
    values = rng.integers(-3, 10, size + 1) * rng.choice([1, 1, 0.01, 100])
    return (values,) if np.ptp(values) else None


def columns_and_pivot(rng: Generator, n: int) -> Case:
    """One column, and the others: none, or a few, or more than there are dimensions."""
    columns = short_rows(rng, n).T
    return columns[:, 0], columns[:, 1:]


def row_and_weights(rng: Generator, n: int) -> Case | None:
    """Either may hold zeros, so long as some element has a leverage."""
    b, w = colors(rng, n, np.arange(4)), rng.choice([0, 0.25, 0.5, 1, 1, 2], n)
    return (b, w) if w @ b**2 else None


def tilt_and_mass(rng: Generator, _: int) -> Case | None:
    """An a and a β that the pull-back lemma allows."""
    a, beta = float(colors(rng, 1)[0]), float(rng.choice([0.35, 0.4, 0.5, 0.75]))
    return (a, beta) if 0 < abs(a) <= 1 - beta else None


def sets_and_alive(rng: Generator, n: int) -> Case | None:
    """B, a mask with someone alive, and a size near that of the sets."""
    alive = rng.random(n) < 0.7
    return (sets(rng, n), alive, int(rng.integers(n // 4, n // 2 + 2)) + 1) if alive.any() else None
