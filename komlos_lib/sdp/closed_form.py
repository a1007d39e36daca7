"""A closed form for the SDP, which makes a solve thousands of times cheaper. See notebook 10.

Let B hold the rows that must stay still, W = diag(w) some weights, P the projector onto the row
space of B W^½, and ℓ_i = P_ii the leverages. Take

    U = W^½ (I - P).

Then B U = 0, X_ii = w_i (1 - ℓ_i) and X ⪯ W. If ℓ_i ≤ ½ wherever w_i > 0, then W ⪯ 2 diag(X),
so vᵀXv ≤ 2 Σ v_i² X_ii for every vector v: all proportional and orthogonality constraints at
once, whatever x is. The inequality X ⪯ 2 diag(X) is the idea of Bansal and Garg,
"Algorithmic Discrepancy Beyond Partial Coloring" (arXiv:1611.01805).

`construct` always finds such a w, of value at least k - rank/α. `steer` and `hurry` are quicker
guesses that are tried first; the first usually reaches the maximum.

Lowering a few weights to cap the leverages is the idea of Cohen, Lee,
Musco, Musco, Peng and Sidford, "Uniform Sampling for Matrix Approximation" (arXiv:1408.5099).
"""

from typing import Any

import numpy as np
from scipy.linalg import lapack

from .step import ALL, Step, guaranteed_value, reach_of

AIM = 0.45  # α: a leverage that is too high is brought here, safely under ½
HALF = 0.5 + 1e-12  # a held pair has leverages of exactly ½, up to rounding
PATIENCE = 100  # rounds of steering
EPSILON = 1e-24  # the construction lets a row of length 1 move by √ε


class WeightedStep(Step):
    """U = W^½ (I - QᵀQ), where the rows of Q are orthonormal. No k × k matrix is formed.

    Q may have columns beyond the k elements'. They give each u_i more coordinates, and so
    a step more signs, and U has no rows for them.
    """

    def __init__(self, w: np.ndarray, Q: np.ndarray, leverages: np.ndarray) -> None:
        norms = w * (1 - leverages)
        longest = norms.max() or 1.0
        super().__init__(norms / longest, Q.shape[1])
        self.weights, self.Q, self.leverages = w / longest, Q, leverages
        self.root, self.own = np.sqrt(self.weights), Q[:, : len(w)]
        self.reach = reach_of(self.norms, leverages, self.dimension)

    def project(self, r: np.ndarray, some: Any = ALL) -> np.ndarray:
        own = r[..., : len(self.root)][..., some]
        return (own - (r @ self.Q.T) @ self.own[:, some]) * self.root[some]

    def variances(self, rows: np.ndarray) -> np.ndarray:
        scaled = rows * self.root
        return (super().variances(scaled) - super().variances(scaled @ self.own.T)).clip(min=0)


def solve(
    B: np.ndarray,
    a: float,
    start: np.ndarray | None = None,
    crowded: bool = False,
    loss: float = 1e-8,
) -> WeightedStep | None:
    """A checked solution that holds the rows B still. `start` is a guess at the weights.

    `crowded` says that B has many short rows, on which steering is slow to settle. `loss` is
    the share of the value that steering may give up, to be done sooner.
    """
    w = np.ones(B.shape[1]) if start is None else np.maximum(start, 1.0)
    B = B / np.sqrt(np.einsum("ji,ji->j", B, B))[:, None]
    guesses = (hurry(B, rounds) for rounds in (4, 16)) if crowded else [steer(B, w, loss)]
    for step in guesses:
        if step is not None and passes(step, B, a):
            return step
    step = construct(B)
    return step if passes(step, B, a) else None


def construct(B: np.ndarray) -> WeightedStep:
    """Start from w = 1, and lower the weight of any element whose leverage is above ½.

    This ends, since each round shrinks det(I + B W Bᵀ/ε) ≥ 1 by a factor 2 - 2α or more.
    """
    Q, w = _orthonormal(B), np.ones(B.shape[1])
    slack = np.sqrt(EPSILON) * np.eye(len(Q))
    while True:
        F = _qr(np.hstack([Q * np.sqrt(w), slack]))
        leverages = (F[:, : len(w)] ** 2).sum(axis=0)  # ℓ_i = w_i q_iᵀ (Q W Qᵀ + εI)⁻¹ q_i
        if not (high := leverages > HALF).any():
            return WeightedStep(w, F, leverages)
        w[high] *= _lowering(leverages[high])


def _lowering(leverage: np.ndarray) -> np.ndarray:
    """The factor θ that alone would make ℓ_i = α. Below 1e-12, 1 - ℓ is rounding error."""
    return AIM * np.maximum(1 - leverage, 1e-12) / ((1 - AIM) * leverage)


def hurry(B: np.ndarray, rounds: int) -> WeightedStep:
    """The construction with ε = 0, cut short: after `rounds` rounds an offender gets weight 0."""
    w = np.ones(B.shape[1])
    while True:
        Q = _orthonormal(B * np.sqrt(w))
        leverages = np.einsum("ji,ji->i", Q, Q)
        if not (high := leverages > HALF).any():
            return WeightedStep(w, Q, leverages)
        w[high] *= _lowering(leverages[high]) if rounds > 0 else 0
        w[w < 1e-4] = 0
        rounds -= 1


def steer(B: np.ndarray, w: np.ndarray, loss: float = 1e-8) -> WeightedStep | None:
    """Adjust all weights at once, aiming at X_ii = 1. None if they have not settled in time."""
    Q = _orthonormal(B * np.sqrt(w))
    for _ in range(PATIENCE):
        leverages = np.einsum("ji,ji->i", Q, Q)
        highest = leverages.max()
        if highest <= AIM / 2 and w.min() > 0.7:  # the usual case: the cap on ℓ cannot bind
            factor = 1 / (w * (1 - leverages))
            settled = factor.max() - factor.min() < loss
        else:
            factor = weight_factors(w, leverages)
            settled = highest <= 0.5 and np.abs(factor - 1).max() < max(loss, 1e-6)
        if settled:
            return WeightedStep(w, Q, leverages)
        w = w * factor
        # Rescaling Q gives the row space of B W^½, better conditioned. But a weight of 0 can
        # lower the rank, and rounding error in Q would then pass for one more row.
        Q = _orthonormal(Q * np.sqrt(factor) if factor.all() else B * np.sqrt(w))
    return None


def weight_factors(w: np.ndarray, leverages: np.ndarray) -> np.ndarray:
    """What to multiply each weight by: aim at X_ii = 1, but shrink it if ℓ_i is too high."""
    new = np.minimum(1 / np.maximum(1 - leverages, 1e-12), AIM * w / np.maximum(leverages, 1e-12))
    new[(leverages > 1 - 1e-9) | (new < 1e-4)] = 0  # the big rows pin this element down
    return np.divide(new, w, out=np.ones_like(w), where=w > 0)


def promised_value(k: int, rank: int, a: float) -> float:
    """k - rank/α. Theorem 10's figure, up to the k/3 that the analysis uses, needs no rank."""
    return max(k - rank / AIM, guaranteed_value(k, min(a, 6)))


def passes(step: WeightedStep, B: np.ndarray, a: float) -> bool:
    """The facts that the argument above rests on, and the value that it promises."""
    Q, C, k = step.Q, B * step.root, B.shape[1]
    moved = (C @ step.own.T) @ Q
    moved[:, :k] -= C  # -B U
    rank = len(Q) if step.root.all() else len(_orthonormal(B))  # a weight of 0 may hide a row
    return bool(
        step.leverages.max() <= HALF
        and step.value >= promised_value(k, rank, a) - 1e-9
        and np.abs(Q @ Q.T - np.eye(len(Q))).max(initial=0) <= 1e-10  # P = QᵀQ is a projector
        and np.abs(moved).max() <= 1e-11
    )


def _qr(C: np.ndarray) -> np.ndarray:
    """Orthonormal rows with the same span as those of C, which are independent."""
    R, tau, _, _ = lapack.dgeqrf(C.T, lwork=64 * len(C))
    return lapack.dorgqr(R, tau, lwork=64 * len(C))[0].T


def _orthonormal(C: np.ndarray) -> np.ndarray:
    """Orthonormal rows with the same span as those of C, which have length about 1."""
    if not len(C):
        return C
    L, failed = lapack.dpotrf(C @ C.T, lower=True)
    if not failed:
        inverse, _ = lapack.dtrtri(L, lower=True)
        if np.abs(inverse).max() < 20:  # Cholesky is fast, and accurate if well conditioned
            return inverse @ C
    # Big rows are often dependent: two columns of a table each partition the same people.
    R, _, tau, _, _ = lapack.dgeqp3(C.T)  # pivoted QR, without the overhead of scipy.linalg.qr
    Q, _, _ = lapack.dorgqr(R[:, : len(tau)], tau)
    return Q[:, np.abs(R.diagonal()) > 1e-13].T
