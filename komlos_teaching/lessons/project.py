"""The project notebook: what each kind of damage does to a walk."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from ..live.style import ADVERSARY, WALK, picture


@picture("For the intact walk and each damaged one, every run's value of four measurements.")
def damage(figure: Figure, runs: dict[str, np.ndarray], titles: list[str]) -> None:
    """`runs` maps each walk's name to an array of seeds × measurements; the first is intact."""
    for column, axes in enumerate(figure.subplots(1, len(titles), sharey=True)):
        for place, values in enumerate(runs.values()):
            shade, spread = ADVERSARY if place else WALK, np.linspace(-0.25, 0.25, len(values))
            axes.plot(values[:, column], place + spread, "o", color=shade, alpha=0.5, markersize=4)
            axes.plot([values[:, column].mean()] * 2, [place - 0.4, place + 0.4], color=shade)
        axes.set_yticks(range(len(runs)), list(runs))
        axes.set(xlabel=titles[column], ylim=(len(runs) - 0.5, -0.5))
    figure.suptitle("One dot a run; the bar is the mean")
