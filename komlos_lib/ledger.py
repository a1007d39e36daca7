"""The five sums of notebook 05, for a row with entries b_i. For a set, b_i is 1 on its elements.

D, Q, L and Q' add over the row's elements. So each element keeps its own share, and `recorder`
weighs the shares by b_i or b_i² at the end. W does not come apart like that, and is kept by row.
"""

from typing import NamedTuple

import numpy as np


class Ledger(NamedTuple):
    """The colors at each stop, and what the sums have gained by then. A line is a stop."""

    x: np.ndarray
    Q: np.ndarray
    L: np.ndarray
    Q_prime: np.ndarray
    W: np.ndarray


def ledger(
    x: np.ndarray,  # the colors after each step
    dx: np.ndarray,  # Δx in each step
    stops: list[int],  # the steps after which the sums are wanted
    time: np.ndarray,  # stops × solutions of the SDP: the time Σ γ_k² spent with each, so far
    norms: np.ndarray,  # solutions × elements: ‖u_i‖²
    variances: np.ndarray,  # solutions × rows: ‖Σ b_i u_i‖²
) -> Ledger:
    """Add up some steps."""
    starts = [0, *(stop + 1 for stop in stops[:-1])]

    def total(terms: np.ndarray) -> np.ndarray:
        return np.add.reduceat(terms, starts).cumsum(axis=0)  # terms.cumsum(axis=0)[stops], sooner

    return Ledger(
        x=x[stops],  # ΔD = Σ b_i Δx(i), so D needs only the colors
        Q=total(dx**2),  # ΔQ = Σ b_i² Δx(i)²
        L=total(2 * (x - dx) * dx),  # ΔL = 2 Σ b_i² x(i) Δx(i), with x from before the step
        Q_prime=time @ norms,  # ΔQ' = γ_k² Σ b_i² ‖u_i‖²
        W=time @ variances,  # ΔW = γ_k² ‖Σ b_i u_i‖²
    )
