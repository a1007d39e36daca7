"""Notebook 09: the Gram-Schmidt walk, a built contest, and the bounds over the years."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from komlos_lib import baselines, instances
from komlos_lib.comparison import Comparison

from .live import plots
from .live.controls import notches, seed_slider, slider
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.still import still
from .live.style import ALIVE, BOUND, CHOSEN, RANDOM, RIVAL, WALK, styled
from .shared import side_by_side as side_by_side


def gram_schmidt_moves() -> Explorer:
    """Twelve unit vectors in the plane, one move at a time."""

    def draw(figure: Figure, seed: int) -> Overlay:
        system = instances.random_vectors(2, 12, seed)
        moves = list(baselines.gram_schmidt_steps(system, seed))
        B, states = system.matrix, np.array([np.zeros(12), *(state for state, _, _ in moves)])
        plane, speeds, colors = panels(figure, "ABC")
        plane.set(aspect="equal", xlim=(-2, 2), ylim=(-2, 2), xlabel="row 0", ylabel="row 1")
        plots.key(plane, ("the sum Bx", "o--", RIVAL), loc="upper left")
        reach = 1.1 * max(np.abs(u).max() for _, _, u in moves)
        speeds.axhline(0, color=ALIVE, linewidth=0.8)
        speeds.set(xlabel="element i", ylabel="direction u(i)", xlim=(-1, 12), ylim=(-reach, reach))
        speeds.locator_params("y", nbins=4, integer=True)
        plots.coloring_axes(colors, 12)

        def overlay(move: int) -> None:
            move = min(move, len(moves))
            x, pivot, u = moves[move - 1]
            ends, shades = np.array([0 * B, B]), plots.state_colors(states[move - 1])
            plots.paths(plane, ends[:, 0], ends[:, 1], shades, linewidths=1.3, alpha=1)
            plane.plot(*ends[:, :, pivot].T, color=CHOSEN, linewidth=4)
            plane.plot(*(B @ states[: move + 1].T), "o--", color=RIVAL, markersize=8)
            plane.set_title(f"‖Bx‖ = {np.linalg.norm(B @ x):.2f}")
            plots.stems(speeds, u, np.where(np.arange(12) == pivot, CHOSEN, ALIVE))
            speeds.set_title(f"Pivot {pivot}; ‖Bu‖ = {np.linalg.norm(B @ u):.2f}")
            plots.stems(colors, x, plots.state_colors(x))
            colors.set_title(f"After move {move}")

        return overlay

    return Explorer(
        draw,
        "Twelve vectors and their signed sum, the direction of one move, and the colors after it.",
        (10.5, 3.9),
        move=slider("move", 1, 12, 6, plays=True),
        seed=seed_slider(),
    )


@styled()
def spectra(coins: Any, walk: Any, gram_schmidt: Any) -> Figure:
    """The eigenvalues of three covariance matrices."""
    figure = still(
        "Variance along each principal direction: only the Gram-Schmidt walk's is below one."
    )
    axes = figure.subplots()
    for values, marker, shade, label in (
        (coins, "x-", RANDOM, "random signs"),
        (walk, "o-", WALK, "the paper's walk"),
        (gram_schmidt, "s-", RIVAL, "Gram–Schmidt walk"),
    ):
        axes.plot(
            np.arange(1, len(values) + 1), np.sort(values)[::-1], marker, color=shade, label=label
        )
    axes.axhline(1, color=BOUND, linestyle="--", label="its theorem: at most 1")
    axes.set(xlabel="principal direction", ylabel="variance of Bx", yscale="log")
    axes.yaxis.set_major_formatter(plots.PLAIN)
    axes.locator_params("x", integer=True)
    figure.legend(loc="outside upper center", ncols=4)
    return figure


@styled()
def timeline(results: list[tuple[int, float, bool, str]]) -> Figure:
    """Each result is (year, power of log n, whether it is an algorithm, its label)."""
    figure = still(
        "The power of log n in the best Komlos bound falls to zero between the 1980s and 2026."
    )
    axes = figure.subplots()
    for algorithm, shade, line, label in (
        (False, BOUND, "--", "exists"),
        (True, RIVAL, "-", "by an algorithm"),
    ):
        chosen = sorted(r for r in results if r[2] or not algorithm)
        years, powers = [r[0] for r in chosen], np.minimum.accumulate([r[1] for r in chosen])
        axes.step(
            [*years, years[-1] + 1],
            [*powers, powers[-1]],
            line,
            where="post",
            color=shade,
            label=label,
        )
    for year, power, algorithm, label in results:
        axes.plot(year, power, "o", color=RIVAL if algorithm else BOUND, markersize=9)
        leftward = year > 2020
        axes.annotate(
            label,
            (year, power),
            (-10, 0) if leftward else (8, 12),
            textcoords="offset points",
            ha="right" if leftward else "left",
            va="center",
        )
    axes.set(xlabel="year", ylabel="p, in the bound (log n)ᵖ", ylim=(-0.1, 1.2))
    axes.set_yticks([0, 0.25, 0.5, 1], ["0", "¼", "½", "1"])
    axes.legend(loc="lower left")
    return figure


COPIES = [1, 2, 3, 5, 10, 20, 40]
SHADES = [RANDOM, RIVAL, WALK, RIVAL]  # coins, Beck–Fiala, the walk, a later method


def worst_of(runs: np.ndarray, copies: int) -> np.ndarray:
    """Copies share no element, so a run on all of them ends at the worst of one run on each."""
    return runs[: len(runs) // copies * copies].reshape(-1, copies).max(axis=1)


def contest(huge: Comparison, clubs: Comparison, t: int, copies: int = 1) -> Explorer:
    """Every run of the same methods, in the order of `SHADES`, on huge sets and on the clubs."""
    names = list(clubs.discrepancy)
    reach = 1.08 * max(t, *(runs.max() for runs in huge.discrepancy.values()))
    fewest = min(map(len, clubs.discrepancy.values()))

    def draw(figure: Figure) -> Overlay:
        left, middle, right = panels(figure, "ABC")
        for axes in (left, middle, right):
            axes.axvline(t, color=BOUND, linestyle="--", linewidth=1)
            axes.set(xlim=(-0.04 * reach, reach), ylim=(len(names) - 0.5, -0.5))
            axes.set_xticks([0, t // 2, t], ["0", f"{t // 2}", f"t = {t}"])
            axes.set_yticks(range(len(names)), names if axes is left else [""] * len(names))
        left.set_title("Eight huge sets")
        middle.set_xlabel("discrepancy: one dot a run, and a bar at the median")
        right.set_title("Both in one system")
        for row, name in enumerate(names):
            run_dots(left, row, huge.discrepancy[name])

        def overlay(copies: int) -> str:
            middle.set_title("The two clubs" if copies == 1 else f"{copies} copies of the clubs")
            at_t, medians = [], []
            for row, name in enumerate(names):
                runs = worst_of(clubs.discrepancy[name], copies)
                both = np.array(list(map(max, huge.discrepancy[name], runs)))
                run_dots(middle, row, runs)
                run_dots(right, row, both)
                at_t.append(f"{name} {(runs >= t).sum()}")
                medians.append(f"{name} {np.median(both):g}")
            return (
                f"Built worst case. Of {fewest // copies} runs on the clubs, these end at t: "
                f"{', '.join(at_t)}. Medians on both inputs together: {', '.join(medians)}."
            )

        return overlay

    allowed = [count for count in COPIES if count <= fewest]
    return Explorer(
        draw,
        "Every run of four methods: on huge sets, on copies of the two clubs, and on both.",
        copies=notches("copies of the clubs", allowed, copies, replay=True),
    )


def run_dots(axes: Axes, row: int, runs: np.ndarray) -> None:
    shade, heights = SHADES[row], row + np.linspace(-0.3, 0.3, len(runs) + 2)[1:-1]
    axes.plot(runs, heights, "o", color=shade, alpha=0.5, markersize=4 if len(runs) > 60 else 7)
    axes.plot([np.median(runs)] * 2, [row - 0.42, row + 0.42], color=shade, linewidth=3)
