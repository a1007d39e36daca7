"""Notebook 06: the potential, growth in n and t, and a lottery's chances rounded to winners."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from komlos_lib import bounds, instances
from komlos_lib.systems import System
from komlos_lib.walk import color

from .live import geometry, plots
from .live.controls import decimal, gamma_slider, notches, slider
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.plots import comparison as comparison
from .live.style import ALIVE, BOUND, CHOSEN, RANDOM, RIVAL, WALK, picture
from .proof_map import proof_map as proof_map


def parabola() -> Explorer:
    """One element's missing energy, before a fair step and after it. Drag the element."""

    def draw(figure: Figure) -> Overlay:
        (axes,) = panels(figure)
        colors = np.linspace(-1, 1, 101)
        axes.plot(colors, 1 - colors**2, color=BOUND)
        axes.set(xlabel="color x", ylabel="missing energy 1 − x²", xlim=(-1.6, 1.6), ylim=(0, 1.1))
        axes.set_xticks([-1, 0, 1])
        dots = ("now", "o", CHOSEN), ("after the step", "o", WALK), ("mean after", "s", WALK)
        plots.key(axes, *dots, loc="upper right")

        def overlay(x: float, step: float) -> None:
            after = x + np.array([-step, step])
            mean = np.mean(1 - after**2)
            axes.plot(after, 1 - after**2, "o-", color=WALK, markersize=9, linewidth=1.4)
            axes.plot([x, x], [1 - x**2, mean], color=CHOSEN)
            axes.plot(x, mean, "s", color=WALK, markersize=9)
            axes.plot(x, 1 - x**2, "o", color=CHOSEN, markersize=11)
            axes.set_title(
                f"From {1 - x**2:.4f} to a mean of {mean:.4f}: {1 - x**2 - mean:.4f} less"
            )

        return overlay

    explorer = Explorer(
        draw,
        "A point on the parabola of missing energy, and the chord between its two possible steps.",
        (10.5, 3.6),
        x=decimal("color x", -0.6, 0.6, 0.3, 0.05, replay=True, book=(-0.6, -0.3, 0, 0.3, 0.6)),
        step=decimal("step ±", 0, 0.4, 0.4, 0.02, replay=True, book=(0, 0.1, 0.2, 0.3, 0.4)),
    )
    return geometry.drag_point(explorer, "x")


def potential() -> Explorer:
    """G along five runs, counted in steps and in time."""

    def draw(figure: Figure, gamma: float, n: int, t: int) -> None:
        system = instances.random_sets(n, t, 0)
        left, right = panels(figure, "AB", sharey=True)
        last, shortened = 0, 0.0
        for seed in range(5):
            walk = color(system, gamma, seed=seed)
            assert walk.trace is not None
            G, label = walk.trace.potential.clip(min=1e-9), "five runs" if seed == 0 else None
            left.plot(walk.trace.step, G, color=WALK, linewidth=1.3, label=label)
            right.plot(walk.trace.time, G, color=WALK, linewidth=1.3)
            last, shortened = (
                max(last, walk.steps),
                shortened + walk.shortened_steps / walk.steps / 5,
            )
        steps, time = np.linspace(0, 1.3 * last, 100), np.linspace(0, 12 * math.log(n), 100)
        bound = bounds.potential_bound(n, gamma, steps)
        left.plot(steps, bound, "--", color=BOUND, label="n (1 − γ²/3)ᵏ, or n exp(−time/3)")
        left.set(xlabel="step k", ylabel="potential G", yscale="log", ylim=(0.2 / n, 2 * n))
        left.set_title(f"By steps ({shortened:.1%} were shortened)")
        left.minorticks_off()
        left.locator_params("x", nbins=5)
        right.plot(time, n * np.exp(-time / 3), "--", color=BOUND)
        right.axvline(time[-1], color=CHOSEN, label="time limit 12 ln n")
        right.set(xlabel="time Σγ²", title="By time")
        left.axhline(1 / n, color=ALIVE, linestyle=":", label="1/n: all are frozen")
        right.axhline(1 / n, color=ALIVE, linestyle=":")
        figure.legend(loc="outside lower center", ncols=4)

    return Explorer(
        draw,
        "The potential of five runs falls faster than the theorem's bound, by steps and by time.",
        gamma=gamma_slider(0.02, book=(0.01, 0.02, 0.05, 0.2, 0.5, 1.0)),
        n=notches("elements n", [16, 24, 32, 48, 64, 128, 256], 32, book=(16, 32, 256)),
        t=slider("degree t", 1, 8, 2, book=(1, 2, 8)),
    )


@picture("Discrepancy against n and against t for the walk, random signs and the Beck-Fiala bound.")
def growth(figure: Figure, by_n: dict[int, Any], by_t: dict[int, Any], n: int, t: int) -> None:
    """Each dictionary maps a setting to (walk, random) pairs; n and t are the values held fixed."""
    left, right = figure.subplots(1, 2, sharey=True)
    for axes, runs, ns, ts in ((left, by_n, list(by_n), t), (right, by_t, n, list(by_t))):
        pairs, ts_array = np.array(list(runs.values())), np.broadcast_to(ts, len(runs))
        plots.means(axes, list(runs), pairs[..., 1], RANDOM, "random signs", "x")
        plots.means(axes, list(runs), pairs[..., 0], WALK, "the walk")
        axes.plot(
            list(runs),
            2 * np.sqrt(ts_array * np.log(ns)),
            ":",
            color=BOUND,
            label="2√(t ln n), for scale",
        )
        axes.plot(list(runs), 2 * ts_array - 1, "--", color=BOUND, label="2t − 1")
        plots.log_x(axes, list(runs))
    left.set(
        xlabel="elements n", ylabel="discrepancy (mean ± 2 s.e.)", ylim=(0, None), title=f"t = {t}"
    )
    right.set(xlabel="degree t", title=f"n = {n}")
    left.legend(loc="upper left", ncols=2, columnspacing=0.8)


SHADES = {"coins": RANDOM, "Beck–Fiala": RIVAL}  # any other method is a walk


@picture(
    "Each method's worst error in every draw, and each bird's share of wins beside its chance."
)
def lottery(figure: Figure, system: System, p: np.ndarray, draws: dict[str, Any]) -> None:
    """`draws` has, for each method, a line of 0 and 1 for each seed. The second has both panels."""
    left, right = figure.subplots(1, 2)
    for place, (name, wins) in enumerate(draws.items()):
        off = np.abs((wins - p) @ system.matrix.T).max(axis=1)
        shade, spread = SHADES.get(name, WALK), np.linspace(-0.22, 0.22, len(off))
        left.plot(off, place + spread, "o", color=shade, alpha=0.55, markersize=6)
        left.plot([np.median(off)] * 2, [place - 0.36, place + 0.36], color=shade, linewidth=3)
    left.set_yticks(range(len(draws)), list(draws))
    left.set(xlim=(0, None), ylim=(len(draws) - 0.5, -0.5), xlabel="worst set's error, in birds")
    left.set_title("One dot a draw; the bar is the median")

    name, wins = list(draws.items())[1]
    order, shares = np.argsort(p, kind="stable"), wins.mean(axis=0)
    birds, error = np.arange(len(p)), 2 * np.sqrt(p * (1 - p) / len(wins))
    low, high = (p - error)[order], (p + error)[order]
    right.fill_between(birds, low, high, color=BOUND, alpha=0.12, lw=0, label="± 2 standard errors")
    right.plot(birds, shares[order], "o", color=SHADES.get(name, WALK), markersize=3)
    right.plot(birds, p[order], color=BOUND, drawstyle="steps-mid", label="its chance p")
    right.set(xlabel="birds, by their chance", ylabel="share of draws won")
    right.set_ylim(0, 1.25 * max(shares.max(), high.max()))  # with room for the legend
    right.set_title(f"{name}: one dot a bird")
    right.legend(loc="upper left")
