"""What the modules of several notebooks share."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from komlos_lib.comparison import Comparison
from komlos_lib.systems import SetSystem, System

from .live import plots
from .live.still import still
from .live.style import (
    BIG,
    MINUS,
    PLUS,
    SMALL,
    styled,
)


def advance(x: np.ndarray, move: np.ndarray, sum_wall: float = np.inf) -> np.ndarray:
    """x + move, cut short at the cube and where the sum of the colors reaches ±sum_wall."""
    speeds, places = np.append(move, move.sum()), np.append(x, x.sum())
    room = np.append(np.ones(len(x)), sum_wall) - np.sign(speeds) * places
    on = np.abs(speeds) > 1e-12
    return np.round(x + move * min(1, *(room[on] / np.abs(speeds[on]))), 12)


def turned(U: np.ndarray, room: np.ndarray) -> np.ndarray:
    """The same arrows, all turned alike, so that the element with the least room lies on an axis.

    That element can then reach ±1 in one step, and need not creep towards it.
    """
    return U @ np.linalg.qr(U[room.argsort()].T)[0]


@styled()
def own_walk(system: System, path: np.ndarray) -> Figure:
    """A walk given as its list of states."""
    figure = still(
        "Each element's path from 0 to +1 or -1, and each set's discrepancy over the steps."
    )
    left, right = figure.subplots(1, 2)
    steps, big = np.arange(len(path)), system.big()
    for side, shade in ((path[-1] > 0, PLUS), (path[-1] <= 0, MINUS)):
        plots.paths(left, steps, path[:, side], shade, alpha=0.9)
    left.set(xlabel="step", ylabel="color x(i)", title="The elements")
    D = path @ system.matrix.T
    plots.paths(right, steps, D[:, ~big], SMALL, label="starts small", linewidths=1.5, alpha=1)
    plots.paths(right, steps, D[:, big], BIG, label="starts big", linewidths=2.5, alpha=1)
    title = "The sets" if isinstance(system, SetSystem) else "The rows"
    right.set(xlabel="step", ylabel="discrepancy D", title=title)
    figure.legend(loc="outside lower right", ncols=2)
    return figure


@styled()
def side_by_side(results: dict[str, Comparison]) -> Figure:
    """One panel for each instance."""
    figure = still(
        "On each instance the Gram-Schmidt walk has the lowest discrepancy.", (10.5, 3.6)
    )
    panels = figure.subplots(1, len(results), sharey=True, squeeze=False)[0]
    for axes, (title, result) in zip(panels, results.items(), strict=True):
        result.dots(axes, result.discrepancy)
        axes.set(xlabel="discrepancy", title=title, xlim=(0, None))
    return figure
