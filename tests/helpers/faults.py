"""Faults that any live figure can have."""

import ipywidgets as widgets
from matplotlib.text import Text

from komlos_teaching.live.controls import role
from komlos_teaching.live.style import styled


def legends(figure):
    return [*figure.legends, *filter(None, (axes.get_legend() for axes in figure.axes))]


def labels(figure):
    """All the writing on show. An axis also holds ticks beyond its limits, which are not."""
    found = [*figure.texts, *(text for legend in legends(figure) for text in legend.texts)]
    insets = [inset for axes in figure.axes for inset in axes.child_axes]
    for axes in [*figure.axes, *insets]:
        found += [child for child in axes.get_children() if isinstance(child, Text)]
        for axis in (axes.xaxis, axes.yaxis) if axes.axison else ():
            low, high = sorted(axis.get_view_interval())
            found += [axis.label, axis.get_offset_text()]
            for tick in [*axis.get_major_ticks(), *axis.get_minor_ticks()]:
                if -1e-9 <= (tick.get_loc() - low) / (high - low) <= 1 + 1e-9:
                    found += [tick.label1, tick.label2]
    return [x for x in found if x.get_visible() and x.get_text()]


def cut_off(widget):
    """The labels that reach over the edge of the picture."""
    figure = widget.figure
    page = figure.bbox.padded(1)  # a letter has a little blank space around it
    boxes = {label: label.get_window_extent() for label in labels(figure)}
    return [
        label.get_text()
        for label, box in boxes.items()
        if (box.min < page.min).any() or (box.max > page.max).any()
    ]


def covered(widget):
    """The legends that the overlay paints on."""
    if widget.painter.plain or not widget.painter.replayed or not legends(widget.figure):
        return []
    widget.painter.paint(widget.values(), alone=True)
    ink, found = widget.painter.pixels()[::-1, :, 3], []
    for legend in legends(widget.figure):
        left, bottom, right, top = legend.get_window_extent().extents.astype(int)
        if ink[bottom:top, left:right].any():
            found.append(legend.texts[0].get_text())
    return found


def plays_to_the_end(widget):
    """Whether ▶ goes through the values of its slider, in a time that can be watched."""
    shown = [part for row in widget.widget.children for part in getattr(row, "children", ())]
    plays = [part for part in shown if isinstance(part, widgets.Play)]
    sliders = [control for control in widget.controls.values() if role(control).plays]
    for play, control in zip(plays, sliders, strict=True):
        if play.step != 1 or control.min + play.max * control.step != control.max:
            return False
        if play.interval * (control.max - control.min) / control.step > 8000:
            return False
    return True


def faults(widget):
    """What is wrong with the picture on show, in words."""
    with styled():
        found = [f"cut off: {label}" for label in cut_off(widget)]
        found += [f"covered: {name}" for name in covered(widget)]
    if not plays_to_the_end(widget):
        found.append("Play does not follow its slider")
    if widget.painter.plain:
        found.append("painted the slow way")
    return found
