"""The probabilistic statements. Where one is vacuous at this size, its sharper step is tested."""

import math

import numpy as np
import pytest
from helpers.strategies import seeds
from hypothesis import given, strategies as st
from scipy import stats

import komlos_lib as kl
from komlos_lib import adversaries, bounds


@pytest.fixture(scope="module")
def walks():
    system = kl.instances.random_sets(48, 2, 0)
    return [kl.color(system, gamma=0.1, seed=seed) for seed in range(200)]


def test_lemma_3():
    step = kl.solve_step(kl.instances.near_twins(2), np.zeros(14))
    every_r = 1.0 - 2 * (np.arange(2**14)[:, None] >> np.arange(14) & 1)
    moves = step.project(every_r)
    assert (moves**2).mean(axis=0) == pytest.approx(step.norms)
    assert (np.abs(moves) <= np.sqrt(14 * step.norms) + 1e-12).all()


def test_observation_4_rounding_costs_at_most_one(walks):
    assert max(w.system.discrepancy(w.coloring - w.x) for w in walks) <= 1


def test_observations_14_and_15():
    """On one set of 400, coins would break both bounds."""
    system = kl.SetSystem.from_sets([range(400)])
    traces = [kl.color(system, 0.3, seed=seed).trace for seed in range(5)]
    assert max(np.abs(trace.discrepancy).max() for trace in traces) <= 2 * 6
    assert max(trace.rise.max() for trace in traces) <= 6
    loose = [kl.color(system, 0.3, a=500, seed=seed).trace for seed in range(5)]  # never big
    assert max(np.abs(trace.discrepancy).max() for trace in loose) > 2 * 6
    assert min(trace.rise.max() for trace in loose) > 6


def test_observation_16_variance_is_what_the_trace_says(walks):
    gap = np.array([w.trace.discrepancy[-1] ** 2 - w.trace.variance[-1] for w in walks])
    assert (np.abs(gap.mean(0)) < 4 * gap.std(0) / math.sqrt(len(walks))).all()


def test_theorem_11_and_its_freedman_step(walks):
    D, W = (
        np.array([getattr(w.trace, f)[-1, 0] for w in walks]) for f in ("discrepancy", "variance")
    )
    lam = np.arange(1.0, 12)
    low = bounds.empirical_tail(D, lam).low
    assert (low <= bounds.freedman(lam, W.max(), 1)).all() and bounds.freedman(11, W.max(), 1) < 0.2
    assert (low > bounds.freedman(lam, W.max() / 50, 0)).any()  # a false variance is caught


def test_theorem_12_against_the_exact_binomial_tail():
    lam = np.arange(0, 60, 2)
    exact = np.minimum(1, 2 * stats.binom.sf(49 + lam / 2, 100, 0.5))
    assert (exact <= bounds.azuma(lam, 100, 1)).all()
    assert (bounds.azuma(lam, 100, 1) <= bounds.freedman(lam, 100, 1)).all()
    assert bounds.freedman(bounds.freedman_radius(7, 0.3, 0.01), 7, 0.3) == pytest.approx(0.01)


def test_each_bound_by_hand():
    assert bounds.freedman(6, 5, 2) == pytest.approx(2 * math.exp(-36 / (2 * (5 + 4))))
    assert bounds.azuma(6, 4, 3) == pytest.approx(2 * math.exp(-36 / (2 * 4 * 9)))
    assert bounds.set_tail(60) == pytest.approx(8 * math.exp(-6))
    assert bounds.row_tail(300) == pytest.approx(8 * math.exp(-15))
    assert bounds.union_lambda(1, 8 * math.exp(-6)) == pytest.approx(60)
    assert bounds.potential_bound(10, 0.3, 2) == pytest.approx(10 * 0.97**2)
    assert bounds.truncate([0.5, -0.51, 0.3], 48).tolist() == [0.5, 0, 0.3]  # 4a/λ = 1/2
    assert bounds.truncate([0.5, 0.25], 48, a=3).tolist() == [0, 0.25]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bounds.freedman(-0.5, 1, 1), "negative"),
        (lambda: bounds.freedman_radius(1, 1, 0), "probability"),
        (lambda: bounds.freedman_radius(1, 1, 2.5), "probability"),
        (lambda: bounds.union_lambda(3, 1.5), "probability"),
        (lambda: bounds.union_lambda(0, 0.5), "rows"),
        (lambda: bounds.empirical_tail([], [1]), "one sample"),
        (lambda: bounds.empirical_tail([1], [1], 1), "confidence"),
    ],
)
def test_bad_bounds(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_theorem_17():
    system, gamma = kl.instances.random_sets(12, 1, 0), 0.02  # γ ≤ n^(-3/2): the paper's walk
    traces = [kl.color(system, gamma, seed=seed).trace for seed in range(40)]
    steps = np.arange(0, 20_000, 500)
    mean = np.mean([np.interp(steps, t.step, t.potential) for t in traces], axis=0)
    assert (mean <= bounds.potential_bound(12, gamma, steps)).all()
    assert bounds.potential_bound(12, gamma, 12 * math.log(12) / gamma**2) <= 12**-3


def test_theorems_1_and_2_union_bound():
    assert 50 * bounds.set_tail(bounds.union_lambda(50, 0.01)) == pytest.approx(0.01)
    assert 50 * bounds.row_tail(bounds.union_lambda(50, 0.01, komlos=True)) == pytest.approx(0.01)
    assert bounds.set_tail(math.sqrt(600)) == pytest.approx(8 / math.e)


@pytest.mark.slow
def test_theorem_18_freedman_step():
    system = kl.instances.random_vectors(4, 60, 0)
    traces = [kl.color(system, 0.1, seed=seed).trace for seed in range(150)]
    D, W = np.array([(t.discrepancy[-1, 0], t.variance[-1, 0]) for t in traces]).T
    lam = np.arange(1.0, 10)
    assert (bounds.empirical_tail(D, lam).low <= bounds.freedman(lam, W.max(), 1)).all()
    assert W.mean() < 6.5 < (system.matrix[0] ** 2).sum()  # set by a, not by the row's length


@given(st.floats(1, 2000), seeds)
def test_observation_19(lam, seed):
    row = np.random.default_rng(seed).random(300) ** 5
    row *= math.sqrt(6) / np.linalg.norm(row)
    assert np.abs(row - bounds.truncate(row, lam)).sum() <= lam / 4
    assert np.abs(bounds.truncate(row, lam)).max() <= 24 / lam


def test_confidence_band_is_clopper_pearson():
    tail = bounds.empirical_tail([-3, 1, 1, 0, 0, 0, 0, 0], [0, 1, 9])
    exact = stats.binomtest(3, 8).proportion_ci()
    assert tail.share.tolist() == [1, 3 / 8, 0] and (tail.high[0], tail.low[2]) == (1, 0)
    assert (tail.low[1], tail.high[1]) == pytest.approx((exact.low, exact.high))


@pytest.mark.parametrize(
    ("kind", "breaks"),
    [
        ("independent", set()),
        ("lawful", set()),
        ("seesaw", {"orthogonality"}),
        ("herd", {"proportional"}),
    ],
)
def test_each_adversary_breaks_exactly_its_own_rule(kind, breaks):
    system, rng, broken = kl.SetSystem.from_sets([range(16)] * 3), np.random.default_rng(0), set()
    for spread in np.linspace(0, 1.5, 40):
        x = (np.repeat([0.5, -0.5], 8) + spread * rng.uniform(-1, 1, 16)).clip(-1, 1)
        report = kl.check_step(system, x, adversaries.vectors(kind, x))
        assert report.value >= (np.abs(x) < 15 / 16).sum() / 3
        broken |= set(report.broken)
    assert broken == breaks


def test_equal_variance_different_tails():
    lawful, seesaw, herd = (
        adversaries.simulate(kind, 64, 0.15, 3000, seed=0) for kind in ("lawful", "seesaw", "herd")
    )
    assert seesaw.discrepancy.var() == pytest.approx(lawful.discrepancy.var(), rel=0.15)
    assert lawful.discrepancy.var() == pytest.approx(lawful.variance.mean(), rel=0.1)
    assert seesaw.injected.std() > 4 * lawful.injected.std()
    assert stats.kurtosis(seesaw.discrepancy) > 0.5 > stats.kurtosis(lawful.discrepancy)
    assert herd.discrepancy.var() > 4 * lawful.discrepancy.var()
    assert lawful.path[-1] == pytest.approx(lawful.discrepancy[0], abs=1e-4)


@given(st.integers(2, 3000), st.integers(4, 40))
def test_the_phase_adversary_is_lawful_and_always_charges_its_victim(n, t):
    system, states = adversaries.phase_adversary(n, t)
    assert system.t == t and np.abs(states[-1]).min() == 1
    assert adversaries.audit_phases(system, states).lawful
    paid = np.diff([system.imbalance(x)[0] for x in states])
    assert np.array_equal(paid, np.minimum(math.isqrt(t), np.diff(np.abs(states).sum(axis=1))))


def test_the_audit_catches_each_broken_promise():
    system, states = adversaries.phase_adversary(256, 4)
    lazy = np.vstack([states[:1], states])
    thawed = np.vstack([states[:2], -states[2:]])
    for wrong, cap in ((lazy, 99), (thawed, 99), (np.abs(states), 2)):
        assert not adversaries.audit_phases(system, wrong, cap).lawful
