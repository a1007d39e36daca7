"""Notebook 05's bound: by hand, one step at a time over all signs, and against real runs."""

import itertools
import math

import numpy as np
import pytest
from helpers.strategies import seeds
from hypothesis import given

import komlos_lib as kl
from komlos_lib import adversaries, bounds

HALVES = np.repeat([0.9, -0.9], 6)


def test_values_by_hand():
    assert bounds.one_stroke(12, 12) == pytest.approx(2 / math.e)  # 144 / (4 · 36)
    assert bounds.one_stroke(20, 5, largest=0.5) == pytest.approx(2 * math.exp(-4))  # 400 / 100
    assert bounds.one_stroke([0, 4], 0) == pytest.approx([2, 2 * math.exp(-0.5)])


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ((-1, 1), "^h must not be negative"),
        ((1, -1), "^budget must not be negative"),
        ((1, 1, -1), "^largest must not be negative"),
        ((math.nan, 1), "^h holds NaN"),
        (("1", 1), "^h must hold real numbers"),
    ],
)
def test_bad_input_is_named(bad, message):
    with pytest.raises(ValueError, match=message):
        bounds.one_stroke(*bad)


@pytest.mark.parametrize("t", [1, 16, 1000])
def test_the_rates_of_theorem_14_are_allowed_and_give_its_exponent(t):
    w, lam = 6 * t, np.linspace(0.01, 12, 50) * t**0.5  # up to λ√t = 2w
    h, s = lam * t**0.5, lam * t**0.5 / (20 * w)
    nu, theta = 2 * s**2, s - 4 * s**2
    assert (theta > 0).all() and (theta * h - nu * w >= lam**2 / 240 * (1 - 1e-12)).all()
    for limit, allowed in ((17, True), (18, False)):
        assert (s**2 <= nu * (1 - 2 * nu * (limit / lam) ** 2 * w)).all() == allowed


def excess(b, x, U):
    """The most that the mean factor of one step passes 1, over the rates that Lemma 13 allows."""
    b, U, worst = b / np.abs(b).max(), U[:, np.abs(U).max(axis=0) > 0], -np.inf
    directions = np.array(list(itertools.product([-1, 1], repeat=U.shape[1]))) @ U.T
    for gamma in (0.01, 0.2, 1):
        nu = np.linspace(0.01, 0.99, 34)[:, None] / (4 + 2 * gamma**2 * b @ b)  # so that θ > 0
        theta = np.sqrt(nu * (1 - 2 * nu * gamma**2 * (b @ b))) - 2 * nu
        moves = gamma * directions
        D, R = moves @ b, (moves * (2 * x + moves)) @ b**2
        worst = max(worst, np.expm1(theta * D - nu * R).mean(axis=1).max())
    return worst


@given(seeds)
def test_one_step_for_every_truncation_of_every_small_row(seed):
    rng = np.random.default_rng(seed)
    B = np.vstack([np.full(10, 0.8), 0.3 * rng.uniform(-1, 1, (3, 10))])  # the first row is big
    system, x = kl.VectorSystem(B), rng.uniform(-0.89, 0.89, 10)
    U = kl.solve_step(system, x).vectors
    for row in B[1:]:
        for cut in np.sort(np.abs(row))[::3]:
            assert excess(row * (np.abs(row) <= cut), x, U) <= 0


def test_one_step_for_solutions_that_use_up_the_constraints():
    system = kl.SetSystem(np.ones((3, 12)))
    near_seesaw = np.hstack([np.sign(HALVES)[:, None] * 0.12**0.5, 0.88**0.5 * np.eye(12)])
    clarabel = kl.solve_step(system, HALVES, solver="clarabel").vectors
    for U in (adversaries.vectors("lawful", HALVES), near_seesaw, clarabel):
        assert kl.check_step(system, HALVES, U).feasible
        assert excess(np.ones(12), HALVES, U) <= 1e-9


@pytest.mark.parametrize(
    ("kind", "broken"), [("herd", "proportional"), ("seesaw", "orthogonality")]
)
def test_one_step_fails_without_either_constraint(kind, broken):
    U = adversaries.vectors(kind, HALVES)
    assert kl.check_step(kl.SetSystem(np.ones((3, 12))), HALVES, U).broken == [broken]
    assert excess(np.ones(12), HALVES, U) > 1e-4


def test_the_lawful_walk_keeps_the_bound_and_the_herd_breaks_it():
    levels = 16 * np.arange(3, 7)
    lawful, herd = (
        bounds.empirical_tail(np.abs(adversaries.paths(kind, 256, 0.2, 400, 1)[0]).max(0), levels)
        for kind in ("lawful", "herd")
    )
    assert (lawful.high < bounds.one_stroke(levels, 256)).all()
    assert (herd.low > bounds.one_stroke(levels, 256)).all()


def test_paths_are_those_of_simulate():
    D, energy = adversaries.paths("seesaw", 16, 0.2, 30, seed=3)
    assert D[-1] == pytest.approx(adversaries.simulate("seesaw", 16, 0.2, 30, 3).discrepancy)
    assert not energy[0].any() and (energy[-1] >= 16 * (15 / 16) ** 2 - 1e-4).all()
    first = adversaries.paths("independent", 16, 0.2, 3, seed=0)[1][1]
    assert first == pytest.approx(16 * 0.2**2)
    with pytest.raises(ValueError, match="memory"):
        adversaries.paths("lawful", 64, 0.1, 100_000)


def test_the_library_moves_a_lone_small_set_independently():
    U = kl.solve_step(kl.SetSystem(np.ones((3, 12))), HALVES).vectors
    assert np.array_equal(U, adversaries.vectors("independent", HALVES))
