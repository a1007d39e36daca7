"""A live figure: controls above a picture that follows them, and that can be touched."""

from __future__ import annotations

import asyncio
import gc
import textwrap
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, Self
from weakref import WeakValueDictionary

import ipywidgets as widgets
from matplotlib.figure import Figure

from komlos_lib._display import as_text
from komlos_lib._running import quiet

from .banner import with_banner
from .controls import nearest, put, replays, role
from .painter import Painter
from .screen import Screen, Touch, locate
from .still import Bundle, bundle, still
from .style import DPI, SHARP, WIDE, canvas_png, compact_png, new_figure, styled

CACHED_FRAMES = 200  # for each figure; a frame takes 20 to 200 kB
LONGEST_STEP, LONGEST_PLAY = 500, 7000  # milliseconds that ▶ gives to one frame, and to all

BREATH = 0.002  # seconds in which the kernel sends its answer, before it works ahead
REST = 0.4  # seconds without a move, after which the reader has settled on a setting
STEPPED = (widgets.IntSlider, widgets.FloatSlider)

Values = dict[str, Any]
Follow = Callable[[Touch], Values]
_NEWEST: WeakValueDictionary[str, Explorer] = WeakValueDictionary()  # of each figure, by alt text


class Frame(NamedTuple):
    """A picture as it was sent to the browser."""

    png: bytes
    scale: float
    remark: str


class Explorer:
    """Calls `draw(figure, **values of the controls)` whenever a control changes.

    `draw` may return a remark to show above the picture, or an overlay (see `painter`). An error
    is shown there too, since JupyterLab would otherwise hide it. Both go below a picture that can
    be dragged. Recent pictures are remembered, so `draw` should depend on the controls alone. In a
    narrow window the picture is cut at `cuts`, which are shares of its width, and the strips are
    stacked.

    Attributes:
        controls: the widgets, by the name of the argument that they set.
        error: what the last redraw raised, or None.
    """

    must_open = True  # a figure that is broken from the start fails its cell

    def __init__(
        self,
        draw: Callable[..., Any],
        alt: str,
        size: tuple[float, float] = WIDE,
        /,
        *,
        extras: Sequence[Any] = (),
        layout: Any = "constrained",
        cuts: Sequence[float] = (),
        **controls: Any,
    ) -> None:
        self.draw, self.alt, self.controls = draw, alt, controls
        self.error: Exception | None = None
        self.frames: OrderedDict[Hashable, Frame] = OrderedDict()
        self._busy = False
        self._behind = False  # the picture came from `frames`, and the figure has not caught up
        self._scale: float = 1
        self._planned: asyncio.TimerHandle | None = None
        self._grab: Callable[[Touch], Values | Follow | None] = self._flip
        self._held: tuple[Follow, int] | None = None
        replayed = [name for name, control in controls.items() if replays(control)]
        with styled():
            self.painter = Painter(draw, size, layout, replayed)
        self.status = widgets.HTML().add_class("komlos-remark")
        self.image = Screen(alt=alt, size=[int(inches * DPI) for inches in size], cuts=list(cuts))
        if any(role(control).spot for control in controls.values()):
            self.image.gesture = "click"
        self.image.on_msg(self._message)
        self.widget = widgets.VBox([*self._rows(extras), self.status, self.image])
        self.widget.add_class("komlos-figure")
        for control in controls.values():
            control.observe(self.refresh, "value")
        if earlier := _NEWEST.get(alt):
            Explorer._rest(earlier)
        _NEWEST[alt] = self
        self.refresh()
        if self.error and self.must_open:
            raise self.error
        if self.error:
            self.image.value = _stand_in("", size)

    def _rest(self) -> None:
        """A cell that is run again leaves its old widget alive. That one redraws if it is used."""
        with styled():
            self.painter.forget()
        self.frames.clear()
        self._behind = True
        gc.collect()  # a figure is full of cycles

    def _rows(self, extras: Sequence[Any]) -> list[Any]:
        shown: list[Any] = []
        folded: list[Any] = []
        for control in self.controls.values():
            if role(control).plays:
                self.play = _play_button(control)
                shown.append(self.play)
            (folded if role(control).folded else shown).append(control)
        row = {"flex_flow": "row wrap", "align_items": "center"}
        if not folded:
            return [widgets.HBox([*shown, *extras], layout=row)]
        drawer = widgets.HBox(folded, layout={**row, "display": "none"})
        more = widgets.ToggleButton(description="More controls", layout={"width": "auto"})
        # "flex", and not None, which the browser edition's kernel drops on its way to the page.
        more.observe(lambda _: setattr(drawer.layout, "display", "flex" if more.value else "none"))
        return [widgets.HBox([*shown, *extras, more.add_class("komlos-more")], layout=row), drawer]

    def values(self) -> Values:
        """The controls' current values."""
        return {name: control.value for name, control in self.controls.items()}

    def set(self, **values: Any) -> None:
        """Move several controls, and redraw once. If one cannot take its value, none moves."""
        if unknown := [name for name in values if name not in self.controls]:
            raise ValueError(f"There is no control {unknown[0]!r}; use {', '.join(self.controls)}.")
        before = self.values()
        try:
            self._move(values)
        except Exception:
            with suppress(ValueError):  # a range may be gone for good
                self._move(before)
            raise
        finally:
            if self.values() != before:
                self._show()

    def _move(self, values: Values) -> None:
        """Twice, since one control can change what another one takes."""
        self._busy = True
        try:
            for name, value in values.items():
                with suppress(ValueError):
                    put(self.controls[name], value, name)
            with suppress(Exception):  # drawing will report it
                self.fit_controls()
            for name, value in values.items():
                put(self.controls[name], value, name)
        finally:
            self._busy = False

    def refresh(self, change: Any = None) -> None:
        """Redraw for the controls as they stand. Called by hand, it draws afresh."""
        if self._busy:  # drawing adjusted a control
            return
        if change is None:
            self.frames.clear()
            self.painter.settings = None
        self._show()
        if change and isinstance(change.owner, STEPPED) and replays(change.owner):
            self._plan(BREATH, change.owner, 2 * change.new - change.old)
        elif self._behind and self.painter.replayed:  # the next replay will need the still part
            self._plan(REST)

    def _plan(self, seconds: float, *args: Any) -> None:
        """Look ahead while the kernel waits for the browser. A script has no such time."""
        if self._planned:
            self._planned.cancel()
        with suppress(RuntimeError):
            self._planned = asyncio.get_running_loop().call_later(seconds, self._look_ahead, *args)

    def _look_ahead(self, moving: Any = None, to: float = 0) -> None:
        """Draw the frame that a moving slider will ask for next, while this one is on its way."""
        values = {
            name: nearest(control, to) if control is moving else control.value
            for name, control in self.controls.items()
        }
        if self.error or moving and _key(values) in self.frames:
            return
        self._behind = True
        with suppress(Exception), styled(), quiet():  # a fault is shown when it is reached
            remark = self.painter.paint(values) or ""
            self._keep(values, Frame(compact_png(self.painter.figure), 1, remark))

    def _keep(self, values: Values, frame: Frame) -> None:
        self.frames[_key(values)] = frame
        if len(self.frames) > CACHED_FRAMES:
            self.frames.popitem(last=False)

    def prepare(self) -> None:
        """What must happen at every change, even when the picture is remembered."""
        self.fit_controls()

    def fit_controls(self) -> None:
        """Give each control the range that the others' values allow."""
        for control in self.controls.values():
            if top := role(control).top:
                control.max = top(self.values())

    def render(self) -> str | None:
        """Paint the canvas."""
        self._behind = False
        if self.painter.split(self.values())[0] != self.painter.settings:
            self.image.busy = True
        return self.painter.paint(self.values(), self._scale)

    def _show(self, scale: float = 1) -> None:
        with self.reporting(), styled(), quiet():
            self.prepare()
            frame, self._behind = self.frames.pop(_key(self.values()), None), True
            if frame is None or frame.scale < scale:
                self._scale = scale
                remark, encode = self.render() or "", compact_png if scale == 1 else canvas_png
                frame = Frame(encode(self.painter.figure), scale, remark)
            self._keep(self.values(), frame)
            with self.image.hold_sync():
                self.image.value, self.image.busy = frame.png, False
            if scale == 1:  # sharpening must not wipe out a message
                self.say(frame.remark)

    @property
    def figure(self) -> Figure:
        """The figure that is painted again and again. To change or save one, use `picture`."""
        if self._behind and not self.error and not self._busy:
            with styled(), quiet():
                self.render()
            self.image.busy = False
        return self.painter.figure

    def on_touch(self, grab: Callable[[Touch], Any], drags: bool = False) -> Self:
        """`grab(press)` returns new values for controls, or None if the press missed.

        To start a drag, it returns a function from each `Touch` of the drag to such values.
        A touch only ever moves controls, so the keyboard can do whatever the pointer can.
        """
        self._grab, self.image.gesture = grab, "drag" if drags else "click"
        if drags:  # above the picture, a remark that takes another line would move it mid-drag
            others = [part for part in self.widget.children if part is not self.status]
            self.widget.children = [*others, self.status]
        return self

    def _flip(self, press: Touch) -> Values | None:
        spots = {name: role(control).spot for name, control in self.controls.items()}
        here = {name: spot[1:] for name, spot in spots.items() if spot and spot[0] == press.panel}
        if (hit := press.nearest(list(here.values()))) is None:
            return None
        name = list(here)[hit]
        return {name: not self.controls[name].value}

    def _message(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        if message["kind"] == "sharpen":
            if not self.error:
                self._show(message["scale"])
            return
        try:
            moved = self._touched(**message) or {}
            self.set(**{name: nearest(self.controls[name], to) for name, to in moved.items()})
        except Exception as error:
            self._report(error)
        finally:
            self.image.send({})  # ready for the next position

    def _touched(self, kind: str, across: float, up: float) -> Values | None:
        if kind == "press":
            press, self._held = locate(self.figure, across, up), None
            answer = self._grab(press)
            if not callable(answer):
                return answer
            self._held = answer, press.panel
        if self._held is None:
            return None
        follow, panel = self._held
        return follow(locate(self.painter.figure, across, up, panel))

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Show an error in the widget, and fade the picture that it made stale."""
        self._busy, self.error = True, None
        try:
            yield
            self.image.stale = False
        except Exception as error:
            self._report(error)
        finally:
            self._busy = self.image.busy = False

    def _report(self, error: Exception) -> None:
        self.error, text = error, as_text(str(error) or type(error).__name__)
        color = "color:var(--jp-error-color1)"
        self.status.value = f'<b class="komlos-error" style="{color}">Error: {text}</b>'
        self.image.stale = True

    def say(self, remark: str) -> None:
        """Show plain text as the remark."""
        self.status.value = as_text(remark).replace("\n", "<br>")

    def picture(self) -> Figure:
        """The frame on show, as a matplotlib figure of its own, which you may change and save."""
        with styled(), quiet():
            figure = still(self.alt, self.painter.size, self.painter.layout)
            self.painter.draw_whole(figure, self.values())
        return figure

    def _repr_mimebundle_(self, **_: Any) -> Bundle:
        """The live view, and a picture that is seen wherever that view is not."""
        if self.error:
            png, alt = _stand_in(f"Error: {self.error}", self.painter.size), f"Error: {self.error}"
        else:
            with styled(), quiet():
                self.painter.paint(self.values(), SHARP)
            png, alt = canvas_png(self.painter.figure, 0), self.alt
        data, metadata = bundle(with_banner(png), alt)
        return {**self.widget._repr_mimebundle_(), **data}, metadata


def _play_button(control: Any) -> widgets.Play:
    """▶ for a slider. It keeps up with the slider's range, which other controls may change."""
    play = widgets.Play(show_repeat=False)  # it counts the slider's steps

    def count(value: float) -> int:
        return round((value - control.min) / control.step)

    def follow_range(_: Any = None) -> None:
        play.max, play.value = count(control.max), count(control.value)
        play.interval = round(min(LONGEST_STEP, LONGEST_PLAY / max(1, play.max)))

    follow_range()
    control.observe(follow_range, ["min", "max", "step"])
    both_ways = (lambda steps: control.min + steps * control.step), count
    widgets.link((play, "value"), (control, "value"), both_ways)
    return play


@styled()
def _stand_in(text: str, size: Any) -> bytes:
    """What stands in for a picture that could not be drawn."""
    figure = new_figure(size)
    figure.text(0.5, 0.5, textwrap.fill(text, 80), ha="center", va="center", parse_math=False)
    figure.set_dpi(DPI * SHARP)
    figure.canvas.draw()
    return canvas_png(figure)


def _key(values: Values) -> Hashable:
    """A setting that cannot be hashed matches no other."""
    key = tuple(values.values())
    try:
        hash(key)
    except TypeError:
        return object()
    return key
