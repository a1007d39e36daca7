"""A loop that never ends is stopped, and a right answer never is."""

import functools
import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from komlos_teaching import Exercise, check
from komlos_teaching.exercises import trial


def spin(d):
    while d > 0:
        d * 2


def retry(d):
    while True:
        try:
            try:
                spin(d)
            except:  # noqa: E722
                continue
        except BaseException:
            pass


def give_up(d):
    try:
        spin(d)
    except:  # noqa: E722
        return 2**0.5


class Spinner:
    def __call__(self, d):
        spin(d)


ONE_LINE = {}
exec("def loop(d):\n    while True: pass", ONE_LINE)
ENDLESS = {
    "one line": ONE_LINE["loop"],
    "cached": functools.cache(spin),
    "vectorized": np.vectorize(spin),
    "partial": functools.partial(spin),
    "an object": Spinner(),
    "a generator": lambda d: sum(1 for _ in itertools.count()),
    "bare except": retry,
    "caught once": give_up,
}


@pytest.mark.parametrize("kind", ENDLESS)
def test_an_endless_loop_gets_a_verdict(kind, monkeypatch):
    monkeypatch.setattr(trial, "SECONDS", 0.05)
    monkeypatch.setattr(trial, "PLAIN_LINES", 10_000)
    assert trial.STOPPED in check("tree-discrepancy", ENDLESS[kind]).message
    assert check("energy", lambda x: x @ x).status == "correct"


def count_to(n):
    total = 0
    for _ in range(n):
        total += 1
    return total


@pytest.fixture
def clock(monkeypatch):
    """Each watched line takes a microsecond, or whatever `clock.line` is set to."""
    clock, on_line = SimpleNamespace(now=0.0, line=1e-6), trial._Watch._on_line

    def tick(watch, *event):
        clock.now += clock.line
        return on_line(watch, *event)

    monkeypatch.setattr(trial._Watch, "_on_line", tick)
    monkeypatch.setattr(trial, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(trial, "PLAIN_LINES", 50_000)
    monkeypatch.setattr(trial, "SECONDS", 0.01)
    return clock


def test_an_answer_gets_ten_times_as_long_as_the_reference_takes(clock):
    exercise = Exercise(count_to, cases=[40_000])
    assert check(exercise, count_to).status == "correct"
    assert check(exercise, lambda n: count_to(3 * n) // 3).status == "correct"
    assert trial.STOPPED in check(exercise, lambda n: count_to(11 * n) // 11).message


@pytest.mark.parametrize("line", [1e-6, 1e-3])
def test_a_slow_machine_refuses_only_what_a_fast_one_does(clock, line):
    clock.line = line
    assert check(Exercise(int, cases=[20_000]), count_to).status == "correct"
    assert trial.STOPPED in check(Exercise(int, cases=[30_000]), count_to).message
