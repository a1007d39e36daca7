"""A canvas that renders each word once, and copies it from then on.

Text is about half of the time that matplotlib spends on one of our figures, and from one frame
to the next nearly all of its words are the same.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.font_manager import FontProperties


@lru_cache(maxsize=2000)
def _rendered(
    word: str, font: FontProperties, upright: bool, color: Any, dpi: float
) -> tuple[np.ndarray, int, float]:
    """The word's pixels, bottom row first; the margin around them; how far it moves the pen."""
    ruler = RendererAgg(1, 1, dpi)
    wide, bare = (
        ruler.get_text_width_height_descent(s, font, False)[0] for s in (f"|{word} |", "||")
    )
    margin = math.ceil(1.3 * font.get_size_in_points() * dpi / 72)
    length, breadth = math.ceil(wide) + 2 * margin, 2 * margin
    sheet = RendererAgg(breadth, length, dpi) if upright else RendererAgg(length, breadth, dpi)
    pen = sheet.new_gc()
    pen.set_foreground(color)
    sheet.draw_text(pen, margin, sheet.height - margin, word, font, 90 if upright else 0)
    return np.asarray(sheet.buffer_rgba())[::-1].copy(), margin, wide - bare


class _Letterer(RendererAgg):
    def draw_text(  # type: ignore[override]
        self, gc: Any, x: float, y: float, s: str, prop: Any, angle: float, **options: Any
    ) -> None:
        # Words in other scripts may join up or run from right to left.
        simple = all(c < "\u0400" or "\u1d00" <= c < "\u2800" for c in s)
        if options.get("ismath") or angle not in (0, 90) or gc.get_forced_alpha() or not simple:
            return super().draw_text(gc, x, y, s, prop, angle, **options)
        font, y = prop.copy(), self.height - y
        for word in s.split(" "):
            pixels, margin, advance = _rendered(word, font, angle == 90, gc.get_rgb(), self.dpi)
            self.draw_image(gc, round(x) - margin, round(y) - margin, pixels)
            x, y = (x, y + advance) if angle else (x + advance, y)


class LetteringCanvas(FigureCanvasAgg):
    """Also keeps its renderer for each scale, and with it matplotlib's measurements of text."""

    def __init__(self, figure: Any) -> None:
        super().__init__(figure)
        self._letterer = lru_cache(maxsize=3)(_Letterer)

    def get_renderer(self) -> RendererAgg:
        self.renderer = self._letterer(*self.get_width_height(physical=True), self.figure.dpi)
        return self.renderer
