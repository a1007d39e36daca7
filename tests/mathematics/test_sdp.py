"""One step's SDP: the solvers and the checker."""

import numpy as np
import pytest
from helpers.strategies import states
from hypothesis import given, settings
from scipy import sparse

import komlos_lib as kl
from komlos_lib.sdp import closed_form, guaranteed_value, low_rank
from komlos_lib.sdp.solver import Solver


@given(states())
@settings(max_examples=120)
def test_both_solvers_are_feasible_large_and_agree(state):
    system, x, alive, a = state
    fast, slow = (kl.solve_step(system, x, alive, a, solver) for solver in ("auto", "clarabel"))
    for step in (fast, slow):
        report = kl.check_step(system, x, step.vectors, alive, a)
        assert report.feasible, report
        assert report.value == pytest.approx(step.value)
        assert step.value >= alive.sum() / 3
    if fast.optimal and slow.optimal:
        assert fast.value == pytest.approx(slow.value, rel=1e-6)
    if slow.optimal:
        assert fast.value <= slow.value + 1e-5
    if fast.optimal:
        assert fast.value == pytest.approx(alive.sum(), rel=1e-8)


@given(states(max_n=150))
@settings(max_examples=200)
def test_closed_form_on_larger_states(state):
    system, x, alive, a = state
    step = kl.solve_step(system, x, alive, a)
    assert kl.check_step(system, x, step.vectors, alive, a, tolerance=1e-9).feasible
    big = system.matrix[system.big(alive, a)][:, alive]
    rank = np.linalg.matrix_rank(big, 1e-14) if big.size else 0
    assert step.value >= max(alive.sum() / 3, alive.sum() - rank / 0.45) - 1e-9
    rows = system.matrix[:, alive]
    assert step.variances(rows) == pytest.approx(((rows @ step.vectors) ** 2).sum(1), abs=1e-9)


def test_optimal_is_not_claimed_below_the_optimum():
    system = kl.instances.near_twins()
    x = np.zeros(system.n)
    fast, slow = kl.solve_step(system, x), kl.solve_step(system, x, solver="clarabel")
    p = (10 + np.sqrt(160)) / 30  # the twins' length solves (5p - 1)² = 2(5p² + 1)
    assert slow.value == pytest.approx(system.n - 5 + 5 * p**2, abs=1e-5)
    assert slow.optimal and slow.dual.value == pytest.approx(slow.value, abs=1e-5)
    assert fast.value < slow.value - 1 and not fast.optimal


@pytest.mark.parametrize("solver", ["auto", "clarabel"])
def test_big_sets_that_differ_in_one_element_pin_it(solver):
    system = kl.SetSystem.from_sets([range(14), range(13), range(0)], 16)
    step = kl.solve_step(system, np.zeros(16), solver=solver)
    assert np.abs(step.vectors[13]).max() < 1e-12
    assert np.abs(system.matrix @ step.vectors).max() < 1e-12
    assert step.value == pytest.approx(15, abs=1e-6)


def test_weights_settle_when_the_cap_on_leverage_binds(monkeypatch):
    rounds, orthonormal = [], closed_form._orthonormal
    monkeypatch.setattr(closed_form, "_orthonormal", lambda C: rounds.append(1) or orthonormal(C))
    step = closed_form.solve(np.array([[3.0] + [1] * 11]), 6)
    assert step.leverages[0] == pytest.approx(closed_form.AIM, abs=1e-5) and len(rounds) < 40


def test_checker_names_each_broken_family():
    small, big = kl.SetSystem.from_sets([range(4)]), kl.SetSystem.from_sets([range(6)])
    s = np.array([[1.0], [1], [-1], [-1]])
    assert kl.check_step(small, np.zeros(4), np.eye(4)).broken == []
    assert kl.check_step(small, np.zeros(4), 1.1 * np.eye(4)).broken == ["length"]
    assert kl.check_step(big, np.zeros(6), np.eye(6)).broken == ["big"]
    herd = kl.check_step(small, np.zeros(4), np.ones((4, 1)))
    assert herd.broken == ["proportional"] and herd.slack["proportional"] == [2 * 4 - 16]
    assert kl.check_step(small, 0.74 * s[:, 0], s).broken == ["orthogonality"]


def test_checker_looks_at_every_prefix():
    system = kl.VectorSystem([[0.3, 0.3, 0.3, 0.9]])
    report = kl.check_step(system, np.zeros(4), [[1], [1], [1], [-1]])
    assert (report.slack["proportional"] < 0).tolist() == [False, False, True, False]


def test_short_rows_are_discarded_but_still_reported():
    system = kl.VectorSystem(np.full((1, 8), 0.1))
    assert not len(kl.sdp.program(system, np.zeros(8)).pieces)
    assert kl.check_step(system, np.zeros(8), np.ones((8, 1))).feasible
    assert system.discrepancy(np.ones(8)) == pytest.approx(0.8)


def test_closed_form_check_rejects_wrong_solutions():
    B = np.ones((1, 8)) / np.sqrt(8)
    assert closed_form.passes(closed_form.solve(B, 6), B, 6)
    assert not closed_form.passes(closed_form.solve(B + np.eye(8)[:1] * 1e-6, 6), B, 6)
    heavy = np.array([[0.8, 0.6, 0, 0]])
    assert not closed_form.passes(
        closed_form.WeightedStep(np.ones(4), heavy, heavy[0] ** 2), heavy, 6
    )


def test_closed_form_check_rejects_a_small_value():
    B = np.ones((1, 8)) / np.sqrt(8)
    for resting, verdict in ((2, True), (3, False)):  # the promise is 8 - 1/0.45 = 5.8
        w = 1.0 * (np.arange(8) >= resting)
        step = closed_form.WeightedStep(w, w[None] / np.sqrt(w.sum()), w / w.sum())
        assert step.value == pytest.approx(8 - resting)
        assert closed_form.passes(step, B, 6) == verdict


def nearly_dependent(r, k, rng):
    G = rng.standard_normal((r, k)) * np.exp(5 * rng.standard_normal(k))
    G /= abs(G).max()
    G[0] = 0
    return kl.VectorSystem((1 + 0.03 * G) / r**0.5 / 1.03)


@pytest.mark.parametrize(("r", "k", "count"), [(3, 25, 30), (4, 30, 30), (16, 120, 4)])
def test_the_promise_holds_on_nearly_dependent_rows_with_no_clarabel(r, k, count, monkeypatch):
    monkeypatch.delattr(kl.sdp.literal, "solve")
    rng = np.random.default_rng(0)
    for _ in range(count):
        system, x = nearly_dependent(r, k, rng), np.random.default_rng(1).uniform(-0.9, 0.9, k)
        assert system.big().all()
        for step in (kl.solve_step(system, x), closed_form.construct(system.matrix)):
            U = step.vectors
            assert kl.check_step(system, x, U, tolerance=1e-10).feasible
            assert (U**2).sum() == pytest.approx(step.value) and step.value >= k - r / 0.45
            assert np.linalg.eigvalsh(2 * np.diag(step.norms) - U @ U.T)[0] > -1e-10
            assert step.variances(x[None]) == pytest.approx(((x @ U) ** 2).sum())


def test_steering_by_hand_and_to_the_maximum():
    factors = closed_form.weight_factors(np.array([1, 1, 2, 0.0]), np.array([0.2, 0.9, 1, 0]))
    assert factors == pytest.approx([1.25, 0.5, 0, 1])
    step = kl.solve_step(kl.VectorSystem([[1] * 4 + [0.7] * 12]), np.zeros(16))
    assert step.optimal and step.value == pytest.approx(16, abs=1e-6)


def test_a_basis_of_nearly_equal_rows_is_orthonormal():
    Q = closed_form._orthonormal(np.array([[0.6, 0.8, 0], [0.6, 0.8, 1e-6]]))
    assert np.abs(Q @ Q.T - np.eye(2)).max() < 1e-14


def test_large_states_are_not_solved_densely(monkeypatch):
    system, x = kl.instances.equal_sets(600, 2, 100, 0), np.zeros(600)
    monkeypatch.delattr(closed_form, "solve")
    assert Solver(system, 6, "auto", start=0).solve(x, x == 0).value > 594
    monkeypatch.setattr(kl.sdp.solver, "MAX_DENSE_CELLS", 12 * 600 - 1)
    assert kl.solve_step(system, x).value > 594


@pytest.mark.parametrize("vectors", [np.eye(6), np.ones(7)])
def test_the_checker_needs_one_vector_for_each_alive_element(vectors):
    with pytest.raises(ValueError, match="a row per alive element"):
        kl.check_step(kl.instances.fano(), np.zeros(7), vectors)


def test_the_construction_by_hand():
    step = closed_form.construct(np.array([[3.0, 1, 1, 1]]))  # ℓ_0 = 3/4, so w_0 becomes 3/11
    assert step.weights / step.weights[1] == pytest.approx([3 / 11, 1, 1, 1])
    assert step.leverages == pytest.approx([0.45, *[0.55 / 3] * 3])
    assert [
        closed_form.hurry(np.array([[3.0, 1, 1, 1]]), r).leverages[0] for r in (0, 1)
    ] == pytest.approx([0, 0.45])
    pair = closed_form.construct(np.array([[1.0, 1]])).vectors
    assert pair @ pair.T == pytest.approx(np.array([[1, -1], [-1, 1]]))


def test_a_failed_check_raises(monkeypatch):
    monkeypatch.setattr(closed_form, "passes", lambda *args: False)
    with pytest.raises(kl.SolverError, match="failed its check"):
        kl.solve_step(kl.instances.random_sets(14, 2, 0), np.zeros(14))


def test_theorem_10s_promise():
    assert [guaranteed_value(36, a) for a in (3, 6, 12)] == pytest.approx([6, 12, 15])
    promises = [closed_form.promised_value(90, r, a) for r, a in ((9, 6), (40, 3), (40, 12))]
    assert promises == pytest.approx([70, 15, 30])


def test_orthogonality_binds_the_solver():
    sets = [[*range(10 + 18 * (i // 5), 28 + 18 * (i // 5)), i] for i in range(10)]
    system = kl.SetSystem.from_sets([*sets, range(10)])
    x = np.r_[[0.95] * 5, [-0.95] * 5, [0] * 36]
    step = kl.solve_step(system, x, a=3, solver="clarabel")
    assert step.value == pytest.approx(36, abs=1e-4) and step.dual.beta_x[0] > 0.1
    # At x = 0 the constraint is idle: the two blocks of twins move against each other.
    free = kl.solve_step(system, 0 * x, a=3, solver="clarabel")
    assert free.value == pytest.approx(46, abs=1e-4)
    assert kl.check_step(system, x, free.vectors, a=3).broken == ["orthogonality"]


def test_the_constraints_of_a_real_row_by_hand():
    system, x = kl.VectorSystem([[0.5, -0.8]]), np.array([0.4, -0.25])
    sdp = kl.sdp.program(system, x)
    v, d = sdp.inequalities
    assert v == pytest.approx(np.array([[0.5, 0], [0.5, -0.8], [0.1, 0], [0.1, -0.16]]))
    assert d == pytest.approx(np.array([[0.25, 0], [0.25, 0.64], [0.0625, 0], [0.0625, 0.4096]]))
    assert sdp.owners.tolist() == [0, 0]
    report = kl.check_step(system, x, [[1], [-0.5]])
    assert report.slack["proportional"] == pytest.approx([0.5 - 0.25, 0.82 - 0.81])
    assert report.slack["orthogonality"] == pytest.approx([0.125 - 0.01, 0.3298 - 0.0324])
    assert report.slack["length"] == pytest.approx([0, 0.75]) and report.value == 1.25


def test_the_checker_draws_its_own_lines_where_the_paper_does():
    def checked(system, a=6):
        report = kl.check_step(system, np.zeros(system.n), np.eye(system.n), a=a)
        return [report.where[family].tolist() for family in ("big", "proportional")]

    assert checked(kl.SetSystem.from_sets([range(12), range(11)])) == [[0], [1]]
    assert checked(kl.VectorSystem(np.ones((1, 3))), a=3) == [[], [0, 0, 0]]
    assert checked(kl.VectorSystem(np.ones((1, 4))), a=3) == [[0], []]
    system = kl.VectorSystem(np.pad([[0.9, 0.9, 0, 0], [0, 0, 0.85, 0.85]], ((0, 0), (0, 16))))
    assert system.kept.tolist() == [True, False]  # 1.7 < √(ln 20) = 1.73 < 1.8 < ln 20
    assert checked(system) == [[], [0, 0]]


@pytest.mark.parametrize(
    "system",
    [
        kl.instances.random_sets(900, 3, 0),
        kl.instances.random_incidence(900, 150, 4, 0),
        kl.instances.random_vectors(12, 700, 0),
        kl.SetSystem.from_sets([range(700), range(699), range(300), range(300, 700)]),
    ],
    ids=["partitions", "independent", "vectors", "pinned"],
)
def test_low_rank_updates_satisfy_the_independent_checker(system):
    solver, alive, x = (
        Solver(system, 6, "auto", start=0),
        np.ones(system.n, bool),
        np.zeros(system.n),
    )
    for count, i in enumerate(np.random.default_rng(0).permutation(system.n)[: system.n - 520]):
        step = solver.solve(x, alive)
        assert step.value >= 0.97 * alive.sum() >= guaranteed_value(alive.sum(), 6)
        if count % 90 == 89:
            report = kl.check_step(system, x, step.vectors, alive, tolerance=1e-9)
            assert report.feasible and report.value == pytest.approx(step.value)
            assert not step.optimal or report.value == pytest.approx(alive.sum(), rel=1e-8)
            rows = system.matrix[-3:, alive]
            expected = ((rows @ step.vectors) ** 2).sum(axis=1)
            assert step.variances(rows) == pytest.approx(expected, abs=1e-8)
        alive[i] = False


@pytest.mark.parametrize("storage", [np.asarray, sparse.csr_array])
def test_low_rank_updates_need_no_fresh_start(storage, monkeypatch):
    """A wrong update fails its check and is replaced, which would hide it from the test above."""
    system, alive = kl.instances.random_incidence(400, 12, 2, 0), np.ones(400, bool)
    big = system.big()
    inverse = low_rank.RunningInverse(storage(system.matrix), big, alive, np.ones(400))
    inverse.solve(alive, big, 6)
    fresh, factorise = [], inverse._factorise
    monkeypatch.setattr(inverse, "_factorise", lambda: fresh.append(1) or factorise())
    for i in range(40):
        alive[i], big[0] = False, i < 20  # half way, a row is released
        assert inverse.solve(alive, big, 6).value > 0.97 * alive.sum()
    B = system.matrix[1:]
    assert inverse.H[1:, 1:] == pytest.approx(np.linalg.inv(B * inverse.w @ B.T))
    assert len(fresh) < 10
    monkeypatch.setattr(low_rank, "LIFETIME", 41)
    assert inverse.solve(alive, big, 6) is None


def test_low_rank_check_notices_a_corrupted_inverse():
    system = kl.instances.random_sets(900, 3, 0)
    solver, alive = Solver(system, 6, "auto", start=0), np.ones(900, bool)
    solver.solve(np.zeros(900), alive)
    solver.inverse.H *= 1 + 1e-7
    assert solver.inverse.solve(alive, solver.big, 6) is None


def test_a_panic_in_clarabel_is_retried_and_then_reported(monkeypatch):
    calls = []

    def panic(*args, **settings):
        calls.append(settings)
        raise type("PanicException", (BaseException,), {})

    monkeypatch.setattr("cvxpy.Problem.solve", panic)
    with pytest.raises(kl.SolverError, match="Clarabel found no solution"):
        kl.solve_step(kl.instances.fano(), np.zeros(7), solver="clarabel")
    assert len(calls) == 3


def test_default_alive_mask_and_nothing_alive():
    system = kl.instances.fano()
    assert len(kl.solve_step(system, [0, 0, 0.5, 0.86, -0.9, 1, -1]).vectors) == 3
    for solver in ("auto", "clarabel"):
        assert kl.solve_step(system, np.ones(7), solver=solver).value == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x": np.zeros(3)}, "one entry per element"),
        ({"x": np.full(200, np.nan)}, "NaN"),
        ({"x": np.full(200, 2)}, "outside the cube"),
        ({"alive": [0, 1, 2]}, "mask"),
        ({"a": 2.5}, "at least 3"),
        ({"solver": "scs"}, "solver must be"),
        ({"solver": "clarabel"}, "too large for Clarabel"),
    ],
)
def test_bad_steps(change, message):
    with pytest.raises(ValueError, match=message):
        kl.solve_step(kl.instances.random_sets(200, 2, 0), **{"x": np.zeros(200), **change})
