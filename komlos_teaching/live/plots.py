"""Drawing that several lessons share."""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from komlos_lib.bounds import empirical_tail
from komlos_lib.comparison import Comparison

from .still import still
from .style import ALIVE, MINUS, PLUS, styled

SIGNS = LinearSegmentedColormap.from_list("signs", [MINUS, "white", PLUS])
PLAIN = FuncFormatter(lambda value, _: f"{value:g}")


def paths(axes: Axes, x: np.ndarray, columns: np.ndarray, color: Any, **style: Any) -> None:
    """Many thin lines at once, one for each column. x may have columns too."""
    across = np.broadcast_to(x.reshape(len(x), -1), columns.shape)
    lines: Any = np.stack([across.T, columns.T], axis=-1)
    style = {"linewidths": 1, "alpha": 0.6, **style}
    axes.add_collection(LineCollection(lines, colors=color, **style))
    axes.autoscale_view()


def state_colors(x: np.ndarray, wall: float = 1) -> np.ndarray:
    """Alive, frozen at +1, or frozen at -1."""
    return np.where(np.abs(x) < wall, ALIVE, np.where(x > 0, PLUS, MINUS))


def stems(axes: Axes, heights: Any, colors: Any, width: float = 0.8) -> None:
    """Bars at 0, 1, 2, ... as one artist, which is many times quicker than `bar`."""
    sides = np.arange(len(heights))[:, None] + np.array([-1, -1, 1, 1]) * width / 2
    corners = np.stack([sides, np.outer(heights, [0, 1, 1, 0])], axis=-1)
    axes.add_collection(PolyCollection(list(corners), facecolors=colors, linewidths=0))
    axes.autoscale_view()


def coloring_axes(axes: Axes, n: int) -> None:
    """Empty axes for a fractional coloring of n elements."""
    axes.axhline(0, color=ALIVE, linewidth=0.8)
    axes.set(xlabel="element i", ylabel="color x(i)", ylim=(-1.12, 1.12), yticks=[-1, 0, 1])
    axes.set_xlim(-1, n)


def coloring_dots(axes: Axes, x: np.ndarray, wall: float, size: float) -> None:
    """A fractional coloring, one dot an element."""
    shades = state_colors(x, wall)
    for shade in (ALIVE, PLUS, MINUS):
        axes.plot(np.flatnonzero(shades == shade), x[shades == shade], "o", color=shade, ms=size)


def signed_discs(axes: Axes, places: np.ndarray, x: Any, names: list[str]) -> None:
    """A disc to click for each element, with its name and its sign."""
    axes.scatter(places[:, 0], places[:, 1], s=800, c=state_colors(x), zorder=3)
    for (across, up), sign, name in zip(places, x, names, strict=True):
        mark, ink = ("+", "black") if sign > 0 else ("−", "white")
        axes.text(across, up, name + mark, color=ink, ha="center", va="center", zorder=4)


def key(axes: Axes, *entries: tuple[str, str, str], **options: Any) -> None:
    """A legend from (label, format such as "o--", color), for what an overlay will draw."""
    handles = [axes.plot([], [], form, color=shade, label=name)[0] for name, form, shade in entries]
    axes.legend(handles=handles, **options)


def log_x(axes: Axes, ticks: Any) -> None:
    """A logarithmic axis with plain numbers at the given places."""
    axes.set_xscale("log")
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.minorticks_off()


def stretched_time(axes: Axes, end: float) -> None:
    """An axis for √time, labelled in time, so that the busy start gets more room."""
    times = [0, 0.25, 1, 2, 4, 8] if end < 12 else [0, 1, 4, 8, 16, 32]
    axes.set_xticks(np.sqrt(times), [f"{time:g}" for time in times])
    axes.set(xlim=(0, np.sqrt(end)), xlabel="time Σγ² (√ scale)")


def means(axes: Axes, x: Any, samples: Any, color: str, label: str, marker: str = "o") -> None:
    """The mean of each line of `samples`, with a bar of two standard errors."""
    samples = np.asarray(samples, dtype=float)
    error = 2 * samples.std(axis=1, ddof=1) / np.sqrt(samples.shape[1])
    axes.errorbar(
        x, samples.mean(axis=1), error, color=color, label=label, marker=marker, capsize=4
    )


def tail(
    axes: Axes, samples: Any, levels: np.ndarray, color: str, label: str, **style: Any
) -> None:
    """The share of samples at or beyond each level, in its 95% band, on a log scale."""
    share, low, high = empirical_tail(samples, levels)
    seen = share > 0  # beyond the largest sample there is nothing to draw
    axes.plot(levels[seen], share[seen], color=color, label=label, **style)
    axes.fill_between(levels[seen], low[seen], high[seen], color=color, alpha=0.2, linewidth=0)
    axes.set(yscale="log", ylim=(0.3 / np.size(samples), 1.5))


def short_labels(names: list[str], width: int = 38) -> list[str]:
    """Cut in the middle, since a long question ends in its answer. Twins are numbered."""
    head = 2 * width // 5
    tail = width - head - 1
    cut = [name if len(name) <= width else f"{name[:head]}…{name[-tail:]}" for name in names]
    twins = Counter(cut)
    return [name if twins[name] == 1 else f"{name} ({i})" for i, name in enumerate(cut, 1)]


@styled()
def comparison(result: Comparison) -> Figure:
    """`result.plot()`, in the course's style."""
    figure = still("For each method, the discrepancy and the running time of every run.")
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    result.dots(right, result.seconds)
    right.set(xlabel="seconds a run", xscale="log", title="Time")
    right.tick_params(which="minor", labelbottom=False)
    result.plot(left)
    return figure
