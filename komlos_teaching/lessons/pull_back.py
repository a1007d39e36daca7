"""Notebook 11: catching a sign, and the layers of the induction."""

from __future__ import annotations

import itertools
from fractions import Fraction

import numpy as np
from matplotlib.figure import Figure

from komlos_lib.elementary import Cloud, mean, pull_back, split

from ..live import geometry, plots
from ..live.controls import notches, slider
from ..live.explorer import Explorer
from ..live.painter import Overlay, panels
from ..live.style import ALIVE, BOUND, CHOSEN, FORCED, FREE, MINUS, PLUS
from .clouds import THREE

THIRDS = {-1: "−1", -2 / 3: "−⅔", -1 / 3: "−⅓", 0: "0", 1 / 3: "⅓", 2 / 3: "⅔", 1: "1"}


def catch() -> Explorer:
    """The interval [a - β, a + β] and the two pegs. Drag (a, β), in steps of 1/24."""

    def draw(figure: Figure) -> Overlay:
        plane, line = panels(figure, "AB")
        for sign, shade in ((1, PLUS), (-1, MINUS)):
            corners = sign * np.array([1 / 3, 2 / 3, 0, -1 / 3]), [0, 1 / 3, 1, 2 / 3]
            plane.fill(*corners, color=shade, alpha=0.35, linewidth=0)
            plane.text(0.36 * sign, 0.2, "ε = +1" if sign > 0 else "ε = −1", ha="center")
        plane.text(0, 0.64, "either", ha="center")
        entries = ("a", "|", FORCED), ("a ± β", "s", FREE)
        pegs = ("peg of ε = −1", "D", MINUS), ("peg of ε = +1", "D", PLUS)
        plots.key(line, *entries, *pegs, loc="upper center", ncols=2, markerscale=1.6)
        plane.plot([-1, 0, 1], [0, 1, 0], color=ALIVE, linewidth=1.4)
        plane.axhline(1 / 3, color=BOUND, linestyle="--", linewidth=1.4)
        plane.set(xlabel="forced part a", ylabel="free mass β", ylim=(0, 1.02))
        plane.set_yticks([0, 1 / 3, 2 / 3, 1], ["0", "⅓", "⅔", "1"])
        line.set(ylim=(-1, 1), yticks=[], xlabel="move of the mean, in units of w = 3v")
        for axes in (plane, line):
            axes.set_xticks(list(THIRDS), list(THIRDS.values()))
            axes.set_xlim(-1.05, 1.05)

        def overlay(a: float, beta: float) -> None:
            forced, free = round(24 * a), round(24 * beta)
            plane.plot(a, beta, "o", color=CHOSEN, markersize=12)
            plane.set_title(
                f"a = {Fraction(forced, 24)}, β = {Fraction(free, 24)}".replace("-", "−")
            )
            line.scatter([-1 / 3, 1 / 3], [0, 0], 190, [MINUS, PLUS], marker="D", zorder=4)
            if abs(forced) + free > 24:
                line.set_title("Impossible: |a| is at most 1 − β")
                return
            line.plot(
                [a - beta, a + beta], [0, 0], color=FREE, lw=34, alpha=0.5, solid_capstyle="butt"
            )
            line.plot([a, a], [-0.3, 0.3], color=FORCED)
            caught = [name for name, peg in (("−1", -8), ("+1", 8)) if abs(peg - forced) <= free]
            line.set_title(
                f"In reach: ε = {' or '.join(caught)}" if caught else "No sign is in reach"
            )

        return overlay

    forced, free = [i / 24 for i in range(-24, 25)], [i / 24 for i in range(25)]
    explorer = Explorer(
        draw,
        "The possible a and beta, and an interval that catches a peg at plus or minus a third.",
        (10.5, 3.7),
        a=notches("a", forced, 0.0, digits=2, replay=True, book=forced[::4]),
        beta=notches("β", free, 4 / 24, digits=2, replay=True, book=free[:17:2]),
    )
    return geometry.drag_point(explorer, "a", "beta")


def journey(n: int) -> tuple[list[Cloud], list[int]]:
    """The clouds on the way down and the weights on the way up, and the signs, for n ones."""
    down = [THREE]
    for _ in range(n):
        down.append(split(down[-1], (1,)))
    stages, signs = list(down), []
    for P in down[-2::-1]:
        sign, R = pull_back(P, (1,), stages[-1])
        stages.append(R)
        signs.append(sign)
    return stages, signs


def layers(n: int = 3) -> Explorer:
    """Three splits down, and three pull-backs up."""
    stages, signs = journey(n)

    def draw(figure: Figure) -> Overlay:
        (axes,) = panels(figure)
        reach = 6 + 3 * n
        axes.set(xlim=(-reach - 6, reach + 2), ylim=(1.14, -0.02), yticks=[], xlabel="place x")
        axes.set(xticks=range(-reach, reach + 1, 3), ylabel="layer, named by its bits")
        bits = ("last bit 0", "s", FORCED), ("last bit 1", "s", FREE)
        plots.key(axes, *bits, loc="lower right", ncols=2, borderaxespad=0.2)

        def overlay(stage: int) -> str:
            depth, R = n - abs(n - stage), stages[stage]
            names = list(itertools.product((0, 1), repeat=depth))
            level = {name: (i + 1) / len(names) for i, name in enumerate(names)}
            for name, y in level.items():
                axes.text(-reach - 5, y, "".join(map(str, name)) or "none", va="center")
            geometry.strokes(
                axes, [[(-reach - 2, y), (reach + 2, y)] for y in level.values()], alpha=0.2
            )
            unit = 0.6 / len(names) / float(max(stages[depth].values()))  # height of mass 1
            bars = [[(x[0], level[x[1:]] - h) for h in (0, unit * float(R[x]))] for x in R]
            shades = [(FREE if x[-1] else FORCED) if depth else ALIVE for x in R]
            geometry.strokes(axes, bars, shades, 22)
            if stage > n:
                tops = [(x[0], level[x[1:]] - unit * float(p)) for x, p in stages[depth].items()]
                axes.plot(*np.transpose(tops), "_", color=BOUND, markersize=32, mew=1.6)
            axes.plot(float(mean(R)[0]), 1.09, "^", color=CHOSEN, markersize=15)
            if stage <= n:
                axes.set_title(f"Down: after {stage} of {n} splits, the mean is {mean(R)[0]}")
                return "The bars are masses, rescaled at each stage. The last bit is the newest."
            terms = " ".join("+1" if sign > 0 else "−1" for sign in signs[: stage - n])
            axes.set_title(f"Up: the mean has moved by {terms}, to {mean(R)[0]}".replace("-", "−"))
            return "Bars: the new weights. Black lines: the masses before. Triangle: the mean."

        return overlay

    alt = "The three-point cloud splits into layers, and weights come back up with a moved mean."
    return Explorer(draw, alt, stage=slider("stage", 0, 2 * n, n + 1, plays=True))
