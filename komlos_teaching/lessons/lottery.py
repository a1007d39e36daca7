"""Notebook 06: rounding a lottery's chances to winners."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from komlos_lib.systems import System

from ..live.style import BOUND, RANDOM, RIVAL, WALK, picture

SHADES = {"coins": RANDOM, "Beck–Fiala": RIVAL}  # any other method is a walk


@picture(
    "Each method's worst error in every draw, and each bird's share of wins beside its chance."
)
def lottery(figure: Figure, system: System, p: np.ndarray, draws: dict[str, Any]) -> None:
    """`draws` has, for each method, a line of 0 and 1 for each seed. The second has both panels."""
    left, right = figure.subplots(1, 2)
    for place, (name, wins) in enumerate(draws.items()):
        off = np.abs((wins - p) @ system.matrix.T).max(axis=1)
        shade, spread = SHADES.get(name, WALK), np.linspace(-0.22, 0.22, len(off))
        left.plot(off, place + spread, "o", color=shade, alpha=0.55, markersize=6)
        left.plot([np.median(off)] * 2, [place - 0.36, place + 0.36], color=shade, linewidth=3)
    left.set_yticks(range(len(draws)), list(draws))
    left.set(xlim=(0, None), ylim=(len(draws) - 0.5, -0.5), xlabel="worst set's error, in birds")
    left.set_title("One dot a draw; the bar is the median")

    name, wins = list(draws.items())[1]
    order, shares = np.argsort(p, kind="stable"), wins.mean(axis=0)
    birds, error = np.arange(len(p)), 2 * np.sqrt(p * (1 - p) / len(wins))
    low, high = (p - error)[order], (p + error)[order]
    right.fill_between(birds, low, high, color=BOUND, alpha=0.12, lw=0, label="± 2 standard errors")
    right.plot(birds, shares[order], "o", color=SHADES.get(name, WALK), markersize=3)
    right.plot(birds, p[order], color=BOUND, drawstyle="steps-mid", label="its chance p")
    right.set(xlabel="birds, by their chance", ylabel="share of draws won")
    right.set_ylim(0, 1.25 * max(shares.max(), high.max()))  # with room for the legend
    right.set_title(f"{name}: one dot a bird")
    right.legend(loc="upper left")
