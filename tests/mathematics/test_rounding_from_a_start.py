"""Rounding: the walk and its rivals from a fractional start."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import komlos_lib as kl
from komlos_lib import algorithm
from komlos_lib.sdp.holding import danger
from komlos_lib.walk import rounded

SETS, VECTORS = kl.instances.random_sets(48, 2, 0), kl.instances.random_vectors(3, 40, 0)
WAYS = {
    "plain": {},
    "hold": {"hold": 0.3},
    "leaps": {"leap": True, "gamma": 1e-3},
    "leaps and hold": {"leap": True, "gamma": 1e-3, "hold": 0.3},
}


def start_for(n):
    x = np.random.default_rng(1).uniform(-0.6, 0.9, n)
    x[:3] = 1, -1, 1 - 0.5 / n  # frozen from the start
    return x


def assert_sound(walk, start):
    trace, B = walk.trace, walk.system.matrix
    assert np.array_equal(trace.x[0], start) and np.array_equal(walk.x[:3], start[:3])
    assert walk.discrepancy == pytest.approx(abs(B @ (walk.coloring - start)).max())
    assert trace.discrepancy == pytest.approx((trace.x - start) @ B.T)
    assert trace.big[1].any() and abs(trace.discrepancy[trace.big]).max() < 1e-6
    assert abs(B @ start)[trace.big[0]].max() > 0.1  # so holding them at 0 would have failed
    assert trace.rise == pytest.approx(trace.quadratic + trace.linear, abs=1e-9)
    small = ~trace.big[0]
    assert trace.rise[:, small] == pytest.approx((trace.energy - trace.energy[0])[:, small])
    assert (trace.variance <= 2 * trace.injected + 1e-6).all()


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("system", [SETS, VECTORS], ids=["sets", "vectors"])
def test_big_rows_keep_their_starting_sums_and_the_ledger_adds_up(system, way):
    start = start_for(system.n)
    walk = kl.color(system, seed=0, start=start, **WAYS[way])
    assert_sound(walk, start_for(system.n))
    assert np.array_equal(start, start_for(system.n)) and "from the start given" in repr(walk)
    untraced = kl.color(system, seed=0, start=start, trace=False, **WAYS[way])
    assert np.array_equal(untraced.coloring, walk.coloring)


SMALL_SETS = kl.SetSystem.from_sets([range(10), range(10, 12)])
SMALL_VECTORS = kl.VectorSystem([np.full(12, 0.9), np.linspace(-0.4, 0.4, 12)])


@pytest.mark.parametrize("system", [SMALL_SETS, SMALL_VECTORS], ids=["sets", "vectors"])
def test_clarabel_and_the_plain_algorithm_start_there_too(system):
    start, path = start_for(12), []
    assert_sound(kl.color(system, 0.4, solver="clarabel", seed=0, start=start), start)
    plain = algorithm.color_sets if system is SMALL_SETS else algorithm.color_vectors
    signs = plain(system.matrix, 0.4, seed=0, path=path, start=start)
    assert np.array_equal(path[0], start) and signs[:2].tolist() == [1, -1]
    assert system.matrix[0] @ path[1] == pytest.approx(system.matrix[0] @ start)
    assert not np.allclose(path[1], start)


@pytest.mark.parametrize("hold", [0, 0.3])
def test_each_colors_mean_stays_at_its_start(hold):
    system, start, runs = kl.SetSystem.from_sets([range(12), range(12, 16)]), start_for(16), 600
    walks = [
        kl.color(system, 0.5, seed=s, start=start, hold=hold, trace=False) for s in range(runs)
    ]
    allowed = 4 * np.sqrt((1 - start**2) / runs)
    assert (abs(np.mean([walk.coloring for walk in walks], axis=0) - start) <= allowed).all()
    assert (abs(np.sign(start) - start) > allowed).any()  # plain rounding would fail


@pytest.mark.parametrize("way", WAYS)
def test_a_start_at_zero_is_the_usual_walk(way):
    usual, zero = (kl.color(SETS, seed=3, start=x, **WAYS[way]) for x in (None, np.zeros(48)))
    assert np.array_equal(usual.x, zero.x) and "start given" not in repr(zero)


def test_danger_is_measured_from_the_start():
    system, x = kl.SetSystem.from_sets([[0, 1], [2, 3]]), np.array([0.8, 0.8, 0, 0])
    frozen = np.zeros(4, dtype=bool)
    assert danger(system, x, frozen, np.array([0.8, 0.8, -0.5, 0])).tolist() == [0, 0.5]


def test_only_the_fractional_elements_count_as_work_or_make_a_set_big():
    system, start = kl.SetSystem.from_sets([range(300)]), np.ones(300)
    whole = kl.color(system, "paper", start=start)
    assert (whole.steps, whole.discrepancy, whole.trace.big.any()) == (0, 0, False)
    start[:5] = 0.2
    walk = kl.color(system, 0.5, solver="clarabel", seed=0, start=start)
    assert not walk.trace.big.any() and "0 of 1 rows" in repr(walk)


def test_a_labelled_start_is_read_by_label():
    B = pd.DataFrame([[1, 1, 1]], columns=["c", "a", "b"])
    for start in ({"a": -1, "b": 1, "c": 1}, pd.Series({"b": True, "c": True, "a": False})):
        assert kl.color(kl.SetSystem(B), start=start).coloring.tolist() == [1, -1, 1]
        assert algorithm.color_sets(B, 0.5, start=start).tolist() == [1, -1, 1]


@pytest.mark.parametrize(
    "start", [[0, 0], [0, 0, 1.5], [0, np.nan, 0], "abc", 0.5, {"a": 0, "b": 0, "x": 0}]
)
def test_a_bad_start_is_refused(start):
    B = pd.DataFrame([[1, 1, 1]], columns=["c", "a", "b"])
    with pytest.raises(ValueError, match="start|label"):
        kl.color(kl.SetSystem(B), start=start)
    with pytest.raises(ValueError, match="start|label"):
        algorithm.color_sets(B, 0.5, start=start)


RIVALS = [kl.baselines.random_signs, kl.baselines.beck_fiala, kl.baselines.gram_schmidt_walk]


@pytest.mark.parametrize("method", RIVALS)
def test_a_rival_keeps_each_mean_exactly_even_a_tiny_chance(method):
    system, runs = kl.SetSystem.from_sets([range(8), range(4, 10)]), 1500
    start = np.array([1, -1, -0.96, 0.96, -0.5, 0, 0.2, 0.4, 0.6, -0.8])  # 1/n is 0.1
    means = np.mean([method(system, seed, start=start) for seed in range(runs)], axis=0)
    assert (abs(means - start) <= 4 * np.sqrt((1 - start**2) / runs)).all()
    assert abs(means[2:4]).max() < 1


@pytest.mark.parametrize("method", RIVALS)
def test_a_rival_reads_a_start_as_the_walk_does(method):
    corner = np.resize([1, -1], SETS.n)
    assert np.array_equal(method(SETS, 0, start=corner), corner)
    assert np.array_equal(method(SETS, 0, start=np.zeros(SETS.n)), method(SETS, 0))
    labelled = dict(reversed(list(enumerate(start_for(SETS.n)))))
    assert np.array_equal(method(SETS, 0, start=labelled), method(SETS, 0, start=start_for(SETS.n)))
    with pytest.raises(ValueError, match="start.* outside the cube"):
        method(SETS, 0, start=2 * corner)


def test_beck_fiala_changes_each_sum_by_less_than_2t_and_holds_sets_where_they_began():
    start = start_for(SETS.n)
    for seed in range(20):
        for x, held in kl.baselines.beck_fiala_steps(SETS, seed, start=start):
            assert abs(SETS.matrix @ (x - start))[held].max(initial=0) < 1e-8
        assert abs(SETS.matrix @ (x - start)).max() < 2 * SETS.t and (abs(x) == 1).all()


def test_compare_measures_every_result_from_the_start():
    start = start_for(SETS.n)
    result = kl.compare(SETS, seeds=2, workers=1, start=start)
    assert list(result.discrepancy) == ["random", "beck-fiala", "bdg", "gsw"]
    assert result.discrepancy["bdg"][1] == kl.color(SETS, seed=1, start=start).discrepancy
    mine = kl.compare(SETS, {"plus": lambda s, _: np.ones(s.n)}, 1, workers=1, start=start)
    assert mine.discrepancy["plus"] == pytest.approx(abs(SETS.matrix @ (1 - start)).max())
    for method in ("partial", "optimum"):
        with pytest.raises(ValueError, match=f"'{method}' cannot take a start"):
            kl.compare(SETS, ["random", method], start=start)


@pytest.mark.parametrize("chance", [0.06, 1e-3, 1e-6, 1 - 1e-6])
def test_the_last_rounding_keeps_even_a_tiny_chance_exactly(chance):
    """Its result is a step function of one uniform number, which we integrate by bisection."""
    x = np.array([0.95, 2 * chance - 1, -0.99, 1, 0.3])

    def signs(u):
        return rounded(x, True, SimpleNamespace(random=lambda: u))

    def integral(low, high):
        if high - low < 1e-13 or high - low < 0.5 and np.array_equal(signs(low), signs(high)):
            return (high - low) * signs(low)
        return integral(low, (low + high) / 2) + integral((low + high) / 2, high)

    assert (1 + integral(0, 1 - 1e-15)) / 2 == pytest.approx((1 + x) / 2, abs=1e-11)


def test_of_frozen_elements_at_most_one_takes_the_farther_sign():
    x, rng = np.full(50, 1 - 1 / 50), np.random.default_rng(0)
    assert {(rounded(x, True, rng) < 0).sum() for _ in range(100)} == {0, 1}


@pytest.mark.parametrize("plain", [False, True])
def test_a_chance_that_starts_frozen_is_kept(plain):
    everyone, start = kl.SetSystem([[1] * 10]), np.full(10, 2 * 0.04 - 1)
    colorings = [
        algorithm.color_sets(everyone.matrix, seed=seed, start=start)
        if plain
        else kl.color(everyone, seed=seed, start=start, trace=False).coloring
        for seed in range(1000)
    ]
    assert np.mean(np.array(colorings) > 0) == pytest.approx(0.04, abs=0.006)


def test_one_big_set_is_enough_for_the_walk_to_help_at_a_vertex():
    n = 201
    system = kl.SetSystem.from_sets([*([i, (i + 1) % n] for i in range(n)), range(n)])
    assert np.linalg.matrix_rank(system.matrix[:n]) == n  # so the pairs allow only p = ½
    coins, walk = kl.compare(system, ["random", "bdg"], 60, workers=1).discrepancy.values()
    assert 2 * np.median(walk) < np.median(coins)
