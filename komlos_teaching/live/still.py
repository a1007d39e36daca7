"""A still figure: an ordinary figure of pyplot's, which a notebook shows with its alt text."""

from __future__ import annotations

import io
from base64 import b64encode
from typing import Any, cast

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from PIL import Image

from .style import DPI, SHARP, WIDE, as_png, few_colors, styled

Bundle = tuple[dict[str, Any], dict[str, Any]]

# This loads the backend. Inside `styled`, the settings that a notebook gives it would be undone.
plt.draw_if_interactive()


class Still(Figure):
    """It is drawn anew whenever it is shown, so whatever you add to it is seen."""

    alt = ""

    def draw(self, renderer: Any) -> None:
        with styled():  # matplotlib makes the ticks only now
            super().draw(renderer)

    def _repr_mimebundle_(self, **_: Any) -> Bundle:
        plt.close(self)  # or the end of the cell would show it a second time
        self.savefig(file := io.BytesIO(), format="tiff", dpi=DPI * SHARP)  # quicker than PNG
        return bundle(as_png(few_colors(Image.open(file).convert("RGB")), 6), self.alt)


def still(alt: str, size: tuple[float, float] = WIDE, layout: Any = "constrained") -> Figure:
    """Like `plt.figure`. The first argument describes the picture to a screen reader."""
    figure = cast(Still, plt.figure(figsize=size, dpi=DPI, layout=layout, FigureClass=Still))
    figure.alt = alt
    return figure


def bundle(png: bytes, alt: str) -> Bundle:
    """A sharp picture, as Jupyter takes it."""
    width = Image.open(io.BytesIO(png)).width // SHARP
    data = {"image/png": b64encode(png).decode(), "text/plain": alt}
    return data, {"image/png": {"alt": alt, "width": width}}
