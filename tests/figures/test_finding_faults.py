"""Each fault of `helpers/faults.py` is found in a figure that has it."""

import pytest
from helpers.faults import cut_off, faults

from komlos_teaching.live import lettering
from komlos_teaching.live.controls import menu, slider
from komlos_teaching.live.explorer import Explorer
from komlos_teaching.live.geometry import drag_point
from komlos_teaching.live.painter import panels


def growing(figure, k):
    """The numbers along y grow with k, and push the name of that axis outward."""
    (axes,) = panels(figure)
    axes.set(ylim=(0, 1), ylabel="up")
    axes.set_yticks([0, 1], ["0", str(10**k)])


def test_panels_make_room_for_longer_numbers_and_then_go_back():
    widget = Explorer(growing, "", k=slider("k", 0, 9, 0))
    first, pictures = widget.image.value, set()
    for before in (9, 1):  # a picture must not depend on those before it
        widget.set(k=before)
        assert faults(widget) == []
        widget.set(k=6)
        widget.refresh()
        pictures.add(widget.image.value)
    widget.set(k=0)
    widget.refresh()
    assert widget.image.value == first and len(pictures) == 1 and faults(widget) == []


def test_a_label_pushed_out_of_fixed_margins_is_found():
    widget = Explorer(growing, "", layout=None, k=slider("k", 0, 20, 0))
    assert faults(widget) == []
    widget.set(k=20)
    assert faults(widget) == ["cut off: up", f"cut off: {10**20}"]


WRITERS = {
    "title": lambda axes, words: axes.set_title(words),
    "text": lambda axes, words: axes.text(0.5, 0.5, words),
    "legend": lambda axes, words: axes.legend(axes.plot([], []), [words]),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_writing_that_an_overlay_makes_too_long_is_found(kind):
    def draw(figure):
        (axes,) = panels(figure)
        axes.set(xlim=(0, 1), ylim=(0, 1))
        return lambda length: WRITERS[kind](axes, "m" * length) and None

    widget = Explorer(draw, "", length=slider("length", 1, 90, 1, replay=True))
    assert cut_off(widget) == []
    widget.set(length=90)
    assert cut_off(widget) == ["m" * 90]


def test_a_line_across_a_legend_is_found():
    def draw(figure):
        (axes,) = panels(figure)
        axes.set_ylim(0, 100)
        axes.legend(axes.plot([], []), ["a curve"], loc="upper left")
        return lambda y: axes.axhline(y) and None

    widget = Explorer(draw, "", y=slider("y", 0, 100, 50, replay=True))
    assert faults(widget) == []
    widget.set(y=94)
    assert faults(widget) == ["covered: a curve"]


def test_the_slow_way_of_painting_is_found(monkeypatch):
    monkeypatch.setattr(lettering, "_rendered", None)
    assert faults(Explorer(growing, "", k=slider("k", 0, 9, 0))) == ["painted the slow way"]


def film():
    """As many frames as the menu says."""
    frame = slider("frame", 0, 1, 0, plays=True, top=lambda now: now["frames"])
    frames = menu("frames", [14, 0, 3, 700])
    return Explorer(lambda figure, frames: lambda frame: None, "", frame=frame, frames=frames)


def test_play_follows_the_range_of_its_slider_at_a_pace_that_can_be_watched():
    widget = film()
    for frames, interval in ((14, 500), (700, 10), (3, 500), (0, 500), (14, 500)):
        widget.set(frames=frames)
        widget.play.value = 10**6
        assert widget.values()["frame"] == frames and widget.play.interval == interval
    widget.controls["frame"].min, widget.controls["frame"].step = 4, 2
    assert faults(widget) == []


@pytest.mark.parametrize(("name", "wrong"), [("max", 1), ("step", 5), ("interval", 2000)])
def test_a_play_that_stops_short_or_crawls_is_found(name, wrong):
    widget = film()
    setattr(widget.play, name, wrong)
    assert faults(widget) == ["Play does not follow its slider"]


def test_the_remark_goes_below_a_picture_that_can_be_dragged():
    widget = Explorer(growing, "", k=slider("k", 0, 9, 0))
    assert widget.widget.children[1:] == (widget.status, widget.image)
    assert drag_point(widget, "k").widget.children[1:] == (widget.image, widget.status)
