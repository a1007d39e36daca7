# The code of the third edition's notebook, as students have it. Never change it.

import numpy as np

import komlos_lib as kl
from komlos_lib.teaching import check, example
from komlos_lib.teaching.lessons import choosing as show  # show?? prints its code
from komlos_lib.teaching.lessons import leaping

show.holding()

show.weights()


def leverages(b, w):
    return ...


check("10.1", leverages)

show.construction()


def construct(B, alpha=0.45, eps=1e-8, limit=0.5):
    w = np.ones(B.shape[1])
    while True:
        C = B * w**0.5
        P = C.T @ np.linalg.solve(C @ C.T + eps * np.eye(len(B)), C)
        i = P.diagonal().argmax()
        if P[i, i] <= limit:
            values, V = np.linalg.eigh(np.eye(len(w)) - P)
            return w[:, None] ** 0.5 * V * values.clip(min=0) ** 0.5  # U, with UUᵀ = X
        w[i] *= alpha * (1 - P[i, i]) / ((1 - alpha) * P[i, i])


twins = kl.instances.near_twins()
B = twins.matrix[twins.big()]
print(f"promised: {35 - np.linalg.matrix_rank(B) / 0.45:.1f} of 35")
for name, U in (("the construction", construct(B)), ("control", construct(B, limit=1))):
    report = kl.check_step(twins, np.zeros(35), U, tolerance=2e-4)
    print(f"{name}: value {report.value:.1f}, broken: {report.broken}")

small_sets = ...
check("10.2", small_sets)

from komlos_lib.teaching.lessons.since_2016 import side_by_side

system = kl.instances.random_incidence(n=64, m=64, t=6, seed=0)
systems = {"Sets": system, "Unit vectors": kl.instances.random_vectors(m=16, n=48, seed=0)}
print("big rows:", *(s.big().sum() for s in systems.values()))
methods = ["random", "bdg", "bdg-hold", "gsw"]
side_by_side({name: kl.compare(s, methods, seeds=20) for name, s in systems.items()})

one_by_one = sum(example.gamma * example.U @ r for r in example.signs)
at_once = example.gamma * example.U @ example.signs.sum(axis=0)
print(one_by_one.round(3) + 0, at_once.round(3) + 0, sep="\n")

leaping.one_leap()


def longest_leap(d, gamma, k, risk):
    return ...


check("10.3", longest_leap)

leaping.shrinking(gamma=2**-20, seed=0)

# NBVAL_IGNORE_OUTPUT
# The line above tells the tests that rounding error can change so long a run.
kl.color(kl.instances.random_vectors(m=3, n=32, seed=0), gamma="paper", leap=True, seed=0)

for solver in ("auto", "clarabel"):
    step = kl.solve_step(twins, np.zeros(35), solver=solver)
    print(f"{solver:8} value {step.value:.2f}, proved optimal: {step.optimal}")


def worst_ratio(U):  # the largest ‖Σ v_i u_i‖² / Σ v_i² ‖u_i‖²
    lengths = np.linalg.norm(U, axis=1)
    moving = lengths > 1e-3
    return np.linalg.norm(U[moving] / lengths[moving, None], 2) ** 2 if moving.any() else 0


steps = {"hold=0.3": [], "control, no weights": [], "control, greedy": []}
for x in kl.color(system, seed=0, hold=0.3).trace.x[:-1:16]:
    B, U = system.matrix[:, abs(x) < 1 - 1 / 64], kl.solve_step(system, x, hold=0.3).vectors
    held = B[np.linalg.norm(B @ U, axis=1) < 1e-8]
    steps["hold=0.3"].append(U)
    steps["control, no weights"].append(np.eye(len(U)) - np.linalg.pinv(held) @ held)
    steps["control, greedy"].append(construct(B[np.argsort(-B.sum(axis=1))[: int(0.7 * len(U))]]))
for name, found in steps.items():
    calm = all(worst_ratio(U) <= 2.001 for U in found)
    third = all((U**2).sum() >= len(U) / 3 for U in found)
    print(f"{name:19} worst ratio at most 2: {calm}; a third is kept: {third}")


def freeze(length, runs=2000, rng=np.random.default_rng(0)):  # noqa: B008
    x, steps = np.zeros((2, runs), dtype=int)  # in units of γ
    while (alive := abs(x) < 1000).any():
        N = np.maximum(1, length(1000 - abs(x[alive]))).astype(int)
        x[alive] += 2 * rng.binomial(N, 0.5) - N
        steps[alive] += N
    return x, steps


for name, length in (("leaps", lambda d: d**2 / (2 * np.log(2e15))), ("control", lambda d: d**2)):
    x, steps = freeze(length)
    near = abs(steps.mean() - 1000**2) < 4 * steps.std() / len(steps) ** 0.5
    print(f"{name:8} all end at ±1000: {(abs(x) == 1000).all()}; the mean fits: {near}")
