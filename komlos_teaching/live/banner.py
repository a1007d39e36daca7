"""The strip on a live figure's saved picture, which says that it is not live.

It is part of the PNG, since that reaches every viewer, and nbval does not compare pictures.
"""

from __future__ import annotations

import io
from functools import lru_cache

from PIL import Image

from .style import DPI, SHARP, as_png, canvas_png, few_colors, new_figure, styled

HEIGHT = 64 * SHARP  # pixels
TITLE = "This is only a saved picture: clicks, drags and ▶ do nothing yet."
# How to resume. Notebook 00 says the same, and so does a figure that has died.
ADVICE = "Run the notebook's first code cell, and then this figure's cell (Shift+Enter in each)."
THE_REST = "To carry on below it, first choose Run > Run All Above Selected Cell."


def with_banner(png: bytes) -> bytes:
    """The picture, below the strip."""
    picture = Image.open(io.BytesIO(png))
    whole = Image.new("RGB", (picture.width, HEIGHT + picture.height))
    whole.paste(_banner(picture.width))
    whole.paste(picture, (0, HEIGHT))
    return as_png(few_colors(whole), 6)


def without_banner(png: bytes) -> bytes:
    """The picture alone again."""
    whole = Image.open(io.BytesIO(png))
    return as_png(whole.crop((0, HEIGHT, whole.width, whole.height)), 6)


@lru_cache(maxsize=4)
def _banner(width: int) -> Image.Image:
    inches = width / (DPI * SHARP)
    with styled():
        figure = new_figure((inches, HEIGHT / (DPI * SHARP)), layout=None)
        figure.set(dpi=DPI * SHARP, facecolor="#FFF0C0")
        style = {"ha": "center", "va": "center", "size": min(12, 1.5 * inches)}
        figure.text(0.5, 0.79, TITLE, style, weight="bold")
        figure.text(0.5, 0.49, ADVICE, style)
        figure.text(0.5, 0.19, THE_REST, style)
        figure.canvas.draw()
        return Image.open(io.BytesIO(canvas_png(figure))).resize((width, HEIGHT))
