"""The Gram-Schmidt walk for two groups of equal size, with the robustness φ of Harshaw, Sävje,
Spielman and Zhang (arXiv:1911.03071).

With ξ the length of the longest centred column, each direction u minimises

    φ‖u‖² + (1 - φ)‖Bu‖²/ξ²    subject to    u(pivot) = 1,  Σ u(i) = 0,  u = 0 where frozen.

Let Z have the line (√(1 - φ) b_i/ξ, 1) for each alive element. By Lagrange's method, u is a
multiple of e_pivot - Z H z_pivot, where H = (ZᵀZ + φ·diag(1, ..., 1, 0))⁻¹. A freeze changes H by
rank one.
"""

import numpy as np
from scipy import sparse
from scipy.linalg import blas

from .._checks import Matrix, Seed, TooSlow, real, seed_number
from .._running import one_thread, progress_bar
from ..systems import System, dense, require_system
from .geometry import EDGE, MAX_WORK, fair_step

ROBUSTNESS = 0.05  # notebook 08 measures the trade
BATCH = 10_000  # time grows with the square of the rows, so more are split in random batches
LEAST_PHI = 1e-6  # of many equally good directions, take the shortest


def equal_halves(system: System, robustness: float = ROBUSTNESS, seed: Seed = None) -> np.ndarray:
    """An unbiased coloring whose sum is 0, or ±1 if n is odd."""
    robustness = real(robustness, "robustness", 0, 1, "from 0 to 1")
    n, m, phi = require_system(system).n, system.m, max(robustness, LEAST_PHI)
    columns, rank = system.operator.T, min(m, n)  # a line for each element; dense or sparse
    if rank > 3000 or 5 * n * rank**2 + 2 * min(n, BATCH) * columns.size > MAX_WORK:
        raise TooSlow(
            f"Balancing {m:,} categories and measurements over {n:,} rows is too slow. "
            "Choose fewer columns, or leave out one with very many categories."
        )
    centre = columns.sum(axis=0) / n  # as Σu = 0, centring changes only ξ
    squares = system.squares.sum(axis=0)
    xi = np.sqrt(max(0, (squares - 2 * columns @ centre + centre @ centre).max()))
    all_alike = xi <= 1e-6 * np.sqrt(squares.max())  # up to rounding error, at any scale
    columns = columns * (0.0 if all_alike else np.sqrt(1 - phi) / xi)
    if m > n:  # u depends on B only through BᵀB, which n rows can reproduce
        values, V = np.linalg.eigh(dense(columns @ columns.T))
        columns = V * np.sqrt(values.clip(min=0))
    parts = [columns, np.ones((n, 1))]
    Z = sparse.csr_array(sparse.hstack(parts)) if sparse.issparse(columns) else np.hstack(parts)

    rng, coloring = np.random.default_rng(seed_number(seed)), np.zeros(n, dtype=int)
    order, batches = rng.permutation(n), -(-n // BATCH)
    cuts = [2 * (n * i // batches // 2) for i in range(1, batches)]  # only the last may be odd
    with one_thread(), progress_bar(n, "rows", None) as advance:
        for batch in np.split(order, cuts):
            coloring[batch] = _walk(Z[batch], phi, rng)
            advance(len(batch))
    return coloring


def _walk(Z: Matrix, phi: float, rng: np.random.Generator) -> np.ndarray:
    """The pivot is always the first alive element, so the lines of Z should be shuffled."""
    x = np.zeros(Z.shape[0])
    while len(alive := np.flatnonzero(np.abs(x) < 1)) > 1:
        x[alive] = _stage(Z[alive], x[alive], phi, rng)
    if len(alive):  # the sum was 0 all along: so this one evens it out, or is the odd one out
        x[alive] = 0
        x[alive] = -np.sign(x.sum()) or rng.choice([-1, 1])
    return x.astype(int)


def _stage(Z: Matrix, x: np.ndarray, phi: float, rng: np.random.Generator) -> np.ndarray:
    """Move until a quarter have frozen. Starting afresh then sheds them, and rounding error."""

    def line(i: int) -> np.ndarray:
        return Z[i] if isinstance(Z, np.ndarray) else Z[i : i + 1].toarray()[0]

    H = np.asfortranarray(np.linalg.inv(dense(Z.T @ Z) + np.diag([phi] * (Z.shape[1] - 1) + [0])))
    frozen, alive, count = np.zeros(len(x)), np.ones(len(x)), len(x)  # x is 0 where frozen
    while count > max(1, 0.75 * len(x)):
        pivot = int(alive.argmax())
        u = Z @ (H @ -line(pivot))
        u[pivot] += 1
        u -= u @ alive / count  # Σu = 0 already, up to rounding error
        u *= alive
        x += u * fair_step(x, u, rng)

        stale = False
        for i in np.flatnonzero(np.abs(x) > 1 - EDGE).tolist():
            frozen[i], x[i], alive[i], count = np.sign(x[i]), 0, 0, count - 1
            h = H @ (z := line(i))
            if not (stale := stale or 1 - z @ h < 1e-3):  # else the update would lose accuracy
                H = blas.dger(1 / (1 - z @ h), h, h, a=H, overwrite_a=True)
        if stale:
            break
    return frozen + x
