"""Notebook 04: the opponent's certificates, Lemma 7's ellipse, and the count of dimensions."""

from __future__ import annotations

from functools import cache, partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from komlos_lib import instances
from komlos_lib.sdp import Program, Step, duality, program, solve_step
from komlos_lib.systems import SetSystem

from . import example
from .live import geometry, plots
from .live.controls import decimal, notches, seed_slider, slider
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.style import ADVERSARY, ALIVE, BIG, BOUND, CHOSEN, SMALL, WALK, picture
from .proof_map import proof_map as proof_map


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
        alpha=decimal("α", 0, 0.4, 0, 0.05, replay=True, book=(0, 0.1, 0.4)),
        beta=decimal("β", 0, 1, 0, 0.1, replay=True, book=(0, 0.2, 0.5, 1)),
        p=decimal("p", 0, 3, 0.5, 0.1, replay=True, book=(0.5, 1, 2, 3)),
    )


@picture(
    "Five big sets each join one twin to a common core; a small set holds the twins.", (10.5, 3.4)
)
def twins(figure: Figure) -> None:
    """The built hard case, one line a set."""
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


@picture(
    "Bars for a third of the alive count, the witness dimension, primal, dual and alive count.",
    (10.5, 3.6),
)
def values(figure: Figure, sdp: Program, step: Step) -> None:
    """The chain of inequalities, for a step solved by Clarabel."""
    assert step.dual is not None
    V = duality.witness_subspace(sdp, step.dual.beta, step.dual.beta_x)
    bars = {
        "|A|": (sdp.k, BOUND),
        "certificate's cost Σ pᵢ": (step.dual.value, ADVERSARY),
        "value Σ ‖uᵢ‖²": (step.value, WALK),
        "dim V, for these multipliers": (V.shape[1], CHOSEN),
        "|A| / 3": (sdp.k / 3, BOUND),
    }
    axes = figure.subplots()
    lengths, colors = zip(*bars.values(), strict=True)
    axes.bar_label(axes.barh(list(bars), lengths, color=colors), fmt="%.3f", padding=4)
    axes.set(
        xlabel="value", xlim=(0, 1.12 * sdp.k), title="A built hard case: the optimum is below |A|"
    )
    axes.invert_yaxis()


def push_the_dual() -> Explorer:
    """The reader picks β and βˣ, the same for every small set; the cheapest prices are found.

    The program is that of the five twins, at the center of the cube.
    """
    twins = instances.near_twins()
    sdp = program(twins, np.zeros(twins.n))
    primal = solve_step(twins, sdp.x, solver="clarabel").value
    grid = [0.0, 0.1, 0.2, 0.4, 0.5, 0.6, 0.7, 1.0, 2.0]
    cheapest = cache(partial(duality.cheapest_dual, sdp))
    curve = [cheapest(beta, 0.0).value for beta in grid]

    def draw(figure: Figure, beta: float, beta_x: float) -> None:
        dual = cheapest(beta, beta_x)
        dimension = duality.witness_subspace(sdp, beta, beta_x).shape[1]
        left, close, right = panels(figure, "ABC", width_ratios=[2, 3, 3])
        for axes in (left, close):
            axes.plot(grid, curve, color=ADVERSARY, label="cheapest, with βˣ = 0")
            axes.plot(beta, dual.value, "o", color=CHOSEN, markersize=11, label="yours", zorder=3)
            axes.axhline(primal, color=WALK, linewidth=1.5, label="the SDP's value")
            axes.set(xlabel="multiplier β")
        left.axhline(dimension, color=CHOSEN, linestyle=":", label="dim V, for yours")
        left.axhline(sdp.k / 3, color=BOUND, linestyle="--", label="|A| / 3")
        left.set(ylabel="cost Σ pᵢ", ylim=(0, 1.12 * max(*curve, dual.value)))
        left.set_title("From afar")
        close.set_title(f"Close up: yours is {dual.value:.2f}")
        figure.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=5)
        plots.stems(right, dual.b, ADVERSARY)
        right.set(xlabel="element i", ylabel="price pᵢ", title="Who pays")

    return Explorer(
        draw,
        "The dual value against the multiplier beta stays far above a third of the alive count.",
        beta=notches("β", grid, 0.1),
        beta_x=notches("βˣ", grid, 0.0, book=(0.0, 0.1, 0.5)),
    )


KINDS = ("quiet", "s", WALK), ("stretched", "s", ADVERSARY)


def _spectrum(axes: Axes, squares: np.ndarray, limit: float = 2) -> int:
    """Bars, largest first. Returns how many are quiet."""
    quiet = (squares := np.sort(squares)[::-1]) <= limit + 1e-9
    plots.stems(axes, squares, np.where(quiet, WALK, ADVERSARY))
    return int(quiet.sum())


def ellipse() -> Explorer:
    """Three columns in the plane, and what their matrix makes of the unit ball."""
    dials = geometry.Dials(3, lambda _: np.array([-30, 0, 30]), in_book=(1, 2))

    def draw(figure: Figure) -> Overlay:
        disc, image, bars = panels(figure, "ABC")
        geometry.plane(disc, 1.3, title="The columns of M")
        geometry.circle(disc, 1, ALIVE, ":")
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
            _spectrum(bars, sigma**2)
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
    """How near to one half Lemma 7 can be pushed."""

    def draw(figure: Figure) -> Overlay:
        (axes,) = panels(figure)
        axes.axhline(2, color=BOUND, linestyle="--")
        axes.axvline(19.5, color=ALIVE, linestyle=":")
        axes.set(xlim=(-1, 40), ylim=(0, 5.2), xlabel="direction", ylabel="squared stretch σ²")
        plots.key(axes, *KINDS, ("σ² = 2", "--", BOUND), ("half", ":", ALIVE), loc="upper right")

        def overlay(attacked: int) -> str:
            M = worst_matrix(attacked)
            squares = duality.squared_singular_values(M)[0]
            axes.set_title(f"{_spectrum(axes, squares)} of 40 directions are quiet")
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


def _shares(axes: Axes, bars: dict[str, tuple[float, float]], names: Any = None) -> None:
    """For each bar, the shares lost to the small sets and to the big ones, and what is left.

    The two losses may add up to more than 1. Then nothing is left, and the bar runs past the whole.
    """
    for place, (small, big) in enumerate(bars.values()):
        parts = np.array([small, big, max(0, 1 - small - big)])
        drawn = axes.barh(place, parts, 0.6, parts.cumsum() - parts, color=[ADVERSARY, BIG, WALK])
        labels = names or [f"{part:.2f}" if part > 0.07 else "" for part in parts]
        for text, ink in zip(
            axes.bar_label(drawn, labels, label_type="center"), "kkw", strict=True
        ):
            text.set_color(ink)
    axes.set_yticks(range(len(bars)), list(bars))
    longest = max(1, *map(sum, bars.values()))
    axes.set(xlim=(0, longest), xlabel="share of the |A| dimensions")
    if longest > 1:
        axes.plot([1, 1], [-0.5, len(bars) - 0.5], ":", color=BOUND, linewidth=1.2, zorder=0)


@picture(
    "A bar of all dimensions: small sets take half, big sets a sixth, and a third is left.",
    (10.5, 2),
)
def half_minus_a_sixth(figure: Figure) -> None:
    """The count in Theorem 10."""
    names = [
        "the small sets may lift\nat most ½",
        "big sets\nat most ⅙",
        "V: only prices lift\nat least ⅓",
    ]
    _shares(figure.subplots(), {"": (1 / 2, 1 / 6)}, names)


def subspaces() -> Explorer:
    """Lemma 7 to Theorem 10 for random multipliers, with the constants c and a free."""

    def draw(figure: Figure, c: float, a: int, seed: int) -> str:
        rng, k = np.random.default_rng(seed), 96
        halves = [instances.equal_sets(k, 4, size, seed).matrix for size in (8 * a, 3)]
        sdp = program(SetSystem(np.vstack(halves)), rng.uniform(-0.9, 0.9, k), a=a)  # t = 8
        beta = rng.exponential(size=(2, len(sdp.pieces)))
        scaled, _ = duality.unit_columns(sdp.inequalities[0], beta.ravel())
        squares = duality.squared_singular_values(scaled)[0]
        V = duality.witness_subspace(sdp, beta[0], beta[1], c)
        left, right = panels(figure, "AB")
        quiet = _spectrum(left, squares, c)
        left.axhline(c, color=BOUND, linestyle="--")
        left.set(xlabel="direction", ylabel="squared stretch σ²", ylim=(0, 4.4))
        left.set_title(f"{quiet} of {k} are at most c = {c:g}")
        found = 1 - quiet / k, (quiet - V.shape[1]) / k
        _shares(right, {"found": found, "promised": (1 / c, 1 / a)})
        right.set_ylim(-0.5, 2.1)
        lost = 1 / c + 1 / a
        right.set_title(f"1/c + 1/a = {lost:.2f}" + (": no promise" if lost > 1 - 1e-9 else ""))
        parts = ("small sets", "s", ADVERSARY), ("big sets", "s", BIG), ("V", "s", WALK)
        plots.key(right, *parts, loc="upper center", ncols=3, columnspacing=0.6, handletextpad=0)
        top = duality.largest_on(duality.small_operator(sdp, beta[0], beta[1], c), V)
        return (
            f"{k} elements, {len(sdp.big)} big sets, and {len(scaled)} constraints of small sets, "
            f"of rank {(squares > 1e-9).sum()}. On unit vectors of V, yᵀNy ≤ {top:.2f}."
        )

    return Explorer(
        draw,
        "Squared singular values against the line at c, and promised and found dimensions.",
        c=notches("constant c", [1.1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4], 2),
        a=notches("big at a·t: a", [3, 4, 6, 12], 6),
        seed=seed_slider(book=(0, 1)),
    )
