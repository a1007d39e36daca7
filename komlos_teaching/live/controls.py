"""The sliders, menus and switches of a live figure, and the part that each one plays."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import ipywidgets as widgets

SLIDERS = (widgets.IntSlider, widgets.FloatSlider, widgets.SelectionSlider)


@dataclass(frozen=True)
class Role:
    """Every function below takes these as keywords.

    Attributes:
        replay: it only moves things over a finished picture, so it follows the pointer.
        plays: it replays, and has a play button.
        folded: it is out of sight until the reader asks for more.
        book: its values in the book and the slides; by default all of them.
        top: its largest value, as a function of all the controls' values.
        spot: for a switch, the (panel, x, y) at which a click on the picture flips it.
        stretches: the (least, most) between which it makes room for a number that is set in code.
    """

    replay: bool = False
    plays: bool = False
    folded: bool = False
    book: Sequence[Any] | None = None
    top: Callable[[dict[str, Any]], int] | None = None
    spot: tuple[int, float, float] | None = None
    stretches: tuple[float, float] | None = None


def role(control: Any) -> Role:
    """A plain ipywidgets control has the default role."""
    return getattr(control, "role", Role())


def replays(control: Any) -> bool:
    """Whether its value goes to the overlay, and not to the drawing function."""
    return role(control).replay or role(control).plays


def choices(control: Any) -> list[tuple[str, Any]]:
    """Each value that a control can take, after its label."""
    if isinstance(control, widgets.ToggleButton):
        return [("off", False), ("on", True)]
    if hasattr(control, "options"):
        options = control.options
        pairs = options.items() if isinstance(options, dict) else options
        return [pair if isinstance(pair, tuple) else (str(pair), pair) for pair in pairs]
    count = round((control.max - control.min) / control.step)
    values = [round(control.min + i * control.step, 9) for i in range(count + 1)]
    return [(f"{value:g}", value) for value in values]


def nearest(control: Any, value: Any) -> Any:
    """The slider's step that is nearest to a number. Anything else is returned as it is."""
    if not isinstance(control, SLIDERS) or not _is_number(value):
        return value
    if isinstance(control, widgets.SelectionSlider):
        steps = [step for _, step in choices(control) if _is_number(step)]
        return min(steps, key=lambda step: abs(step - value), default=value)
    value = min(max(value, control.min), control.max)
    if isinstance(value, Integral) and control.step == 1:  # a seed may be too long for a float
        return int(value)
    count = round((value - control.min) / control.step)
    return min(round(control.min + count * control.step, 9), control.max)


def put(control: Any, value: Any, name: str) -> None:
    """Give the control just this value, or say which values it takes."""
    if _is_number(value) and not _is_same(nearest(control, value), value):
        _stretch(control, value)
    step = nearest(control, value)
    if isinstance(control, widgets.SelectionSlider | widgets.Dropdown):
        offered = [choice for _, choice in choices(control)]
        fits = _is_same(step, value) and step in offered
        listed = [repr(choice) if isinstance(choice, str) else str(choice) for choice in offered]
        advice = f"one of {', '.join(listed[:20])}{', …' if listed[20:] else ''}"
    elif isinstance(control, SLIDERS):
        fits = _is_number(value) and _is_same(step, value)
        advice = f"a number from {control.min:g} to {control.max:g}, in steps of {control.step:g}"
    else:
        fits, advice = True, ""
    if not fits:
        raise ValueError(f"{name} cannot be {value!r} here. Give {advice}.")
    control.value = step
    if _is_number(step) and control.value != step:  # another kind of control has cut it to size
        raise ValueError(f"{name} cannot be {value!r} here. The nearest is {control.value!r}.")


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and math.isfinite(value)


def _is_same(step: Any, value: Any) -> bool:
    """0.1 + 0.2 is 0.3."""
    if isinstance(value, Integral) or not _is_number(value):
        return step is value or step == value
    return math.isclose(step, value, rel_tol=1e-12, abs_tol=1e-16)


def _stretch(control: Any, value: float) -> None:
    reach = role(control).stretches
    if reach is None or not reach[0] <= value <= reach[1]:
        return
    if isinstance(control, widgets.IntSlider):
        control.max = max(control.max, int(value))
        return
    numbered = [pair for pair in choices(control) if _is_number(pair[1])]
    named = [pair for pair in choices(control) if not _is_number(pair[1])]
    numbered = sorted([*numbered, (f"{value:.6g}", value)], key=lambda pair: pair[1])
    control.options = (*numbered, *named)


def _make(kind: Any, label: str, part: dict[str, Any], value: Any = None, **options: Any) -> Any:
    layout = widgets.Layout(flex="1 1 250px", max_width="340px", margin="1px 14px 1px 0")
    options = {"layout": layout, "style": {"description_width": "initial"}, **options}
    control = kind(description=label, **options)
    control.role = Role(**part)
    if value is not None:
        put(control, value, label)
    if hasattr(control, "continuous_update"):  # the browser sends a value only when Python is idle
        control.continuous_update = replays(control)
    return control.add_class("komlos-replay") if replays(control) else control


def slider(label: str, low: float, high: float, value: float, step: float = 1, **part: Any) -> Any:
    """From `low` to `high`. It gives whole numbers if all four of these are, and else decimals."""
    whole = all(isinstance(number, Integral) for number in (low, high, value, step))
    if step <= 0 or 0 < high - low < step:
        raise ValueError(f"A slider from {low} to {high} cannot have the step {step}.")
    decimals = len(f"{step:f}".rstrip("0").partition(".")[2])
    kind, digits = (widgets.IntSlider, "d") if whole else (widgets.FloatSlider, f".{decimals}f")
    return _make(kind, label, part, value, min=low, max=high, step=step, readout_format=digits)


def notches(label: str, values: Sequence[float], value: float, digits: int = 6, **part: Any) -> Any:
    """One of a list of numbers, evenly spaced on the track."""
    labelled = [(f"{v:.{digits}g}", v) for v in values]
    return _make(widgets.SelectionSlider, label, part, options=labelled, value=value)


def menu(label: str, options: Any, **part: Any) -> Any:
    """One of a list; the first by default."""
    return _make(widgets.Dropdown, label, part, options=options)


def switch(label: str, value: bool = False, **part: Any) -> Any:
    """On or off."""
    return _make(widgets.ToggleButton, label, part, value=value, layout={"width": "auto"}, style={})


def seed_slider(**part: Any) -> Any:
    """Every widget opens on seed 0."""
    return slider("seed", 0, 50, 0, **{"book": (0, 1, 2), "stretches": (0, math.inf), **part})


def gamma_slider(value: float = 0.05, **part: Any) -> Any:
    """The step size."""
    values = [0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7, 1.0]
    return notches("step γ", values, value, **{"stretches": (0.01, 1), **part})


def set_slider(count: Callable[[dict[str, Any]], int], **part: Any) -> Any:
    """Which set to follow, of as many as `count(values of all controls)`."""
    return slider("follow set", 0, 1, 0, top=lambda values: count(values) - 1, **part)
