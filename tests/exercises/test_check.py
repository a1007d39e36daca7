"""`check` on a lecturer's own exercise."""

import importlib
import math
import re
import statistics
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import komlos_lib as kl
from komlos_teaching import Exercise, check, checked


def test_importing_check_loads_no_figure():
    script = "import sys; from komlos_teaching import Exercise, check; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"matplotlib", "ipywidgets", "pandas"} & set(loaded)


def sorted_in_place(x, reverse=False):
    x.sort()
    return x


ON_A_SYSTEM = Exercise(
    lambda s: s.t, draw=lambda rng, n: kl.SetSystem(rng.integers(2, size=(4, n)))
)


@pytest.mark.parametrize(
    ("exercise", "right", "wrong"),
    [
        (Exercise(42), 42.0, 41),
        (Exercise(0), 0.1 + 0.2 - 0.3, 0.001),
        (Exercise(-1e-9), -1e-9, 0),
        (Exercise(True), True, False),
        (Exercise([1 / 3, 0]), [0.33, 0], [0.33, 0, 0]),
        (Exercise(np.sum, draw=lambda rng, n: rng.random(n)), sum, max),
        (Exercise(sorted_in_place, draw=lambda rng, n: (rng.random(n),)), sorted, lambda x: x),
        (Exercise(len, cases=[([[1], [2, 3]],)]), len, lambda sets: 3),
        (ON_A_SYSTEM, lambda s: s.matrix.sum(axis=0).max(), lambda s: s.sizes.max()),
    ],
)
def test_an_exercise_needs_only_its_answer(exercise, right, wrong):
    assert repr(check(exercise, right)) == "✓ Correct."
    assert check(exercise, wrong).status == "wrong" and "hint" not in repr(check(exercise, wrong))
    assert check(exercise, ...).status == "unanswered" and checked(exercise, ...) is exercise.answer


@pytest.mark.parametrize(
    ("exercise", "words"),
    [
        (Exercise(abs), "give cases or draw"),
        (Exercise("b"), "own answer"),
        (Exercise(lambda x: x / 0, cases=[(1,)]), "own answer"),
        (Exercise(1, slips=[2]), "pairs"),
        (42, "give an Exercise"),
    ],
)
def test_a_lecturers_fault_is_not_blamed_on_the_student(exercise, words):
    with pytest.raises(ValueError, match=words):
        check(exercise, 1)


def tail(h):
    return math.exp(-h * h / 2)


def from_h(least):
    return Exercise(tail, draw=lambda rng, size: least + rng.random())


def centred_sum(x):
    return (x - x.mean()).sum()


@pytest.mark.parametrize(
    ("exercise", "right", "wrong"),
    [
        (from_h(6), lambda h: math.e ** (-h * h / 2), lambda h: 0),
        (from_h(20), lambda h: math.e ** (-h * h / 2), lambda h: 2 * tail(h)),
        (Exercise(np.std, cases=[[1, 2], [0.1] * 3]), statistics.pstdev, np.var),
        (Exercise(centred_sum, draw=lambda rng, n: rng.random(n)), lambda x: 0, lambda x: 1e-5),
        (Exercise(lambda n: 2**n, cases=[40]), lambda n: 2.0**n, lambda n: 2.0**n - 1),
        (
            Exercise(math.factorial, cases=[25]),
            lambda n: math.gamma(n + 1),
            lambda n: math.perm(n) + 1,
        ),
        (Exercise(2**30), 2.0**30, 2**30 - 1),
        (Exercise(1e9), 1e9 - 1e-6, 10**9 + 1),
        (Exercise(10**30), 1e30, 10**30 + 1),
        (Exercise([2**30, 0.5]), [2**30, 0.5], [2**30 + 1, 0.5]),
        (Exercise(1000, tolerance=0.05), 1040, 1060),
        (Exercise([1, 1e-17]), [1, 0], [1, 1e-9]),
        (Exercise(1e-20), 1e-10 * 1e-10, 0),
        (Exercise(0.125), 0.13, 0.1),
        (Exercise(0.125), 0.12, 0.14),
        (Exercise(1.2345678), 1.23457, 1.23458),
    ],
)
def test_closeness_goes_by_the_size_of_the_right_answers(exercise, right, wrong):
    assert check(exercise, right).status == "correct" and check(exercise, wrong).status == "wrong"


def test_a_listed_slip_does_not_pass_for_a_rounding():
    assert check(Exercise(1.04, slips=[(1, "Too low.")]), 1).status == "slip"
    assert check(Exercise(1.04, slips=[(1.03, "Too low.")]), 1.0).status == "correct"
    assert check(Exercise(100, slips=[(95, "")], tolerance=0.1), 95).status == "slip"


def test_tiny_results_are_shown_and_are_told_from_a_slip():
    exercise = replace(from_h(20), slips=[(lambda h: tail(h) ** 2, "Halve the exponent.")])
    verdict = check(exercise, lambda h: 0.5 * tail(h))
    assert verdict.status == "wrong" and re.search(
        r"The right result: [\d.]+e-\d\d", verdict.message
    )
    assert check(exercise, lambda h: math.exp(-h * h)).message.startswith("Halve")


def test_a_tiny_answer_is_not_zero_and_a_half_is_not_whole():
    gaussian = Exercise(lambda L: math.exp(-L * L / 2), cases=tuple((L,) for L in range(11)))
    for last in (6, 9):
        assert check(gaussian, lambda L, last=last: (last >= L) * tail(L)).status == "wrong"
    assert check(gaussian, lambda L: math.exp(-L / 2) ** L).status == "correct"
    assert check(Exercise([1, 1e-13]), [1, 0]).status == "wrong"
    assert check(Exercise([1, math.cos(math.pi / 2)]), [1, 0]).status == "correct"
    assert [check(Exercise(12.5), guess).status for guess in (12, 13)] == ["wrong"] * 2


def test_a_file_of_exercises_that_is_rewritten_is_followed(tmp_path, monkeypatch):
    def write(**answers):
        lines = [f"{name} = Exercise({answer})" for name, answer in answers.items()]
        (tmp_path / "sheet.py").write_text(
            "\n".join([f"from {Exercise.__module__} import *", *lines])
        )

    write(size=18, other=1)
    monkeypatch.syspath_prepend(tmp_path)
    sheet = importlib.import_module("sheet")
    for right, wrong in ((18, 24), (24, 18), (30, 24)):
        write(size=right, other=1)
        assert [check(sheet.size, x).status for x in (right, wrong)] == ["correct", "wrong"]
    write(size=30)
    with pytest.raises(ValueError, match="sheet.py has changed"):
        check(sheet.other, 1)
