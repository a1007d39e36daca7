"""The playground, on our sets and on the reader's."""

import re

import matplotlib
import numpy as np
import pytest
from helpers.clubs import CLUBS
from helpers.reader import move, touch
from scipy import sparse

import komlos_lib as kl
from komlos_teaching import playground
from komlos_teaching.live.five_panels import BIG_SETS, ENERGY, SMALL_SETS


def followed(widget, panel):
    last = -2 if panel == ENERGY else -1  # there, the budget's line comes after it
    return widget.figure.axes[panel].lines[last].get_ydata()


def test_playground_plots_the_walk_in_its_units_and_replays_without_rerunning():
    widget = move(playground(), n=64, t=2, chosen=5)
    walk = widget.walk
    assert np.array_equal(walk.x, kl.color(kl.instances.random_sets(64, 2, 0), seed=0).x)
    assert followed(widget, SMALL_SETS) == pytest.approx(walk.trace.discrepancy[:, 5] / 2**0.5)
    assert followed(widget, ENERGY) == pytest.approx(walk.trace.rise[:, 5] / 12)
    assert widget.figure.axes[4].lines[-1].get_ydata().max() == walk.discrepancy
    titles = [move(widget, time=p).figure.axes[2].get_title() for p in (0, 100)]
    assert titles == ["0 of 64 elements frozen", "64 of 64 elements frozen"]
    assert widget.walk is walk


def test_playing_shows_no_trajectory_ahead_of_its_time():
    widget = move(playground(), time=50)
    (left, bottom), (right, top) = widget.figure.axes[SMALL_SETS].bbox.get_points().astype(int)
    inside = widget.painter.pixels()[::-1][bottom + 4 : top, left + 4 : right, :3]
    half = inside.shape[1] // 2
    assert (inside[:, :half] < 255).any() and (inside[:, half + 3 :] == 255).all()


def test_playground_says_when_it_is_a_random_coloring():
    widget = playground()
    assert "random coloring" not in widget.status.value
    assert "random coloring" in move(widget, n=16).status.value


def test_the_papers_gamma_is_a_last_notch_at_small_sizes_only():
    widget = move(playground(n=32), gamma="paper")
    assert widget.controls["gamma"].options[-1][0] == "paper" and "leaps" in widget.status.value
    assert widget.walk.gamma == widget.system.paper_gamma
    assert move(widget, n=192).walk.gamma == widget.controls["gamma"].value == 0.01
    assert "paper" not in dict(widget.controls["gamma"].options)
    assert "too slow above 128 elements, so γ is 0.01" in widget.status.value
    assert move(widget, gamma=0.2, n=16, hold=0.3).walk.hold == 0.3 and widget.walk.gamma == 0.2
    assert "random coloring" not in widget.status.value


def test_a_click_follows_the_trajectory_under_it():
    widget = playground()
    trace = widget.walk.trace
    k = np.searchsorted(trace.time, 1)
    highest = np.where(trace.big[0], -np.inf, trace.discrepancy[k]).argmax()
    touch(
        widget,
        "press",
        SMALL_SETS,
        trace.time[k] ** 0.5,
        trace.discrepancy[k, highest] / 3**0.5,
    )
    assert widget.values()["chosen"] == highest != 0


def test_one_system_has_no_sliders_for_n_and_t_and_its_sets_have_names():
    widget = playground(system=CLUBS)
    assert not {"n", "t", "family"} & set(widget.controls) and widget.system is CLUBS
    assert [name for name, _ in widget.controls["chosen"].options] == CLUBS.row_names
    widget.set(chosen=1, seed=2)
    assert np.array_equal(widget.walk.x, kl.color(CLUBS, seed=2).x) and not widget.painter.plain
    assert [text.get_text() for text in widget.figure.axes[ENERGY].texts] == ["<b>$\\x{$"]
    worst = CLUBS.row_names[abs(CLUBS.imbalance(widget.walk.coloring)).argmax()]
    assert worst[-3:] in re.sub("</?span>", "", widget.status.value)
    assert "<b>" not in widget.status.value
    assert "No set is big" in playground(system=kl.instances.fano()).status.value


@pytest.mark.parametrize("store", [np.array, sparse.csr_array])
def test_a_real_matrix_is_drawn_in_its_own_units(store):
    widget = playground(system=kl.VectorSystem(store([np.full(40, 0.9), np.full(40, 0.2)])))
    trace, axes = widget.walk.trace, widget.figure.axes
    released = ~trace.big[:, 0]
    assert axes[BIG_SETS].lines[-1].get_ydata() == pytest.approx(trace.discrepancy[released, 0])
    assert axes[ENERGY].lines[-2].get_ydata() == pytest.approx(trace.rise[released, 0] / 6)
    assert "1 of 2 rows start big" in widget.status.value
    assert "paper" not in dict(widget.controls["gamma"].options)


def test_a_function_gets_all_three_sliders_and_may_fail_for_some_values():
    calls = []

    def intervals(n, t, seed):
        calls.append((n, t, seed))
        return kl.SetSystem.from_sets([range(k, n) for k in range(6 // (4 - t))])

    widget = playground(system=intervals, n=16, t=4)
    assert "t = 4 and seed = 0, raised ZeroDivisionError" in widget.status.value
    assert "ZeroDivisionError" in widget._repr_mimebundle_()[0]["text/plain"] and widget.image.value
    widget.set(t=3)
    widget.set(chosen=5, time=40)
    widget.set(n=24, t=2, seed=7)
    assert calls == [(16, 4, 0), (16, 3, 0), (24, 2, 7)] and widget.error is None
    assert (widget.system.n, widget.controls["chosen"].value) == (24, 0)


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (kl.SetSystem.from_sets([range(1025)]), "1,025 elements"),
        (kl.SetSystem(np.ones((2049, 2))), "2,049 rows"),
        (kl.SetSystem(np.zeros((0, 5))), "is empty"),
        (kl.VectorSystem(np.zeros((2, 5))), "is empty"),
        (kl.SetSystem([[1]]), "two elements"),
        ([[0, 1]], "Wrap sets in SetSystem"),
        (lambda n, t, seed: [[0, 1]], "returned list"),
    ],
)
def test_what_cannot_be_drawn_gets_a_message_in_the_figure(system, words):
    widget = playground(system=system)
    assert words in widget.status.value and "image/png" in widget._repr_mimebundle_()[0]


def test_a_saved_picture_follows_the_settings_for_fonts(tmp_path):
    widget, path = playground(system=CLUBS), tmp_path / "a.pdf"
    with matplotlib.rc_context(
        {"pdf.fonttype": 42, "font.family": "serif", "svg.fonttype": "none"}
    ):
        widget.picture().savefig(path)
        widget.picture().savefig(tmp_path / "a.svg")
    assert b"/Type3" not in path.read_bytes() and b"DejaVuSerif" in path.read_bytes()
    assert ">Energy gained while small</text>" in (tmp_path / "a.svg").read_text("utf-8")
    widget.picture().savefig(path)
    assert b"/Type3" in path.read_bytes() and b"DejaVuSerif" not in path.read_bytes()


@pytest.mark.parametrize(
    "asked",
    [
        {"seed": 123},
        {"seed": 2**62 + 1},
        {"gamma": 0.04},
        {"gamma": 1e-6},
        {"gamma": "paper"},
        {"t": 20},
        {"n": 17},
    ],
    ids=str,
)
def test_what_is_asked_for_is_what_is_shown(asked):
    settings = {"n": 16, "t": 2, "gamma": 0.2, "seed": 0}
    moved = playground(**settings)
    moved.set(**asked)
    settings |= asked
    for widget in (moved, playground(**settings)):
        walk = widget.walk
        gamma = "paper" if walk.gamma == walk.system.paper_gamma else walk.gamma
        shown = {"n": walk.system.n, "t": walk.system.t, "gamma": gamma, "seed": walk.seed}
        assert shown == settings and widget.error is None


def test_a_set_may_be_chosen_together_with_the_size_that_has_it():
    widget = playground(n=16)
    with pytest.raises(ValueError, match="chosen cannot be 15"):
        widget.set(chosen=15)
    widget.set(chosen=15, n=128)
    with pytest.raises(ValueError, match="chosen cannot be 15"):
        widget.set(chosen=15, n=16)
    assert (widget.values()["chosen"], widget.system.n) == (15, 128)


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        ({"n": 256, "gamma": "paper"}, "too slow above 128 elements. Give a number"),
        ({"gamma": 2}, r"a number in \(0, 1\]"),
        ({"t": 0}, "t must be a whole number"),
        ({"n": 2.5}, "n must be a whole number"),
        ({"seed": -1}, "seed must be"),
    ],
)
def test_what_cannot_be_shown_is_refused(asked, words):
    with pytest.raises(ValueError, match=words):
        playground(**asked)


def test_the_system_may_come_first_and_ours_have_the_same_limit():
    widget = playground(CLUBS)
    assert widget.system is CLUBS and "not used" not in widget.status.value
    assert "its own n and t" in playground(CLUBS, n=64).status.value
    assert "1,025 elements" in playground(n=1025).status.value


def test_a_followed_set_keeps_its_name_and_long_names_stay_apart():
    question = "Which of these statements describes you best, on the whole? = "

    def answers(n, t, seed):
        named = {f"round {k}": range(k, n) for k in range(t)}
        return kl.SetSystem.from_sets(named | {question + "Yes": [0], question + "No": [1]})

    widget = playground(answers, n=16)
    widget.set(chosen=3)
    move(widget, t=5)
    assert widget.system.row_names[widget.values()["chosen"]] == question + "Yes"
    assert widget.controls["chosen"].label.endswith("= Yes")
    assert widget.figure.axes[ENERGY].texts[0].get_text().endswith("= Yes")
