"""The two things every rival walk does: find a direction that some rows allow, and follow it."""

from collections import deque
from collections.abc import Iterable
from itertools import chain

import numpy as np
from scipy import linalg
from scipy.linalg import blas

from .._checks import TooSlow
from .._running import one_thread

EDGE = 1e-10  # this close to ±1 counts as frozen
MAX_WORK = 3e11  # elements × entries of the factorisation: a few minutes


def require_affordable(method: str, n: int, rows: int) -> None:
    """Refuse a run that would hold too many rows against too many elements."""
    if n * (n + rows) * (min(rows, n) + 20) > MAX_WORK:
        raise TooSlow(
            f"{method} is too slow for {n:,} elements against {rows:,} rows. "
            "For a table use split; for many sparse sets, the paper's walk (method bdg)."
        )


class FreeDirections:
    """The directions that leave some rows, and the frozen elements, unchanged.

    Keeps an orthonormal basis Q of the rows, cut down to the alive elements. Holding one more
    row or freezing an element updates Q in O(size of Q); it is never recomputed.
    """

    def __init__(self, rows: np.ndarray, alive: np.ndarray) -> None:
        self.alive = alive.copy()
        self.Q = np.zeros((0, len(alive)))
        rows = rows * alive
        rows = rows[rows.any(axis=1)]
        if len(rows):
            rows /= np.linalg.norm(rows, axis=1, keepdims=True)
            Q, R, _ = linalg.qr(rows.T, mode="economic", pivoting=True)
            self.Q = np.ascontiguousarray(Q[:, np.abs(R.diagonal()) > 1e-11].T) * alive

    @property
    def dimension(self) -> int:
        """How many independent directions are left."""
        return int(self.alive.sum()) - len(self.Q)

    def project(self, v: np.ndarray) -> np.ndarray:
        """The nearest free direction to v."""
        v = v * self.alive
        return v - (self.Q @ v) @ self.Q

    def hold(self, row: np.ndarray) -> None:
        """From now on, this row must not change either."""
        self.Q = np.vstack([self.Q, row * self.alive / np.linalg.norm(row)])
        self._mend_last_row()

    def freeze(self, i: int) -> None:
        """From now on, element i must not move."""
        self.alive[i] = False
        h = self.Q[:, i].copy()
        if h @ h > 1e-30:
            # A Householder reflection gathers column i into the last row, which alone then suffers.
            h[-1] += np.copysign(np.linalg.norm(h), h[-1])
            self.Q = blas.dger(-2 / (h @ h), h @ self.Q, h, a=self.Q.T, overwrite_a=True).T
        self.Q[:, i] = 0
        if len(self.Q):
            self._mend_last_row()

    def _mend_last_row(self) -> None:
        others, last = self.Q[:-1], self.Q[-1]
        for _ in range(2):  # Gram-Schmidt; a second pass if the first cancelled most of the row
            last -= (others @ last) @ others
            length = np.linalg.norm(last)
            if length < 1e-11:
                self.Q = others
                return
            last /= length
            if length > 0.5:
                return


def fair_step(x: np.ndarray, u: np.ndarray, rng: np.random.Generator) -> float:
    """How far to follow +u or -u until an element freezes, with the odds that make the mean 0."""
    toward, speed = x * np.sign(u), np.abs(u)
    with np.errstate(divide="ignore", over="ignore"):  # an element at rest sets no limit
        forward, back = ((1 - toward) / speed).min(), ((1 + toward) / speed).min()
    return forward if rng.random() < back / (forward + back) else -back


def to_the_boundary(x: np.ndarray, u: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """x after that step."""
    return snapped(x + u * fair_step(x, u, rng))


def snapped(x: np.ndarray) -> np.ndarray:
    """x with entries within rounding error of ±1 set to it."""
    return np.where(np.abs(x) > 1 - EDGE, np.sign(x), x)


def last_of(start: np.ndarray, states: Iterable[np.ndarray]) -> np.ndarray:
    """The coloring that a walk ends at. It may have no move to make."""
    with one_thread():
        return deque(chain([start], states), maxlen=1)[0].astype(int)
