"""Arrows, circles and solids, and the controls that let a reader drag them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from .controls import slider
from .explorer import Explorer
from .screen import Touch
from .style import ALIVE, BOUND

_ANGLES = np.linspace(0, 2 * np.pi, 91)
UNIT_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def plane(axes: Axes, reach: float, ticks: Any = (-1, 0, 1), **labels: Any) -> None:
    """Square axes around the origin."""
    axes.set(aspect="equal", xlim=(-reach, reach), ylim=(-reach, reach), **labels)
    axes.set(xticks=ticks, yticks=ticks)


def circle(axes: Axes, radius: float, color: str = BOUND, line: str = "--") -> None:
    """Around the origin."""
    axes.plot(*(radius * UNIT_CIRCLE).T, line, color=color, linewidth=1.4)


def arrows(axes: Axes, ends: Any, colors: Any, starts: Any = 0.0, width: float = 2.4) -> None:
    """Many arrows as one artist. The axes must be square."""
    ends = np.atleast_2d(ends).astype(float)
    starts = np.broadcast_to(starts, ends.shape)
    lengths = np.linalg.norm(ends - starts, axis=1, keepdims=True)
    head = np.minimum(0.035 * np.ptp(axes.get_xlim()), lengths / 2)
    back = (starts - ends) / np.maximum(lengths, 1e-12) * head
    side = back[:, ::-1] * [-0.45, 0.45]
    strokes = np.stack([starts, ends, ends + back + side, ends, ends + back - side], axis=1)
    lines = LineCollection(list(strokes), colors=colors, linewidths=width, zorder=3)
    axes.add_collection(lines, autolim=False)


def disc(axes: Axes, title: str) -> None:
    """Empty axes for arrows of length at most 1."""
    plane(axes, 1.3, title=title)
    circle(axes, 1, ALIVE, ":")


def name_tips(axes: Axes, tips: np.ndarray, names: Any) -> None:
    """A name just beyond each arrow. Arrows that lie close together share one label."""
    gap = 0.06 * np.ptp(axes.get_xlim())
    beyond = tips + gap * tips / np.linalg.norm(tips, axis=1, keepdims=True).clip(min=1e-9)
    labels: dict[int, list[str]] = {}
    for i, name in enumerate(names):
        near = (j for j in labels if np.linalg.norm(beyond[i] - beyond[j]) < 1.2 * gap)
        labels.setdefault(next(near, i), []).append(str(name))
    for i, shared in labels.items():
        axes.text(beyond[i, 0], beyond[i, 1], ",".join(shared), ha="center", va="center")


def polar(degrees: Any, lengths: Any = 1.0) -> np.ndarray:
    """One vector in the plane for each angle."""
    angles = np.radians(degrees)
    return np.column_stack([lengths * np.cos(angles), lengths * np.sin(angles)])


class Dials:
    """Arrows in the unit disc of panel 0. Each has a slider for its turn and one for its length.

    `home(values of the controls)` gives the arrows' angles before any turn. In the book only the
    arrows in `in_book` can be turned.
    """

    def __init__(
        self, count: int, home: Callable[[dict[str, Any]], Any], in_book: tuple[int, ...] = (0,)
    ) -> None:
        self.count, self.home = count, home
        self.controls: dict[str, Any] = {}
        for i in range(count):
            turns = range(-180, 180, 15 * len(in_book)) if i in in_book else [0]
            part: Any = {"replay": True, "folded": True}
            self.controls[f"turn_{i}"] = slider(f"turn {i}", -180, 180, 0, 3, book=turns, **part)
            self.controls[f"length_{i}"] = slider(f"length {i}", 0, 1, 1, 0.05, book=[1], **part)

    def vectors(self, values: dict[str, Any]) -> np.ndarray:
        """One arrow a line."""
        turns, lengths = (
            np.array([values[f"{name}_{i}"] for i in range(self.count)])
            for name in ("turn", "length")
        )
        return polar(self.home(values) + turns, lengths)

    def attach(self, explorer: Explorer) -> Explorer:
        """A press takes hold of the nearest tip."""

        def grab(press: Touch) -> Any:
            values = explorer.values()
            i = np.linalg.norm(self.vectors(values) - (press.x, press.y), axis=1).argmin()

            def follow(now: Touch) -> dict[str, float]:
                turn = np.degrees(np.arctan2(now.y, now.x)) - self.home(values)[i]
                return {f"turn_{i}": (turn + 180) % 360 - 180, f"length_{i}": np.hypot(*now[1:3])}

            return follow if press.panel == 0 else None

        return explorer.on_touch(grab, drags=True)


def drag_point(explorer: Explorer, across: str, up: str | None = None) -> Explorer:
    """Dragging in panel 0 sets these controls to the pointer's coordinates."""

    def follow(now: Touch) -> dict[str, float]:
        return {across: now.x, up: now.y} if up else {across: now.x}

    return explorer.on_touch(lambda press: follow if press.panel == 0 else None, drags=True)


def seen_from(points: Any, turn: float, tilt: float) -> np.ndarray:
    """Points of space, as they look from this direction. The third coordinate points up."""
    (cos, sin), (level, rise) = polar([turn, tilt])
    return np.asarray(points) @ np.array([[-sin, cos, 0], [-cos * rise, -sin * rise, level]]).T


def strokes(axes: Axes, lines: Any, color: Any = ALIVE, width: float = 1, **style: Any) -> None:
    """Many broken lines as one artist."""
    collection = LineCollection(list(lines), colors=color, linewidths=width, **style)
    axes.add_collection(collection, autolim=False)


def box(axes: Axes, x: float, y: float, text: str, color: str = ALIVE, bold: bool = False) -> Any:
    """A node of a diagram."""
    frame = {"boxstyle": "round,pad=0.45", "fc": "white", "ec": color, "lw": 3.5 if bold else 1.3}
    return axes.text(x, y, text, ha="center", va="center", size=12, bbox=frame, zorder=3)


def link(axes: Axes, start: Any, end: Any, label: str = "") -> None:
    """An arrow from one `box` to another."""
    ends = {"patchA": start.get_bbox_patch(), "patchB": end.get_bbox_patch(), "shrinkB": 3}
    style = {"arrowstyle": "-|>", "color": ALIVE, "lw": 1.4, **ends}
    axes.annotate("", end.get_position(), start.get_position(), arrowprops=style, zorder=4)
    if label:
        x, y = np.mean([start.get_position(), end.get_position()], axis=0)
        paper = {"fc": "white", "ec": "none", "pad": 1}
        axes.text(x, y, label, ha="center", va="center", size=12, bbox=paper, zorder=5)
