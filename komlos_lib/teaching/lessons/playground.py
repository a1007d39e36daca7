"""Notebook 00: the whole walk behind sliders.

The trajectories are drawn once, to their ends. Playing draws a white sheet back from them, which
is far cheaper than drawing them again for every frame.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ... import instances
from ...baselines import random_signs
from ...style import BIG, BOUND, CHOSEN, RANDOM, SMALL, WALK
from ...systems import SetSystem
from ...trace import Trace
from ...walk import Walk, color
from .. import plots
from ..controls import decimal, gamma_slider, menu, notches, seed_slider, set_slider, slider
from ..explorer import Explorer
from ..painter import Overlay, panels
from ..screen import Touch

FAMILIES: dict[str, Callable[[int, int, int, int], SetSystem]] = {
    "big and small sets": instances.random_sets,
    "a few huge sets": lambda n, t, seed, a: instances.equal_sets(n, t, n // 2, seed),
    "small sets only": lambda n, t, seed, a: instances.equal_sets(n, t, 2 * t, seed),
    "t of n/8 sets at random": lambda n, t, seed, a: instances.random_incidence(
        n, max(t + 1, n // 8), t, seed
    ),
}
SIZES = (16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512)
PAPER_UP_TO = 128  # elements; beyond, a walk with the paper's γ keeps a class waiting
BIG_SETS, ENERGY, ELEMENTS, SMALL_SETS, RESULT = range(5)


@lru_cache(maxsize=16)
def _system(family: str, n: int, t: int, seed: int, a: int) -> SetSystem:
    return FAMILIES[family](n, t, seed, a)


@lru_cache(maxsize=2)
def _walk(system: SetSystem, gamma: float | str, a: int, seed: int, hold: float) -> Walk:
    return color(system, gamma, a, seed=seed, hold=hold, leap=gamma == "paper")


def _instance(values: dict[str, Any]) -> SetSystem:
    return _system(*(values[name] for name in ("family", "n", "t", "seed", "a")))


def _curves(walk: Walk) -> tuple[Trace, np.ndarray, np.ndarray, np.ndarray]:
    """The trace, √time, and each set's D/√t and its gain in energy over a·t."""
    trace, t = walk.trace, walk.system.squares.sum(axis=0).max()
    assert trace is not None
    return trace, np.sqrt(trace.time), trace.discrepancy / math.sqrt(t), trace.rise / (walk.a * t)


def _remark(walk: Walk, size: int) -> str:
    big = int(walk.system.big(a=walk.a).sum())
    steps = f"{walk.steps:,} steps, {walk.shortened_steps:,} of them shortened"
    if walk.leaps:
        steps = f"γ = {walk.gamma:.1e}: {walk.steps:,} steps, in {walk.leaps:,} leaps"
    if walk.timed_out:
        steps += "; the time limit was reached"
    if big:
        return f"{big} of {walk.system.m} sets start big (at least a·t = {size} elements). {steps}."
    verdict = "but small ones are held" if walk.hold else "so these steps give a random coloring"
    return f"No set is big (none has a·t = {size} elements), {verdict}. {steps}."


def _trajectories(tops: Axes, bottoms: Axes, energy: Axes, walk: Walk) -> None:
    trace, root, D, gain = _curves(walk)
    big = trace.big[0]
    stride = math.ceil(len(root) * len(big) / 8000)  # more points would not show
    kept = np.unique([*range(0, len(root), stride), len(root) - 1])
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
        axes.set_yticks([-tick, 0, tick], [f"−{tick}√t", "0", f"{tick}√t"])
    tops.set_title(f"Big sets ({big.sum()}): held at 0 until ●" if big.any() else "No set is big")
    bottoms.set_title(f"Small sets ({(~big).sum()})")
    energy.set(ylim=(min(0, gain.min()) - 0.04, 1.06), title="Energy gained while small")
    energy.set_yticks([0, 0.5, 1], ["0", "a·t/2", "a·t"])
    for axes in (tops, bottoms, energy):
        plots.stretched_time(axes, trace.time[-1])
    tops.tick_params(labelbottom=False)
    tops.set_xlabel("")


def _draw(figure: Figure, gamma: float | str, hold: float, **instance: Any) -> Overlay:
    system, seed = _instance(instance), instance["seed"]
    walk = _walk(system, gamma, instance["a"], seed, hold)
    trace, root, D, gain = _curves(walk)
    grid = dict(left=0.068, right=0.99, top=0.925, bottom=0.14, hspace=0.5, wspace=0.235)
    five = panels(figure, "ABC;DBE", width_ratios=[1.25, 0.9, 1.1], gridspec_kw=grid)
    tops, energy, elements, bottoms, result = five
    _trajectories(tops, bottoms, energy, walk)
    elements.set(xlim=(-0.03 * system.n, 1.02 * system.n), ylim=(-1.2, 1.2), ylabel="color x(i)")
    elements.set(xticks=[], yticks=[-1, 0, 1])

    by_size = np.argsort(-system.sizes, kind="stable")
    coins = np.abs(system.imbalance(random_signs(system, seed)))
    many = np.random.default_rng(0).choice([-1.0, 1.0], (system.n, 101))
    typical = np.median(np.abs(system.operator @ many).max(axis=0))
    result.plot(coins[by_size], "x", color=RANDOM, markersize=5, markeredgewidth=1.6)
    top = max(1, coins.max(), np.abs(trace.discrepancy).max())
    result.set(xlim=(-0.03 * system.m - 0.5, 1.02 * system.m), ylim=(-0.1 * top, 1.1 * top))
    result.set(xticks=[], xlabel="sets, largest first", ylabel="imbalance")
    below = dict(loc="upper center", bbox_to_anchor=(0.5, -0.16), ncols=2, frameon=False)
    kinds = ("the walk", "o", WALK), ("one toss of coins", "x", RANDOM)
    plots.key(result, *kinds, **below, handletextpad=0, columnspacing=0.6)
    result.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    for axes in five:
        axes.tick_params(labelsize=11)
        axes.title.set_fontsize(12.5)
        for label in (axes.xaxis.label, axes.yaxis.label):
            label.set_fontsize(11.5)

    def overlay(time: int, chosen: int) -> str:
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
        members = np.flatnonzero(system.matrix[j])
        elements.plot(members, x[members], "o", color=CHOSEN, markersize=7, fillstyle="none")
        elements.set_title(f"{(np.abs(x) >= wall).sum()} of {system.n} elements frozen", size=12.5)
        sums = np.abs(system.imbalance(walk.coloring if time == 100 else x))
        result.plot(sums[by_size], "o", color=WALK, markersize=4)
        result.set_title(f"Worst: {round(sums.max(), 1):g} (coins: usually {typical:g})", size=12.5)
        return _remark(walk, instance["a"] * system.t)

    return overlay


class Playground(Explorer):
    """The walk, its sets and its elements."""

    def __init__(self, t: int, n: int, gamma: float, seed: int) -> None:
        seeds = seed_slider(folded=True, book=[seed])
        seeds.max, seeds.value = max(seed, seeds.max), seed
        super().__init__(
            _draw,
            "Five panels: the big sets' discrepancy, flat at first; the small sets'; each set's "
            "gain in energy; the elements freezing; and each set's imbalance beside coin flips'.",
            (10.8, 3.6),
            layout=None,
            cuts=(0.375, 0.665),
            t=slider("degree t", 1, 16, t, book=(1, 3, 8)),
            n=notches("elements n", sorted({*SIZES, n}), n, book=sorted({32, n, 512})),
            gamma=gamma_slider(gamma, book=(0.01, 0.05, 0.2, 1.0)),
            time=slider("replay %", 0, 100, 100, plays=True, book=range(0, 101, 4)),
            family=menu("instance", list(FAMILIES), folded=True, book=list(FAMILIES)[:3]),
            seed=seeds,
            a=slider("big at a·t: a", 3, 12, 6, folded=True, book=[6]),
            hold=decimal("hold small sets", 0, 0.3, 0, 0.1, folded=True, book=[0]),
            chosen=set_slider(
                lambda values: _instance(values).m, replay=True, folded=True, book=[0]
            ),
        )
        self.on_touch(self._follow)

    def prepare(self) -> None:
        """The γ slider ends in the notch "paper", at the sizes where that is quick."""
        super().prepare()
        gamma, quick = self.controls["gamma"], self.controls["n"].value <= PAPER_UP_TO
        options = [option for option in gamma.options if option[1] != "paper"]
        if quick:
            options.append(("paper", "paper"))
        if len(options) != len(gamma.options):
            value = options[0][1] if gamma.value == "paper" else gamma.value
            gamma.options = options
            gamma.value = value

    @property
    def system(self) -> SetSystem:
        """The instance on show."""
        return _instance(self.values())

    @property
    def walk(self) -> Walk:
        """The walk on show."""
        return _walk(self.system, *map(self.values().get, ("gamma", "a", "seed", "hold")))

    def _follow(self, press: Touch) -> dict[str, int] | None:
        trace, root, D, gain = _curves(self.walk)
        if press.panel == RESULT:
            by_size = np.argsort(-self.system.sizes, kind="stable")
            return {"chosen": by_size[np.clip(round(press.x), 0, len(by_size) - 1)]}
        if press.panel == ELEMENTS or press.x > self.controls["time"].value / 100 * root[-1]:
            return None
        sets = np.flatnonzero((trace.big[0] == (press.panel == BIG_SETS)) | (press.panel == ENERGY))
        curves = (gain if press.panel == ENERGY else D)[:, sets]
        hit = press.nearest([(press.x, np.interp(press.x, root, curve)) for curve in curves.T])
        return None if hit is None else {"chosen": sets[hit]}


def playground(t: int = 3, n: int = 128, gamma: float = 0.05, seed: int = 0) -> Playground:
    """The walk, with sliders that start at these values."""
    return Playground(t, n, gamma, seed)
