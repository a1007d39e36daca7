"""`color`: what holds along every walk."""

import math
import os
import platform
import subprocess
import sys
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from helpers.lawful import assert_lawful
from helpers.strategies import seeds, systems
from hypothesis import given, strategies as st
from scipy import sparse

import komlos_lib as kl
from komlos_lib import moves
from komlos_lib.recorder import MAX_SAMPLES


@given(systems(max_n=80), st.sampled_from([0.05, 0.3, 1]), st.sampled_from([3, 6]), seeds)
def test_invariants_along_a_walk(system, gamma, a, seed):
    assert_lawful(kl.color(system, gamma, a, seed=seed))


@pytest.mark.parametrize(
    "system", [kl.instances.random_sets(1500, 4, 0), kl.instances.random_vectors(10, 700, 0)]
)
def test_invariants_with_low_rank_updates(system):
    walk = kl.color(system, seed=0)
    assert_lawful(walk)
    assert walk.trace.value_ratio.min() > 0.97
    assert np.array_equal(walk.x, kl.color(system, seed=0, trace=False).x)


@pytest.mark.parametrize(
    "system", [kl.instances.random_sets(14, 2, 0), kl.instances.random_vectors(1, 9, 0)]
)
def test_clarabel_solves_afresh_at_every_step(system, monkeypatch):
    calls, solve = [], kl.sdp.literal.solve
    monkeypatch.setattr(kl.sdp.literal, "solve", lambda *args: calls.append(1) or solve(*args))
    walk = kl.color(system, gamma=0.4, solver="clarabel", seed=0)
    assert_lawful(walk)
    assert len(calls) == walk.steps and walk.trace.big[1].any()


@pytest.mark.slow
@pytest.mark.parametrize("noise", [1e-8, 1e-11, 3e-12, 1e-12, 1e-13])
def test_rows_that_are_dependent_up_to_rounding_error(noise):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        matrix = np.outer(rng.standard_normal(8), rng.standard_normal(150))
        matrix += noise * rng.standard_normal(matrix.shape) * (rng.random(matrix.shape) < 0.02)
        system = kl.VectorSystem(matrix / np.linalg.norm(matrix, axis=0))
        assert_lawful(kl.color(system, 0.3, seed=seed))


def assert_replayed(system, a, monkeypatch):
    monkeypatch.setattr(kl.sdp.solver, "LOSS", 1e-8)  # so that the walk takes solve_step's solution
    trace = kl.color(system, gamma=0.3, a=a, seed=1).trace
    assert np.array_equal(trace.step, np.arange(len(trace.step)))  # every step was kept
    B, sums, waited = system.matrix, np.zeros((4, system.m)), np.zeros((2, system.m))
    for k, (x, delta) in enumerate(zip(trace.x, np.diff(trace.x, axis=0), strict=False)):
        alive = np.abs(x) < 1 - 1 / system.n
        active, U = ~system.big(alive, a), kl.solve_step(system, x, a=a).vectors
        clock, b = trace.time[k + 1] - trace.time[k], B[:, alive]
        expected = clock * b**2 @ (U**2).sum(1), clock * ((b @ U) ** 2).sum(1)
        sums += active * np.array([B**2 @ delta**2, 2 * B**2 @ (x * delta), *expected])
        waited += np.outer([1, clock], ~active)
        got = trace.quadratic, trace.linear, trace.injected, trace.variance
        assert np.array(got)[:, k + 1] == pytest.approx(sums, abs=1e-4)
        assert np.array_equal(trace.big[k + 1], ~active)
        assert trace.value_ratio[k + 1] == pytest.approx((U**2).sum() / len(U), abs=1e-4)
        assert trace.potential[k] == pytest.approx((1 - x[alive] ** 2).sum())
        assert trace.energy[k] == pytest.approx(B**2 @ x**2) and trace.alive[k] == alive.sum()
        assert not delta[~alive].any()
    assert np.array([trace.active_step, trace.active_time]) == pytest.approx(waited)
    assert trace.value_ratio[0] == trace.value_ratio[1] and trace.time[0] == 0
    return trace


def test_trace_sums_match_a_replay_from_the_definitions(monkeypatch):
    assert_replayed(kl.instances.random_sets(40, 2, 1), 6, monkeypatch)


def test_trace_sums_with_real_entries_and_short_vectors(monkeypatch):
    """Element 0 is the only difference between two big rows, nearly, and so has a short vector."""
    first, watcher = np.full(30, 0.6), 0.3 * np.cos(np.arange(30))
    second = first + np.r_[-0.5, 0.03 * np.sin(np.arange(29))]
    system = kl.VectorSystem([first, second, watcher])
    assert 0.01 < kl.solve_step(system, np.zeros(30)).norms[0] < 0.5
    assert assert_replayed(system, 6, monkeypatch).value_ratio[0] < 0.99


def test_samples_are_evenly_spaced_and_as_many_as_allowed():
    walk = kl.color(kl.instances.fano(), 0.01, seed=0)
    gaps = np.diff(walk.trace.step)
    assert len(set(gaps[:-1])) == 1 and gaps[-1] <= gaps[0]
    assert MAX_SAMPLES // 2 <= len(walk.trace.step) <= MAX_SAMPLES
    assert walk.time == pytest.approx(walk.steps * 0.01**2) and not walk.trace.leap


def test_a_shortened_step_stops_at_the_cube_for_r_and_minus_r():
    mover = moves.Mover(4, 0.5, np.random.default_rng(0))
    block = mover.move(kl.Step(np.ones(2), 2), np.array([0.7, 0]))
    assert np.abs(block.delta[0]) == pytest.approx([0.3, 0.3], abs=1e-6)
    assert block.time == mover.time == pytest.approx(0.09)
    assert (mover.steps, mover.shortened) == (1, 1)


def test_each_step_takes_its_own_share_of_time():
    walk = kl.color(kl.SetSystem.from_sets([], 30), 0.13, seed=0)  # U = I, so |Δx(i)| = γ_k
    assert 0 < walk.shortened_steps < walk.steps == len(walk.trace.step) - 1
    moved = np.abs(np.diff(walk.trace.x, axis=0)).max(axis=1)
    assert np.diff(walk.trace.time) == pytest.approx(moved**2, rel=1e-5)
    assert walk.trace.step.dtype.kind == walk.trace.active_step.dtype.kind == "i"


def test_the_papers_gammas_by_hand():
    assert kl.instances.cycle(10).paper_gamma == pytest.approx(1 / 230.2585)
    assert kl.instances.hadamard(2).paper_gamma == 1 / 64
    assert kl.SetSystem([[1, 1]]).paper_gamma == pytest.approx(1 / 2.772589)
    assert not kl.color(kl.SetSystem([[1]])).timed_out  # its wall is at 0


@pytest.mark.parametrize(
    "system", [kl.instances.near_twins(2), kl.instances.random_vectors(2, 18, 0)]
)
@pytest.mark.slow
def test_each_color_is_unbiased_and_energy_matches_injection(system):
    walks = [kl.color(system, gamma=0.4, seed=seed) for seed in range(600)]
    assert np.abs(np.mean([w.coloring for w in walks], axis=0)).max() < 4 / math.sqrt(600)
    linear = np.array([w.trace.linear[-1] for w in walks])
    assert (np.abs(linear.mean(0)) < 4 * linear.std(0) / math.sqrt(600)).all()


def test_a_single_element_gets_a_fair_coin():
    total = sum(kl.color(kl.SetSystem([[1]]), seed=seed).coloring[0] for seed in range(400))
    assert abs(total) < 80


@pytest.mark.parametrize(
    ("system", "gamma"),
    [
        (kl.instances.random_sets(16, 2, 0), 1 / (256 * math.log(16))),
        (kl.instances.random_vectors(2, 3, 0), 3.0**-6),
    ],
)
def test_paper_gamma_shortens_no_step_in_bounded_memory(system, gamma):
    tracemalloc.start()
    walk = kl.color(system, gamma="paper", seed=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert_lawful(walk)
    assert walk.gamma == gamma and walk.shortened_steps == 0 and not walk.timed_out
    assert walk.steps > 100_000 and len(walk.trace.step) <= MAX_SAMPLES and peak < 20e6


def test_time_limit_is_kept_and_reported(monkeypatch):
    def back_and_forth(rng, rows, columns, clock=iter(range(10**6))):  # noqa: B008
        return np.array([[(-1.0) ** next(clock)] * columns for _ in range(rows)])

    monkeypatch.setattr(moves, "sign_bits", back_and_forth)
    walk = kl.color(kl.instances.fano(), gamma=0.1, seed=0)
    assert walk.timed_out and walk.steps == math.ceil(12 * math.log(7) / 0.01)
    assert set(walk.coloring) <= {-1, 1} and "time limit" in repr(walk)
    assert walk.guarantee() == (3, 0)


def test_elements_still_alive_take_the_nearer_color(monkeypatch):
    monkeypatch.setattr(moves.Mover, "time_limit", property(lambda _: 0.01, lambda *_: None), False)
    walk = kl.color(kl.instances.cycle(40), gamma=0.1, seed=0)
    assert walk.timed_out and walk.x == pytest.approx(0.1 * walk.coloring)
    assert set(walk.coloring) == {-1, 1}


def test_seeds_reproduce_with_or_without_a_trace_or_sparsity():
    system = kl.instances.random_sets(100, 3, 0)
    first = kl.color(system)
    assert np.array_equal(first.x, kl.color(system, seed=first.seed, trace=False).x)
    twin = kl.SetSystem(sparse.coo_matrix(system.matrix))
    assert np.array_equal(first.x, kl.color(twin, seed=first.seed).x)
    assert not np.array_equal(first.coloring, kl.color(system, seed=first.seed + 1).coloring)


@pytest.mark.long
@pytest.mark.skipif(platform.machine() != "x86_64", reason="it names a BLAS kernel of x86")
def test_seeds_reproduce_under_another_blas_kernel():
    code = """import komlos_lib as kl
for n, hold, seeds in ((20, 0, 50), (96, 0, 30), (64, 0.3, 20), (900, 0, 20)):
    system = kl.instances.random_sets(n, 3, 0)
    print([kl.color(system, seed=s, hold=hold, trace=False).steps for s in range(seeds)])"""
    usual, other = (
        subprocess.check_output([sys.executable, "-c", code], env=os.environ | kernel)
        for kernel in ({}, {"OPENBLAS_CORETYPE": "Nehalem"})
    )
    assert usual == other


@pytest.mark.parametrize("solver", ["auto", "clarabel"])
@pytest.mark.parametrize(
    ("sets", "n"),
    [([[0]], 1), ([[0, 1]], 2), ([], 3), ([[], [0, 1], [0, 1]], 4), ([range(7)], 8)],
)
def test_degenerate_systems(sets, n, solver):
    system = kl.SetSystem.from_sets(sets, n)
    assert_lawful(kl.color(system, 0.5, solver=solver, seed=0))
    assert_lawful(kl.color(kl.VectorSystem(system.matrix, True), 0.5, solver=solver, seed=0))
    assert_lawful(kl.color(system, "paper", seed=0))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        *[({"gamma": g}, r"\(0, 1\]") for g in (0, -1, 1.5, math.nan, "fast", None, True)],
        *[({"a": a}, "at least 3") for a in (2, math.nan, math.inf, "6")],
        *[({"gamma": g}, "steps") for g in ("paper", 1e-7, 1e-300)],
        ({"solver": "clarabel"}, "too large for Clarabel"),
        ({"seed": -1}, "seed"),
        ({"system": np.eye(3)}, "SetSystem"),
        ({"system": kl.instances.hadamard(8), "gamma": "paper"}, "steps"),
        ({"system": kl.instances.cycle(24), "gamma": "paper", "solver": "clarabel"}, "steps"),
    ],
)
def test_bad_runs(change, message):
    with pytest.raises(ValueError, match=message):
        kl.color(**{"system": kl.instances.random_sets(128, 2, 0), **change})


def test_a_seed_in_the_place_of_gamma_is_refused():
    with pytest.raises(ValueError, match="Write seed=1"):
        kl.color(kl.instances.fano(), 1)
    assert kl.color(kl.instances.fano(), gamma=1).gamma == 1


def test_progress_bar_and_interrupt(capsys, monkeypatch):
    kl.color(kl.instances.fano())
    assert capsys.readouterr().err == ""
    kl.color(kl.instances.fano(), progress=True)
    assert "frozen" in capsys.readouterr().err

    def interrupt(*args):
        raise KeyboardInterrupt

    monkeypatch.setattr(moves, "sign_bits", interrupt)
    with pytest.raises(KeyboardInterrupt):
        kl.color(kl.instances.fano(), progress=True)


def test_many_runs_do_not_depend_on_the_workers(capsys):
    system = kl.instances.random_sets(150, 3, 0)
    alone, shared = (
        kl.run_many(lambda seed: kl.color(system, seed=seed).x, 6, workers, progress=True)
        for workers in (1, 2)
    )
    assert np.array_equal(alone, shared) and not np.array_equal(alone[0], alone[1])
    assert "runs" in capsys.readouterr().err
    with pytest.raises(ValueError, match="workers"):
        kl.run_many(abs, 3, workers=0)


def test_a_walk_needs_nothing_of_the_course_or_of_tables_and_plots():
    absent = ["komlos_teaching", "cvxpy", "matplotlib", "pandas", "ipywidgets", "IPython"]
    code = f"""import sys
sys.modules.update(dict.fromkeys({absent}))  # importing any of these now fails
import komlos_lib as kl
print(kl.color(kl.instances.random_sets(64, 2, 0), seed=0))"""
    assert "discrepancy" in subprocess.check_output([sys.executable, "-c", code], text=True)
    files = Path(kl.__file__).parent.rglob("*.py")
    assert not any("komlos_teaching" in path.read_text("utf-8") for path in files)
