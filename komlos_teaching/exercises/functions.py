"""Exercises that ask for a function. Each answer names its arguments as the notebook does."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from . import inputs
from .exercise import Exercise, Refusal, require_same
from .inputs import ROUND

_ALIVE = np.r_[ROUND[:-1], 0.99]
_AT_THE_EDGE = (np.array([0.75, 0, 0, 0]),), (np.array([-0.75, 0, 0, 0]),), (np.ones(3),)


def _dual_matrix(p: Any, alpha: Any, beta: Any, big: Any, small: Any) -> np.ndarray:
    return np.diag(p - 2 * beta @ small) + (big.T * alpha) @ big + (small.T * beta) @ small


def _require_standardized(result: Any, values: np.ndarray) -> None:
    """The variance may be divided by n, or by n - 1."""
    try:
        require_same(result, (values - values.mean()) / values.std(ddof=1))
    except Refusal:
        require_same(result, (values - values.mean()) / values.std())


FUNCTIONS = {
    "energy": Exercise(
        lambda x: x @ x,
        [
            (lambda x: x.sum() ** 2, "That is the squared discrepancy. Square first, then add."),
            (lambda x: np.abs(x).sum(), "Add the squares, not the absolute values."),
        ],
        "Add up x(i)² over the set.",
        "It starts at 0 and ends near the size of the set.",
        draw=lambda rng, n: (inputs.colors(rng, n),),
    ),
    "discrepancy": Exercise(
        lambda B, x: np.abs(B @ x).max(),
        [
            (lambda B, x: (B @ x).max(), "Too many minus signs count too: take absolute values."),
            (lambda B, x: np.abs(B @ x).sum(), "Only the worst set counts: a maximum, not a sum."),
        ],
        "The matrix times x lists the sums of all the sets.",
        "It is the largest of the sets' sums, in size.",
        draw=lambda rng, n: (inputs.sets(rng, n), rng.choice([-1.0, 1.0], n)),
    ),
    "as-vectors": Exercise(
        lambda B: B / math.sqrt(B.sum(axis=0).max()),
        [
            (lambda B: B / B.sum(axis=0).max(), "A column of t ones has length √t, not t."),
            (
                lambda B: B / np.linalg.norm(B, axis=0),
                "Scaling columns differently changes the problem.",
            ),
        ],
        "t is the largest column sum.",
        "A bound K for this matrix is a bound K√t for the sets.",
        draw=lambda rng, n: (inputs.sets(rng, n),),
    ),
    "price": Exercise(
        lambda before, after: (after - before).sum() ** 2 / (after @ after - before @ before),
        [
            (
                lambda before, after: (
                    abs((after - before).sum()) / (after @ after - before @ before)
                ),
                "Square the move: variances add up, and moves do not.",
            ),
            (
                lambda before, after: (after - before).sum() ** 2 / ((after - before) ** 2).sum(),
                "The gain in energy is Σ after² − Σ before², not Σ (after − before)².",
            ),
        ],
        "The move is the change in Σ x(i); the energy is Σ x(i)².",
        "For the victim this is about √t in every phase; the new rule allows 2, on average.",
        draw=inputs.phase,
    ),
    "dual-matrix": Exercise(
        _dual_matrix,
        [
            (
                lambda p, alpha, beta, big, small: _dual_matrix(
                    p + 2 * beta @ small, alpha, beta, big, small
                ),
                "A small set's excess also subtracts 2 Σ v_i² y_i².",
            ),
            (
                lambda p, alpha, beta, big, small: _dual_matrix(p - 1, alpha, beta, big, small),
                "That is Y − I. The left side of (∗) is no part of Y.",
            ),
        ],
        "Start from np.diag(p), and add one matrix for each set, times its weight.",
        "The cheapest p for which Y − I ⪰ 0 is the best bound on the value.",
        draw=inputs.prices_and_weights,
    ),
    "piece": Exercise(
        lambda low, at: np.array([low - 9 * at, 16 * low]),
        [
            (
                lambda low, at: np.array([low - 9 * at, 8 * low]),
                "The cap must hold up to the high end of the range.",
            ),
            (
                lambda low, at: np.array([low - 8 * at, 16 * low]),
                "The energy may also rise by a·t.",
            ),
        ],
        "Bound Q from below with the low end of the range, and the variance with the high end.",
        "Freedman's exponent then grows in proportion to Q′.",
        cases=((96, 6), (192, 12)),
        draw=inputs.among((200, 250.5, 384, 1000, 5000), (6, 10, 12)),
    ),
    "tree-discrepancy": Exercise(
        lambda d: sum(2 ** (-j / 2) for j in range(1, d + 1)) + 2 ** (-d / 2),
        [
            (
                lambda d: sum(2 ** (-j / 2) for j in range(1, d + 1)),
                "The constant column adds 2^(−d/2).",
            )
        ],
        "A node with 2^j leaves has entries of size 2^(−j/2).",
        "The limit is 1/(√2 − 1) = 1 + √2.",
        cases=tuple((d,) for d in range(1, 9)),
    ),
    "standardize": Exercise(
        lambda values: (values - values.mean()) / values.std(),
        [
            (
                lambda values: values / values.std(),
                "Subtract the mean too, or the row mostly counts heads.",
            ),
            (
                lambda values: (values - values.mean()) / values.var(),
                "Divide by the standard deviation, not the variance.",
            ),
        ],
        "Subtract the mean, and divide by the standard deviation.",
        "Now grams and kilograms give the same split.",
        draw=inputs.measurements,
        judge=_require_standardized,
    ),
    "parity-bound": Exercise(
        lambda sizes: (sizes % 2).max(),
        [(lambda sizes: (sizes % 2).sum(), "Discrepancy is the worst set's, not a total.")],
        "What is the best that a set of odd size can do?",
        "A split that reaches this bound is optimal, with no search needed.",
        cases=((np.array([4, 2, 6, 10, 8]),), (np.array([4, 2, 3, 10, 8]),)),
        draw=lambda rng, n: (rng.choice([1, 2, 2, 3, 4, 4, 6, 7, 8, 10], n),),
    ),
    "forward-probability": Exercise(
        lambda forward, back: back / (forward + back),
        [
            (
                lambda forward, back: forward / (forward + back),
                "The nearer end is the likelier one.",
            ),
            (lambda forward, back: 0.5, "A fair coin is biased when the distances differ."),
        ],
        "Solve p · forward = (1 − p) · back.",
        "This keeps every color unbiased, even with long moves.",
        draw=inputs.among((1, 2, 0.5, 0.1), (1, 3, 0.5, 0.2)),
    ),
    "leftover": Exercise(
        lambda b, others: b - others @ np.linalg.lstsq(others, b)[0],
        [
            (
                lambda b, others: b - others @ (others.T @ b),
                "That works only for orthonormal columns.",
            )
        ],
        "np.linalg.lstsq finds the combination of the others that is nearest to b.",
        "It is the Gram-Schmidt vector of the pivot, which names the walk.",
        cases=((np.array([0.0, 1, 0]), np.full((3, 2), 0.5)),),  # two equal columns
        draw=inputs.columns_and_pivot,
    ),
    "leverages": Exercise(
        lambda b, w: w * b**2 / (w @ b**2),
        [
            (lambda b, w: b**2 / (b @ b), "Those are the leverages at w = 1. Use the weights."),
            (
                lambda b, w: (w * b) ** 2 / ((w * b) @ (w * b)),
                "The row is scaled by the square roots of the weights.",
            ),
        ],
        "Each element's share of Σ w_i b_i².",
        "They add up to 1, the rank.",
        draw=inputs.row_and_weights,
    ),
    "longest-leap": Exercise(
        lambda d, gamma, k, risk: int(d**2 / (2 * gamma**2 * math.log(2 * k / risk))),
        [
            (
                lambda d, gamma, k, risk: int(d**2 / (2 * gamma**2 * math.log(2 / risk))),
                "That protects one element. Take a union bound over all k.",
            ),
            (
                lambda d, gamma, k, risk: int(d / gamma),
                "That pictures every step going the same way. The lemma allows far more.",
            ),
        ],
        "Solve 2k·exp(−d²/(2Nγ²)) = risk for N, and round down.",
        "Half the distance allows a quarter of the steps.",
        draw=inputs.among((0.1, 0.5, 1), (0.1, 0.05, 0.01), (1, 3, 10), (0.5, 0.01, 1e-15)),
    ),
    "free-tilt": Exercise(
        lambda a, beta: (math.copysign(1 / 3, a) - a) / beta,
        [
            (
                lambda a, beta: (1 / 3 - a) / beta,
                "That always aims at +1/3. Aim at the nearer peg.",
            ),
            (
                lambda a, beta: math.copysign(1 / 3, a) - a,
                "Only the mass β is tilted, so divide by it.",
            ),
        ],
        "Solve a + cβ = ε/3, where ε is the sign of a.",
        "As long as β ≥ 1/3, it lies between −1 and 1.",
        draw=inputs.tilt_and_mass,
    ),
    "largest-rate": Exercise(
        lambda nu, c2, c3: (np.sqrt(2 * nu) - 2 * nu * np.sqrt(c3)) / np.sqrt(c2),
        [
            (
                lambda nu, c2, c3: (np.sqrt(2 * nu) - nu * np.sqrt(c3)) / np.sqrt(c2),
                "The noise has a factor 2 in front.",
            ),
            (
                lambda nu, c2, c3: (np.sqrt(nu) - 2 * nu * np.sqrt(c3)) / np.sqrt(c2),
                "It is enough to subtract half of the variance.",
            ),
            (
                lambda nu, c2, c3: np.sqrt(2 * nu / c2),
                "That leaves out the noise, which takes a part of the rate too.",
            ),
        ],
        "Bound ‖y‖ by the triangle inequality, and then ask for ‖y‖²/2 ≤ ν·ΔQ′.",
        "The weaker constraint 3 is, the less of the rate is left for D.",
        draw=inputs.among((0.01, 0.02, 0.0625), (2, 1, 4, 8), (2, 1, 9, 100)),
    ),
    "length-of-sum": Exercise(
        lambda X: X.sum(),
        [(lambda X: np.trace(X), "That leaves out the dot products of different vectors.")],
        "Multiply out ⟨Σ u_i, Σ u_j⟩.",
        "Every entry counts once, so each pair counts twice.",
        draw=lambda rng, n: ((U := inputs.short_rows(rng, n)) @ U.T,),
    ),
    "alive-of": Exercise(
        lambda x: np.abs(x) < 1 - 1 / len(x),
        [
            (lambda x: np.abs(x) < 1, "Elements freeze 1/n short of ±1."),
            (lambda x: x < 1 - 1 / len(x), "They freeze near −1 too."),
        ],
        "Compare abs(x) with 1 − 1/n.",
        "Part 1 is ready.",
        cases=_AT_THE_EDGE,
        draw=inputs.late_colors,
    ),
    "big-rows": Exercise(
        lambda B, alive, size: B[B @ alive >= size][:, alive],
        [
            (
                lambda B, alive, size: B[B.sum(axis=1) >= size][:, alive],
                "Count only the alive elements of each set.",
            ),
            (
                lambda B, alive, size: B[B @ alive > size][:, alive],
                "A set with exactly that many is still big.",
            ),
        ],
        "B @ alive counts each set's alive elements; pick rows, then columns.",
        "Part 2 is ready.",
        draw=inputs.sets_and_alive,
    ),
    "vectors": Exercise(
        lambda big: np.eye(big.shape[1]) - np.linalg.pinv(big) @ big,
        [
            (
                lambda big: np.linalg.pinv(big) @ big,
                "That projects onto the rows. Take what is left.",
            )
        ],
        "np.linalg.pinv(big) @ big projects onto the span of the rows.",
        "Part 3 is ready.",
        cases=((np.ones((0, 2)),), (np.ones((2, 2)),), (np.eye(2),)),  # no row; one twice; no room
        draw=lambda rng, n: (inputs.sets(rng, n),),
    ),
    "safe-size": Exercise(
        lambda x, U, gamma: gamma / max(1, (gamma * abs(U).sum(axis=1) / (1 - abs(x))).max()),
        [
            (
                lambda x, U, gamma: 1 / (abs(U).sum(axis=1) / (1 - abs(x))).max(),
                "The size must not be above gamma.",
            ),
            (
                lambda x, U, gamma: gamma / max(1, (gamma * abs(U).sum(axis=1) / (1 - x)).max()),
                "An element can leave the cube at −1 too.",
            ),
            (
                lambda x, U, gamma: (
                    gamma / max(1, (gamma * np.linalg.norm(U, axis=1) / (1 - abs(x))).max())
                ),
                "That is a typical move. With the worst signs, the sizes of the entries add up.",
            ),
        ],
        "Element i has room 1 − |x(i)|, and can move by the size times Σ |U[i, j]|.",
        "Part 4 is ready.",
        cases=((np.array([0.5, 0]), np.array([[0, 0], [0.5, 0.5]]), 0.5),),  # one stands still
        draw=lambda rng, n: (
            inputs.colors(rng, n, _ALIVE),
            inputs.colors(rng, (n, n + 1)),
            rng.choice([1, 0.3, 0.02]),
        ),
    ),
}
