"""The closed form for large systems, updated from one freeze to the next.

With H = (B W Bᵀ)⁻¹ the closed form reads U = W^½ - W Bᵀ H B W^½, and ℓ_i = w_i b_iᵀ H b_i for
column b_i. A freeze changes one weight, to 0, which is a rank-one change of H. Other weights
are touched only when X_ii strays from 1 by more than `BAND`; that costs under 3% of the value.
Nothing here is needed to follow the proof.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import blas, lapack

from .._checks import Matrix
from ..systems import dense
from .closed_form import AIM, promised_value, weight_factors
from .step import ALL, Step, reach_of

BAND = 0.014987  # no round number, or rounding error would have to break exact ties
CHUNK = 32  # weights changed in one update, whose cost grows with the square of their number
LIFETIME = 500  # solves between fresh factorisations, which clear rounding error


class RunningInverse:
    """H and the leverages, for the elements alive at its start. A frozen one has weight 0."""

    def __init__(self, matrix: Matrix, big: np.ndarray, alive: np.ndarray, w: np.ndarray) -> None:
        self.rows, self.elements = np.flatnonzero(big), np.flatnonzero(alive)
        self.in_use = np.ones(len(self.rows), dtype=bool)
        self.B = matrix[self.rows][:, self.elements]
        self.columns = sparse.csr_array(self.B.T) if sparse.issparse(self.B) else self.B.T
        self.w = w[alive]
        self.probe = np.cos(self.elements[None] ** 2.0)  # any vector without a pattern
        self.age = 0
        self._factorise()

    def _factorise(self) -> None:
        # Uneven scales, undone below, keep rounding error from choosing among equal pivots.
        scale = self.in_use * np.linspace(1, 1.01, len(self.rows))
        G = dense((self.B * self.w) @ self.columns) * scale * scale[:, None]
        # Pivoting picks independent rows; the others get zeros in H and follow for free.
        L, order, self.rank, _ = lapack.dpstrf(G, tol=1e-9 * G.max(), lower=True)
        self.H = np.zeros(G.shape, order="F")
        if self.rank:
            lower = np.tril(lapack.dpotri(L[: self.rank, : self.rank], lower=True)[0])
            chosen = order[: self.rank] - 1
            self.H[np.ix_(chosen, chosen)] = lower + np.tril(lower, -1).T
            self.H *= scale * scale[:, None]
        parts = (self.columns[i : i + 2048] for i in range(0, len(self.w), 2048))
        self.h = np.concatenate([(C * (C @ self.H.T)).sum(axis=1) for C in parts])  # b_iᵀ H b_i

    def _subtract(self, Y: np.ndarray, core: np.ndarray) -> None:
        """H ← H - Y core Yᵀ, in place, with h kept in step."""
        Z = self.columns @ Y
        self.h -= np.einsum("ip,ip->i", np.dot(Z, core), Z)
        self.H = blas.dgemm(-1.0, Y @ core, Y, 1.0, self.H, trans_b=True, overwrite_c=True)

    def _reweight(self, elements: np.ndarray, weights: np.ndarray) -> None:
        change = weights - self.w[elements]
        self.w[elements] = weights
        if len(elements) > self.rank:
            self._factorise()
            return
        for start in range(0, len(elements), CHUNK):  # Woodbury's identity
            C = self._dense_columns(elements[start : start + CHUNK])
            touched = np.flatnonzero(C.any(axis=0))
            Y = self.H[:, touched] @ C[:, touched].T
            self._subtract(Y, np.linalg.inv(np.diag(1 / change[start : start + CHUNK]) + C @ Y))

    def _dense_columns(self, elements: np.ndarray) -> np.ndarray:
        if not sparse.issparse(self.columns):
            return self.columns[elements]
        C, stored = np.zeros((len(elements), len(self.rows))), self.columns
        for line, i in enumerate(elements):  # several times faster than sparse indexing
            span = slice(stored.indptr[i], stored.indptr[i + 1])
            C[line, stored.indices[span]] = stored.data[span]
        return C

    def solve(self, alive: np.ndarray, big: np.ndarray, a: float) -> Step | None:
        """A checked solution for the new state, or None if a fresh start is needed."""
        self.age, alive = self.age + 1, alive[self.elements]
        released = np.flatnonzero(self.in_use & ~big[self.rows])
        if self.age > LIFETIME or (len(released) and not self.w[alive].all()):
            return None  # an element that was pinned down may be free again
        for j in released:  # a Schur complement takes row j out of the inverse
            self.in_use[j] = False
            if self.H[j, j] > 0:
                self._subtract(self.H[:, [j]], 1 / self.H[[j]][:, [j]])
                self.H[j], self.H[:, j], self.rank = 0, 0, self.rank - 1
        for i in np.flatnonzero(~alive & (self.w > 0)):
            if self.w[i] * self.h[i] > 0.9:
                return None  # the rank is about to drop
            self._reweight(np.array([i]), np.zeros(1))
        for _ in range(8):
            leverages = self.w * self.h
            if leverages.max() > 0.9:
                return None
            astray = np.abs(self.w - self.w * leverages - 1) > 0.8 * BAND  # X_ii from 1
            suspects = np.flatnonzero((astray | (leverages > AIM)) & (self.w > 0))
            factor = weight_factors(self.w[suspects], leverages[suspects])
            off = np.abs(factor - 1)
            if off.max(initial=0) <= BAND:
                break
            stale = off > 0.8 * BAND
            self._reweight(suspects[stale], (self.w[suspects] * factor)[stale])
        step = _RunningStep(self, alive)
        return step if self._passes(step, a) else None

    def _passes(self, step: "_RunningStep", a: float) -> bool:
        leverages = step.leverages
        k = len(step.norms)
        rank = self.rank if np.count_nonzero(self.w) == k else int(self.in_use.sum())
        drift = self.B @ step.times_u(self.probe, ALL)[0]
        return bool(
            leverages.max() <= 0.5
            and step.value >= (1 - 2 * BAND) * promised_value(k, rank, a)
            and abs(leverages.sum() - self.rank) <= 1e-8  # a projector's trace is its rank
            and np.abs(drift[self.in_use]).max() <= 1e-11  # B U = 0, tried on one vector
        )


class _RunningStep(Step):
    """A view of the inverse, valid until its next solve."""

    def __init__(self, inverse: RunningInverse, alive: np.ndarray) -> None:
        self.inverse, self.elements = inverse, np.flatnonzero(alive)
        w, self.root = inverse.w[self.elements], np.sqrt(inverse.w)
        self.leverages = w * inverse.h[self.elements]
        norms = w - w * self.leverages
        self.longest = norms.max() or 1.0
        super().__init__(norms / self.longest, len(alive))
        self.reach = reach_of(self.norms, self.leverages, len(alive))

    def times_u(self, r: np.ndarray, some: Any) -> np.ndarray:
        """Some entries of U r, for each line r, before the final scaling."""
        inverse, y = self.inverse, r * self.root
        removed = inverse.columns @ (inverse.H @ (inverse.B @ y.T))
        return y[:, some] - inverse.w[some] * removed[some].T

    def project(self, r: np.ndarray, some: Any = ALL) -> np.ndarray:
        return self.times_u(r, self.elements[some]) / np.sqrt(self.longest)

    def variances(self, rows: np.ndarray) -> np.ndarray:
        weighted = rows * self.inverse.w[self.elements]
        c = weighted @ self.inverse.columns[self.elements]
        removed = np.einsum("jb,jb->j", c @ self.inverse.H, c)
        return (np.einsum("ji,ji->j", weighted, rows) - removed).clip(min=0) / self.longest
