"""What a run says was proved of it."""

import math

import numpy as np
import pytest
from helpers.strategies import seeds, systems
from hypothesis import given, strategies as st

import komlos_lib as kl
from komlos_lib import bounds
from komlos_lib.guarantee import guarantee


def test_the_claim_by_hand_and_its_level():
    assert bounds.one_stroke(10, 5, 0.5, 0.1) == pytest.approx(2 * math.exp(-100 / (20 + 40 + 2)))
    for gamma in (0, 0.05, 0.2):
        h = bounds.walk_level(30, 0.05, 96, 0.5, gamma)
        assert 30 * bounds.one_stroke(h, 96, 0.5, gamma) == pytest.approx(0.05)
    assert bounds.walk_level(30, 0.05, 96, 1, 0.3) == math.inf


@pytest.mark.slow
def test_the_claim_holds_for_large_steps_and_fails_for_a_walk_that_breaks_a_constraint():
    def exceeds(kind):
        D = abs(kl.adversaries.simulate(kind, 256, 0.15, 2000, seed=0).discrepancy)
        h = np.array([64, 96, 128])
        return (bounds.empirical_tail(D, h, 0.999).low > bounds.one_stroke(h, 256, 1, 0.15)).any()

    assert not exceeds("lawful") and exceeds("herd")


def test_the_lower_of_the_likely_and_the_certain_level_is_given():
    wide, zero = kl.SetSystem(np.ones((300, 4000))), np.zeros(4000)  # t = 300, so w = 1799
    level, risk = guarantee(wide, 0.05, 6, zero, 0.01)
    assert (level, risk) == (pytest.approx(bounds.walk_level(300, 0.01, 1799, 1, 0.05) + 1), 0.01)
    assert guarantee(wide, 0.5, 6, zero, 0.01) == (2 * 1799 + 1, 0)  # no level for this γ
    assert guarantee(wide, 0.05, 6, zero + 0.1, 0.01).level == pytest.approx(level + 2)
    assert kl.color(kl.instances.fano(), seed=0).guarantee() == (3, 0)
    assert "at most 11, for certain" in repr(kl.color(kl.SetSystem([[1] * 50]), seed=0))


def test_a_real_matrix_gets_a_level_from_its_best_truncation():
    walk = kl.color(kl.instances.random_vectors(20, 500, 0), seed=0)
    level, risk = walk.guarantee()
    assert walk.discrepancy < level < abs(walk.system.matrix).sum(axis=1).max() and risk == 0.05
    assert "except with a chance of 5%" in repr(walk) and walk.guarantee(1e-3).level > level
    with pytest.raises(ValueError, match="risk"):
        walk.guarantee(0)


@given(systems(max_n=60), st.sampled_from([0.1, 1.0]), st.booleans(), seeds)
def test_no_run_is_above_its_guarantee(system, gamma, from_a_start, seed):
    start = np.random.default_rng(seed).uniform(-1, 1, system.n) * from_a_start
    walk = kl.color(system, gamma, 3, seed=seed, start=start, trace=False)
    assert walk.discrepancy <= walk.guarantee(1e-6).level + 1e-9


def test_a_random_split_is_called_one():
    pairs, club = kl.instances.cycle(12), kl.SetSystem([[1] * 12])
    for shown in (repr, lambda result: result._repr_html_()):
        assert "random split" in shown(kl.color(pairs, seed=0))
        assert "random split" in shown(kl.compare(pairs, ["bdg"], 1, workers=1))
        assert "random split" not in shown(kl.compare(club, ["bdg"], 1, workers=1))
    assert not kl.compare(pairs, ["bdg-hold"], 1, workers=1).note
    assert not kl.color(club, seed=0).random_split
    assert not kl.color(pairs, seed=0, hold=0.3).random_split
    assert not kl.color(pairs, 1.0, solver="clarabel", seed=0).random_split


@pytest.mark.parametrize("method", ["optimum", "beck-fiala", "partial", "gsw", "bdg-hold"])
def test_no_rivals_result_depends_on_the_scale_of_the_entries(method):
    matrix = kl.instances.random_vectors(3, 14, 0).matrix
    usual, tiny = (
        kl.compare(kl.VectorSystem(matrix * scale), [method], 2, workers=1).discrepancy[method]
        for scale in (2.0**-1, 2.0**-31)
    )
    assert tiny * 2.0**30 == pytest.approx(usual)
