"""A solution of one step's SDP: a vector u_i for each alive element."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._display import Summarised


class SolverError(ValueError):
    """No solution that passes the checks could be found."""


@dataclass(frozen=True)
class Dual:
    """Multipliers of the dual program, in the order of `Program`'s constraints."""

    b: np.ndarray  # for ‖u_i‖² ≤ 1; notebook 04 calls them p_i
    beta: np.ndarray  # for proportional discrepancy
    beta_x: np.ndarray  # for approximate orthogonality

    @property
    def value(self) -> float:
        """The dual objective Σ b_i."""
        return float(self.b.sum())


class Step(Summarised):
    """The matrix U whose rows are the u_i. This base class is U = I.

    The walk only multiplies by U, so a subclass need not store it.

    Attributes:
        norms: ‖u_i‖² for each alive element.
        value: the objective Σ ‖u_i‖².
        dimension: the length of each u_i.
        optimal: True only when a dual solution proves the value to be the maximum.
        dual: Clarabel's multipliers; None for the closed form.
    """

    dual: Dual | None = None

    def __init__(self, norms: np.ndarray, dimension: int) -> None:
        self.norms = norms
        self.dimension = dimension
        self.value = float(norms.sum())
        # b = 1, with all else 0, is always dual feasible and has value |A|.
        self.optimal = self.value >= len(norms) * (1 - 1e-8)

    def project(self, r: np.ndarray) -> np.ndarray:
        """⟨r, u_i⟩ for every i, for each line r."""
        return r

    def variances(self, rows: np.ndarray) -> np.ndarray:
        """‖Σ_i v_i u_i‖² for each line v of `rows` (alive columns only)."""
        return np.einsum("ji,ji->j", rows, rows)

    @cached_property
    def vectors(self) -> np.ndarray:
        """U itself: row i is u_i of the i-th alive element."""
        return self.project(np.eye(self.dimension)).T

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        return "SDP step", [
            ("alive elements", f"{len(self.norms)}"),
            ("value", f"{self.value:.3f}"),
            ("proved optimal", "yes" if self.optimal else "no"),
        ]


class ExplicitStep(Step):
    """A step given by its vectors."""

    def __init__(self, vectors: np.ndarray) -> None:
        super().__init__((vectors**2).sum(axis=1), vectors.shape[1])
        self.vectors = vectors

    def project(self, r: np.ndarray) -> np.ndarray:
        return r @ self.vectors.T

    def variances(self, rows: np.ndarray) -> np.ndarray:
        return super().variances(rows @ self.vectors)


def guaranteed_value(k: int, a: float) -> float:
    """Theorem 10: with k alive elements the optimum is at least (1/2 - 1/a)·k."""
    return (1 / 2 - 1 / a) * k
