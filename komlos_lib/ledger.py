"""The five sums of notebook 05, for a row with entries b_i. For a set, b_i is 1 on its elements.

D, Q, L and Q' add over the row's elements. So each element keeps its own share, and `trace` weighs
the shares by b_i or b_i² at the end. W does not come apart like that, and is kept for each row.
"""

from typing import NamedTuple

import numpy as np


class Ledger(NamedTuple):
    """The colors at each stop, and what the sums have gained by then. A line is a stop."""

    x: np.ndarray
    Q: np.ndarray | None
    L: np.ndarray | None
    Q_prime: np.ndarray
    W: np.ndarray
    time: np.ndarray


def ledger(
    x: np.ndarray,  # the colors after each step
    dx: np.ndarray | None,  # Δx in each step; None if leaps hide the single steps
    clock: np.ndarray,  # γ_k² of each step
    norms: np.ndarray,  # ‖u_i‖² of each element
    variances: np.ndarray,  # ‖Σ b_i u_i‖² of each row
    stops: list[int],  # the steps after which the sums are wanted
) -> Ledger:
    """Add up some steps that all use the same vectors u_i."""
    starts = [0, *(stop + 1 for stop in stops[:-1])]

    def total(terms: np.ndarray) -> np.ndarray:
        return np.add.reduceat(terms, starts).cumsum(axis=0)  # terms.cumsum(axis=0)[stops], sooner

    time = total(clock)
    colors = x[stops]  # ΔD = Σ b_i Δx(i), so D needs only the colors
    Q_prime = time[:, None] * norms  # ΔQ' = γ_k² Σ b_i² ‖u_i‖²
    W = time[:, None] * variances  # ΔW = γ_k² ‖Σ b_i u_i‖²
    Q = L = None
    if dx is not None:
        Q = total(dx**2)  # ΔQ = Σ b_i² Δx(i)²
        L = total(2 * (x - dx) * dx)  # ΔL = 2 Σ b_i² x(i) Δx(i), with x from before the step
    return Ledger(x=colors, Q=Q, L=L, Q_prime=Q_prime, W=W, time=time)
