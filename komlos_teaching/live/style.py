"""The course's colors and type, and figures as PNG bytes."""

from __future__ import annotations

import io
import threading
import warnings
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache, wraps
from typing import Any, Concatenate, ParamSpec

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text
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
_FONT_SETTINGS = r"fonttype|corefonts|useafm|^font\.(family|serif|sans-serif|monospace)"
_LOCK = threading.RLock()  # callbacks may arrive on another thread, and matplotlib is not ready


@contextmanager
def styled() -> Iterator[None]:
    """Draw in the course's style, whatever the reader's own settings are, and leave those alone."""
    with _LOCK, matplotlib.style.context(_RC, after_reset=True), warnings.catch_warnings():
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
    """A figure that pyplot does not know, so no backend shows it twice."""
    figure = Figure(size, dpi=DPI, layout=layout)
    FigureCanvasAgg(figure)
    return figure


def canvas_png(figure: Figure, effort: int = 1) -> bytes:
    """What is on the canvas now. Light compression is several times faster."""
    return _png(_on_canvas(figure), effort)


def compact_png(figure: Figure, effort: int = 1) -> bytes:
    """The same in 256 colors: a third of the size, and quicker to write."""
    return _png(few_colors(_on_canvas(figure)), effort)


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


def _png(image: Image.Image, effort: int) -> bytes:
    stream = io.BytesIO()
    image.save(stream, "PNG", compress_level=effort)
    return stream.getvalue()


@contextmanager
def _in_family(figure: Figure, family: list[str]) -> Iterator[None]:
    """A text keeps the family that it was made with. That one now supplies only missing letters."""
    before = {text: text.get_fontfamily() for text in figure.findobj(Text)}
    try:
        for text, ours in before.items():
            text.set_fontfamily([*family, *ours, "DejaVu Sans"])
        yield
    finally:
        for text, ours in before.items():
            text.set_fontfamily(ours)


@dataclass(frozen=True, repr=False)
class Picture:
    """A finished figure and its alt text. A notebook shows it as an image."""

    figure: Figure
    png: bytes
    alt: str

    def save(self, path: Any) -> None:
        """Write the figure in the format that the file's ending names.

        It follows matplotlib's settings for the typeface and its embedding, such as `font.family`
        and `pdf.fonttype`. The sizes stay ours, since the layout was made for them.
        """
        fonts: Any = dict(matplotlib.rcParams.find_all(_FONT_SETTINGS))
        with styled(), matplotlib.rc_context(fonts), _in_family(self.figure, fonts["font.family"]):
            self.figure.savefig(path, dpi=120)

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data = {"image/png": b64encode(self.png).decode(), "text/plain": self.alt}
        width = int(self.figure.get_figwidth() * DPI)
        return data, {"image/png": {"alt": self.alt, "width": width}}


Arguments = ParamSpec("Arguments")


def picture(
    alt: str, size: tuple[float, float] = WIDE
) -> Callable[[Callable[Concatenate[Figure, Arguments], None]], Callable[Arguments, Picture]]:
    """Turn `draw(figure, ...)` into a function of `...` that returns a `Picture`."""

    def decorate(draw: Callable[Concatenate[Figure, Arguments], None]) -> Any:
        @wraps(draw)
        def make(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Picture:
            with styled():
                figure = new_figure(size)
                draw(figure, *args, **kwargs)
                figure.set_dpi(DPI * SHARP)
                figure.canvas.draw()
                return Picture(figure, compact_png(figure, 6), alt)

        del make.__wrapped__  # help should not list the figure as an argument
        return make

    return decorate
