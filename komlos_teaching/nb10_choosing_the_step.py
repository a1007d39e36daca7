"""Notebook 10: weights and leverages, the construction, holding small sets, and leaps."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from komlos_lib import instances
from komlos_lib.leaps import Leaper
from komlos_lib.sdp import Step
from komlos_lib.walk import color

from .live import geometry, plots
from .live.controls import menu, seed_slider, slider
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.still import still
from .live.style import ALIVE, BIG, BOUND, CHOSEN, SMALL, WALK, styled
from .shared import side_by_side as side_by_side

ALPHA, EPSILON = 0.45, 1e-3
THREE_ROWS = np.hstack([3 * np.eye(3), np.eye(3), np.ones((3, 6))])


def formula(B: np.ndarray, w: np.ndarray, epsilon: float) -> tuple[np.ndarray, np.ndarray, float]:
    """X, the leverages, and ln det(M/ε)."""
    C = B * np.sqrt(w)
    M = C @ C.T + epsilon * np.eye(len(B))
    P = C.T @ np.linalg.solve(M, C)
    X = np.sqrt(np.outer(w, w)) * (np.eye(len(w)) - P)
    return X, P.diagonal(), np.linalg.slogdet(M / epsilon)[1]


def herding(X: np.ndarray) -> float:
    """The least c with X ⪯ c·diag(X)."""
    return float(np.linalg.eigvalsh(X / np.sqrt(np.outer(X.diagonal(), X.diagonal())))[-1])


def leverage_axes(axes: Axes, k: int) -> None:
    axes.axhline(0.5, color=BOUND, linestyle="--")
    axes.set(xlim=(-1, k), ylim=(0, 1), xlabel="element i", ylabel="leverage ℓ")
    axes.set_yticks([0, 0.5, 1], ["0", "½", "1"])


def leverage_bars(axes: Axes, leverages: np.ndarray) -> None:
    plots.stems(axes, leverages, np.where(leverages > 0.5, CHOSEN, WALK))


def weights() -> Explorer:
    """Three held rows, and one weight for the three elements with large entries. Drag it."""

    def at(weight: float) -> tuple[np.ndarray, np.ndarray, float]:
        return formula(THREE_ROWS, np.r_[[weight] * 3, np.ones(9)], 1e-12)

    def draw(figure: Figure) -> Overlay:
        curve, bars, lengths = panels(figure, "ABC")
        grid = np.linspace(0.02, 1, 50)
        curve.plot(grid, [herding(at(weight)[0]) for weight in grid], color=WALK)
        curve.axhline(2, color=BOUND, linestyle="--")
        curve.set(xlabel="weight of elements 0, 1 and 2", ylabel="worst ratio", ylim=(1, 3))
        leverage_axes(bars, 12)
        lengths.set(xlim=(-1, 12), ylim=(0, 1), xlabel="element i", ylabel="squared length Xᵢᵢ")

        def overlay(weight: float) -> None:
            X, leverages, _ = at(weight)
            curve.plot(weight, herding(X), "o", color=CHOSEN, markersize=12)
            curve.set_title(f"Worst ratio {herding(X):.2f}")
            leverage_bars(bars, leverages)
            bars.set_title(f"Highest {leverages.max():.2f}; sum {leverages.sum():.0f}")
            plots.stems(lengths, X.diagonal(), WALK)
            lengths.set_title(f"Value {X.trace():.2f} of 12")

        return overlay

    alt = "The worst ratio against a weight, with each element's leverage and length."
    weight = slider("weight", 0.02, 1, 1, 0.02, replay=True)
    return geometry.drag_point(Explorer(draw, alt, (10.5, 3.6), weight=weight), "weight")


CASES = {
    "three twins, core of 17": instances.near_twins(3).matrix[:3],
    "the three rows above": THREE_ROWS,
    "one row (3, 1, 1, 1)": np.array([[3.0, 1, 1, 1]]),
}


@lru_cache
def history(case: str) -> list[np.ndarray]:
    """The weights after each move of the construction, which takes the highest leverage first."""
    B = CASES[case]
    states = [np.ones(B.shape[1])]
    while (leverages := formula(B, states[-1], EPSILON)[1]).max() > 0.5:
        i, w = leverages.round(9).argmax(), states[-1].copy()
        w[i] *= ALPHA * (1 - leverages[i]) / ((1 - ALPHA) * leverages[i])
        states.append(w)
    return states


def construction() -> Explorer:
    """The construction, one move at a time."""

    def draw(figure: Figure, case: str) -> Overlay:
        B, states = CASES[case], history(case)
        k, fuel = B.shape[1], [formula(B, w, EPSILON)[2] for w in states]
        bars, sizes, meter = panels(figure, "ABC")
        leverage_axes(bars, k)
        bars.axhline(ALPHA, color=ALIVE, linestyle=":", linewidth=1.4, label="α")
        bars.legend(loc="upper right")
        sizes.set(xlim=(-1, k), ylim=(-4, 0.3), xlabel="element i", ylabel="weight w")
        sizes.set_yticks([0, -1, -2, -3, -4], ["1", "0.1", "0.01", "0.001", "0.0001"])
        meter.plot(fuel, "o-", color=ALIVE, markersize=4)
        meter.set(xlabel="lowerings", ylabel="ln det(M/ε)", ylim=(0, 1.1 * fuel[0]))
        for axes in (bars, sizes, meter):
            axes.locator_params("x", integer=True, nbins=5)

        def overlay(move: int) -> str:
            move = min(move, len(states) - 1)
            w = states[move]
            X, leverages, _ = formula(B, w, EPSILON)
            leverage_bars(bars, leverages)
            bars.set_title(f"{(leverages > 0.5).sum()} above ½")
            sizes.plot(np.log10(w), "o", color=WALK)
            sizes.set_title(f"{(w < 1).sum()} of {k} touched")
            meter.plot(move, fuel[move], "o", color=CHOSEN, markersize=12)
            meter.set_title(f"After {move} of {len(states) - 1}")
            promise = k - len(B) / ALPHA
            return f"Value {X.trace():.2f}. Promised at the end: k − ρ/α = {promise:.2f}."

        return overlay

    return Explorer(
        draw,
        "Leverages, weights and the falling determinant, after each lowering of a weight.",
        (10.5, 3.6),
        move=slider("lowering", 0, 1, 0, plays=True, top=lambda now: len(history(now["case"])) - 1),
        case=menu("held rows", list(CASES)),
    )


def holding() -> Explorer:
    """A system with no big set, and a walk that holds some of its small ones."""

    def draw(figure: Figure, hold: float, seed: int) -> str:
        system = instances.equal_sets(64, 4, 16, seed)
        walk = color(system, seed=seed, hold=hold)
        trace = walk.trace
        assert trace is not None and trace.held is not None
        lines, value = panels(figure, "AB", width_ratios=[3, 2])
        root, D = np.sqrt(trace.time), trace.discrepancy
        plots.paths(lines, root, D, SMALL, alpha=0.9)
        still = trace.held[1:] & trace.held[:-1] & (np.abs(np.diff(D, axis=0)) < 1e-9)
        flat = np.where(
            np.pad(still, ((1, 0), (0, 0))) | np.pad(still, ((0, 1), (0, 0))), D, np.nan
        )
        plots.paths(lines, root, flat, BIG, linewidths=2.2, alpha=1)
        reach = max(11, 1.05 * np.abs(D).max())
        lines.set(ylim=(-reach, reach), ylabel="discrepancy of each set")
        lines.set_title(f"Worst set at the end: {walk.discrepancy:g}")
        plots.key(lines, ("free", "-", SMALL), ("held", "-", BIG), loc="upper left", ncols=2)
        value.plot(root, trace.value_ratio, color=WALK, linewidth=1.5)
        value.axhline(1 / 3, color=BOUND, linestyle="--")
        value.set(ylim=(0, 1.05), ylabel="value ÷ alive elements", title="What it costs")
        value.set_yticks([0, 1 / 3, 2 / 3, 1], ["0", "⅓", "⅔", "1"])
        for axes in (lines, value):
            plots.stretched_time(axes, trace.time[-1])
        return f"64 elements in 16 sets of 16, with t = 4. No set is big. {walk.steps:,} steps."

    return Explorer(
        draw,
        "Each set's discrepancy, flat while it is held, beside the SDP's value above one third.",
        (10.5, 3.8),
        hold=slider("hold", 0, 0.3, 0, 0.05),
        seed=seed_slider(),
    )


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


@styled()
def shrinking(gamma: float, seed: int) -> Figure:
    """Eight free elements, up to the first freeze."""
    figure = still(
        "Leaps shrink from billions of steps to one as an element nears freezing.", (10.5, 3.6)
    )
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
    return figure
