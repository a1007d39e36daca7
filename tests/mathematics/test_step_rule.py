"""One step near a wall, over all its signs: it has its vectors' covariance, and F does not rise."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

import komlos_lib as kl
from komlos_lib import algorithm, moves
from komlos_lib.adversaries import walks
from komlos_lib.sdp.step import ExplicitStep

# Elements 0 to 2 are a small set that uses up its 2. Element 3 is near its wall, and moves most
# when the set's sum moves least.
BUILT = np.array([[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1], [0, 0, 0, 0]]) / np.sqrt(2)
BUILT[3] = np.array([1, 1, 1, -3]) / np.sqrt(12)
TRIPLE = kl.SetSystem.from_sets([[0, 1, 2]], 4)
TWO_BIG = kl.SetSystem.from_sets([range(7), range(1, 8), [0, 8]], 9)


def state(case):
    """A step, the colors, γ, and a small set's row."""
    if case == "built":
        return ExplicitStep(BUILT), np.array([0, 0, 0, 0.98]), 0.5, TRIPLE.matrix[0]
    rng = np.random.default_rng(case)
    x, system = rng.uniform(-0.88, 0.88, 9), TWO_BIG
    solver = "clarabel" if case == 0 else "auto"
    step = kl.solve_step(system, x, a=3 if case < 4 else 6, solver=solver)
    return step, x, rng.choice([0.3, 1]), system.matrix[2]


def signs(count):
    return np.array(list(itertools.product([-1.0, 1.0], repeat=count)))


def by_the_mover(step, x, gamma, patch):
    """For each toss: the chance that it is accepted, and its move. Also the time of a toss."""

    def first_toss(r, luck):
        lucks = iter([luck])  # the next toss is accepted for certain
        rng = SimpleNamespace(random=lambda count: np.eye(1, count)[0] * next(lucks))
        patch.setattr(
            moves,
            "sign_bits",
            lambda _, rows, count: np.resize(r, (count, rows)).T if rows > 1 else r[None],
        )
        return moves.Mover(1000, gamma, rng).move(step, x)

    chances, deltas = [], []
    for r in signs(step.dimension):
        sure, low, high = first_toss(r, 0), 0.0, 1.0
        for _ in range(30):
            luck = (low + high) / 2
            low, high = (luck, high) if first_toss(r, luck).time == sure.time else (low, luck)
        chances.append(low)
        deltas.append(sure.delta[0])
    return np.array(chances), np.array(deltas), sure.time


def by_the_plain_algorithm(step, x, gamma, patch):
    def one_step(r):
        patch.setattr(np.random, "default_rng", lambda _: SimpleNamespace(choice=lambda *_: r))
        padded, path, solutions = np.append(x, np.ones(1000)), [], iter([step.vectors])
        with pytest.raises(StopIteration):
            algorithm._walk(
                np.ones((1, len(padded))), padded, lambda *_: next(solutions), gamma, 0, path
            )
        return (path[1] - path[0])[: len(x)]

    deltas = np.array([one_step(r) for r in signs(min(step.dimension, step.vectors.shape[1]))])
    return np.ones(len(deltas)), deltas, (deltas**2).sum(axis=1).mean() / step.value


def by_shortening_after_the_toss(step, x, gamma, patch):
    """The tempting rule, which is wrong."""
    deltas = gamma * signs(step.dimension) @ step.vectors.T
    sigma = 1 / (abs(deltas) / (1 - abs(x))).max(axis=1, initial=1)
    return np.ones(len(deltas)), sigma[:, None] * deltas, np.mean((sigma * gamma) ** 2)


def has_the_covariance(step, chances, deltas, time):
    covariance = (deltas.T * chances) @ deltas / len(chances)
    return np.allclose(covariance / time, step.vectors @ step.vectors.T, atol=1e-4)


def largest_rise_of_F(x, gamma, b, chances, deltas):
    """F = exp(θD - νR), with the rates of the proof for several levels h."""
    h, w = np.array([0.05, 0.2, 1, 3, 10]), b.sum()
    kappa = 1 / (1 + 2 * gamma**2 * h**2 / (4 * w + 8 * h))
    s = kappa * h / (2 * w + 4 * h)
    nu = s**2 / kappa
    D, R = deltas @ b, ((x + deltas) ** 2 - x**2) @ b
    return (chances @ np.expm1(np.outer(D, s - 2 * nu) - np.outer(R, nu))).max()


@pytest.mark.parametrize("rule", [by_the_mover, by_the_plain_algorithm])
@pytest.mark.parametrize("case", ["built", *range(5)])
def test_a_step_near_a_wall_is_a_step_of_the_proof(case, rule, monkeypatch):
    step, x, gamma, b = state(case)
    chances, deltas, time = rule(step, x, gamma, monkeypatch)
    assert time < 0.99 * gamma**2 and abs(x + deltas).max() <= 1 + 1e-12
    assert abs(chances @ deltas).max() < 1e-9
    assert has_the_covariance(step, chances, deltas, time)
    assert largest_rise_of_F(x, gamma, b, chances, deltas) <= 0


def test_shortening_after_the_toss_fails_both_tests(monkeypatch):
    step, x, gamma, b = state("built")
    assert kl.check_step(TRIPLE, x, BUILT, alive=[1] * 4).feasible
    chances, deltas, time = by_shortening_after_the_toss(step, x, gamma, monkeypatch)
    assert not has_the_covariance(step, chances, deltas, time)
    assert largest_rise_of_F(x, gamma, b, chances, deltas) > 1e-6


@pytest.mark.parametrize("kind", kl.adversaries.KINDS)
def test_a_built_walk_chooses_its_size_before_the_toss(kind, monkeypatch):
    def stop(ids, x):
        raise StopIteration(x.T.astype(float))

    U = kl.adversaries.vectors(kind, np.zeros(4))
    monkeypatch.setattr(walks, "sign_bits", lambda *_: signs(U.shape[1]).T)
    with pytest.raises(StopIteration) as stopped:
        walks._batch(kind, 4, 1.0, 2 ** U.shape[1], None, stop)
    size = 1 / abs(U).sum(axis=1).max()
    assert stopped.value.value == pytest.approx(size * signs(U.shape[1]) @ U.T, abs=1e-6)


@pytest.mark.parametrize(
    "system",
    [
        kl.instances.random_sets(60, 2, 0),
        kl.instances.near_twins(3),
        kl.instances.equal_sets(600, 12, 80, 0),
        kl.instances.random_vectors(40, 300, 0),
    ],
)
def test_the_closed_forms_reach_is_enough(system):
    """With few signs, for every toss. With many, except with a chance that Hoeffding bounds."""
    solver = kl.sdp.solver.Solver(system, 6, "auto", start=0)
    step = solver.solve(np.zeros(system.n), np.ones(system.n, dtype=bool))
    U = step.vectors
    own, others = abs(U.diagonal()), np.sqrt((U**2).sum(axis=1) - U.diagonal() ** 2)
    enough = abs(U).sum(axis=1) if system.n < 70 else own + 8.39 * others
    assert (step.reach >= enough - 1e-7).all() and step.reach.max() < 7


@pytest.mark.slow
@pytest.mark.parametrize("hold", [0, 0.3])
def test_the_mean_of_Q_follows_the_clock(hold):
    system = kl.instances.near_twins(2)
    traces = [kl.color(system, 1.0, seed=seed, hold=hold).trace for seed in range(600)]
    gaps = np.array([trace.quadratic[-1] - trace.injected[-1] for trace in traces])
    assert (abs(gaps.mean(axis=0)) <= 4 * gaps.std(axis=0) / np.sqrt(600) + 1e-5).all()
