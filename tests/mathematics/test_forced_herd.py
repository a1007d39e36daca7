"""Notebook 01's claims about the two clubs, on other instances and seeds than the notebook's."""

import numpy as np
import pytest
from scipy import linalg

import komlos_lib as kl
from komlos_lib.baselines.geometry import FreeDirections, to_the_boundary
from komlos_teaching.nb09_since_2016 import contest, worst_of

T = 48
CLUBS = kl.instances.forced_herd(T, seed=7)


@pytest.fixture(scope="module")
def runs():
    methods = {
        "coins": "random",
        "Beck–Fiala": "beck-fiala",
        "the walk": lambda system, seed: kl.color(system, 0.2, seed=seed, trace=False).coloring,
        "Gram–Schmidt": "gsw",
    }
    return kl.compare(CLUBS, methods, range(1000, 1200), workers=1)


@pytest.mark.parametrize("t", [4, 5, 16, 33, 48])
def test_beck_fiala_holds_every_mixed_set_and_the_herd_stays_free(t):
    system = kl.instances.forced_herd(t, seed=t)
    clubs, mixed = system.matrix[:2], system.matrix[2:]
    assert (system.n, system.t) == (2 * t, t) and not system.big().any()
    assert (clubs.sum(axis=1) == t).all() and (mixed.sum(axis=1) > t).all()
    assert not (mixed @ (clubs[0] - clubs[1])).any()
    assert 2 * t - np.linalg.matrix_rank(mixed) <= 6


@pytest.mark.parametrize("t", [3, 1001, 4.5])
def test_a_bad_t_is_refused(t):
    with pytest.raises(ValueError, match="^t "):
        kl.instances.forced_herd(t)


@pytest.mark.long
def test_a_rare_failure_of_beck_fiala_is_the_usual_one_of_forty_copies(runs):
    coins, older, walk, later = runs.discrepancy.values()
    assert 0.02 < np.mean(older == T) < 0.15 and np.median(older) <= np.median(walk)
    coins, older, walk, later = (np.median(worst_of(d, 40)) for d in runs.discrepancy.values())
    assert older == T and later < walk < 0.7 * T and abs(walk - coins) <= 6


@pytest.mark.slow
def test_copies_in_one_system_fail_as_separate_runs_do():
    system = kl.SetSystem(linalg.block_diag(*[kl.instances.forced_herd(24, 0).matrix] * 24))
    older, walk = kl.compare(system, ["beck-fiala", "bdg"], 3, workers=1).discrepancy.values()
    assert np.median(older) == 24 > np.median(walk)


def test_letting_each_set_go_at_once_escapes_if_directions_are_random():
    B, rng = CLUBS.matrix, np.random.default_rng(0)
    for _ in range(100):
        x = np.zeros(CLUBS.n)
        while (alive := abs(x) < 1).any():
            free = FreeDirections(B[B @ alive > T], alive)
            x = to_the_boundary(x, free.project(rng.standard_normal(CLUBS.n)), rng)
        assert CLUBS.discrepancy(x) < T


@pytest.mark.long
def test_our_partial_coloring_beats_the_walk_here(runs):
    (partial,) = kl.compare(CLUBS, ["partial"], 40, workers=1).discrepancy.values()
    assert partial.max() < np.median(worst_of(runs.discrepancy["the walk"], 40))


def test_on_an_ordinary_instance_hold_beats_both_older_methods():
    system = kl.instances.random_incidence(128, 128, 32, seed=7)
    result = kl.compare(system, ["random", "beck-fiala", "bdg-hold"], 5, workers=1)
    *older, hold = map(np.median, result.discrepancy.values())
    assert hold < min(older)


@pytest.mark.long
def test_the_figure_draws_every_run_at_each_number_of_copies(runs):
    figure = contest(runs, runs, T)
    for copies in (1, 40):
        figure.set(copies=copies)
        failures = (worst_of(runs.discrepancy["Beck–Fiala"], copies) == T).sum()
        assert f"Of {200 // copies} runs" in figure.status.value
        assert f"Beck–Fiala {failures}, the walk 0" in figure.status.value
