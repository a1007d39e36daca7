"""Why the SDP always has a large solution: the dual, and the subspaces of Lemma 7 to Theorem 10.

The numbers are the paper's, and the letters are notebook 04's: the multipliers are p_i for the
lengths (the paper's b_i, and `Dual.b`), α for the big rows and β for the small ones. A subspace is
returned as a matrix with orthonormal columns. The paper's constant 2 is `c` here; a subspace of
dimension n/2 then becomes one of dimension (1 - 1/c)·n.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import linalg

from .. import _checks as checks
from . import literal
from .program import Program
from .step import Dual, SolverError


def squared_singular_values(M: Any) -> tuple[np.ndarray, np.ndarray]:
    """σ_i² and the right singular vectors q_i (as columns): one pair for each column of M."""
    M = checks.numbers(M, "M")
    if M.ndim != 2:
        raise ValueError(f"M must be a matrix; got shape {M.shape}.")
    missing = max(0, M.shape[1] - len(M))  # zero rows supply the zero singular values
    _, sigma, q = np.linalg.svd(np.pad(M, ((0, missing), (0, 0))), full_matrices=False)
    return sigma**2, q.T


def quiet_subspace(M: Any, c: float = 2) -> np.ndarray:
    """Lemma 7: where ‖My‖² ≤ c‖y‖², for a matrix whose columns have length at most 1."""
    if not c > 1:
        raise ValueError(f"c must be above 1 (the paper uses 2); got {c!r}.")
    squares, q = squared_singular_values(M)
    if (np.linalg.norm(M, axis=0) > 1 + 1e-9).any():
        raise ValueError("Lemma 7 needs columns of length at most 1; normalize M first.")
    return q[:, squares <= c]  # the σ_i² sum to at most n, so fewer than n/c exceed c


def operator(vectors: Any, beta: Any, c: float = 2) -> np.ndarray:
    """Theorem 8's matrix Σ_v β_v (vvᵀ - c·diag(v_i²)), for the lines v of `vectors`."""
    M = _weighted(vectors, beta)
    return M.T @ M - c * np.diag((M**2).sum(axis=0))


def unit_columns(vectors: Any, beta: Any) -> tuple[np.ndarray, np.ndarray]:
    """M C⁻¹ and the diagonal of C, where M has the lines √β_v·v and C its column lengths."""
    M = _weighted(vectors, beta)
    C = np.linalg.norm(M, axis=0)
    C[C == 0] = 1  # a zero column stays zero, and its direction is quiet for free
    return M / C, C


def nonpositive_subspace(vectors: Any, beta: Any, c: float = 2) -> np.ndarray:
    """Theorem 8: a subspace on which yᵀ·operator(vectors, beta)·y ≤ 0."""
    scaled, C = unit_columns(vectors, beta)
    return np.linalg.qr(quiet_subspace(scaled, c) / C[:, None])[0]  # y = C⁻¹ y'


def small_operator(sdp: Program, beta: Any, beta_x: Any, c: float = 2) -> np.ndarray:
    """Lemma 9's matrix N: all that the small rows contribute to the dual constraint."""
    v, d = sdp.inequalities
    weights = _stacked(sdp, beta, beta_x)
    return (v.T * weights) @ v - c * np.diag(weights @ d)


def small_subspace(sdp: Program, beta: Any, beta_x: Any, c: float = 2) -> np.ndarray:
    """Lemma 9: a subspace on which N ≤ 0. As x(i)² ≤ 1, N lies below Theorem 8's matrix."""
    return nonpositive_subspace(sdp.inequalities[0], _stacked(sdp, beta, beta_x), c)


def witness_subspace(sdp: Program, beta: Any, beta_x: Any, c: float = 2) -> np.ndarray:
    """Theorem 10: the part of Lemma 9's subspace that is orthogonal to every big row.

    Every feasible dual solution with these multipliers has Σ p_i ≥ its dimension.
    """
    V0 = small_subspace(sdp, beta, beta_x, c)
    return V0 @ linalg.null_space(sdp.big @ V0) if len(sdp.big) else V0


def largest_on(matrix: np.ndarray, subspace: np.ndarray) -> float:
    """The maximum of yᵀ·matrix·y over the unit vectors y of a subspace."""
    return float(np.linalg.eigvalsh(subspace.T @ matrix @ subspace).max(initial=-np.inf))


def dual_slack(sdp: Program, dual: Dual, alpha: float | None = None) -> float:
    """The least eigenvalue of (left side - I) in the dual constraint; feasible if ≥ 0.

    Every big row gets the multiplier `alpha`. None means the limit α → ∞, in which only
    directions orthogonal to the big rows matter.
    """
    excess = np.diag(dual.b - 1) + small_operator(sdp, dual.beta, dual.beta_x)
    if alpha is None:
        return -largest_on(-excess, sdp.free)
    return -largest_on(-excess - alpha * sdp.big.T @ sdp.big, np.eye(sdp.k))


def cheapest_dual(sdp: Program, beta: Any, beta_x: Any) -> Dual:
    """Complete the given multipliers with the p of least sum, as α → ∞. Itself a small SDP."""
    import cvxpy as cp

    checks.whole(sdp.k, "The number of alive elements", 1, 64)
    F, p = sdp.free, cp.Variable(sdp.k, nonneg=True)
    excess = F.T @ (cp.diag(p - 1) + small_operator(sdp, beta, beta_x)) @ F
    problem = cp.Problem(cp.Minimize(cp.sum(p)), [excess >> 0])
    if not literal.run_clarabel(problem):  # any shortfall in accuracy is paid for just below
        raise SolverError(
            f"Clarabel found no cheapest p ({problem.status or 'error'}). A p always exists, so "
            "the multipliers are too large for double precision: use smaller ones."
        )
    dual = Dual(np.asarray(p.value).clip(min=0), *np.split(_stacked(sdp, beta, beta_x), 2))
    return replace(dual, b=dual.b + max(0.0, -dual_slack(sdp, dual)))


def _multipliers(beta: Any, count: int) -> np.ndarray:
    beta = checks.numbers(beta, "beta")
    if beta.shape not in ((), (count,)) or (beta < 0).any():
        raise ValueError(f"beta must be one non-negative number, or {count} of them.")
    return np.broadcast_to(beta, (count,))


def _stacked(sdp: Program, beta: Any, beta_x: Any) -> np.ndarray:
    return np.concatenate([_multipliers(part, len(sdp.pieces)) for part in (beta, beta_x)])


def _weighted(vectors: Any, beta: Any) -> np.ndarray:
    vectors = np.atleast_2d(checks.numbers(vectors, "vectors"))
    return np.sqrt(_multipliers(beta, len(vectors)))[:, None] * vectors
