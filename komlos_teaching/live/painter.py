"""Paint one drawing function again and again, redoing as little as possible.

`draw(figure, **settings)` makes the still part of a picture. If some controls only replay, it
returns `overlay(**their values)`, which adds what moves and sets the titles that change. The
still part is then rendered once, and each frame paints the overlay's artists on a copy of it.
If a release of matplotlib breaks these shortcuts, each frame is drawn whole on a new figure.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from .style import DPI, new_figure

Overlay = Callable[..., str | None]


def panels(figure: Figure, mosaic: str = "A", **options: Any) -> list[Axes]:
    """Axes laid out as in `subplot_mosaic`, in reading order.

    A figure that is drawn again gets the same axes back, emptied, since making axes and ticks
    is half of the cost of a redraw. So set the same scales and labels at every call.
    """
    if not hasattr(figure, "kept_panels"):
        vars(figure)["kept_panels"] = list(figure.subplot_mosaic(mosaic, **options).values())
    kept: list[Axes] = vars(figure)["kept_panels"]
    for axes in kept:
        for artist in _contents(axes):
            artist.remove()
        axes.containers.clear()
        axes.set_title("")
        axes.set_prop_cycle(None)
        axes.relim()
        axes.set_autoscale_on(True)
    return kept


def _contents(axes: Axes) -> list[Artist]:
    drawn = [*axes.images, *axes.patches, *axes.collections, *axes.lines, *axes.texts]
    return [*drawn, *axes.child_axes, *filter(None, [axes.get_legend()])]


def _labels_fit(figure: Figure) -> bool:
    """Whether the labels fit at the picture's left and right edges, where numbers can grow.

    Measuring every axis would slow a redraw by a third.
    """
    outer: list[Axis] = []
    for axes in figure.axes:
        if axes.axison and (place := axes.get_subplotspec()):
            axes.apply_aspect()
            if place.is_first_col():
                outer.append(axes.yaxis)
            if place.is_last_col():
                outer.append(axes.xaxis)
    boxes = filter(None, (axis.get_tightbbox() for axis in outer))
    return all(box.x0 >= 0 and box.x1 <= figure.bbox.x1 for box in boxes)


class Painter:
    """Call its methods inside `styled()`. `replayed` names the overlay's arguments."""

    def __init__(
        self,
        draw: Callable[..., Any],
        size: tuple[float, float],
        layout: Any,
        replayed: Collection[str],
    ) -> None:
        self.draw, self.replayed = draw, replayed
        self.size, self.layout = size, layout
        self.plain = False  # whether the shortcuts have failed
        self.forget()

    def forget(self) -> None:
        """Start again with an empty figure, which takes next to no memory."""
        self.figure = new_figure(self.size, self.layout)
        self._engine = self.figure.get_layout_engine()
        self._first_places: dict[Axes, Any] = {}
        self.settings: dict[str, Any] | None = None  # those of the still part
        self._result: Any = None  # what `draw` returned
        self._backgrounds: dict[float, Any] = {}  # the still part's pixels, by scale
        self._moving: list[Any] = []
        self._titles: list[Any] = []

    def split(self, values: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
        """The arguments of the drawing function, and those of the overlay."""
        still = {name: value for name, value in values.items() if name not in self.replayed}
        return still, {name: values[name] for name in self.replayed}

    def paint(self, values: dict[str, Any], scale: float = 1, alone: bool = False) -> str | None:
        """Fill the canvas and return the remark. `alone` paints the overlay on clear glass."""
        if not self.plain:
            with suppress(Exception):  # a fault of the drawing itself comes again below
                return self._paint_quickly(values, scale, alone)
        remark = self._paint_plainly(values, scale)
        self.plain = True
        return remark

    def draw_whole(self, figure: Figure, values: dict[str, Any]) -> str | None:
        """Draw both parts on an empty figure, with no shortcut."""
        still, moving = self.split(values)
        result = self.draw(figure, **still)
        return result(**moving) if callable(result) else result

    def _paint_plainly(self, values: dict[str, Any], scale: float) -> str | None:
        self.forget()
        remark = self.draw_whole(self.figure, values)
        self.figure.set_dpi(DPI * scale)
        self.figure.canvas.draw()
        return remark

    def _paint_quickly(self, values: dict[str, Any], scale: float, alone: bool) -> str | None:
        self.background(values, scale)
        canvas: Any = self.figure.canvas
        if alone:
            canvas.get_renderer().clear()
        remark = self._add_overlay(values)
        for artist in [*self._moving, *self._titles]:
            self.figure.draw_artist(artist)
        return remark

    def background(self, values: dict[str, Any], scale: float = 1) -> None:
        """Fill the canvas with the still part."""
        self._remove_overlay()
        if self.split(values)[0] != self.settings:
            self._draw_still(values)
        canvas: Any = self.figure.canvas
        self.figure.set_dpi(DPI * scale)
        if scale in self._backgrounds:
            canvas.restore_region(self._backgrounds[scale])
        else:
            canvas.draw()
            self._backgrounds[scale] = canvas.copy_from_bbox(self.figure.bbox)
            for axes in self.figure.axes:
                axes.set_autoscale_on(False)  # an overlay must not move the axes under it

    def pixels(self) -> np.ndarray:
        """What is on the canvas now, as RGBA."""
        canvas: Any = self.figure.canvas
        return np.asarray(canvas.buffer_rgba())

    def _draw_still(self, values: dict[str, Any]) -> None:
        from .lettering import LetteringCanvas  # here, so that `paint` can do without it

        figure, self.settings, self._backgrounds = self.figure, None, {}
        if not isinstance(figure.canvas, LetteringCanvas):
            LetteringCanvas(figure)
        kept = getattr(figure, "kept_panels", [])
        for axes in figure.axes:  # quicker than letting `clear` reset each one
            if axes not in kept:
                figure.delaxes(axes)
        if kept:
            figure.legends.clear()
        else:
            figure.clear()
        figure.set_dpi(DPI)
        still = self.split(values)[0]
        self._result = self.draw(figure, **still)
        if hasattr(figure, "kept_panels") and self._engine:
            self._place_panels(values)
        self.settings = still

    def _place_panels(self, values: dict[str, Any]) -> None:
        """Where the first picture put them, unless that would cut off a label of this one."""
        for axes, place in self._first_places.items():
            axes.set_position(place)
            axes.set_in_layout(True)  # which `set_position` has switched off
        if not self._first_places:
            self._lay_out(values)
            self._first_places = {a: a.get_position(original=True) for a in self.figure.axes}
        elif not _labels_fit(self.figure):
            self._lay_out(values)

    def _lay_out(self, values: dict[str, Any]) -> None:
        figure = self.figure
        for axes in figure.axes:
            axes.autoscale_view()
            axes.set_autoscale_on(False)
        self._add_overlay(values)  # its titles need room too
        figure.set_layout_engine(self._engine)
        figure.draw_without_rendering()
        figure.set_layout_engine("none")  # or every redraw would pay for it, and shift the panels
        self._remove_overlay()

    def _add_overlay(self, values: dict[str, Any]) -> str | None:
        if not callable(self._result):
            return self._result
        all_axes = self.figure.axes
        before = {artist for axes in all_axes for artist in _contents(axes)}
        untitled = [axes.title for axes in all_axes if not axes.get_title()]
        for axes in all_axes:
            axes.set_prop_cycle(None)  # or default colors would change from frame to frame
        try:
            return self._result(**self.split(values)[1])
        finally:
            added = [a for axes in all_axes for a in _contents(axes) if a not in before]
            self._moving = sorted(added, key=lambda artist: artist.get_zorder())
            self._titles = [title for title in untitled if title.get_text()]

    def _remove_overlay(self) -> None:
        for artist in self._moving:
            artist.remove()
        for title in self._titles:
            title.set_text("")
        self._moving, self._titles = [], []
