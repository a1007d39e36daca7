"""The project: what each kind of damage does to a walk, and what γ changes."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from .live import plots
from .live.still import still
from .live.style import ADVERSARY, BOUND, RANDOM, WALK, styled
from .shared import own_walk as own_walk


@styled()
def damage(runs: dict[str, np.ndarray], titles: list[str]) -> Figure:
    """`runs` maps each walk's name to an array of seeds × measurements; the first is intact."""
    figure = still(
        "For the intact walk and each damaged one, every run's value of four measurements."
    )
    for column, axes in enumerate(figure.subplots(1, len(titles), sharey=True)):
        for place, values in enumerate(runs.values()):
            shade, spread = ADVERSARY if place else WALK, np.linspace(-0.25, 0.25, len(values))
            axes.plot(values[:, column], place + spread, "o", color=shade, alpha=0.5, markersize=4)
            axes.plot([values[:, column].mean()] * 2, [place - 0.4, place + 0.4], color=shade)
        axes.set_yticks(range(len(runs)), list(runs))
        axes.set(xlabel=titles[column], ylim=(len(runs) - 0.5, -0.5))
    figure.suptitle("One dot a run; the bar is the mean")
    return figure


@styled()
def role_of_gamma(gammas: Any, steps: Any, discrepancy: Any, coins: float) -> Figure:
    """Steps and final discrepancy against γ."""
    figure = still("The number of steps, and the final discrepancy, against the step size gamma.")
    left, right = figure.subplots(1, 2)
    plots.means(left, gammas, steps, WALK, "the walk")
    guide = np.mean(steps[0]) * (gammas[0] / np.array(gammas)) ** 2
    left.plot(gammas, guide, "--", color=BOUND, label="in proportion to 1/γ²")
    left.set(ylabel="steps", yscale="log", title="What γ changes")
    plots.means(right, gammas, discrepancy, WALK, "the walk")
    right.axhline(coins, color=RANDOM, label="random signs")
    right.set(ylabel="discrepancy (mean ± 2 s.e.)", ylim=(0, 1.2 * coins), title="What it does not")
    for axes in (left, right):
        plots.log_x(axes, gammas)
        axes.set_xlabel("step size γ")
        axes.legend(loc="lower left")
    return figure
