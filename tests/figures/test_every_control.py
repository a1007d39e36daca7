"""Drive every widget to the ends of each control, and look at what is plotted."""

import io
import itertools
import random

import ipywidgets as widgets
import numpy as np
import pytest
from helpers.faults import faults
from helpers.reader import move
from PIL import Image

from komlos_teaching.live.controls import choices
from tools.frames import explorers
from tools.notebooks import NOTEBOOKS


def plotted(widget):
    """Every number drawn, without titles or axis labels."""
    parts = [getattr(widget, "coloring", [])]  # two methods may tie on every set
    for axes in widget.figure.axes:
        parts += [line.get_xydata() for line in axes.lines]
        parts += [patch.get_extents().get_points() for patch in axes.patches]
        parts += [path.vertices for group in axes.collections for path in group.get_paths()]
        parts += [np.frombuffer(text.get_text().encode(), np.uint8) for text in axes.texts]
    return np.nan_to_num(np.concatenate([np.ravel(part) for part in parts])).tobytes()


def pixels(widget):
    return np.asarray(Image.open(io.BytesIO(widget.image.value)).convert("L"), int)


def ends(control):
    if isinstance(control, widgets.FileUpload):
        return []
    values = [value for _, value in choices(control)]
    if control.description.startswith("turn"):  # its two ends are the same angle
        return [-90, 90]
    if isinstance(control, widgets.SelectMultiple):
        return [values[:1], values]
    return values if isinstance(control, widgets.Dropdown) else [values[0], values[-1]]


def try_each_control(widget):
    """Each must change the data, and neither end may have a fault."""
    first = pixels(widget)
    for name, control in widget.controls.items():
        start, values, seen = control.value, ends(control), set()
        for value in values:
            seen.add(plotted(move(widget, **{name: value})))
            assert faults(widget) == [], widget.values()
        assert len(seen) == len(values), (widget.alt, name)
        move(widget, **{name: start})
    widget.refresh()  # panels that are reused must keep nothing from the pictures before
    assert np.abs(pixels(widget) - first).max() < 20, widget.alt  # less would be smoothing
    data, _ = widget._repr_mimebundle_()
    assert data.keys() == {"image/png", "text/plain", "application/vnd.jupyter.widget-view+json"}


@pytest.mark.long
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_control_of_a_notebooks_figures_works(path):
    for widget in explorers(path).values():
        try_each_control(widget)


def corners(controls, most):
    """Each way to put all these controls at an end, or a seeded sample of `most` such ways."""
    controls = {name: control for name, control in controls.items() if ends(control)}
    ways = list(itertools.product(*(range(len(ends(control))) for control in controls.values())))
    for way in ways if len(ways) <= most else random.Random(0).sample(ways, most):
        yield dict(zip(controls, way, strict=True))


def go_to(widget, corner):
    def values(names):
        return {name: ends(widget.controls[name])[corner[name]] for name in names}

    try:
        widget.set(**values(corner))
    except ValueError:  # one control's end depends on another, so take them in turn
        for name in corner:
            widget.set(**values([name]))


@pytest.mark.long
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_no_corner_of_a_notebooks_figures_has_a_fault(path):
    for widget in explorers(path).values():
        still, moving = widget.painter.split(widget.controls)
        for setting in corners(still, 32):
            go_to(widget, setting)
            for replay in corners(moving, 8 if still else 64):
                go_to(widget, replay)
                assert widget.error is None and faults(widget) == [], (widget.alt, widget.values())
