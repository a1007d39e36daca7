"""The course's colors and type, and figures as PNG bytes."""

from __future__ import annotations

import io
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ft2font import FT2Font
from PIL import Image

# One meaning for each color, from the palettes of Okabe-Ito and Paul Tol. Some pairs look alike to
# color-blind readers, so curves also differ in their lines, markers or places.
WALK = "#0072B2"  # the paper's walk, and any walk that obeys its SDP
RANDOM = "#8C8C8C"  # coin flips
RIVAL = "#882255"  # another algorithm
ADVERSARY = "#CC79A7"  # a built worst case
BOUND = "#000000"  # what a theorem says
BIG = "#009E73"  # a set that starts big, or is held like one
SMALL = "#56B4E9"  # a set that starts small
CHOSEN = "#D55E00"  # the one set, element or setting being followed
PLUS = "#E69F00"  # color +1
MINUS = "#332288"  # color -1
ALIVE = "#555555"  # an element not yet frozen
QUADRATIC = "#999933"  # Q and Q'
LINEAR = "#AA4499"  # L
VARIANCE = "#44AA99"  # W
FORCED = "#117733"  # mass with bit 0, in the elementary proof
FREE = "#88CCEE"  # mass with bit 1

METHOD_COLORS = {"random": RANDOM, "bdg": WALK, "bdg-hold": WALK, "optimum": BOUND}  # else RIVAL

WIDE = (10.5, 4.2)  # inches
DPI = 92  # at scale 1
SHARP = 2  # the scale of a saved picture, for high-density screens
_RC: Any = {
    "font.size": 13,
    "axes.titlesize": 14,
    "axes.titley": 1.0,  # a fixed place spares a search at every redraw
    "figure.titlesize": 15,
    "figure.constrained_layout.w_pad": 0.1,  # a live figure's tick labels may grow a digit
    "legend.fontsize": 11.5,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "white",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 2.2,
    "figure.facecolor": "white",  # stays readable in a dark theme
    "axes.facecolor": "white",
}
_THE_READERS = r"^(backend|interactive|pdf|ps|svg|font\.(family|serif|sans-serif|monospace))"
_LOCK = threading.RLock()  # callbacks may arrive on another thread, and matplotlib is not ready


@cache
def _settings() -> dict[str, Any]:
    """Ours, and matplotlib's defaults for all else that concerns the look of a picture."""
    with matplotlib.style.context(_RC, after_reset=True):
        settings = matplotlib.rcParams
        return {key: settings[key] for key in settings if not re.search(_THE_READERS, key)}


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the course's style. Of the reader's own settings, only the typeface counts."""
    now: Any = matplotlib.rcParams  # setting only what differs is several times quicker
    changes: Any = {key: value for key, value in _settings().items() if now[key] != value}
    with _LOCK, matplotlib.rc_context(changes), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # users' names, in any script
        yield


@lru_cache(maxsize=32)
def fonts_for(text: str) -> tuple[list[str], bool]:
    """The usual font, then installed ones for the letters that it lacks; and if that is all."""
    families, lacking = [], {ord(c) for c in text if not c.isspace()}
    for font in sorted(fontManager.ttflist, key=lambda f: (f.name != "DejaVu Sans", f.name)):
        if not lacking:
            break
        if font.style == "normal" and font.weight in (400, 500) and "Last Resort" not in font.name:
            with suppress(OSError, RuntimeError):  # matplotlib's list of fonts may be stale
                if found := lacking & FT2Font(font.fname).get_charmap().keys():
                    families.append(font.name)
                    lacking -= found
    return families or ["DejaVu Sans"], not lacking


def new_figure(size: tuple[float, float], layout: Any = "constrained") -> Figure:
    """A figure that pyplot does not know, so that no cell shows it."""
    figure = Figure(size, dpi=DPI, layout=layout)
    FigureCanvasAgg(figure)
    return figure


def canvas_png(figure: Figure, effort: int = 1) -> bytes:
    """What is on the canvas now. Light compression is several times faster."""
    return as_png(_on_canvas(figure), effort)


def compact_png(figure: Figure, effort: int = 1) -> bytes:
    """The same in 256 colors: a third of the size, and quicker to write."""
    return as_png(few_colors(_on_canvas(figure)), effort)


def few_colors(image: Image.Image) -> Image.Image:
    """An RGB or RGBA image with a palette."""
    image = image.quantize(256, Image.Quantize.FASTOCTREE)
    assert image.palette is not None
    mode = image.palette.mode  # averaging leaves white at 254, which shows against a white page
    image.putpalette([255 if v > 251 else v for v in image.getpalette(mode) or []], mode)
    return image


def _on_canvas(figure: Figure) -> Image.Image:
    canvas: Any = figure.canvas
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def as_png(image: Image.Image, effort: int) -> bytes:
    """With this much compression, from 0 to 9."""
    stream = io.BytesIO()
    image.save(stream, "PNG", compress_level=effort)
    return stream.getvalue()
