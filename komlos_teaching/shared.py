"""What the modules of several notebooks share."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from komlos_lib.comparison import Comparison
from komlos_lib.systems import SetSystem, System

from .live import geometry, plots
from .live.style import (
    BIG,
    LINEAR,
    MINUS,
    PLUS,
    QUADRATIC,
    SMALL,
    VARIANCE,
    picture,
)


def advance(x: np.ndarray, move: np.ndarray, sum_wall: float = np.inf) -> np.ndarray:
    """x + move, cut short at the cube and where the sum of the colors reaches ±sum_wall."""
    speeds, places = np.append(move, move.sum()), np.append(x, x.sum())
    room = np.append(np.ones(len(x)), sum_wall) - np.sign(speeds) * places
    on = np.abs(speeds) > 1e-12
    return np.round(x + move * min(1, *(room[on] / np.abs(speeds[on]))), 12)


@picture(
    "Left: each element's path from 0 to +1 or -1. Right: each set's discrepancy over the steps."
)
def own_walk(figure: Figure, system: System, path: np.ndarray) -> None:
    """A walk given as its list of states."""
    left, right = figure.subplots(1, 2)
    steps, big = np.arange(len(path)), system.big()
    for side, shade in ((path[-1] > 0, PLUS), (path[-1] <= 0, MINUS)):
        plots.paths(left, steps, path[:, side], shade, alpha=0.9)
    left.set(xlabel="step k", ylabel="color x(i)", title="The elements")
    D = path @ system.matrix.T
    plots.paths(right, steps, D[:, ~big], SMALL, label="starts small", linewidths=1.5, alpha=1)
    plots.paths(right, steps, D[:, big], BIG, label="starts big", linewidths=2.5, alpha=1)
    title = "The sets" if isinstance(system, SetSystem) else "The rows"
    right.set(xlabel="step k", ylabel="discrepancy D", title=title)
    figure.legend(loc="outside lower right", ncols=2)


@picture(
    "A tree of two questions that sorts every run with a large D into three bad events.",
    (10.5, 4.4),
)
def case_tree(figure: Figure, level: str = "λ√t", budget: str = "a·t", total: str = "D") -> None:
    """The defaults are for a set."""
    axes = figure.subplots()
    axes.set(xlim=(0, 10), ylim=(-0.6, 3.3))
    axes.axis("off")
    root = geometry.box(axes, 3.6, 3, f"A run ends with |{total}| ≥ {level}")
    first = geometry.box(axes, 3.6, 2.1, f"Is Q′ ≤ 16{budget}?")
    second = geometry.box(axes, 6.7, 1.35, f"Is Q ≤ Q′ − 8{budget}?")
    geometry.link(axes, root, first)
    geometry.link(axes, first, second, "no")
    for parent, x, answer, text, shade in (
        (first, 1.6, "yes", f"Bad event 1\n{total} went far on\nlittle variance", VARIANCE),
        (second, 5, "yes", "Bad event 2\nQ fell far\nbehind Q′", QUADRATIC),
        (second, 8.4, "no", "Bad event 3\nQ is large, so L is\nvery negative", LINEAR),
    ):
        geometry.link(axes, parent, geometry.box(axes, x, -0.05, text, shade, True), answer)


@picture("On each instance the Gram-Schmidt walk has the lowest discrepancy.", (10.5, 3.6))
def side_by_side(figure: Figure, results: dict[str, Comparison]) -> None:
    """One panel for each instance."""
    panels = figure.subplots(1, len(results), sharey=True, squeeze=False)[0]
    for axes, (title, result) in zip(panels, results.items(), strict=True):
        result.dots(axes, result.discrepancy)
        axes.set(xlabel="discrepancy", title=title, xlim=(0, None))
