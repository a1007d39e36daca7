"""`leap`: many steps in one draw."""

import math

import numpy as np
import pytest
from helpers.lawful import assert_lawful
from scipy import stats

import komlos_lib as kl
from komlos_lib import leaps
from komlos_lib.recorder import MAX_SAMPLES


@pytest.mark.parametrize("N", [4, 63, 64, 65, 1024, 1025, leaps.LONGEST])
def test_sign_sums_are_binomial(N):
    R = leaps.sign_sums(np.random.default_rng(0), N, (400, 100)).ravel()
    assert not ((R + N % 2) % 2).any() and np.abs(R).max() <= N
    z = R / math.sqrt(N)
    assert abs(z.mean()) < 0.02 and (z**2).mean() == pytest.approx(1, abs=0.03)
    assert (z**4).mean() == pytest.approx(3 - 2 / N, abs=0.2)


def test_the_length_of_a_leap_by_hand():
    assert leaps.leap_length(0.5, 0.001, 10, 20 * math.exp(-8.1)) == 15_432  # 0.25/(2e-6 · 8.1)


@pytest.mark.parametrize(("n", "gamma"), [(8, 1e-3), (400, 0.01)])
def test_every_leap_starts_far_enough_from_a_freeze_or_a_shortened_step(n, gamma):
    leaper, step = leaps.Leaper(n, gamma, np.random.default_rng(0)), kl.Step(np.ones(n), n)
    wall, x, count = min(1 - 1 / n, 1 - gamma), np.zeros(n), 0
    while np.abs(x).max() < 1 - 1 / n:
        block = leaper.move(step, x)
        if block.span > 1:
            d = wall - np.abs([x, *block.path[:-1]]).max()
            assert d > 0 and 2 * n * math.exp(-(d**2) / (2 * block.span * gamma**2)) <= 1e-15
            count += len(block.path)
        x = block.path[-1]
    assert leaper.leaps == count > 0


def agree(runs):
    """Compare leaps with plain steps: the time taken, the release, and where the walk ended."""
    system = kl.SetSystem.from_sets([range(4)], 5)
    samples = []
    for leap, seeds in ((False, range(runs)), (True, range(runs, 2 * runs))):
        walks = [kl.color(system, 0.008, 3, seed=seed, leap=leap) for seed in seeds]
        assert all(bool(w.leaps) == leap for w in walks)
        samples.append(
            [(w.steps, w.trace.active_step[0], w.x[:4].sum(), np.abs(w.x).max()) for w in walks]
        )
    return stats.ks_2samp(*np.round(samples, 9), axis=0).pvalue > 0.002


@pytest.mark.long
def test_leaps_and_plain_steps_have_the_same_law():
    assert agree(250).all()


@pytest.mark.slow
def test_leaps_that_are_too_long_are_caught(monkeypatch):
    monkeypatch.setattr(leaps, "leap_length", lambda d, gamma, k: int((d / gamma) ** 2))
    assert not agree(250).all()


@pytest.mark.parametrize("hold", [0, 0.3])
def test_the_trace_of_a_leaping_walk(hold):
    system = kl.instances.random_sets(24, 2, 0)
    walk = kl.color(system, "paper", seed=0, leap=True, hold=hold)
    assert_lawful(walk)
    trace = walk.trace
    assert walk.shortened_steps == 0 and not walk.timed_out and len(trace.step) <= MAX_SAMPLES
    assert np.abs(walk.x).max() <= 1 - 1 / 24 + walk.gamma * 24**0.5  # frozen by a single step
    assert trace.time == pytest.approx(trace.step * walk.gamma**2)
    assert np.array_equal(trace.quadratic, trace.injected) and "in place of Q" in repr(trace)
    assert walk.law_distance == walk.leaps * 1e-15 and "of the exact law" in repr(walk)
    again = kl.color(system, "paper", seed=0, leap=True, hold=hold, trace=False)
    assert np.array_equal(walk.x, again.x) and walk.steps == again.steps


def test_theorem_2s_algorithm_runs_with_big_rows_and_counts_past_2_to_the_63():
    system = kl.instances.random_vectors(3, 40, 0)
    walk = kl.color(system, "paper", seed=0, leap=True)
    assert_lawful(walk)
    assert system.big().all() and walk.gamma == 40.0**-6 and walk.steps > 2**63
    assert isinstance(walk.steps, int) and walk.steps * walk.gamma**2 == pytest.approx(walk.time)
    assert walk.trace.active_step * walk.gamma**2 == pytest.approx(walk.trace.active_time)


def test_leaps_keep_the_time_limit(monkeypatch):
    monkeypatch.setattr(leaps, "sign_sums", lambda rng, N, shape: np.zeros(shape))
    walk = kl.color(kl.instances.fano(), 1e-4, seed=0, leap=True)
    assert walk.timed_out and 0 <= math.ceil(12 * math.log(7) / 1e-8) - walk.steps <= 1


def test_a_large_gamma_needs_no_leap_and_is_the_plain_walk():
    system = kl.instances.random_sets(40, 2, 0)
    walk = kl.color(system, 0.1, seed=0, leap=True)
    assert walk.law_distance == 0 and np.array_equal(walk.x, kl.color(system, 0.1, seed=0).x)


def test_the_progress_bar(capsys):
    kl.color(kl.instances.fano(), 1e-3, leap=True, progress=True)
    assert "frozen" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"leap": False}, "leap=True"),
        ({"system": kl.instances.cycle(2000)}, "the limit is"),
        ({"system": kl.instances.random_vectors(2, 150, 0)}, "the limit is"),
        ({"system": kl.instances.random_vectors(2, 500, 0)}, "1e-14"),
        ({"gamma": 1e-300}, "1e-14"),
        ({"solver": "clarabel"}, 'solver="auto"'),
        ({"leap": "no"}, "True or False"),
    ],
)
def test_refusals(change, message):
    system = kl.instances.random_vectors(3, 32, 0)
    with pytest.raises(ValueError, match=message):
        kl.color(**{"system": system, "gamma": "paper", "leap": True, **change})
