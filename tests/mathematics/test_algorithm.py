"""`algorithm.py`, held against the checker and the hardened solver."""

import inspect
import math
import types

import numpy as np
import pytest

import komlos_lib as kl
from komlos_lib import algorithm

SOURCE = inspect.getsource(algorithm)
SETS = kl.instances.random_sets(20, 2, 0)
VECTORS = kl.instances.random_vectors(2, 16, 0)
TWINS = kl.instances.near_twins(3)


def copy_of_algorithm(old="", new=""):
    """The file on its own, perhaps with one change."""
    assert not old or SOURCE.count(old) == 1
    module = types.ModuleType("copy")
    exec(SOURCE.replace(old, new), vars(module))
    return module


def walk(system, gamma, seed=0, a=6):
    """The coloring, the states, and the vectors that were used at each state."""
    module, path, used = copy_of_algorithm(), [], []
    solve = module._solve
    module._solve = lambda *args: used.append(solve(*args)) or used[-1]
    color = module.color_sets if isinstance(system, kl.SetSystem) else module.color_vectors
    return color(system.matrix, gamma, seed, a, path=path), np.array(path), used


@pytest.mark.slow
@pytest.mark.parametrize(("system", "a"), [(SETS, 6), (VECTORS, 6), (TWINS, 3)])
def test_every_step_is_feasible_and_optimal_and_big_rows_stay_at_zero(system, a):
    coloring, path, used = walk(system, 0.3, a=a)
    assert system.big(a=a).any() and len(used) == len(path) - 1 > 10
    for x, after, U in zip(path, path[1:], used, strict=False):
        report = kl.check_step(system, x, U, a=a)
        assert report.feasible
        best = kl.solve_step(system, x, a=a, solver="clarabel").value
        assert report.value == pytest.approx(best, abs=1e-5)
        alive = abs(x) < 1 - 1 / system.n
        assert abs(system.imbalance(after)[system.big(alive, a)]).max(initial=0) < 1e-6
        assert np.array_equal(after[~alive], x[~alive])
    assert (abs(path[-1]) >= 1 - 1 / system.n).all() and abs(path).max() <= 1 + 1e-12
    assert np.array_equal(coloring, np.sign(path[-1]))


@pytest.mark.slow
def test_the_papers_gamma_for_sets_never_shortens_a_step():
    gamma = 1 / (9 * math.log(3))
    coloring, path, used = walk(kl.instances.cycle(3), None)
    assert (abs(path[-1]) >= 2 / 3).all() and set(coloring) <= {-1, 1}
    for x, after, U in zip(path, path[1:], used, strict=False):
        r = np.linalg.solve(U, (after - x)[abs(x) < 2 / 3] / gamma)  # signs, but turned
        assert r @ r == pytest.approx(len(r))


def test_a_seed_fixes_the_walk_and_faint_rows_are_discarded():
    B = np.array([[0.6, 0.7, 0.8], [0.1, 0.2, 0.1]])
    paths = [[], [], []]
    for rows, seed, path in zip((B, B[:1], B), (1, 1, 2), paths, strict=True):
        algorithm.color_vectors(rows, 0.5, seed, path=path)
    assert np.array_equal(paths[0], paths[1]) and not np.array_equal(paths[0][1], paths[2][1])
    assert {algorithm.color_sets([[1]], seed=seed).item() for seed in range(9)} == {-1, 1}


def test_the_walk_ends_at_the_time_limit():
    module, path = copy_of_algorithm(), []
    module._solve = lambda big, b, x: np.zeros((len(x), 1))
    assert set(module.color_sets(np.eye(5), 0.5, path=path)) == {-1, 1}
    assert len(path) - 1 == math.ceil(12 * math.log(5) / 0.5**2)


def forced(signs, small):
    """Big rows that tie the first three elements together, up to these signs; and a small row."""
    B = np.zeros((4, 28))
    B[:3, 3:] = 0.5
    B[range(3), range(3)] = 0.5 * np.array(signs)
    B[3, : len(small)] = small
    return kl.VectorSystem(B)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "signs", "small", "broken"),
    [
        ("null_space(big) if len(big)", "null_space(big) if False", [1, 1, 1], [], "big"),
        ("rules += [square(b) <=", "[square(b) <=", [1, 1, 1], [0.7] * 3, "proportional"),
        ("rules += [square(b**2 * x)", "[square(b**2 * x)", [1, -1, 1], [0.7] * 3, "orthogonality"),
        ("in rank[b != 0]]", "in [len(b)]]", [1, 1, 1], [0.45] * 3 + [0.49] * 3, "proportional"),
    ],
    ids=["wish 1", "wish 2", "wish 3", "truncations"],
)
def test_the_checker_notices_a_dropped_rule(old, new, signs, small, broken):
    system, x = forced(signs, small), np.zeros(28)
    x[:3] = 0.95 * np.array(signs) * (broken == "orthogonality")
    for module, faults in ((algorithm, []), (copy_of_algorithm(old, new), [broken])):
        assert kl.check_step(system, x, module.solve_rows(system.matrix, x)).broken == faults


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: algorithm.color_sets([1, 0]), "must be 2-D"),
        (lambda: algorithm.color_sets([[1, 2]]), "must be 0 or 1"),
        (lambda: algorithm.color_vectors([[1, 0], [1, 0]]), "at most 1"),
        (lambda: algorithm.color_sets(np.eye(3), a=2), "a must be"),
        (lambda: algorithm.color_sets(np.eye(3), 0), "gamma must be"),
        (lambda: algorithm.solve_sets(np.ones((2, 3)), np.zeros(3), t=1), "t must be"),
        (lambda: algorithm.solve_rows(np.eye(3), [0, 0]), "one entry per element"),
        (lambda: algorithm.solve_rows(np.eye(3), [0, 0, 2]), "outside the cube"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_panic_of_clarabel_is_reported(monkeypatch):
    def panic(*_, **__):
        raise type("PanicException", (BaseException,), {})

    monkeypatch.setattr(algorithm.cp.Problem, "solve", panic)
    with pytest.raises(ValueError, match="Clarabel did not solve"):
        algorithm.solve_rows(np.eye(3), np.zeros(3))


def test_a_failed_solve_is_reported():
    module = copy_of_algorithm("equilibrate_enable=False", "max_iter=1")
    with pytest.raises(ValueError, match="Clarabel did not solve.*user_limit"):
        module.solve_rows(np.eye(3), np.zeros(3))
