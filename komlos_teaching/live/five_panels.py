"""The playground's picture of one walk, its rows and its elements.

The trajectories are drawn once, to their ends. Playing draws a white sheet back from them, which
is far cheaper than drawing them again for every frame.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from komlos_lib._display import one_line
from komlos_lib.baselines import random_signs
from komlos_lib.systems import SetSystem, System, dense
from komlos_lib.trace import Trace
from komlos_lib.walk import Walk

from . import plots
from .painter import Overlay, panels
from .style import BIG, BOUND, CHOSEN, RANDOM, SMALL, WALK, fonts_for

BIG_SETS, ENERGY, ELEMENTS, SMALL_SETS, RESULT = range(5)
POINTS = 8000  # on all curves of a panel together; more would not show
NAME_LENGTH = 22  # letters that fit across the energy's panel


class Setting(NamedTuple):
    """The words and units in which the picture speaks of sets, or of a real matrix's rows."""

    noun: str
    t: int  # 1 for a real matrix, whose columns have length at most 1
    root_t: str
    budget_unit: str
    big_means: str


def setting(walk: Walk) -> Setting:
    """That of the walk's system."""
    if isinstance(system := walk.system, SetSystem):
        size = f"{walk.a:g}t = {walk.a * system.t:g} or more elements"
        return Setting("set", system.t, "√t", "t", size)
    return Setting("row", 1, "", "", f"a squared length above {walk.a:g}")


def curves(walk: Walk) -> tuple[Trace, np.ndarray, np.ndarray, np.ndarray]:
    """The trace, √time, and each row's D/√t and its gain in energy over its budget."""
    trace, t = walk.trace, setting(walk).t
    assert trace is not None
    return trace, np.sqrt(trace.time), trace.discrepancy / math.sqrt(t), trace.rise / (walk.a * t)


def largest_first(system: System) -> np.ndarray:
    """The rows, in the order of the last panel."""
    return np.argsort(-system.squares.sum(axis=1).round(9), kind="stable")


def remark_on(walk: Walk) -> str:
    big, words = int(walk.system.big(a=walk.a).sum()), setting(walk)
    steps = f"{walk.steps:,} steps, {walk.shortened_steps:,} of them shortened"
    if walk.leaps:
        steps = f"γ = {walk.gamma:.1e}: {walk.steps:,} steps, in {walk.leaps:,} leaps"
    if walk.timed_out:
        steps += "; the time limit was reached"
    if big:
        return f"{big} of {walk.system.m} {words.noun}s start big ({words.big_means}). {steps}."
    verdict = "but small ones are held" if walk.hold else "so these steps give a random coloring"
    return f"No {words.noun} is big (none has {words.big_means}), {verdict}. {steps}."


def draw_trajectories(tops: Axes, bottoms: Axes, energy: Axes, walk: Walk) -> None:
    trace, root, D, gain = curves(walk)
    words = setting(walk)
    big = trace.big[0]
    count = max(24, POINTS // len(big))
    kept = np.unique([*range(0, len(root), math.ceil(len(root) / count)), len(root) - 1])
    for axes, group, shade in ((bottoms, ~big, SMALL), (tops, big, BIG)):
        for where, values in ((axes, D), (energy, gain)):
            plots.paths(where, root[kept], values[kept][:, group], shade, alpha=0.9)
    if big.any():
        released = np.sqrt(trace.active_time[big])
        tops.plot([0, released.max()], [0, 0], color=BIG, linewidth=6, solid_capstyle="butt")
        tops.plot(released, 0 * released, "o", color=BOUND, markersize=4)
    reach = 1.1 * max(2, np.abs(D).max())
    tick = 2 * max(1, int(reach / 2.6))
    for axes in (tops, bottoms):
        axes.set(ylim=(-reach, reach), ylabel="discrepancy")
        axes.set_yticks([-tick, 0, tick], [f"−{tick}{words.root_t}", "0", f"{tick}{words.root_t}"])
    held = f"Big {words.noun}s ({big.sum()}): held at 0 until ●"
    tops.set_title(held if big.any() else f"No {words.noun} is big")
    bottoms.set_title(f"Small {words.noun}s ({(~big).sum()})")
    energy.set(ylim=(min(0, gain.min()) - 0.04, 1.06), title="Energy gained while small")
    marks = [f"{a:g}{words.budget_unit}" for a in (walk.a / 2, walk.a)]
    energy.set_yticks([0, 0.5, 1], ["0", *marks])
    for axes in (tops, bottoms, energy):
        plots.stretched_time(axes, trace.time[-1])
    tops.tick_params(labelbottom=False)
    tops.set_xlabel("")


def draw_coins(result: Axes, walk: Walk) -> float:
    """Draw one toss of coins in the last panel, and return the usual discrepancy of coins."""
    system = walk.system
    rng = np.random.default_rng([walk.seed, 2])  # the reader's sets may come from the bare seed
    coins = np.abs(system.imbalance(random_signs(system, rng)))
    result.plot(coins[largest_first(system)], "x", color=RANDOM, markersize=5, markeredgewidth=1.6)
    top = max(1, coins.max(), np.abs(curves(walk)[0].discrepancy).max())
    result.set(xlim=(-0.03 * system.m - 0.5, 1.02 * system.m), ylim=(-0.1 * top, 1.1 * top))
    result.set(xticks=[], xlabel=f"{setting(walk).noun}s, largest first", ylabel="off by")
    below = dict(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=2, frameon=False)
    kinds = ("the walk", "o", WALK), ("one toss of coins", "x", RANDOM)
    plots.key(result, *kinds, **below, handletextpad=0, columnspacing=0.6)
    result.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    many = np.random.default_rng(0).choice([-1.0, 1.0], (system.n, 101))
    return float(np.median(np.abs(system.operator @ many).max(axis=0)))


def name_of(walk: Walk, j: int) -> str:
    """A row's name. One that is only a number gets its noun."""
    name = one_line(walk.system.row_names[j])
    return f"{setting(walk).noun} {name}" if name.isdecimal() else name


def write_name(energy: Axes, name: str) -> None:
    plain: Any = {"parse_math": False, "family": fonts_for(name)[0], "transform": energy.transAxes}
    backing = {"facecolor": "white", "linewidth": 0, "alpha": 0.8, "pad": 1}
    energy.text(
        0.04, 0.92, name, color=CHOSEN, size=11.5, va="top", bbox=backing, zorder=5, **plain
    )


def draw(figure: Figure, walk: Walk, named: bool) -> Overlay:
    """With `named`, the row that is followed and the worst row are called by their names."""
    system = walk.system
    trace, root, D, gain = curves(walk)
    grid = dict(left=0.068, right=0.99, top=0.925, bottom=0.14, hspace=0.5, wspace=0.235)
    five = panels(figure, "ABC;DBE", width_ratios=[1.25, 0.9, 1.1], gridspec_kw=grid)
    tops, bottoms = five[BIG_SETS], five[SMALL_SETS]
    energy, elements, result = five[ENERGY], five[ELEMENTS], five[RESULT]
    draw_trajectories(tops, bottoms, energy, walk)
    elements.set(xlim=(-0.03 * system.n, 1.02 * system.n), ylim=(-1.2, 1.2), ylabel="color x(i)")
    elements.set(xticks=[], yticks=[-1, 0, 1])
    typical = round(draw_coins(result, walk), 1)
    order, remark = largest_first(system), remark_on(walk)
    names = (
        plots.short_labels([name_of(walk, j) for j in range(system.m)], NAME_LENGTH)
        if named
        else []
    )
    worst = int(np.abs(system.imbalance(walk.coloring)).argmax())
    for axes in five:
        axes.tick_params(labelsize=11)
        axes.title.set_fontsize(12.5)
        for label in (axes.xaxis.label, axes.yaxis.label):
            label.set_fontsize(11.5)

    def overlay(time: float, chosen: int) -> str:
        j, now = min(chosen, system.m - 1), time / 100 * root[-1]
        k = max(0, int(np.searchsorted(root, now, "right")) - 1) if time < 100 else len(root) - 1
        home = tops if trace.big[0, j] else bottoms
        seen = (root <= now) & ~trace.big[:, j]  # the flat stretch stays in view
        for axes, values in ((home, D), (energy, gain)):
            axes.plot(root[seen], values[seen, j], color=CHOSEN, linewidth=2.2, zorder=4)
        for axes in (tops, bottoms, energy) if time < 100 else ():
            sheet = Rectangle((time / 100, 0.008), 1, 1, color="white", linewidth=0, zorder=3)
            axes.add_artist(sheet).set_transform(axes.transAxes)
        energy.axhline(1, color=BOUND, linestyle="--", linewidth=1.3, zorder=4)

        x, wall = trace.x[k], 1 - 1 / system.n
        plots.coloring_dots(elements, x, wall, size=4 if system.n <= 192 else 2.5)
        members = np.flatnonzero(dense(system.matrix[[j]]))
        if len(members) < system.n:  # a ring on every dot would say nothing
            elements.plot(members, x[members], "o", color=CHOSEN, markersize=7, fillstyle="none")
        elements.set_title(f"{(np.abs(x) >= wall).sum()} of {system.n} elements frozen", size=12.5)
        sums = np.abs(system.imbalance(walk.coloring if time == 100 else x))
        result.plot(sums[order], "o", color=WALK, markersize=4)
        result.set_title(f"Worst: {round(sums.max(), 1):g} (coins: usually {typical:g})", size=12.5)
        if not named:
            return remark
        write_name(energy, names[j])
        result.plot(list(order).index(j), sums[j], "o", color=CHOSEN, ms=9, fillstyle="none")
        return f"{remark}\nThe worst at the end: {name_of(walk, worst)}."

    return overlay
