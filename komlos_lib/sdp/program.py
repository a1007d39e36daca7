"""The SDP of one step, as data. With X the Gram matrix of the u_i it reads

maximise    trace X
subject to  vᵀ X v = 0                  for each big row v
            vᵀ X v ≤ 2 Σ v_i² X_ii      for each piece v of a small row   (proportional)
            yᵀ X y ≤ 2 Σ v_i⁴ X_ii      where y_i = v_i² x(i)             (orthogonality)
            X_ii ≤ 1,  X ⪰ 0.

A set is its own only piece, and has v_i = v_i² = v_i⁴.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg

from .. import _checks as checks
from ..systems import System, dense, state


@dataclass(frozen=True)
class Program:
    """One step's SDP, on the k alive elements."""

    big: np.ndarray  # the big rows, one per line
    pieces: np.ndarray  # the pieces of the small rows, one per line
    owners: np.ndarray  # the row that each piece comes from
    x: np.ndarray  # the alive elements' current colors

    @property
    def k(self) -> int:
        """The number of alive elements."""
        return len(self.x)

    @property
    def free(self) -> np.ndarray:
        """Orthonormal columns that span the directions orthogonal to every big row."""
        return linalg.null_space(self.big) if len(self.big) else np.eye(self.k)

    @property
    def inequalities(self) -> tuple[np.ndarray, np.ndarray]:
        """Lines (v, d), each meaning vᵀXv ≤ 2 Σ d_i X_ii: proportional, then orthogonality."""
        v = self.pieces
        return np.vstack([v, v**2 * self.x]), np.vstack([v**2, v**4])


def program(system: System, x: Any, alive: Any = None, a: float = 6) -> Program:
    """Write down the SDP at the state (x, alive)."""
    return write_down(system, *state(system, x, alive), checks.constant_a(a))


def write_down(system: System, x: np.ndarray, alive: np.ndarray, a: float) -> Program:
    """The same, for a state that is known to be sound."""
    big = system.is_big(system.squares @ alive, a)
    small = np.flatnonzero(~big)
    pieces = [system.truncations(int(j), alive) for j in small]
    return Program(
        big=dense(system.matrix[big][:, alive]),
        pieces=np.vstack([np.empty((0, alive.sum())), *pieces]),
        owners=np.repeat(small, np.array([len(p) for p in pieces], dtype=int)),
        x=x[alive],
    )
