"""A box to tick for each name, with a remark beside it. `checklist.js` is its other half."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets


class Checklist(anywidget.AnyWidget, widgets.SelectMultiple):
    """`value` holds the ticked options. `lines` has a (name, remark) for each option."""

    _esm = Path(__file__).with_name("checklist.js").read_text(encoding="utf-8")
    _css = Path(__file__).with_name("steps.css").read_text(encoding="utf-8")
    lines: Any = traitlets.List().tag(sync=True)
