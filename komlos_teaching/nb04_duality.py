"""Notebook 04: mixtures of moves, Lemma 6's ellipse, and the opponent's certificates."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from komlos_lib import instances
from komlos_lib.sdp import duality

from . import example
from .live import geometry, plots
from .live.controls import slider
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.still import still
from .live.style import ADVERSARY, ALIVE, BIG, BOUND, CHOSEN, SMALL, WALK, styled
from .proof_map import proof_map as proof_map


def two_moves() -> Explorer:
    """The excesses of the blackboard example's two small sets, for a mixture of two moves."""
    small = example.system.matrix[1:]
    moves = np.array([[1, 1, 1, 1, -1, 0], [1, -1, 0, 1, 1, 1]])
    excess = (moves @ small.T) ** 2 - 2 * moves**2 @ small.T  # a line for each move

    def draw(figure: Figure) -> Overlay:
        (axes,) = panels(figure)
        axes.fill([-6, 0, 0, -6], [-5, -5, 0, 0], color=WALK, alpha=0.15)
        axes.text(-3, -2.5, "both constraints\nhold", ha="center", va="center")
        axes.plot(*excess.T, "o:", color=ALIVE)
        for (across, up), name in zip(excess, "yz", strict=True):
            axes.text(across + 0.4, up + 0.3, name, style="italic")
        axes.set(xlim=(-6, 5), ylim=(-5, 4), aspect="equal")
        axes.set(xlabel="excess of {0, 1, 2}", ylabel="excess of {3, 4, 5}")

        def overlay(share: float) -> None:
            first, second = (1 - share) * excess[0] + share * excess[1]
            axes.plot(first, second, "o", color=CHOSEN, markersize=12)
            axes.set_title(f"The excesses are {first:.2f} and {second:.2f}")

        return overlay

    alt = "The excesses of two moves as points in a plane, and their mixture on the line between."
    return Explorer(draw, alt, (10.5, 3.8), share=slider("share ε", 0, 1, 0.1, 0.05, replay=True))


def free_multipliers() -> Explorer:
    """The eigenvalues of Y on the blackboard example, with one price for all elements."""
    big, *small = example.system.matrix

    def draw(figure: Figure) -> Overlay:
        (axes,) = panels(figure)
        axes.axhline(1, color=BOUND, linestyle="--")
        axes.set(xlim=(-0.6, 5.6), ylim=(-2.2, 6.6), xticks=[], ylabel="eigenvalue")
        axes.set_xlabel("the six eigenvalues of Y, in order (dashed: 1)")

        def overlay(p: float, alpha: float, beta: float) -> None:
            Y = p * np.eye(6) + alpha * np.outer(big, big) + duality.operator(small, beta)
            eigenvalues = np.linalg.eigvalsh(Y).round(9)
            plots.stems(axes, eigenvalues, np.where(eigenvalues >= 1, ADVERSARY, ALIVE))
            count = (eigenvalues >= 1).sum()
            axes.set_title(
                f"Proves: value ≤ {6 * p:.1f}" if count == 6 else f"{count} of 6 reach 1"
            )

        return overlay

    return Explorer(
        draw,
        "The six eigenvalues of the opponent's matrix, against the level 1 that all must reach.",
        (10.5, 3.6),
        alpha=slider("α", 0, 0.4, 0, 0.05, replay=True, book=(0, 0.1, 0.4)),
        beta=slider("β", 0, 1, 0, 0.1, replay=True, book=(0, 0.2, 0.5, 1)),
        p=slider("p", 0, 3, 0.5, 0.1, replay=True, book=(0.5, 1, 2, 3)),
    )


@styled()
def twins() -> Figure:
    """The built hard case, one line a set."""
    figure = still(
        "Five big sets each join one twin to a common core; a small set holds the twins.",
        (10.5, 3.4),
    )
    system, axes = instances.near_twins(), figure.subplots()
    for j, (row, big) in enumerate(zip(system.matrix, system.big(), strict=True)):
        members = np.flatnonzero(row)
        axes.plot(members, 0 * members + j, "s", color=BIG if big else SMALL, markersize=14)
    for middle, name in ((2, "the twins"), (20, "the core: 29 elements")):
        axes.text(middle, -0.9, name, ha="center")
    for edge in (4.5, 5.5):
        axes.axvline(edge, color=ALIVE, linewidth=0.8)
    axes.set_yticks(range(6), [*["big set"] * 5, "small set"])
    axes.set(xlabel="element", xticks=[*range(7), 34], xlim=(-0.8, 34.8), ylim=(5.7, -1.5))
    return figure


KINDS = ("quiet", "s", WALK), ("stretched", "s", ADVERSARY)


def spectrum(axes: Axes, squares: np.ndarray, limit: float = 2) -> int:
    """Bars, largest first. Returns how many are quiet."""
    quiet = (squares := np.sort(squares)[::-1]) <= limit + 1e-9
    plots.stems(axes, squares, np.where(quiet, WALK, ADVERSARY))
    return int(quiet.sum())


def ellipse() -> Explorer:
    """Three columns in the plane, and what their matrix makes of the unit ball."""
    dials = geometry.Dials(3, lambda _: np.array([-30, 0, 30]), in_book=(1, 2))

    def draw(figure: Figure) -> Overlay:
        disc, image, bars = panels(figure, "ABC")
        geometry.disc(disc, "The columns of M")
        geometry.plane(image, 1.9, title="All My with ‖y‖ ≤ 1", xlabel="dashed: radius √2")
        geometry.circle(image, 2**0.5)
        bars.axhline(2, color=BOUND, linestyle="--")
        bars.set(xlim=(-0.6, 2.6), ylim=(0, 3.1), yticks=range(4), ylabel="squared stretch σ²")
        bars.set_xticks(range(3), ["long\naxis", "short\naxis", "sent\nto 0"])

        def overlay(**values: Any) -> None:
            columns = dials.vectors(values)
            geometry.arrows(disc, columns, ALIVE)
            geometry.name_tips(disc, columns, range(3))
            ways, sigma, _ = np.linalg.svd(columns.T)
            axes = (ways * np.where(ways[1] < 0, -1, 1) * sigma).T
            image.fill(*(geometry.UNIT_CIRCLE @ axes).T, color=ALIVE, alpha=0.2)
            geometry.arrows(image, axes, np.where(sigma**2 <= 2 + 1e-9, WALK, ADVERSARY))
            spectrum(bars, sigma**2)
            bars.set_title(f"{sigma[0] ** 2:.2f} and {sigma[1] ** 2:.2f}")

        return overlay

    alt = (
        "Three columns, the ellipse that they make against a circle, and its squared axes as bars."
    )
    return dials.attach(Explorer(draw, alt, (10.5, 3.8), **dials.controls))


def worst_matrix(attacked: int, n: int = 40, rows: int = 400) -> np.ndarray:
    """A built worst case: unit columns, full rank, and 97% of the trace on a few directions."""
    # Cosine and sine waves come in pairs whose squares add up to the same at every element.
    waves = np.arange(1, attacked // 2 + 1)
    gaps = np.subtract.outer(np.arange(n), np.arange(n))
    even = attacked % 2 + 2 * np.cos(2 * np.pi * gaps[..., None] * waves / n).sum(axis=2)
    gram = 0.97 * even / attacked + 0.03 * np.eye(n)
    spread = np.linalg.qr(np.random.default_rng(0).standard_normal((rows, n)))[0]
    return spread @ np.linalg.cholesky(gram).T


def opponent() -> Explorer:
    """How near to one half Lemma 6 can be pushed."""

    def draw(figure: Figure) -> Overlay:
        (axes,) = panels(figure)
        axes.axhline(2, color=BOUND, linestyle="--")
        axes.axvline(19.5, color=ALIVE, linestyle=":")
        axes.set(xlim=(-1, 40), ylim=(0, 5.2), xlabel="direction", ylabel="squared stretch σ²")
        plots.key(axes, *KINDS, ("σ² = 2", "--", BOUND), ("half", ":", ALIVE), loc="upper right")

        def overlay(attacked: int) -> str:
            M = worst_matrix(attacked)
            squares = duality.squared_singular_values(M)[0]
            axes.set_title(f"{spectrum(axes, squares)} of 40 directions are quiet")
            least = squares.min()  # too low a bar to tell from zero
            note: Any = {"color": WALK, "arrowprops": {"arrowstyle": "->", "color": WALK}}
            axes.annotate(f"each {least:.2f}, not 0", (35, least), (35, 1), ha="center", **note)
            return (
                f"Built worst case: {len(M)} rows, rank {(squares > 1e-9).sum()}. "
                f"The σ² add up to {squares.sum():.0f}, and the largest is {squares.max():.2f}."
            )

        return overlay

    return Explorer(
        draw,
        "The squared singular values of a matrix built to stretch as many directions as it can.",
        (10.5, 3.6),
        attacked=slider("directions attacked", 8, 30, 12, replay=True),
    )


@styled()
def half_minus_a_sixth() -> Figure:
    """The count in Theorem 10."""
    figure = still(
        "A bar of all dimensions: small sets take half, big sets a sixth, and a third is left.",
        (10.5, 2),
    )
    axes, start = figure.subplots(), 0.0
    for share, shade, ink, name in (
        (1 / 2, ADVERSARY, "black", "the small sets' weights may help\nat most ½"),
        (1 / 6, BIG, "black", "big sets\nat most ⅙"),
        (1 / 3, WALK, "white", "V: only prices help\nat least ⅓"),
    ):
        axes.barh(0, share, left=start, color=shade)
        axes.text(start + share / 2, 0, name, color=ink, ha="center", va="center")
        start += share
    axes.set(xlim=(0, 1), yticks=[], xlabel="share of the k dimensions")
    return figure
