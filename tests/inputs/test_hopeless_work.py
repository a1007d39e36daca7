"""Work is refused only if it is hopeless, and then at once. These are the manual's limits."""

import numpy as np
import pytest

import komlos_lib as kl
from komlos_lib import algorithm, walk


class Started(Exception):
    """The work was accepted."""


def start(*args, **keywords):
    raise Started


def sets(n):
    return kl.instances.cycle(n)


def vectors(n):
    return kl.instances.random_vectors(2, n, 0)


@pytest.mark.parametrize(
    ("call", "accepted", "refused"),
    [
        (lambda n: kl.color(sets(n), trace=False), 99_000, 101_000),
        (lambda n: kl.color(sets(n), hold=0.3), 1400, 1500),
        (lambda n: kl.color(sets(n), "paper"), 50, 65),
        (lambda n: kl.color(vectors(n), "paper"), 5, 6),
        (lambda n: kl.color(sets(n), "paper", leap=True), 600, 700),
        (lambda n: kl.color(vectors(n), "paper", leap=True), 75, 85),
        (lambda n: kl.color(sets(n), 0.3, solver="clarabel"), 70, 101),
        (lambda n: algorithm.color_sets(np.eye(n), 0.3), 70, 80),
        (lambda n: algorithm.color_sets(np.eye(n)), 8, 9),
        (lambda n: algorithm.color_vectors(np.eye(n)), 2, 3),
        (lambda n: algorithm.solve_rows(np.eye(n), np.zeros(n)), 100, 101),
    ],
)
def test_the_limit_lies_between(call, accepted, refused, monkeypatch):
    monkeypatch.setattr(walk, "progress_bar", start)
    monkeypatch.setattr(algorithm.cp, "Variable", start)
    with pytest.raises(Started):
        call(accepted)
    with pytest.raises(ValueError, match="limit"):
        call(refused)
