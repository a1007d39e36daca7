"""The Gram-Schmidt walk of Bansal, Dadush, Garg and Lovett (arXiv:1708.01079).

One alive element, the pivot, moves at speed 1. The others move so as to cancel as much of its
column as they can: u minimises ‖Bu‖ subject to u(pivot) = 1. The walk follows ±u until an
element freezes. With columns of length at most 1, Bx has mean 0 and covariance at most I.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _checks as checks
from .._checks import Seed, seed_number
from ..systems import System, dense, require_system
from .geometry import FreeDirections, last_of, require_affordable, to_the_boundary

TIE_BREAK = 1e-4  # minimise ‖Bu‖² + (TIE_BREAK·‖u‖)²: of many best directions, the shortest


def gram_schmidt_walk(system: System, seed: Seed = None, *, start: Any = None) -> np.ndarray:
    """A coloring in at most n moves. The mean of each color is 0, or its `start`."""
    x0 = checks.start(require_system(system), start)
    return last_of(x0, (x for x, _, _ in _moves(system, x0, seed_number(seed))))


def gram_schmidt_steps(
    system: System, seed: Seed = None, *, start: Any = None
) -> Iterator[tuple[np.ndarray, int, np.ndarray]]:
    """Yield x after each move, with the pivot and the direction u of that move."""
    return _moves(system, checks.start(require_system(system), start), seed_number(seed))


def _moves(
    system: System, x: np.ndarray, seed: int
) -> Iterator[tuple[np.ndarray, int, np.ndarray]]:
    rng, n = np.random.default_rng(seed), system.n
    require_affordable("The Gram-Schmidt walk", n, min(system.m, n))
    if system.m > n:  # u depends on B only through BᵀB, which n rows can reproduce
        values, V = np.linalg.eigh(dense(system.operator.T @ system.operator))
        B = (V * np.sqrt(values.clip(min=0))).T
    else:
        B = dense(system.operator)
    B = B / (np.linalg.norm(B, axis=0).max() or 1.0)

    # Give each row a slack variable z with Bu + TIE_BREAK·z = 0. The shortest free (u, z) with
    # u(pivot) = 1 solves the least-squares problem, and is a multiple of the pivot's projection.
    width = n + len(B)
    moving = np.append(np.abs(x) < 1, np.ones(len(B), dtype=bool))
    free = FreeDirections(np.hstack([B, TIE_BREAK * np.eye(len(B))]), moving)
    for pivot in rng.permutation(n):
        while abs(x[pivot]) < 1:
            u = free.project(np.eye(1, width, pivot)[0])[:n]
            u /= u[pivot]
            x = to_the_boundary(x, u, rng)
            for i in np.flatnonzero(free.alive[:n] & (np.abs(x) == 1)):
                free.freeze(int(i))
            yield x, int(pivot), u
