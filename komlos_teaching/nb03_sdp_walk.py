"""Notebook 03: the vectors u_i as arrows, and the blackboard example."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from . import example
from .live import geometry, plots
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.still import still
from .live.style import (
    BIG,
    SMALL,
    WALK,
    styled,
)
from .proof_map import proof_map as proof_map
from .shared import own_walk as own_walk, turned as turned

ALL_SIGNS = np.array(list(itertools.product([-1, 1], repeat=2)))


def two_arrows() -> Explorer:
    """Two vectors, and the four equally likely steps that they give."""
    dials = geometry.Dials(2, lambda _: np.array([0, 60]), in_book=(1,))

    def draw(figure: Figure) -> Overlay:
        disc, steps = panels(figure, "AB")
        geometry.disc(disc, "The arrows")
        geometry.plane(steps, 1.7, xlabel="move of element 0", ylabel="move of element 1")
        steps.axline((0, 0), slope=-1, color=BIG, linewidth=1.5, label="the moves cancel")
        figure.legend(loc="outside right lower")

        def overlay(**values: Any) -> str:
            U = dials.vectors(values)
            geometry.arrows(disc, U, WALK)
            geometry.name_tips(disc, U, ["u₀", "u₁"])
            steps.plot(*(U @ ALL_SIGNS.T), "o", color=WALK, markersize=12, alpha=0.7)
            steps.set_title("The four possible steps")
            (first, both), (_, second) = (U @ U.T).round(2) + 0
            return f"‖u₀‖² = {first:g},  ‖u₁‖² = {second:g},  ⟨u₀, u₁⟩ = {both:g}"

        return overlay

    alt = "Two arrows in the unit disc, and the four pairs of moves that they give."
    return dials.attach(Explorer(draw, alt, **dials.controls))


@styled()
def the_example() -> Figure:
    """The blackboard example."""
    figure = still("The example's three sets, its six vectors, and their Gram matrix.", (10.5, 3.8))
    sets, disc, gram = figure.subplots(1, 3)
    sets.fill([-0.6, 2.6, 2.6, -0.6], [-0.6, -0.6, 1.6, 1.6], color=BIG, alpha=0.25)
    sets.plot([0, 2], [[0, 1], [0, 1]], color=SMALL, linewidth=38, solid_capstyle="round")
    for i in range(6):
        sets.text(i % 3, 1 - i // 3, str(i), ha="center", va="center", size=16)
    sets.set(aspect="equal", title="One big set, two small")
    sets.axis("off")
    geometry.disc(disc, "The arrows uᵢ")
    geometry.arrows(disc, example.U, WALK)
    geometry.name_tips(disc, example.U, range(6))
    X = example.U @ example.U.T
    gram.imshow(X, plots.SIGNS, vmin=-2.2, vmax=2.2)
    for (i, j), entry in np.ndenumerate(X):
        gram.text(j, i, f"{entry + 0:g}".replace("-", "−"), ha="center", va="center", size=11)
    gram.set(xticks=range(6), yticks=range(6), title="Their dot products")
    return figure
