"""The result of a walk, and its summary."""

from dataclasses import dataclass

import numpy as np

from . import _checks as checks
from ._display import Summarised
from .guarantee import RANDOM_SPLIT, Guarantee, by_size, guarantee
from .sdp.step import RISK
from .systems import System
from .trace import Trace


@dataclass(frozen=True, repr=False, eq=False)
class Walk(Summarised):
    """The result of `color`.

    Attributes:
        coloring: ±1 for each element.
        discrepancy: ‖B(χ − x₀)‖∞ for the coloring χ and the start x₀, over every row.
        x: the fractional coloring before the final rounding.
        steps, shortened_steps: how many steps were taken, and how many of them shortened.
        time: Σ γ_k², where γ_k is the size that was safe before toss k.
        timed_out: whether the time limit came with elements still alive.
        seed: reproduces this run, even if none was given.
        trace: a `Trace`, or None if it was switched off.
        leaps: how many draws stood for more than one step. `steps` counts the steps in them.
        start: x₀.
        random_split: whether the SDP had nothing to do, so that this is as good as coin flips.
    """

    system: System
    coloring: np.ndarray
    discrepancy: float
    x: np.ndarray
    steps: int
    shortened_steps: int
    time: float
    timed_out: bool
    gamma: float
    a: float
    seed: int
    trace: Trace | None
    hold: float
    leaps: int
    start: np.ndarray
    random_split: bool

    def guarantee(self, risk: float = 0.05) -> Guarantee:
        """The `level` that is proved for this system, γ and start, except with the chance `risk`.

        Where a certain bound is lower, or γ is too large for any level, its `risk` is 0.
        """
        risk = checks.real(risk, "risk", 1e-9, 1, "from 1e-9 to 1")
        if self.timed_out:
            return Guarantee(float(by_size(self.system, self.start).max(initial=0)), 0.0)
        return guarantee(self.system, self.gamma, self.a, self.start, risk)

    @property
    def law_distance(self) -> float:
        """The leaps' risks, added up. Its mean bounds how far leaping moves any probability."""
        return self.leaps * RISK

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        big = int(self.system.big(self.system.alive(self.start), self.a).sum())
        hold = f", hold = {self.hold:g}" if self.hold else ""
        origin = ", from the start given" if self.start.any() else ""
        level, risk = self.guarantee()
        proviso = f"except with a chance of {risk:.0%}" if risk else "for certain"
        facts = [
            ("discrepancy", f"{self.discrepancy:.4g}{origin}"),
            ("proved", f"at most {level:.4g}, {proviso}"),
            ("colors", f"{(self.coloring > 0).sum()} plus, {(self.coloring < 0).sum()} minus"),
            ("steps", f"{self.steps:,} ({self.shortened_steps:,} shortened)"),
            ("big at the start", f"{big} of {self.system.m} rows"),
            ("ended", "at the time limit" if self.timed_out else "with every element frozen"),
            ("settings", f"gamma = {self.gamma:.3g}, a = {self.a:g}{hold}, seed {self.seed}"),
        ]
        if self.leaps:
            distance = f"within about {self.law_distance:.1e} of the exact law"
            facts.insert(4, ("leaps", f"{self.leaps:,}, {distance}"))
        return "Walk", facts + [("note", RANDOM_SPLIT)] * self.random_split
