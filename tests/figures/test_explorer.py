"""What every live figure gets from `Explorer`: layers, a cache, touch, and honest errors."""

import asyncio
import gc
import io
import weakref

import ipywidgets as widgets
import matplotlib
import matplotlib.style
import numpy as np
import pytest
from helpers.reader import shown, touch
from PIL import Image

from komlos_teaching import nb00_playground, proof_map
from komlos_teaching.live import explorer
from komlos_teaching.live.controls import slider, switch
from komlos_teaching.live.explorer import Explorer
from komlos_teaching.live.painter import panels


@pytest.fixture
def dot():
    """A dot at (x, y) over a line of slope k; `calls` lists what was drawn."""
    calls = []

    def draw(figure, k):
        calls.append("still")
        _, axes = panels(figure, "AB")
        axes.plot([0, 1], [0, k])
        axes.set(xlim=(0, 1), ylim=(0, 9))

        def overlay(x, y):
            calls.append("overlay")
            axes.plot(x, y, "o")
            axes.set_title(f"at {x}")
            return f"y = {y}"

        return overlay

    x, y = slider("x", 0, 1, 0.5, 0.05, replay=True), slider("y", 0, 9, 1, replay=True)
    widget = Explorer(draw, "A dot.", k=slider("k", 1, 9, 1), x=x, y=y)
    widget.calls = calls
    calls.clear()
    return widget


def test_a_replay_repaints_only_the_overlay_and_leaves_no_trail(dot):
    for y in (2, 3, 4):
        dot.set(x=y / 10, y=y)
    assert dot.calls == ["overlay"] * 3 and dot.status.value == "y = 4"
    replayed = dot.image.value
    dot.refresh()
    assert "still" in dot.calls and dot.image.value == replayed
    assert len(dot.figure.axes[1].lines) == 2


def test_a_setting_already_seen_is_not_drawn_again_and_the_cache_is_bounded(dot, monkeypatch):
    monkeypatch.setattr(explorer, "CACHED_FRAMES", 3)
    first = dot.image.value
    dot.set(k=2)
    dot.set(k=1)
    assert dot.calls.count("still") == 1 and dot.image.value == first
    assert dot.figure.axes[1].lines[0].get_ydata()[1] == 1  # the figure catches up when asked for
    for k in range(2, 9):
        dot.set(k=k)
    assert len(dot.frames) == 3


def test_a_drag_arrives_in_data_coordinates_and_stays_in_its_panel(dot):
    def grab(press):
        if press.panel == 1 and press.nearest([(0.5, 1)]) == 0:
            return lambda now: {"x": now.x, "y": now.y}

    dot.on_touch(grab, drags=True)
    touch(dot, "press", 1, 0.9, 8)  # a miss
    touch(dot, "drag", 1, 0.2, 3)
    assert dot.values() == {"k": 1, "x": 0.5, "y": 1}
    touch(dot, "press", 1, 0.51, 1.1)
    touch(dot, "drag", 1, 0.29, 6.2)
    assert dot.values() == {"k": 1, "x": 0.3, "y": 6} and dot.calls == ["overlay"]
    touch(dot, "drag", 1, -0.7, 20)
    assert dot.values() == {"k": 1, "x": 0, "y": 9}


def test_a_click_flips_the_switch_under_it():
    spots = {f"s{i}": switch(str(i), spot=(0, i, i)) for i in range(2)}
    widget = Explorer(lambda figure, **_: panels(figure)[0].plot([0, 1]) and None, "", **spots)
    for place in (1, 0.5):
        touch(widget, "press", 0, place, place)
    assert widget.values() == {"s0": False, "s1": True}


def test_sharpening_and_the_saved_picture_have_twice_the_pixels(dot):
    def width(png):
        return Image.open(io.BytesIO(png)).width

    quick = width(dot.image.value)
    dot.image._handle_custom_msg({"kind": "sharpen", "scale": 2}, [])
    assert width(dot.image.value) == width(shown(dot.picture())) == 2 * quick
    assert dot._repr_mimebundle_()[1]["image/png"]["width"] == quick
    dot.set(y=5)
    assert width(dot.image.value) == quick


def test_an_error_is_shown_as_text_and_clears():
    def draw(figure, k):
        if k:
            raise RuntimeError("<b>broken</b>")

    widget = Explorer(draw, "", k=slider("k", 0, 1, 0))
    widget.set(k=1)
    assert "Error: &lt;b&gt;broken" in widget.status.value and not widget.image.busy
    assert widget.image.stale
    widget.set(k=0)
    assert not widget.status.value and widget.error is None and not widget.image.stale
    with pytest.raises(RuntimeError):
        Explorer(draw, "", k=slider("k", 0, 1, 1))


def test_plain_controls_and_plain_subplots_still_work():
    def draw(figure, count, names):
        figure.subplots(1, count)
        return " ".join(names)

    widget = Explorer(draw, "", count=widgets.IntSlider(1, min=1), names=widgets.TagsInput())
    widget.controls["count"].value, widget.controls["names"].value = 3, ["a", "b"]
    assert len(widget.figure.axes) == 3 and widget.status.value == "a b"


def test_running_a_cell_again_frees_the_old_figure_which_still_works():
    old = nb00_playground.clubs()
    figure, picture = weakref.ref(old.figure), old.image.value
    nb00_playground.clubs()
    gc.collect()
    assert figure() is None and not old.frames
    old.set(person_0=True)
    assert old.error is None and old.image.value != picture


def test_the_readers_style_does_not_reach_the_figures():
    plain = nb00_playground.clubs().image.value, shown(proof_map.proof_map())
    with matplotlib.style.context("dark_background"):
        assert (nb00_playground.clubs().image.value, shown(proof_map.proof_map())) == plain
        assert matplotlib.rcParams["text.color"] == "white"


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"y": 10}, "y cannot be 10 here. Give a number from 0 to 9, in steps of 1."),
        ({"y": 2.5}, "y cannot be 2.5"),
        ({"y": "2"}, "y cannot be '2'"),
        ({"x": 0.29}, "in steps of 0.05"),
        ({"x": np.nan}, "x cannot be nan"),
        ({"z": 1}, "no control 'z'; use k, x, y"),
    ],
)
def test_a_value_that_cannot_be_shown_is_refused_and_nothing_moves(dot, values, words):
    with pytest.raises(ValueError, match=words):
        dot.set(k=5, **values)
    assert dot.values() == {"k": 1, "x": 0.5, "y": 1} and not dot.calls
    dot.set(x=0.1 + 0.2, y=np.int64(4), k=2.0)
    assert dot.values() == {"k": 2, "x": 0.3, "y": 4}


def test_a_slider_does_not_start_at_another_value_than_it_was_given():
    with pytest.raises(ValueError, match="k cannot be 20"):
        slider("k", 1, 9, 20)
    widget = Explorer(lambda figure, k: None, "", k=widgets.BoundedIntText(1, max=9))
    with pytest.raises(ValueError, match="k cannot be 20 here. The nearest is 9"):
        widget.set(k=20)
    assert widget.values() == {"k": 1}


def test_an_idle_kernel_draws_the_next_frame_of_a_replay_ahead():
    drawn = []
    widget = Explorer(lambda _: lambda k: drawn.append(k), "", k=slider("k", 0, 9, 0, replay=True))

    async def play():
        for k in (2, 4, 6, 5):
            widget.controls["k"].value = k
            await asyncio.sleep(0.05)

    drawn.clear()
    asyncio.run(play())
    assert drawn == [2, 4, 6, 8, 5] and widget.values() == {"k": 5}
