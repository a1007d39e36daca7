"""The rival methods, each against its guarantee."""

from types import SimpleNamespace

import numpy as np
import pytest
import scipy.optimize
from helpers.strategies import seeds, set_systems, systems
from hypothesis import given, settings
from matplotlib.figure import Figure

import komlos_lib as kl
from komlos_lib import baselines, comparison, instances
from komlos_lib.adversaries import audit_phases


@given(systems(max_n=40), seeds)
def test_every_method_colors_reproducibly(system, seed):
    for method in set(comparison.METHODS) - {"optimum"}:
        coloring, _ = comparison.run(system, method, seed)
        assert coloring.shape == (system.n,) and set(coloring) <= {-1, 1}
        assert np.array_equal(coloring, comparison.run(system, method, seed)[0])


@pytest.mark.parametrize("method", comparison.METHODS)
@pytest.mark.parametrize(("sets", "n"), [([], 3), ([[], []], 1), ([[0], [0], [0, 1]], 2)])
def test_degenerate_systems(method, sets, n):
    assert set(comparison.run(kl.SetSystem.from_sets(sets, n), method, 0)[0]) <= {-1, 1}


@given(set_systems(max_n=120), seeds)
@settings(max_examples=150)
def test_beck_fiala_never_exceeds_2t_minus_1(system, seed):
    for x, held in baselines.beck_fiala_steps(system, seed):
        assert np.abs(system.imbalance(x)[held]).max(initial=0) < 1e-7
    assert system.discrepancy(x) <= max(0, 2 * system.t - 1)


@pytest.mark.parametrize("t", [1, 2, 3, 6])
def test_beck_fiala_with_many_tight_sets(t):
    system = instances.equal_sets(150, t, t + 1, seed=t)
    assert max(system.discrepancy(baselines.beck_fiala(system, s)) for s in range(5)) <= 2 * t - 1


def test_partial_coloring_keeps_a_phases_promises():
    system = instances.random_sets(200, 4, 0)
    states = list(baselines.partial_coloring_phases(system, 0))
    assert audit_phases(system, states, cap=1).lawful
    assert not audit_phases(system, states, cap=0.9).lawful


def test_partial_coloring_widens_its_walls_when_stuck():
    system = instances.progressions(20)
    assert np.abs(list(baselines.partial_coloring_phases(system, 0, cap=0.01))[-1]).min() == 1


@pytest.mark.parametrize("shape", [(4, 12), (8, 8), (14, 6)])
def test_gram_schmidt_direction_is_least_squares(shape):
    system = instances.random_vectors(*shape, seed=0)
    B, alive = system.matrix, np.ones(system.n, bool)
    for x, pivot, u in baselines.gram_schmidt_steps(system, 0):
        others = alive & (np.arange(system.n) != pivot)
        best = np.linalg.lstsq(B[:, others], -B[:, pivot], rcond=None)[0]
        assert u[others] == pytest.approx(best, rel=1e-3, abs=1e-4) and not u[~alive].any()
        alive = np.abs(x) < 1


def test_gram_schmidt_is_unbiased_with_covariance_below_identity():
    system, runs = instances.random_vectors(3, 10, 0), 1500
    signs = np.array([baselines.gram_schmidt_walk(system, seed) for seed in range(runs)])
    coins = np.array([baselines.random_signs(system, seed) for seed in range(runs)])
    assert np.abs(signs.mean(axis=0)).max() < 4 / np.sqrt(runs)
    top, coin_top = (np.linalg.eigvalsh(np.cov(system.matrix @ z.T))[-1] for z in (signs, coins))
    assert top < 1 < coin_top


@pytest.mark.parametrize(
    ("system", "value"),
    [
        (instances.fano(), 3),
        (instances.cycle(9), 2),
        (instances.cycle(10), 0),
        *[(instances.hadamard(n), d / n**0.5) for n, d in ((2, 2), (4, 2), (8, 4), (16, 4))],
        *[(instances.progressions(n), 2 if n < 9 else 3) for n in range(3, 15)],
        *[
            (instances.haar(n), d)
            for n, d in ((2, 1.414214), (4, 1.707107), (8, 1.914214), (16, 2.060660))
        ],
    ],
)
def test_exact_values(system, value):
    best = baselines.optimum(system)
    assert best.proved and best.discrepancy == pytest.approx(value, abs=1e-6)
    assert system.discrepancy(best.coloring) == best.discrepancy


@pytest.mark.parametrize(
    ("m", "n", "seed"), [(2, 12, 44), (7, 14, 80), (4, 12, 25), *((3, 10, s) for s in range(8))]
)
def test_optimum_on_real_matrices_against_brute_force(m, n, seed):
    system = instances.random_vectors(m, n, seed)
    every = 1 - 2 * (np.arange(2**n) >> np.arange(n)[:, None] & 1)
    best = baselines.optimum(system)
    assert best.proved
    assert best.discrepancy == pytest.approx(np.abs(system.matrix @ every).max(0).min(), abs=2e-6)


def test_a_failure_of_the_solver_is_not_blamed_on_the_time_limit(monkeypatch):
    failure = SimpleNamespace(status=4, x=None, message="Solve error.")
    monkeypatch.setattr("scipy.optimize.milp", lambda **program: failure)
    with pytest.raises(kl.SolverError, match="Solve error"):
        baselines.optimum(instances.fano())


def test_optimum_admits_when_it_was_cut_short():
    best = baselines.optimum(instances.random_vectors(40, 200, 0), time_limit=0.01)
    assert not best.proved and set(best.coloring) == {-1, 1} and "time limit" in repr(best)


def test_comparison_as_table_and_plot():
    system = instances.random_sets(40, 2, 0)
    result = kl.compare(system, list(comparison.METHODS), seeds=3, workers=1)
    assert result.discrepancy["bdg"][2] == kl.color(system, seed=2).discrepancy
    assert result.table().loc["integer program (optimal)", "median"] == result.table()["best"].min()
    assert len(result.plot(Figure().subplots()).lines) == 2 * len(comparison.METHODS)


def test_bad_requests():
    with pytest.raises(ValueError, match="choose from random"):
        kl.compare(instances.fano(), ["magic"])
    with pytest.raises(ValueError, match="time_limit"):
        baselines.optimum(instances.fano(), -1)
    with pytest.raises(ValueError, match="too slow"):
        baselines.gram_schmidt_walk(instances.cycle(30_000))


@pytest.mark.parametrize("searches", [0, 1])
def test_a_model_error_is_no_proof(searches, monkeypatch):
    error = SimpleNamespace(status=2, x=None, message="(HiGHS Status 2: Model error)")
    solvers = iter([scipy.optimize.milp] * searches + [lambda **_: error])
    monkeypatch.setattr(scipy.optimize, "milp", lambda **given: next(solvers)(**given))
    with pytest.raises(kl.SolverError, match="Model error"):
        kl.baselines.optimum(kl.instances.fano())
