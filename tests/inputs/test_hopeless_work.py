"""Work is refused only if it is hopeless, and each piece of advice is enough."""

import itertools
import re

import numpy as np
import pytest

import komlos_lib as kl
from komlos_lib import algorithm, walk


class Started(Exception):
    """The work was accepted."""


def start(*args, **keywords):
    raise Started


def refusal(call, *args, **keywords):
    with pytest.raises((Started, ValueError)) as raised:
        call(*args, **keywords)
    return "" if raised.type is Started else str(raised.value)


def advised(message):
    found = re.search(r"Pass (.*?)(, or|\.$)", message)
    return found and eval(f"dict({found[1].replace(' and ', ', ')})")


def test_the_walks_advice_is_enough(monkeypatch):
    monkeypatch.setattr(walk, "progress_bar", start)
    ways = [{}, {"hold": 0.3}, {"leap": True}, {"solver": "clarabel"}]
    cures = set()
    for n, gamma, way in itertools.product((30, 100, 3000), (1e-6, 0.05, 1), ways):
        settings = {"system": kl.instances.cycle(n), "gamma": gamma, "trace": False, **way}
        if change := advised(refusal(kl.color, **settings)):
            assert refusal(kl.color, **settings | change) == ""
            cures |= set(change)
    assert cures == {"leap", "hold", "solver", "gamma"}
    assert "Use fewer elements" in refusal(kl.color, kl.instances.cycle(100), 1, max_work=1)


def test_the_plain_algorithm_takes_what_ends_in_seconds_and_its_advice_is_enough(monkeypatch):
    monkeypatch.setattr(algorithm, "_solve", start)
    many = np.random.default_rng(0).integers(2, size=(1600, 24))
    assert refusal(algorithm.color_sets, many, 0.3) == ""
    assert refusal(algorithm.solve_sets, np.ones((1, 66)), np.zeros(66), 1) == ""
    assert "gamma" not in refusal(algorithm.solve_rows, np.eye(200), np.zeros(200))
    assert refusal(algorithm.color_sets, np.eye(8)) == refusal(algorithm.color_vectors, np.eye(2))
    for n, color in itertools.product((9, 40, 70), (algorithm.color_sets, algorithm.color_vectors)):
        assert refusal(color, np.eye(n), **advised(refusal(color, np.eye(n)))) == ""
    for gamma in (None, 1):
        assert "Use a smaller B" in refusal(algorithm.color_sets, np.eye(200), gamma)
