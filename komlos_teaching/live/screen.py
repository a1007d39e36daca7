"""The picture in the browser, and where the reader touches it. `screen.js` is its other half."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

import anywidget
import numpy as np
import traitlets
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .banner import ADVICE, THE_REST

REACH = 0.27  # inches: how near a press must come to what it picks
SCRIPTS = ("saving.js", "liveness.js", "strips.js", "screen.js")
STYLES = ("strips.css", "screen.css")


class Screen(anywidget.AnyWidget):
    """Shows the PNG in `value`. Sends presses, drags, and requests for a sharper picture."""

    _esm = "".join(Path(__file__).with_name(name).read_text("utf-8") for name in SCRIPTS)
    _css = "".join(Path(__file__).with_name(name).read_text("utf-8") for name in STYLES)
    value = traitlets.Bytes().tag(sync=True)
    alt = traitlets.Unicode().tag(sync=True)
    size: Any = traitlets.List().tag(sync=True)  # in pixels, at scale 1
    cuts: Any = traitlets.List().tag(sync=True)
    busy = traitlets.Bool().tag(sync=True)
    stale = traitlets.Bool().tag(sync=True)  # the last redraw failed, so the picture is an old one
    gesture = traitlets.Unicode().tag(sync=True)  # "", "click" or "drag"
    revival = traitlets.Unicode(f"{ADVICE} {THE_REST}").tag(sync=True)  # shown once it is dead


class Touch(NamedTuple):
    """A press or a drag, in the data coordinates of the panel with this number."""

    panel: int
    x: float
    y: float
    axes: Axes

    def nearest(self, points: Any) -> int | None:
        """Which of these (x, y) is nearest on the screen, if any is within reach."""
        if not len(points):
            return None
        to_pixels = self.axes.transData.transform
        gaps = np.linalg.norm(to_pixels(points) - to_pixels((self.x, self.y)), axis=1)
        return int(gaps.argmin()) if gaps.min() <= REACH * self.axes.figure.dpi else None


def locate(figure: Figure, across: float, up: float, panel: int | None = None) -> Touch:
    """The touch at these shares of the width and height, by default in the nearest panel."""
    pixel = figure.transFigure.transform((across, up))
    if panel is None:
        boxes = [axes.bbox for axes in figure.axes]
        panel = int(np.argmin([np.abs(pixel - pixel.clip(b.min, b.max)).max() for b in boxes]))
    axes = figure.axes[panel]
    x, y = axes.transData.inverted().transform(pixel)
    return Touch(panel, float(x), float(y), axes)
