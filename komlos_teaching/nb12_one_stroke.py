"""Notebook 12: a set's discrepancy against its energy, and its tail against the bound."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from komlos_lib import adversaries, bounds

from .live import plots
from .live.controls import decimal, menu, notches
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.style import ADVERSARY, ALIVE, BOUND, CHOSEN, WALK, picture
from .proof_map import proof_map as proof_map

WALKS = {"the library's": "independent", "lawful": "lawful", "herd": "herd", "lockstep": "lockstep"}
LEVEL = np.log(2.1 / 0.05)  # ln F reaches this, for D or for -D, in at most 5% of runs
RUNS = 200  # enough to tell 13% from 5%
_paths = lru_cache(maxsize=16)(adversaries.paths)


def lines() -> Explorer:
    """Runs of one small set, and the two lines on which ln F = LEVEL."""

    def draw(figure: Figure, kind: str, size: int) -> Overlay:
        D, R = _paths(kind, size, 0.15, RUNS, 0)
        (axes,) = panels(figure)
        shade, rise = ADVERSARY if kind in ("herd", "lockstep") else WALK, np.arange(size + 1)
        plots.paths(axes, R, D, shade, alpha=0.3, linewidths=0.7)
        envelope = 4 * LEVEL + np.sqrt(16 * LEVEL**2 + 4 * LEVEL * rise)
        axes.plot(rise, envelope, ":", rise, -envelope, ":", color=BOUND, linewidth=1.6)
        reach = max(1.6 * envelope[-1], 1.05 * np.abs(D).max())
        axes.set(xlim=(0, size), ylim=(-reach, reach), xlabel="rise in energy R", ylabel="D")
        entries = ("runs", "-", shade), ("lines", "-", CHOSEN), ("envelope", ":", BOUND)
        plots.key(
            axes, *entries, ("a run leaves", "o", BOUND), loc="center left", bbox_to_anchor=(1, 0.5)
        )

        def overlay(s: float) -> str:
            theta, nu = s - 2 * s**2, s**2
            line = (LEVEL + nu * rise) / theta
            axes.plot(rise, line, rise, -line, color=CHOSEN)
            outside = theta * np.abs(D) - nu * R >= LEVEL
            (runs,) = np.nonzero(outside.any(axis=0))
            steps = outside.argmax(axis=0)[runs]  # the first at which each is outside
            axes.plot(R[steps, runs], D[steps, runs], "o", color=BOUND, markersize=4)
            axes.set_title(f"{len(runs)} of {RUNS} runs leave the funnel: {len(runs) / RUNS:.1%}")
            built = "" if kind == "independent" else "Built worst case. "
            return f"{built}With wishes 2 and 3 and tiny steps, at most 5% of runs leave."

        return overlay

    return Explorer(
        draw,
        "Runs of one set's discrepancy against its energy, between two lines and their envelope.",
        kind=menu("walk", dict(reversed(WALKS.items()))),
        size=notches("set size", [32, 64, 128, 256], 256),
        s=decimal(
            "s", 0.04, 0.25, 0.2, 0.01, replay=True, book=(0.04, 0.08, 0.1, 0.12, 0.16, 0.25)
        ),
    )


@picture("The lawful walk's tail stays under the bound; the herd's and lockstep's cross it.")
def tails(figure: Figure, peaks: dict[int, dict[str, np.ndarray]]) -> None:
    """For each size of set, and each walk, the largest |D| of every run."""
    all_axes = figure.subplots(1, len(peaks), squeeze=False)[0]
    for axes, (size, walks) in zip(all_axes, peaks.items(), strict=True):
        z = np.linspace(0, 9, 145)
        for name, peak in walks.items():
            shade = WALK if name == "lawful" else ADVERSARY
            plots.tail(axes, peak / size**0.5, z, shade, f"{name}, {len(peak):,} runs")
        claim = 1.05 * bounds.one_stroke(z * size**0.5, size)  # the lesson's proof loses 5%
        axes.plot(z, claim, "--", color=BOUND, label="the bound")
        axes.axhspan(1, 3, color=ALIVE, alpha=0.12, linewidth=0)
        axes.set(xlabel="level h / √size", ylabel="Pr[|D| ever reaches h]", ylim=(1e-6, 3))
        axes.set_title(f"Built worst cases on a set of {size:,}")
        axes.legend(loc="lower left")
