"""Notebook 04: an opponent, the twins, and what their certificates cost."""

from __future__ import annotations

from functools import cache, partial

import numpy as np
from matplotlib.figure import Figure

from komlos_lib import instances
from komlos_lib.sdp import Program, Step, duality, program, solve_step

from .. import example
from ..live import plots
from ..live.controls import decimal, notches
from ..live.explorer import Explorer
from ..live.painter import Overlay, panels
from ..live.style import ADVERSARY, ALIVE, BIG, BOUND, CHOSEN, SMALL, WALK, picture
from .subspaces import subspaces

__all__ = ["free_multipliers", "push_the_dual", "subspaces", "twins", "values"]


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


def push_the_dual(sdp: Program | None = None, primal: float | None = None) -> Explorer:
    """The reader picks β and βˣ, the same for every small set; the cheapest prices are found.

    By default the program is that of the five twins, at the center of the cube.
    """
    if sdp is None or primal is None:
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
