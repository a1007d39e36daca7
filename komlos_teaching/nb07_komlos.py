"""Notebook 07: real entries, truncation, and tree matrices."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from komlos_lib import bounds, instances
from komlos_lib.baselines import random_signs
from komlos_lib.walk import color

from .live import geometry, plots
from .live.controls import notches, seed_slider, slider, switch
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.playground import playground as playground
from .live.screen import Touch
from .live.style import ADVERSARY, ALIVE, BIG, BOUND, CHOSEN, RANDOM, SMALL, WALK, picture
from .proof_map import proof_map as proof_map
from .shared import case_tree as case_tree, own_walk as own_walk


@picture(
    "Injected energy is tightly concentrated for a flat row, with a long tail for a spiky one."
)
def injected_tails(figure: Figure, flat: np.ndarray, spiky: np.ndarray) -> None:
    """The tail of Q' for two rows of equal length."""
    axes = figure.subplots()
    levels = np.linspace(0, 1.05 * max(flat.max(), spiky.max()), 200)
    plots.tail(axes, flat, levels, WALK, "flat row")
    plots.tail(axes, spiky, levels, ADVERSARY, "spiky row (built)", linestyle="--")
    axes.set(
        xlabel="level h", ylabel="Pr[Q′ ≥ h], 95% band", title=f"{len(flat):,} runs of the walk"
    )
    axes.legend()


def truncation(row: np.ndarray, a: float = 6) -> Explorer:
    """A row cut at 4a/λ, and what each part can cost."""
    sizes = np.sort(np.abs(row))
    levels = [m * 10**p // 10 for p in (1, 2) for m in (10, 12, 15, 17, 20, 25, 30, 40, 50, 60, 80)]

    def draw(figure: Figure) -> Overlay:
        left, right = panels(figure, "AB")
        left.set(xlabel="entries, in order of size", ylabel="size of the entry", yscale="log")
        top = 3 * max(4 * a / levels[0], sizes[-1])  # the legend goes above the highest cut
        left.set(xlim=(-0.04 * len(sizes), 1.04 * len(sizes)), ylim=(0.01, top))
        left.yaxis.set_major_formatter(plots.PLAIN)
        kinds = ("kept: a prefix", "o", WALK), ("large", "o", ADVERSARY)
        one_row = {"loc": "upper center", "ncols": 3, "columnspacing": 0.8, "handletextpad": 0.3}
        plots.key(left, *kinds, ("4a/λ", "--", BOUND), **one_row)
        grid = np.geomspace(10, 1000, 200)
        mass = [(sizes - bounds.truncate(sizes, value, a)).sum() for value in grid]
        right.plot(grid, grid / 4, "--", color=BOUND, label="λ/4 (Observation 19)")
        right.plot(grid, mass, color=ADVERSARY, label="the large entries")
        plots.log_x(right, [10, 30, 100, 300, 1000])
        right.set(xlabel="λ", ylabel="sum of sizes", ylim=(-3, 1.6 * sizes.sum()))
        right.legend(loc="upper left")

        def overlay(lam: float) -> None:
            small = bounds.truncate(sizes, lam, a)
            for group, (_, _, shade) in zip((small > 0, small == 0), kinds, strict=True):
                left.plot(np.flatnonzero(group), sizes[group], "o", color=shade, ms=5)
            left.axhline(4 * a / lam, color=BOUND, linestyle="--")
            left.set_title(f"Large entries at λ = {lam:g}: {(small == 0).sum()}")
            right.plot(lam, (sizes - small).sum(), "o", color=CHOSEN, markersize=11)
            right.set_title(f"They add up to {(sizes - small).sum():.1f}; λ/4 = {lam / 4:g}")

        return overlay

    def follow(touch: Touch) -> dict[str, float]:
        return {"lam": 4 * a / touch.y if touch.panel == 0 else touch.x}

    return Explorer(
        draw,
        "A sorted row cut at a threshold, and the total size of the entries above the cut.",
        lam=notches("λ", [*levels, 1000], 100, replay=True),
    ).on_touch(lambda press: follow, drags=True)


def unit_vectors() -> Explorer:
    """The walk on random unit vectors."""

    def draw(figure: Figure, m: int, n: int, seed: int) -> str:
        system = instances.random_vectors(m, n, seed)
        walk = color(system, 0.1, seed=seed)
        assert walk.trace is not None
        trace, big = walk.trace, system.big()
        left, right = panels(figure, "AB", sharey=True, width_ratios=[3, 2])
        for group, shade, label in ((~big, SMALL, "starts small"), (big, BIG, "starts big")):
            if group.any():
                plots.paths(
                    left, trace.time, trace.discrepancy[:, group], shade, label=label, alpha=0.9
                )
        left.plot(trace.active_time[big], np.zeros(big.sum()), "o", color=BOUND, markersize=4)
        left.set(xlabel="time Σγ² (dots: a row is released)", ylabel="row's discrepancy D")
        left.set_title(f"{big.sum()} of {m} rows start big")
        left.legend(loc="upper left")
        coins = system.imbalance(random_signs(system, seed))
        right.plot(
            coins,
            "x",
            color=RANDOM,
            markeredgewidth=2,
            label=f"random: worst {np.abs(coins).max():.1f}",
        )
        right.plot(
            system.imbalance(walk.coloring),
            "o",
            color=WALK,
            label=f"walk: worst {walk.discrepancy:.1f}",
        )
        top = max(np.abs(coins).max(), np.abs(trace.discrepancy).max())
        right.set(xlabel="row", title="At the end", ylim=(-1.1 * top, 1.7 * top))
        right.locator_params("x", integer=True)
        right.legend(loc="upper center")
        many = np.random.default_rng(0).choice([-1.0, 1.0], (n, 101))
        worst = np.median(np.abs(system.matrix @ many).max(axis=0))
        usual = f"The worst row of a random coloring is usually {worst:.1f}."
        return usual if big.any() else f"{usual} No row is big, so these steps give one too."

    return Explorer(
        draw,
        "Each row's discrepancy over time, and its final value beside a random coloring's.",
        m=slider("dimension m", 2, 64, 4, 2, book=(2, 4, 12, 24, 64)),
        n=notches("vectors n", [32, 64, 96, 128, 256, 512], 96, book=(32, 256, 512)),
        seed=seed_slider(book=(0, 1)),
    )


def tree() -> Explorer:
    """The tree matrix with eight leaves. Click a sign to flip it; the bad path follows."""
    system = instances.haar(8)
    # Column 0 is the constant one. Column i > 0 is a node, with the children 2i and 2i + 1.
    depth = np.log2(np.arange(1, 16)).astype(int)
    across = (np.arange(1, 16) - 2**depth + 0.5) * 8 / 2**depth - 0.5
    places = np.vstack([[3.5, 4], np.column_stack([across, 3 - depth])])

    def draw(figure: Figure) -> Overlay:
        nodes, leaves = panels(figure, "A;B", height_ratios=[5, 2])
        geometry.strokes(nodes, [places[[i // 2, i]] for i in range(1, 16)])
        for i, name in ((0, "constant"), (1, "root"), (3, "middle"), (7, "lowest")):
            size = np.abs(system.matrix[:, i]).max()
            nodes.text(7.7, places[i, 1], f"{name}: entries {size:.3f}", va="center")
        nodes.set(xlim=(-0.6, 10), ylim=(0, 4.5))
        nodes.axis("off")
        leaves.axhline(0, color=ALIVE, linewidth=0.8)
        leaves.set(xlim=(-0.6, 10), ylim=(-2.3, 2.3), xticks=range(8), yticks=[-2, 0, 2])
        leaves.set(xlabel="leaf (a row)", ylabel="row's sum")

        def overlay(**pressed: bool) -> str:
            x = np.where(list(pressed.values()), -1, 1)
            path = [0, 1]
            while path[-1] < 8:  # a node's column is positive on its left
                path.append(2 * path[-1] + int(x[path[-1]] != x[0]))
            sums, leaf = system.imbalance(x), path[-1] - 8
            nodes.plot(*places[path].T, color=CHOSEN, linewidth=5)
            plots.signed_discs(nodes, places[:8], x, [""] * 8)
            plots.stems(leaves, sums, np.where(np.arange(8) == leaf, CHOSEN, ALIVE))
            return f"The path ends at leaf {leaf}, whose row sums to {sums[leaf]:+.4f}."

        return overlay

    signs: dict[str, Any] = {
        f"sign_{i}": switch(f"flip {i}", i in (1, 6), replay=True, spot=(0, *places[i]))
        for i in range(8)
    }
    alt = (
        "A binary tree with a sign at each node, the path to its worst leaf, and every leaf's sum."
    )
    return Explorer(draw, alt, (10.5, 4.8), **signs)


@picture("The 16 by 16 tree matrix, and its discrepancy rising toward one plus the root of two.")
def trees(figure: Figure, sizes: Any, discrepancy: Any) -> None:
    """The tree matrices' discrepancy against n."""
    left, right = figure.subplots(1, 2, width_ratios=[5, 6])
    figure.colorbar(left.imshow(instances.haar(16).matrix, plots.SIGNS, vmin=-0.75, vmax=0.75))
    left.set(
        xlabel="column: a node",
        ylabel="row: a leaf",
        title="n = 16",
        xticks=[0, 5, 10, 15],
        yticks=[0, 5, 10, 15],
    )
    right.axhline(1 + 2**0.5, color=BOUND, linestyle="--", label="1 + √2")
    right.plot(sizes, discrepancy, "o-", color=ADVERSARY, label="every coloring")
    plots.log_x(right, sizes[::2])
    right.set(xlabel="n", ylabel="discrepancy", title="A built worst case")
    right.legend(loc="lower right")
