"""Notebook 12's bound: by hand, one step at a time over all signs, and against real runs."""

import itertools
import math

import numpy as np
import pytest
from helpers.strategies import seeds
from hypothesis import given

import komlos_lib as kl
from komlos_lib import adversaries, bounds
from komlos_teaching import nb12_one_stroke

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


def test_it_gives_both_theorems():
    t, lam = 100, np.linspace(1, 120, 50)  # up to λ√t = 2at
    assert (bounds.one_stroke(lam * t**0.5, 6 * t) <= 2 * np.exp(-(lam**2) / 120) + 1e-15).all()
    assert bounds.one_stroke(lam / 2, 6, 24 / lam) == pytest.approx(2 * np.exp(-(lam**2) / 480))


def excess(b, x, U):
    """The most that the mean factor of one step passes 1, over all s, in units of ε²."""
    n, eta = len(x), np.abs(b).max()
    gamma, s = 1 / (n**2 * math.log(n)), np.linspace(0.01, 1, 34)[:, None] / (4 * eta)
    U = U[:, np.abs(U).max(axis=0) > 0]
    moves = gamma * np.array(list(itertools.product([-1, 1], repeat=U.shape[1]))) @ U.T
    D, R = moves @ b, (moves * (2 * x + moves)) @ b**2
    means = np.expm1((s - 2 * eta * s**2) * D - s**2 * R).mean(axis=1)
    return means.max() / (gamma**2 * n**2 / 16) ** 2


@given(seeds)
def test_one_step_for_every_truncation_of_every_small_row(seed):
    rng = np.random.default_rng(seed)
    B = np.vstack([np.full(10, 0.8), 0.3 * rng.uniform(-1, 1, (3, 10))])  # the first row is big
    system, x = kl.VectorSystem(B), rng.uniform(-0.89, 0.89, 10)
    U = kl.solve_step(system, x).vectors
    for row in B[1:]:
        for cut in np.sort(np.abs(row))[::3]:
            assert excess(row * (np.abs(row) <= cut), x, U) <= 1


def test_one_step_for_solutions_that_use_up_the_wishes():
    system = kl.SetSystem(np.ones((3, 12)))
    near_lockstep = np.hstack([np.sign(HALVES)[:, None] * 0.12**0.5, 0.88**0.5 * np.eye(12)])
    clarabel = kl.solve_step(system, HALVES, solver="clarabel").vectors
    for U in (adversaries.vectors("lawful", HALVES), near_lockstep, clarabel):
        assert kl.check_step(system, HALVES, U).feasible
        assert excess(np.ones(12), HALVES, U) <= 1


@pytest.mark.parametrize(
    ("kind", "wish"), [("herd", "proportional"), ("lockstep", "orthogonality")]
)
def test_one_step_fails_without_either_wish(kind, wish):
    U = adversaries.vectors(kind, HALVES)
    assert kl.check_step(kl.SetSystem(np.ones((3, 12))), HALVES, U).broken == [wish]
    assert excess(np.ones(12), HALVES, U) > 10


def test_the_lawful_walk_keeps_the_bound_and_the_herd_breaks_it():
    levels = 16 * np.arange(3, 7)
    lawful, herd = (
        bounds.empirical_tail(np.abs(adversaries.paths(kind, 256, 0.2, 400, 1)[0]).max(0), levels)
        for kind in ("lawful", "herd")
    )
    assert (lawful.high < bounds.one_stroke(levels, 256)).all()
    assert (herd.low > bounds.one_stroke(levels, 256)).all()


def test_paths_are_those_of_simulate():
    D, energy = adversaries.paths("lockstep", 16, 0.2, 30, seed=3)
    assert D[-1] == pytest.approx(adversaries.simulate("lockstep", 16, 0.2, 30, 3).discrepancy)
    assert not energy[0].any() and (energy[-1] >= 16 * (15 / 16) ** 2 - 1e-4).all()
    first = adversaries.paths("independent", 16, 0.2, 3, seed=0)[1][1]
    assert first == pytest.approx(16 * 0.2**2)
    with pytest.raises(ValueError, match="memory"):
        adversaries.paths("lawful", 64, 0.1, 100_000)


@pytest.mark.parametrize(("size", "best"), [(128, 0.12), (256, 0.1)])
def test_the_best_line_touches_the_envelope_where_the_bound_is_five_percent(size, best):
    widget, ends = nb12_one_stroke.lines(), {}
    for s in np.arange(4, 26) / 100:
        widget.set(size=size, s=s)
        ends[s] = widget.figure.axes[0].lines[-3].get_ydata()[-1]
    envelope = widget.figure.axes[0].lines[0].get_ydata()[-1]
    assert min(ends, key=ends.get) == best and 0 <= ends[best] - envelope < 0.2
    assert 1.05 * bounds.one_stroke(envelope, size) == pytest.approx(0.05)


def test_the_figures_count_crossings_and_draw_the_bound_as_the_text_says():
    widget = nb12_one_stroke.lines()
    assert widget.values() == {"kind": "lockstep", "size": 256, "s": 0.2}
    axes = widget.figure.axes[0]
    rise, line = axes.lines[-3].get_data()
    runs = [path.vertices.T for path in axes.collections[0].get_paths()]
    outside = sum((np.abs(D) >= np.interp(R, rise, line)).any() for R, D in runs)
    assert 10 < outside < 50 and axes.get_title().startswith(f"{outside} of 200")
    z, bound = (
        nb12_one_stroke.tails({256: {"herd": np.ones(9)}}).figure.axes[0].lines[-1].get_data()
    )
    assert np.interp(4, z, bound) == pytest.approx(2.1 * math.exp(-(64**2) / (4 * (256 + 128))))


@pytest.mark.parametrize(
    ("kind", "size", "least", "most"),
    [
        ("lockstep", 256, 0.1, 0.16),
        ("lockstep", 128, 0.005, 0.04),
        ("lawful", 256, 0, 0.005),
        ("herd", 128, 0.5, 1),
        ("herd", 32, 0, 0.005),
    ],
)
def test_the_shares_that_leave_the_funnel_on_fresh_seeds(kind, size, least, most):
    D, R = adversaries.paths(kind, size, 0.15, 1000, seed=77)
    leaves = (0.2 - 2 * 0.2**2) * np.abs(D) - 0.2**2 * R >= nb12_one_stroke.LEVEL
    assert least <= leaves.any(axis=0).mean() <= most


def test_the_library_moves_a_lone_small_set_independently():
    U = kl.solve_step(kl.SetSystem(np.ones((3, 12))), HALVES).vectors
    assert np.array_equal(U, adversaries.vectors("independent", HALVES))
