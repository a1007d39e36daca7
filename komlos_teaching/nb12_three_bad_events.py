"""Notebook 12: the three cases of the paper's proof, as a tree and as regions of a plane."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from matplotlib.figure import Figure

from komlos_lib import instances
from komlos_lib.trace import Trace
from komlos_lib.walk import color

from .live import geometry, plots
from .live.controls import notches, slider
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.still import still
from .live.style import ALIVE, BOUND, CHOSEN, LINEAR, QUADRATIC, VARIANCE, WALK, styled


@styled()
def case_tree(level: str = "λ√t", budget: str = "a·t", total: str = "D") -> Figure:
    """The defaults are for a set."""
    figure = still(
        "A tree of two questions that sorts every run with a large D into three bad events.",
        (10.5, 4.4),
    )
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
    return figure


def verdict(injected: float, quadratic: float) -> str:
    """Where a run belongs that ends at (Q′, Q), in units of a·t."""
    if injected <= 16:
        return "Good region: W ≤ 2Q′ ≤ 32a·t, so a large D would be bad event 1."
    if quadratic <= injected - 8:
        return f"Bad event 2: Q is {injected - quadratic:g}a·t behind Q′."
    piece = math.ceil(math.log2(injected / 32))
    return (
        f"Bad event 3, piece {piece}: Q + L ≤ a·t forces L ≤ −{quadratic - 1:g}a·t, "
        f"though L's variance adds up to at most 8Q′ = {8 * injected:g}a·t."
    )


@lru_cache(maxsize=8)
def real_runs(gamma: float) -> list[Trace]:
    system = instances.equal_sets(24, 2, 12, 0)  # four sets, each released with 11 alive
    return [trace for seed in range(12) if (trace := color(system, gamma, seed=seed).trace)]


def plane() -> Explorer:
    """The plane of (Q′, Q) with real runs on it. Drag an imagined ending."""

    def draw(figure: Figure, gamma: float) -> Overlay:
        far, near = panels(figure, "AB", width_ratios=[4, 3])
        far.fill([0, 16, 16, 0], [0, 0, 80, 80], color=VARIANCE, alpha=0.25, linewidth=0)
        far.fill([16, 80, 80, 16], [0, 0, 72, 8], color=QUADRATIC, alpha=0.3, linewidth=0)
        for piece, (low, high) in enumerate(((16, 32), (32, 64), (64, 80))):
            corners = [low, high, high, low], [low - 8, high - 8, 80, 80]
            far.fill(*corners, color=LINEAR, alpha=0.15 + 0.12 * piece, linewidth=0)
            far.text((low + high) / 2, 74, f"piece {piece}", ha="center", size=11)
        for x, y, text in (
            (8, 44, "good,\nunless D\nis large\n(event 1)"),
            (56, 16, "bad event 2"),
            (48, 66, "bad event 3"),
        ):
            far.text(x, y, text, ha="center", weight="bold", size=11.5)
        runs = real_runs(gamma)
        ends = np.hstack([[run.injected[-1], run.quadratic[-1]] for run in runs]) / 12
        for run in runs[:3]:
            plots.paths(near, run.injected / 12, run.quadratic / 12, WALK)
        for axes, reach in ((far, 80), (near, 2)):
            diagonal = [0, min(reach, 70)]  # it stops short of the last piece's name
            axes.plot(diagonal, diagonal, ":", color=BOUND, linewidth=1.2)
            axes.plot(*ends, "o", color=WALK, markersize=4, clip_on=False)
            axes.set(xlim=(0, reach), ylim=(0, reach), xlabel="Q′ / (a·t)", ylabel="Q / (a·t)")
        far.set(xticks=[0, 16, 32, 64], yticks=[0, 8, 24, 56], title="The proof's cases")
        near.axhline(1, color=ALIVE, linewidth=0.8)
        near.set(xticks=[0, 1, 2], yticks=[0, 1, 2])
        near.set_title(f"The corner: {ends.shape[1]} real endings")

        def overlay(injected: int, quadratic: int) -> str:
            far.plot(injected, quadratic, "o", color=CHOSEN, markersize=12)
            return verdict(injected, quadratic)

        return overlay

    explorer = Explorer(
        draw,
        "The plane of injected and quadratic energy, cut into cases, with real runs in one corner.",
        injected=slider("Q′ / (a·t)", 0, 80, 24, replay=True, book=(8, 16, 24, 40, 56, 72)),
        quadratic=slider("Q / (a·t)", 0, 80, 28, replay=True, book=(4, 12, 28, 48, 68)),
        gamma=notches("step γ", [0.05, 0.1, 0.3, 0.5], 0.1),
    )
    return geometry.drag_point(explorer, "injected", "quadratic")
