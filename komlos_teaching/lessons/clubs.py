"""Notebook 00: six people in three clubs, split by hand."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..live import plots
from ..live.controls import switch
from ..live.explorer import Explorer
from ..live.painter import Overlay, panels
from ..live.style import ALIVE, BOUND, CHOSEN

CLUBS = {"chess": [0, 1, 2, 3], "choir": [1, 2, 4, 5], "drama": [0, 2, 3, 4]}


def clubs() -> Explorer:
    """Click a person, or press their button, to move them to the other team."""
    places = np.array([(i, 0) for i in range(6)])

    def draw(figure: Figure) -> Overlay:
        (axes,) = panels(figure)
        axes.set(xlim=(-1.3, 8.6), ylim=(3.5, -0.6))
        axes.axis("off")
        axes.vlines(range(6), 0, 3.3, color=ALIVE, linewidth=0.8, alpha=0.3)
        for line, name in enumerate(["person", *CLUBS]):
            axes.text(-0.5, line, name, ha="right", va="center")
        axes.hlines([1, 2, 3], -0.3, 5.3, color=ALIVE, linewidth=0.8, alpha=0.3)

        def overlay(**pressed: bool) -> None:
            x = np.where(list(pressed.values()), -1, 1)
            plots.signed_discs(axes, places, x, [str(i) for i in range(6)])
            for line, members in enumerate(CLUBS.values(), start=1):
                signs = x[members]
                axes.scatter(members, [line] * len(members), 200, plots.state_colors(signs))
                gap = abs(signs.sum())
                count = f"{(signs > 0).sum()} on +, {(signs < 0).sum()} on −: "
                verdict, ink = (f"off by {gap}", CHOSEN) if gap else ("even", BOUND)
                axes.text(5.7, line, count + verdict, color=ink, va="center")
            worst = max(abs(x[members].sum()) for members in CLUBS.values())
            axes.set_title(f"The worst club is off by {worst}" if worst else "Every club is even")

        return overlay

    buttons: dict[str, Any] = {
        f"person_{i}": switch(f"move {i}", i >= 3, replay=True, spot=(0, i, 0)) for i in range(6)
    }
    alt = "Six people on two teams, and how each of three clubs is divided between the teams."
    return Explorer(draw, alt, (10.5, 3.1), **buttons)
