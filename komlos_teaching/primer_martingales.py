"""The primer on martingales: a coin game, as a tree of three tosses and over many."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from komlos_lib import bounds

from .live import geometry, plots
from .live.controls import menu, notches, slider
from .live.explorer import Explorer
from .live.painter import panels
from .live.still import still
from .live.style import BOUND, CHOSEN, MINUS, PLUS, RANDOM, VARIANCE, WALK, styled

# The next stake, from the fortunes so far. None is above 1.
STRATEGIES: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "timid, but bold at ±1": lambda Z: np.where(np.abs(np.abs(Z) - 1) < 0.05, 1, 0.1),
    "always 1": lambda Z: np.ones_like(Z),
    "stop when 3 ahead": lambda Z: 1.0 * (Z < 3),
    "bold when behind": lambda Z: np.where(Z < 0, 1, 0.2),
}


def coin_tree() -> Explorer:
    """Every way that three tosses can go, with stakes that depend on the last toss."""

    def draw(figure: Figure, first: int, won: int, lost: int) -> str:
        (axes,) = panels(figure)
        axes.set(xlim=(-0.3, 4.1), ylim=(-0.6, 8.3), yticks=[])
        axes.set_xticks(range(4), ["start", "1 toss", "2 tosses", "3 tosses"])
        axes.spines["left"].set_visible(False)
        nodes, edges = [(3.5, 0, 0, first)], []  # height, fortune Z, variation W, next stake
        for k in range(4):
            for height, Z, _, _ in nodes:
                geometry.box(
                    axes, k, height, f"{Z}".replace("-", "−")
                ).get_bbox_patch().set_boxstyle("round,pad=0.2")
            if k < 3:
                parents, nodes = nodes, []
                for height, Z, W, stake in parents:
                    for sign, following in ((1, won), (-1, lost)):
                        child = height + sign * 2 / 2**k
                        nodes.append((child, Z + sign * stake, W + stake**2, following))
                        edges.append([(k, height), (k + 1, child)])
        geometry.strokes(axes, edges, [PLUS, MINUS] * 7, 2)
        for x, name, column in (
            (3.4, "Z²", [Z**2 for _, Z, _, _ in nodes]),
            (3.8, "W", [n[2] for n in nodes]),
        ):
            for height, text in zip(
                [8, *(node[0] for node in nodes)], [name, *column], strict=True
            ):
                axes.text(x, height, str(text), ha="center", va="center")
        plots.key(
            axes,
            ("heads: win the stake", "-", PLUS),
            ("tails: lose it", "-", MINUS),
            loc="upper left",
        )
        _, ends, variations, _ = np.transpose(nodes)
        return (
            f"Over the eight endings, the mean of Z is {ends.mean():g}, the mean of Z² is "
            f"{np.mean(ends**2):g}, and the mean of W is {variations.mean():g}."
        )

    return Explorer(
        draw,
        "Three tosses as a tree, with the fortune at each node, and Z squared and W at each leaf.",
        first=slider("first stake", 0, 4, 1, book=(1, 2)),
        won=slider("stake after heads", 0, 4, 0, book=(0, 1, 2, 4)),
        lost=slider("stake after tails", 0, 4, 2, book=(0, 1, 2, 4)),
    )


@styled()
def ramps() -> Figure:
    """Markov's and Chernoff's inequalities, as one curve above another."""
    figure = still(
        "A step at the level h lies under a straight line, and under an exponential.", (10.5, 3.6)
    )
    left, right = figure.subplots(1, 2, sharey=True)
    for axes, Z, above, name, title in (
        (left, np.linspace(0, 3.5, 200), lambda Z: Z / 2, "Z / h", "Markov"),
        (right, np.linspace(-3, 3.5, 200), lambda Z: np.exp(Z - 2), "exp(θ(Z − h))", "Chernoff"),
    ):
        axes.plot(Z, above(Z), "--", color=BOUND, label=name)
        axes.plot([Z[0], 2, 2, Z[-1]], [0, 0, 1, 1], color=CHOSEN, label="J: 1 if Z ≥ h, else 0")
        axes.set(xlabel="Z", ylim=(-0.05, 2), yticks=[0, 1, 2], title=title)
        axes.set_xticks([0, 2], ["0", "h"])
        axes.legend(loc="upper left")
    return figure


def play(
    stakes: Callable[[np.ndarray], Any], tosses: int, runs: int
) -> tuple[np.ndarray, np.ndarray]:
    """Z after every toss (tosses × runs), and W at the end."""
    coins = np.random.default_rng(0).choice(np.array([-1, 1], np.int8), (tosses, runs))
    Z, W = np.zeros((tosses + 1, runs)), np.zeros(runs)
    for k, coin in enumerate(coins):
        stake = stakes(Z[k])
        Z[k + 1] = Z[k] + stake * coin
        W += stake**2
    return Z, W


def coin_game() -> Explorer:
    """Many runs of 100 tosses, against Azuma's bound and Freedman's."""

    def draw(figure: Figure, strategy: str, cap: float) -> str:
        Z, W = play(STRATEGIES[strategy], 100, 10_000)
        paths, tails = panels(figure, "AB")
        plots.paths(paths, np.arange(101), Z[:, :20], WALK)
        paths.set(xlabel="toss k", ylabel="fortune Z", title="Twenty runs")
        levels, within = np.linspace(0.25, 40, 160), cap + 1e-9 >= W
        plots.tail(tails, Z[-1], levels, RANDOM, "all runs", linewidth=8, alpha=0.45)
        plots.tail(tails, Z[-1] * within, levels, VARIANCE, "and W ≤ w")
        tails.plot(levels, bounds.azuma(levels, 100, 1), ":", color=BOUND, label="Azuma")
        tails.plot(levels, bounds.freedman(levels, cap, 1), "--", color=BOUND, label="Freedman")
        tails.set(xlabel="level h", ylabel="Pr[|Z| ≥ h]", xlim=(0, 40), ylim=(5e-5, 2.5))
        tails.minorticks_off()
        figure.legend(loc="outside right center")
        return f"W ≤ {cap:g} in {within.mean():.1%} of the runs; the mean of W is {W.mean():.1f}."

    return Explorer(
        draw,
        "Paths of a fortune, and its measured tail under the bounds of Azuma and Freedman.",
        strategy=menu("stakes", list(STRATEGIES)),
        cap=notches("cap w", [1, 2, 5, 10, 25, 50, 100], 5),
    )
