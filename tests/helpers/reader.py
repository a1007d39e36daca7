"""What a reader does to a live figure, without a browser."""

from base64 import b64decode

import numpy as np


def shown(figure):
    """The PNG that a notebook would show."""
    return b64decode(figure._repr_mimebundle_()[0]["image/png"])


def touch(widget, kind, panel, x, y):
    """Send what the browser sends for the pointer at these data coordinates."""
    figure = widget.figure
    across, up = (figure.axes[panel].transData - figure.transFigure).transform((x, y))
    widget.image._handle_custom_msg({"kind": kind, "across": across, "up": up}, [])


def move(widget, **values):
    for name, value in values.items():
        widget.controls[name].value = value
        assert widget.error is None, (name, value, widget.error)
    return widget


def line(widget, label):
    (found,) = [x for axes in widget.figure.axes for x in axes.lines if x.get_label() == label]
    return np.asarray(found.get_ydata())
