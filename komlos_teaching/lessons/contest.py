"""Notebook 01: two inputs, on each of which one of the older methods fails."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from komlos_lib.comparison import Comparison

from ..live.controls import notches
from ..live.explorer import Explorer
from ..live.painter import Overlay, panels
from ..live.style import BOUND, RANDOM, RIVAL, WALK

COPIES = [1, 2, 3, 5, 10, 20, 40]
SHADES = [RANDOM, RIVAL, WALK, RIVAL]  # coins, Beck–Fiala, the walk, a later method


def worst_of(runs: np.ndarray, copies: int) -> np.ndarray:
    """Copies share no element, so a run on all of them ends at the worst of one run on each."""
    return runs[: len(runs) // copies * copies].reshape(-1, copies).max(axis=1)


def contest(huge: Comparison, clubs: Comparison, t: int, copies: int = 1) -> Explorer:
    """Every run of the same methods, in the order of `SHADES`, on huge sets and on the clubs."""
    names = list(clubs.discrepancy)
    reach = 1.08 * max(t, *(runs.max() for runs in huge.discrepancy.values()))
    fewest = min(map(len, clubs.discrepancy.values()))

    def draw(figure: Figure) -> Overlay:
        left, middle, right = panels(figure, "ABC")
        for axes in (left, middle, right):
            axes.axvline(t, color=BOUND, linestyle="--", linewidth=1)
            axes.set(xlim=(-0.04 * reach, reach), ylim=(len(names) - 0.5, -0.5))
            axes.set_xticks([0, t // 2, t], ["0", f"{t // 2}", f"t = {t}"])
            axes.set_yticks(range(len(names)), names if axes is left else [""] * len(names))
        left.set_title("Eight huge sets")
        middle.set_xlabel("discrepancy: one dot a run, and a bar at the median")
        right.set_title("Both in one system")
        for row, name in enumerate(names):
            _dots(left, row, huge.discrepancy[name])

        def overlay(copies: int) -> str:
            middle.set_title("The two clubs" if copies == 1 else f"{copies} copies of the clubs")
            at_t, medians = [], []
            for row, name in enumerate(names):
                runs = worst_of(clubs.discrepancy[name], copies)
                both = np.array(list(map(max, huge.discrepancy[name], runs)))
                _dots(middle, row, runs)
                _dots(right, row, both)
                at_t.append(f"{name} {(runs >= t).sum()}")
                medians.append(f"{name} {np.median(both):g}")
            return (
                f"Built worst case. Of {fewest // copies} runs on the clubs, these end at t: "
                f"{', '.join(at_t)}. Medians on both inputs together: {', '.join(medians)}."
            )

        return overlay

    allowed = [count for count in COPIES if count <= fewest]
    return Explorer(
        draw,
        "Every run of four methods: on huge sets, on copies of the two clubs, and on both.",
        copies=notches("copies of the clubs", allowed, copies, replay=True),
    )


def _dots(axes: Axes, row: int, runs: np.ndarray) -> None:
    shade, heights = SHADES[row], row + np.linspace(-0.3, 0.3, len(runs) + 2)[1:-1]
    axes.plot(runs, heights, "o", color=shade, alpha=0.5, markersize=4 if len(runs) > 60 else 7)
    axes.plot([np.median(runs)] * 2, [row - 0.42, row + 0.42], color=shade, linewidth=3)
