"""A solution of one step's SDP: a vector u_i for each alive element."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._display import Summarised

ALL = slice(None)
RISK = 1e-15  # a chance that we neglect, as we do a rounding error of that size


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
        reach: how far a toss r can take each |⟨r, u_i⟩|: ‖u_i‖₁, or a bound in its place.
        value: the objective Σ ‖u_i‖².
        dimension: the length of each u_i.
        optimal: True only when a dual solution proves the value to be the maximum.
        dual: Clarabel's multipliers; None for the closed form.
    """

    dual: Dual | None = None

    def __init__(self, norms: np.ndarray, dimension: int) -> None:
        self.norms = self.reach = norms
        self.dimension = dimension
        self.value = float(norms.sum())
        # b = 1, with all else 0, is always dual feasible and has value |A|.
        self.optimal = self.value >= len(norms) * (1 - 1e-8)

    def project(self, r: np.ndarray, some: Any = ALL) -> np.ndarray:
        """⟨r, u_i⟩ for every i, or for `some`, for each line r."""
        return r[..., some]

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
        self.vectors, self.reach = vectors, np.abs(vectors).sum(axis=1)

    def project(self, r: np.ndarray, some: Any = ALL) -> np.ndarray:
        return r @ self.vectors[some].T

    def variances(self, rows: np.ndarray) -> np.ndarray:
        return super().variances(rows @ self.vectors)


def reach_of(norms: np.ndarray, leverages: np.ndarray, dimension: int) -> np.ndarray:
    """For the closed form, without writing U down.

    The entry i of u_i is ‖u_i‖√(1 - ℓ_i), and the others have the length ‖u_i‖√ℓ_i. With any signs,
    they add up to at most √(dimension - 1) times that, by Cauchy-Schwarz. And by Hoeffding's
    inequality they pass 8.4 times that only with a chance under `RISK`.
    """
    spread = math.sqrt(min(dimension - 1, 2 * math.log(2 / RISK)))
    others = norms * leverages
    # The root of a rounding error would be large enough to make a run depend on the processor.
    return np.sqrt(np.abs(norms - others)) + spread * np.sqrt(np.maximum(others, 1e-10))


def guaranteed_value(k: int, a: float) -> float:
    """Theorem 10: with k alive elements the optimum is at least (1/2 - 1/a)·k."""
    return (1 / 2 - 1 / a) * k
