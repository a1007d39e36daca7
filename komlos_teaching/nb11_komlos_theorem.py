"""Notebook 11: a cloud and its split, the tent against the cube, and catching the signs."""

from __future__ import annotations

import itertools
import math
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from komlos_lib.elementary import Cloud, mean, overlap, pull_back, split

from .live import geometry, plots
from .live.controls import menu, notches, slider
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.screen import Touch
from .live.style import ALIVE, BOUND, CHOSEN, FORCED, FREE, MINUS, PLUS, RANDOM


def number_line(places: Any, heights: Any) -> Cloud:
    total = sum(heights)
    return {(x,): Fraction(h, total) for x, h in zip(places, heights, strict=True)}


THREE = number_line((-6, 0, 6), (1, 1, 1))
CLOUDS = {
    "three points": THREE,
    "a hill": number_line(range(-17, 18), [18 - abs(j) for j in range(-17, 18)]),
}
RAGGED = number_line(range(-5, 6), (1, 4, 2, 5, 1, 6, 2, 3, 5, 1, 2))


def mass_bars(
    axes: Axes, P: Cloud, shade: str, width: float = 5, shift: int = 0, **style: Any
) -> None:
    lines = [[(x[0] + shift, 0), (x[0] + shift, float(mass))] for x, mass in P.items()]
    geometry.strokes(axes, lines, shade, width, **style)


def draw_layer(S: Cloud, bit: int) -> Cloud:
    return {y[:-1]: mass for y, mass in S.items() if y[-1] == bit}


def see_saw() -> Explorer:
    """Three weights and their mean. Drag the bars."""
    names = ("left", "middle", "right")

    def draw(figure: Figure) -> Overlay:
        (axes,) = panels(figure)
        axes.set(xlim=(-9, 9), ylim=(-2, 13), xticks=range(-9, 10), yticks=[0, 4, 8, 12])
        axes.set(xlabel="place", ylabel="parts of the mass")
        axes.axhline(0, color=BOUND, linewidth=1)

        def overlay(**parts: int) -> None:
            weights = np.array([parts[name] for name in names])
            geometry.strokes(
                axes, [[(6 * i - 6, 0), (6 * i - 6, weights[i])] for i in range(3)], ALIVE, 26
            )
            if not weights.any():
                axes.set_title("There is no mass, and so no mean")
                return
            mean = Fraction(6 * int(weights[2] - weights[0]), int(weights.sum()))
            axes.plot(float(mean), -1, "^", color=CHOSEN, markersize=16)
            axes.set_title(f"The mean is {mean}".replace("-", "−"))

        return overlay

    def grab(press: Touch) -> Any:
        name = names[int(np.clip(round(press.x / 6) + 1, 0, 2))]
        return lambda now: {name: now.y}

    book = (0, 3, 4, 5, 12)
    controls = {name: slider(name, 0, 12, 4, replay=True, book=book) for name in names}
    alt = "Three weights at minus six, zero and six, balanced on their mean."
    return Explorer(draw, alt, (10.5, 3.0), **controls).on_touch(grab, drags=True)


def splitting() -> Explorer:
    """The two shifted copies, and their larger and smaller parts. Drag the vector."""

    def draw(figure: Figure, cloud: str) -> Overlay:
        P = CLOUDS[cloud]
        top, gauge, larger, smaller = panels(
            figure, "AB;CB;DB", width_ratios=[8, 1], height_ratios=[1.45, 0.6, 0.6]
        )
        peak = float(max(P.values()))
        for axes, height in ((top, 1.45 * peak), (larger, 0.6 * peak), (smaller, 0.6 * peak)):
            axes.set(xlim=(-27, 27), ylim=(0, height), xticks=range(-24, 25, 6), yticks=[])
            axes.tick_params(labelbottom=axes is smaller)
        top.set_ylabel("P")
        larger.set_ylabel("bit 0")
        smaller.set(ylabel="bit 1", xlabel="place x")
        mass_bars(top, P, ALIVE)
        gauge.axhline(1 / 3, color=BOUND, linestyle="--", zorder=5)
        gauge.set(xlim=(-1, 1), ylim=(0, 0.52), xticks=[], xlabel="β")
        gauge.set_yticks([0, 1 / 3, 1 / 2], ["0", "⅓", "½"])

        def overlay(w: int) -> None:
            S, v = split(P, (Fraction(w, 3),)), Fraction(w, 3)
            top.plot([0, w], [1.22 * peak] * 2, "->", color=CHOSEN, markevery=[1], markersize=11)
            top.set_title(f"v = {v} and w = {w}: the halves move by ±w")
            mass_bars(larger, draw_layer(S, 0), FORCED)
            mass_bars(smaller, draw_layer(S, 1), FREE)
            beta = float(sum(draw_layer(S, 1).values()))
            plots.stems(gauge, [beta], FREE)
            gauge.axhline(1 / 3, color=BOUND, linestyle="--")
            gauge.set_title(f"{beta:.3f}")

        return overlay

    explorer = Explorer(
        draw,
        "A cloud, the two layers of its split, and the mass of the second layer against one third.",
        w=slider("w = 3v", 0, 9, 3, replay=True),
        cloud=menu("cloud", list(CLOUDS)),
    )
    return geometry.drag_point(explorer, "w")


def before_and_after() -> Explorer:
    """A cloud's overlap with its shift by u, and the same for its split. Drag the shift."""

    def draw(figure: Figure) -> Overlay:
        before, larger, smaller = three = panels(figure, "AB;AC")
        for axes, height, label in zip(
            three, (0.28, 0.1, 0.1), ("P", "bit 0", "bit 1"), strict=True
        ):
            axes.set(xlim=(-10, 15), ylim=(0, height), yticks=[], ylabel=label)
        before.set_xlabel("place x")
        smaller.set_xlabel("place x")
        entries = ("the cloud", "s", RANDOM), ("shifted by u", "_", BOUND), ("overlap", "s", CHOSEN)
        plots.key(before, *entries, loc="upper right")

        def overlay(u: int, w: int) -> None:
            S = split(RAGGED, (Fraction(w, 3),))
            for axes, P in zip(three, (RAGGED, draw_layer(S, 0), draw_layer(S, 1)), strict=True):
                mass_bars(axes, P, RANDOM, 9, alpha=0.6)
                mass_bars(
                    axes, {x: min(p, P.get((x[0] - u,), 0 * p)) for x, p in P.items()}, CHOSEN, 9
                )
                tops = [float(x + u) for (x,) in P], [float(p) for p in P.values()]
                axes.plot(*tops, "_", color=BOUND, markersize=11, markeredgewidth=2)
            before.set_title(f"Before: overlap at u = {u} is {float(overlap(RAGGED, (u,))):.3f}")
            larger.set_title(f"After a split by w = {w}: {float(overlap(S, (u,))):.3f}")

        return overlay

    explorer = Explorer(
        draw,
        "A ragged cloud overlaps its shift no less after it is split.",
        (10.5, 3.8),
        u=slider("shift u", 0, 6, 1, replay=True),
        w=slider("split by w", 0, 3, 1, replay=True),
    )
    return geometry.drag_point(explorer, "u")


DIMENSIONS = (1, 4, 16, 64, 256, 1024, 4096)


def flat_distance(d: int, side: int) -> float:
    """The shift distance of the flat cube [-side, side]^d at 6·(1, ..., 1)/√d."""
    return 1 - (1 - 3 / (side * math.sqrt(d))) ** d


@lru_cache
def tent_distance(d: int, side: int) -> float:
    """The same for the squared tent, on a grid that is fine enough not to matter.

    min(p, q) is the mean of √(pq)·cos(ω ln(p/q)), where ω = tan(θ)/2 and θ is uniform in (0, π/2).
    Written with exp(iω ln(p/q)), its sum over the cube is the d-th power of a sum along one axis.
    """
    shift = max(1, 16 // math.isqrt(d))  # in each coordinate, in steps of the grid
    M = shift * side * math.isqrt(d) // 6
    tent = (M - np.abs(np.arange(1 - M, M))) ** 2.0
    p, q = tent[shift:] / tent.sum(), tent[:-shift] / tent.sum()
    omega = np.tan((np.arange(200) + 0.5) / 200 * np.pi / 2) / 2
    one_axis = np.exp(1j * np.outer(omega, np.log(p / q))) @ np.sqrt(p * q)
    return float(1 - (one_axis**d).real.mean())


def dimension() -> Explorer:
    """The flat cube and the squared tent, as the dimension grows."""

    def draw(figure: Figure, side: int) -> Overlay:
        flat, curves, tent = panels(figure, "AB;CB")
        for axes, name in ((flat, "flat"), (tent, "tent²")):
            axes.set(xlim=(-1.1 * side, 1.1 * side + 6), ylim=(0, 1.1), yticks=[], ylabel=name)
            axes.set_xticks([-side, 0, side])
        tent.set_xlabel("one coordinate")
        losses = [[lose(d, side) for d in DIMENSIONS] for lose in (flat_distance, tent_distance)]
        curves.plot(DIMENSIONS, losses[0], "s-", color=RANDOM, label="flat cube")
        curves.plot(DIMENSIONS, losses[1], "o-", color=FREE, label="squared tent")
        curves.axhline(1 / 3, color=BOUND, linestyle="--", label="allowed: ⅓")
        plots.log_x(curves, DIMENSIONS)
        curves.set(xlabel="dimension d", ylabel="shift distance", ylim=(0, 1.05))
        figure.legend(loc="outside lower right", ncols=3)

        def overlay(d: int) -> None:
            x, shift = np.linspace(-1.1 * side, 1.1 * side + 6, 900), 6 / math.sqrt(d)
            hills = [(1 - np.abs(y) / side).clip(min=0) ** 2 for y in (x, x - shift)]
            for axes, (one, other), shade in ((flat, np.sign(hills), RANDOM), (tent, hills, FREE)):
                axes.fill_between(x, np.minimum(one, other), color=shade, alpha=0.4, linewidth=0)
                axes.plot(x, one, color=shade)
                axes.plot(x, other, color=CHOSEN, linewidth=1.4)
            flat.set_title(f"Each coordinate shifts by {shift:.2g}")
            now = [loss[DIMENSIONS.index(d)] for loss in losses]
            curves.plot([d, d], now, "o", color=CHOSEN, markersize=13, fillstyle="none", mew=2.5)
            curves.set_title(f"Flat {now[0]:.2f}; tent {now[1]:.2f}")

        return overlay

    return Explorer(
        draw,
        "As the dimension grows, a flat cube's shift distance goes to one; a tent's stays level.",
        d=notches("dimension d", DIMENSIONS, 1, replay=True),
        side=notches("half-width", (18, 36, 72, 144), 36),
    )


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
