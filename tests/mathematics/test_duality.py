"""The dual, and the subspaces of Lemma 7 to Theorem 10."""

import numpy as np
import pytest
from helpers.strategies import seeds, states
from hypothesis import assume, given, strategies as st

import komlos_lib as kl
from komlos_lib.sdp import Dual, duality

constants = st.sampled_from([1.2, 2, 5])


def orthonormal(W):
    return np.allclose(W.T @ W, np.eye(W.shape[1]))


@given(st.integers(1, 12), st.integers(1, 20), constants, seeds)
def test_lemma_7(h, n, c, seed):
    M = kl.instances.random_vectors(h, n, seed).matrix
    W = duality.quiet_subspace(M, c)
    assert orthonormal(W) and W.shape[1] >= (1 - 1 / c) * n
    assert duality.largest_on(M.T @ M, W) <= c + 1e-9


@given(st.integers(1, 12), st.integers(1, 20), constants, seeds)
def test_theorem_8(h, n, c, seed):
    rng = np.random.default_rng(seed)
    vectors = rng.standard_normal((h, n)) * (rng.random(n) < 0.8)  # some columns are zero
    beta = rng.exponential(size=h) ** 4 * (rng.random(h) < 0.8)
    W = duality.nonpositive_subspace(vectors, beta, c)
    assert orthonormal(W) and W.shape[1] >= (1 - 1 / c) * n
    assert duality.largest_on(duality.operator(vectors, beta, c), W) <= 1e-8


def test_the_sign_condition_fails_on_the_whole_space():
    assert duality.largest_on(duality.operator(np.ones((1, 5)), 1), np.eye(5)) == pytest.approx(3)


@given(states(), seeds)
def test_lemma_9_and_theorem_10(state, seed):
    sdp = kl.sdp.program(*state)
    assume(sdp.k)
    beta = np.random.default_rng(seed).exponential(size=(2, len(sdp.pieces)))
    B = duality.small_operator(sdp, *beta)
    W0, W = duality.small_subspace(sdp, *beta), duality.witness_subspace(sdp, *beta)
    assert W0.shape[1] >= sdp.k / 2 and duality.largest_on(B, W0) <= 1e-8
    assert W.shape[1] >= (1 / 2 - 1 / state[3]) * sdp.k and duality.largest_on(B, W) <= 1e-8
    assert orthonormal(W) and np.abs(sdp.big @ W).max(initial=0) < 1e-9
    dual = duality.cheapest_dual(sdp, *beta)
    assert duality.dual_slack(sdp, dual) > -1e-5 and dual.value >= W.shape[1] - 1e-5


def test_strong_duality_below_the_trivial_bound():
    system = kl.instances.near_twins()
    x = np.random.default_rng(0).uniform(-0.9, 0.9, system.n)
    step, sdp = kl.solve_step(system, x, solver="clarabel"), kl.sdp.program(system, x)
    assert step.value == pytest.approx(step.dual.value, abs=1e-5) and step.value < sdp.k - 1
    assert duality.dual_slack(sdp, step.dual) > -1e-6
    cheaper = Dual(0.99 * step.dual.b, step.dual.beta, step.dual.beta_x)
    assert duality.dual_slack(sdp, cheaper) < -1e-3


def test_the_blackboard_certificates_by_hand():
    system = kl.SetSystem.from_sets([range(6), [0, 1, 2], [3, 4, 5]])
    sdp, ones, zeros = kl.sdp.program(system, np.zeros(6), a=3), np.ones(2), np.zeros(2)
    N = duality.small_operator(sdp, 1, 0)
    assert np.linalg.eigvalsh(N) == pytest.approx([-2, -2, -2, -2, 1, 1])
    slacks = [duality.dual_slack(sdp, Dual(np.full(6, 3), ones, zeros), alpha) for alpha in (1, -1)]
    assert slacks == pytest.approx([0, 3 - 6 + 1 - 1])
    assert duality.cheapest_dual(sdp, 1, 0).value == pytest.approx(18, abs=1e-5)
    twins = kl.sdp.program(kl.instances.near_twins(3), np.zeros(21))
    assert duality.cheapest_dual(twins, 0, 0).value == pytest.approx(21, abs=1e-4)


def test_lemma_6_interior_point():
    sdp = kl.sdp.program(kl.instances.random_sets(24, 2, 0), np.full(24, 0.9))
    beta = np.full(len(sdp.pieces), 0.1 / (8 * 24**2))
    assert duality.dual_slack(sdp, Dual(np.full(24, 1.1), beta, beta), alpha=0) > 0.05


def test_bad_input():
    with pytest.raises(ValueError, match="length at most 1"):
        duality.quiet_subspace(np.ones((2, 2)))
    with pytest.raises(ValueError, match="non-negative"):
        duality.operator(np.eye(2), [1, -1])


@pytest.mark.parametrize("beta", [1e3, 1e6, 1e10, 1e15, 1e100])
def test_huge_multipliers_give_a_certificate_or_a_clear_error(beta):
    sdp = kl.sdp.program(kl.instances.random_sets(16, 2, 0), np.full(16, 0.5))
    try:
        dual = duality.cheapest_dual(sdp, beta, beta)
    except kl.SolverError as error:
        assert beta > 1e3 and "use smaller ones" in str(error)
    else:
        assert beta < 1e100 and duality.dual_slack(sdp, dual) >= -1e-12 * beta


@pytest.mark.parametrize("twins", [3, 5, 6])
def test_more_than_two_thirds_of_an_optimums_vectors_have_length_one(twins):
    system = kl.instances.near_twins(twins)
    x = np.random.default_rng(twins).uniform(-0.9, 0.9, system.n)
    assert np.mean(kl.solve_step(system, x, solver="clarabel").norms > 1 - 1e-4) > 2 / 3


def test_that_fails_if_too_many_sets_are_held():
    sets = np.array([[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1.0]]), np.array([[1, 1, 1, 0.0]])
    assert (kl.algorithm._solve(*sets, np.zeros(4)) ** 2).sum() < 1e-6
