"""Notebook 07: real entries, truncation, and tree matrices."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from komlos_lib import bounds, instances

from .live import geometry, plots
from .live.controls import notches, switch
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.playground import playground as playground
from .live.screen import Touch
from .live.style import ADVERSARY, ALIVE, BOUND, CHOSEN, WALK
from .proof_map import proof_map as proof_map
from .shared import own_walk as own_walk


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
        kinds = ("kept: a prefix", "o", WALK), ("heavy", "o", ADVERSARY)
        one_row = {"loc": "upper center", "ncols": 3, "columnspacing": 0.8, "handletextpad": 0.3}
        plots.key(left, *kinds, (f"{4 * a:g}/λ", "--", BOUND), **one_row)
        grid = np.geomspace(10, 1000, 200)
        mass = [(sizes - bounds.truncate(sizes, value, a)).sum() for value in grid]
        right.plot(grid, grid / 4, "--", color=BOUND, label="λ/4")
        right.plot(grid, mass, color=ADVERSARY, label="the heavy entries")
        plots.log_x(right, [10, 30, 100, 300, 1000])
        right.set(xlabel="λ", ylabel="sum of sizes", ylim=(-3, 1.6 * sizes.sum()))
        right.legend(loc="upper left")

        def overlay(lam: float) -> None:
            small = bounds.truncate(sizes, lam, a)
            for group, (_, _, shade) in zip((small > 0, small == 0), kinds, strict=True):
                left.plot(np.flatnonzero(group), sizes[group], "o", color=shade, ms=5)
            left.axhline(4 * a / lam, color=BOUND, linestyle="--")
            left.set_title(f"Heavy entries at λ = {lam:g}: {(small == 0).sum()}")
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


NODES = "ABCDEFGH"  # the columns; the leaves have numbers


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
            plots.signed_discs(nodes, places[:8], x, list(NODES))
            plots.stems(leaves, sums, np.where(np.arange(8) == leaf, CHOSEN, ALIVE))
            return f"The path ends at leaf {leaf}, whose row sums to {sums[leaf]:+.4f}."

        return overlay

    signs: dict[str, Any] = {
        f"sign_{i}": switch(f"flip {name}", i in (1, 6), replay=True, spot=(0, *places[i]))
        for i, name in enumerate(NODES)
    }
    alt = (
        "A binary tree with a sign at each node, the path to its worst leaf, and every leaf's sum."
    )
    return Explorer(draw, alt, (10.5, 4.8), **signs)
