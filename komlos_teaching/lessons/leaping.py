"""Notebooks 06, 07 and 10: leaps, and the paper's γ beside a watchable one."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from komlos_lib.leaps import Leaper
from komlos_lib.sdp import Step
from komlos_lib.walk import Walk

from ..live import geometry, plots
from ..live.controls import slider
from ..live.explorer import Explorer
from ..live.painter import Overlay, panels
from ..live.style import ALIVE, BIG, BOUND, CHOSEN, SMALL, WALK, picture

WALL, LONGEST, SHOWN = 20, 400, 30  # steps to freezing; steps in the longest leap; paths drawn


def one_leap() -> Explorer:
    """What a leap passes over: single steps of one element, free up to ±d. Drag its end."""
    steps = np.random.default_rng(0).choice(np.array([-1, 1], np.int8), (LONGEST, 4000))
    paths = np.pad(steps, ((1, 0), (0, 0))).cumsum(axis=0, dtype=np.int16)
    touched = np.maximum.accumulate(np.abs(paths)) >= WALL
    share, lengths = touched.mean(axis=1), np.arange(LONGEST + 1)
    bound = 2 * np.exp(-(WALL**2) / (2 * lengths.clip(min=1)))

    def draw(figure: Figure) -> Overlay:
        left, right = panels(figure, "AB", width_ratios=[3, 2])
        plots.paths(left, lengths, paths[:, :SHOWN], ALIVE, alpha=0.25)
        left.hlines([-WALL, WALL], 0, LONGEST, color=BOUND)
        left.set(xlim=(0, LONGEST), ylim=(-45, 45), xlabel="steps N", ylabel="move of one element")
        left.set_yticks([-WALL, 0, WALL], ["−d", "0", "d"])
        right.plot(bound, "--", color=BOUND, label="the bound proved below")
        right.plot(np.where(share > 0, share, np.nan), color=WALK, label="share of 4,000 runs")
        right.set(yscale="log", ylim=(1e-5, 2), xlabel="steps N", ylabel="chance of touching")
        right.yaxis.set_major_formatter(plots.PLAIN)
        right.minorticks_off()
        right.legend(loc="lower right")

        def overlay(N: int) -> None:
            hit = touched[N, :SHOWN]
            for group, shade in ((~hit, WALK), (hit, CHOSEN)):
                ends = paths[N, :SHOWN][group]
                left.plot(np.full(len(ends), N), ends, "o", color=shade)
            plots.paths(left, lengths[: N + 1], paths[: N + 1, :SHOWN][:, hit], CHOSEN, alpha=1)
            back = (hit & (np.abs(paths[N, :SHOWN]) < WALL)).sum()
            left.set_title(f"{hit.sum()} of {SHOWN} touched ±d, and {back} of those came back")
            right.plot([N, N], [bound[N], share[N] or np.nan], "o", color=CHOSEN, markersize=9)
            right.set_title(f"Bound {bound[N]:.2g}; seen {share[N]:.2g}")

        return overlay

    alt = "Thirty random paths, and the chance of touching plus or minus d within N steps."
    length = slider("leap N", 5, LONGEST, 200, 5, replay=True, book=[5, *range(20, 401, 20)])
    return geometry.drag_point(Explorer(draw, alt, (10.5, 3.8), N=length), "N")


@picture("Leaps shrink from billions of steps to one as an element nears freezing.", (10.5, 3.6))
def shrinking(figure: Figure, gamma: float, seed: int) -> None:
    """Eight free elements, up to the first freeze."""
    leaper, x = Leaper(8, gamma, np.random.default_rng(seed)), np.zeros(8)
    distances, spans = [], []
    while np.abs(x).max() < leaper.wall:
        block = leaper.move(Step(np.ones(8), 8), x)
        distances += [*(leaper.wall - np.abs([x, *block.path[:-1]]).max(axis=1))]
        spans += [block.span] * len(block.path)
        x = block.path[-1]
    left, right = figure.subplots(1, 2)
    left.semilogy(distances, color=WALK, linewidth=1.3)
    left.axhline(gamma, color=BOUND, linestyle=":", label="one step, γ")
    left.set(xlabel="draw", ylabel="least distance d to freezing", title="Up to the first freeze")
    left.set_ylim(gamma / 10, 2)
    left.legend(loc="upper right")
    right.semilogy(spans, color=WALK, linewidth=1.3)
    right.set(xlabel="draw", ylabel="steps N in the draw")
    right.set_title(f"{leaper.steps:,} steps in {len(spans):,} draws")


@picture("Walks with a large step and with the paper's step look alike.", (10.5, 3.6))
def side_by_side(figure: Figure, *walks: Walk) -> None:
    """Each row's discrepancy against time, with one panel for each walk."""
    all_axes = figure.subplots(1, len(walks), sharey=True, squeeze=False)[0]
    for axes, walk in zip(all_axes, walks, strict=True):
        trace = walk.trace
        assert trace is not None
        root, big = np.sqrt(trace.time), trace.big[0]
        plots.paths(axes, root, trace.discrepancy[:, ~big], SMALL, alpha=0.9)
        plots.paths(axes, root, trace.discrepancy[:, big], BIG, linewidths=1.8, alpha=1)
        axes.plot(np.sqrt(trace.active_time[big]), np.zeros(big.sum()), "o", color=BOUND, ms=5)
        plots.stretched_time(axes, trace.time[-1])
        count = f"{walk.steps:,}" if walk.steps < 1e12 else f"{walk.steps:.1e}"
        axes.set_title(f"γ = {walk.gamma:.2g}: {count} steps")
    entries = [("starts big", "-", BIG), ("released", "o", BOUND)]
    if not big.all():
        entries.append(("starts small", "-", SMALL))
    plots.key(all_axes[0], *entries, loc="upper left")
    all_axes[0].set_ylabel("discrepancy D")
