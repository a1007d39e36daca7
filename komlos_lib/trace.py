"""What a walk records of itself, for the analysis."""

from dataclasses import dataclass

import numpy as np

from ._display import Summarised


@dataclass(frozen=True, repr=False, eq=False)
class Trace(Summarised):
    """Samples of a walk, evenly spaced in steps, with its start and end. Time is the first axis.

    The sums Q, L, Q' and W take in every step, sampled or not, from when the row became active.
    For a set, b_i below is 1 on its elements.

    With `leap=True` the samples lie at the ends of leaps, where D, E, Q' and W are exact. Q needs
    every single step, so `quadratic` then holds Q' in its place, and `linear` is rise - Q'.

    Attributes:
        step: the number of steps taken; as floats, if it passes 2⁶³.
        time: Σ γ_k², where γ_k = σ₀γ is the size that was safe before toss k.
        x: samples × elements.
        alive: the number of alive elements.
        potential: G = Σ over alive elements of (1 - x(i)²).
        value_ratio: the SDP's value over |A_k|, for the step just taken (at the start, the first).
        rows: those that `color` was told to `follow`. By default all, up to 1,024 elements and
            2,048 rows; beyond that, some of each size.
        lam: for each of those, the λ at which it is truncated, or 0. A truncation's D counts from
            its row's release. `big` and `held` are always the whole row's.
        discrepancy: samples × rows, D = Σ b_i (x(i) − x₀(i)), where x₀ is the start.
        energy: samples × rows, E = Σ b_i² x(i)².
        big: samples × rows, whether the row was big at every step so far.
        rise: samples × rows, the gain in E since the row became active; equals Q + L.
        quadratic: samples × rows, Q = Σ_k Σ_i b_i² Δx(i)².
        linear: samples × rows, L = Σ_k 2 Σ_i b_i² x(i) Δx(i).
        injected: samples × rows, Q' = Σ_k γ_k² Σ_i b_i² ‖u_i‖².
        variance: samples × rows, W = Σ_k γ_k² ‖Σ_i b_i u_i‖².
        active_step, active_time: for each tracked row, the steps and the time that it spent big.
        held: samples × rows, whether the step just taken held the row still, big or not.
        leap: whether Q' stands in for Q.
    """

    step: np.ndarray
    time: np.ndarray
    x: np.ndarray
    alive: np.ndarray
    potential: np.ndarray
    value_ratio: np.ndarray
    rows: np.ndarray
    lam: np.ndarray
    discrepancy: np.ndarray
    energy: np.ndarray
    big: np.ndarray
    rise: np.ndarray
    quadratic: np.ndarray
    linear: np.ndarray
    injected: np.ndarray
    variance: np.ndarray
    active_step: np.ndarray
    active_time: np.ndarray
    held: np.ndarray
    leap: bool

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        facts = [
            ("samples", f"{len(self.step)} over {self.step[-1]:,.0f} steps"),
            ("tracked rows", f"{len(self.rows)}"),
            ("lowest SDP value", f"{self.value_ratio.min():.3f} × alive"),
        ]
        if self.leap:
            facts.append(("leaps", "Q' is recorded in place of Q, and rise - Q' in place of L"))
        return "Trace", facts
