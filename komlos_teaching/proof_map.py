"""The revision sheet's map of the proof, which notebooks 03 to 07 show too."""

from __future__ import annotations

from matplotlib.figure import Figure

from .live import geometry
from .live.still import still
from .live.style import ALIVE, CHOSEN, styled

# name: (notebook, place, text)
STOPS = {
    "sdp": (3, (0.95, 1.2), "03 · A solver\nchooses\neach step"),
    "value": (4, (4.2, 2), "04 · Most elements\ncan always move"),
    "held": (3, (4.2, -0.1), "03 · Big sets stay at 0, and\nsmall ones obey the rule"),
    "ends": (6, (8.2, 2), "06 · All elements\nfreeze in time"),
    "tail": (5, (7.9, -0.1), "05 · One set has\na Gaussian tail"),
    "sets": (6, (10.1, 1), "06 · All sets:\n√(t log n)"),
    "rows": (7, (12.6, 1), "07 · Real entries,\nby truncation:\n√(log n)"),
}
ROADS = "sdp value, sdp held, value ends, held tail, ends sets, tail sets, sets rows"


@styled()
def proof_map(here: int | None = None) -> Figure:
    """Marks the stops that the notebook with this number proves."""
    figure = still("The map of the proof: two roads lead from the SDP to the theorem.", (10.5, 2.9))
    axes = figure.subplots()
    axes.set(xlim=(0, 13.8), ylim=(-0.75, 2.9))
    axes.axis("off")
    boxes = {}
    for name, (notebook, (x, y), text) in STOPS.items():
        mine = notebook == here
        boxes[name] = geometry.box(axes, x, y, text, CHOSEN if mine else ALIVE, mine)
    for road in ROADS.split(", "):
        geometry.link(axes, *(boxes[name] for name in road.split()))
    for notebook, (x, y), text in STOPS.values():
        if notebook == here:
            above = y + 0.25 + 0.16 * len(text.splitlines())
            axes.text(x, above, "you are here", color=CHOSEN, ha="center", weight="bold", size=12)
            break
    return figure
