"""Exercises in which the reader builds an object of the proof. Any valid one passes."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import linalg

from komlos_lib.sdp import duality
from komlos_lib.systems import SetSystem

from . import inputs
from .conditions import Conditions, judge_by
from .exercise import Exercise, Refusal, numbers, shown

SLACK = 1e-6  # for rounding error, and for a solver's
SEVEN = SetSystem.from_sets([[0, 1, 3, 6], [0, 2, 4], [1, 2, 5], [4, 5, 6]])
AFTER_ONE_MOVE = np.array([0.25, 0.25, -0.75, 0.5, 0.5, 0.5, -1])
*BIG, SMALL = SetSystem.from_sets([[0, 3, 4, 5], [1, 3, 4, 5], [2, 3, 4, 5], [0, 1, 2]]).matrix


def _members(v: np.ndarray) -> str:
    return "{" + ", ".join(map(str, np.flatnonzero(v))) + "}"


def _vectors(U: Any, count: int) -> np.ndarray:
    """A row for each element. A flat list is taken for vectors in one dimension."""
    U = numbers(U, what="U")
    return numbers(U[:, None] if U.shape == (count,) else U, (count, None), "U").astype(float)


def _all_short(U: np.ndarray) -> Conditions:
    for i, length in enumerate(np.linalg.norm(U, axis=1)):
        yield length - 1 - SLACK, f"Vector {i} has the length {length:.7g}, which is above 1."


def _constraint(number: int, b: np.ndarray, U: np.ndarray, x: Any = 1) -> tuple[float, str]:
    """The excess of ‖Σ b_i x(i) u_i‖² over 2 Σ b_i² ‖u_i‖², and how that reads."""
    left, right = (((b * x) @ U) ** 2).sum(), 2 * b**2 @ (U**2).sum(axis=1)
    excess = left - right * (1 + 1e-9)
    verdict = "true" if excess <= 0 else "false"
    return excess, f"constraint {number} reads {left:.6g} ≤ {right:.6g}, which is {verdict}."


def _broken(excess: float) -> float:
    """The excess of the opposite condition, which equality does not meet."""
    return np.finfo(float).tiny - excess


def _direction(form: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """Where yᵀ·form·y is largest on the span, in as few digits as keep it positive."""
    y = basis @ np.linalg.eigh(basis.T @ form @ basis)[1][:, -1]
    y /= y[abs(y).argmax()]
    return next((z for digits in (2, 4, 6) if (z := y.round(digits)) @ form @ z > 0), y)


def _move(after: Any) -> Conditions:
    before, after = AFTER_ONE_MOVE, numbers(after, (7,))
    alive = abs(before) < 1
    for i, color in enumerate(after):
        yield abs(color) - 1 - SLACK, f"Element {i} is at {color:.7g}, outside the cube."
        if not alive[i]:
            yield abs(color - before[i]) - SLACK, f"Element {i} is frozen, but moved."
    for v in SEVEN.matrix[SEVEN.matrix @ alive > SEVEN.t]:
        yield abs(v @ after) - SLACK, f"The held set {_members(v)} moved to {v @ after:g}."
    yield 1 - SLACK - abs(after[alive]).max(), "No further element has frozen."


def _seesaw(U: Any) -> Conditions:
    U, v, x = _vectors(U, 6), np.ones(6), np.array([0.9, 0.9, 0.9, 0.9, 0.9, -0.9])
    yield from _all_short(U)
    excess, reading = _constraint(2, v, U)
    yield excess, f"Constraint 2 must hold, but {reading}"
    excess, reading = _constraint(3, v, U, x)
    yield _broken(excess), f"Constraint 3 must break, but {reading}"


def _step(U: Any) -> Conditions:
    U, near_zero = _vectors(U, 6), SLACK**0.5  # as near to 0 as a solver comes
    yield from _all_short(U)
    for v in BIG:
        length = float(np.linalg.norm(v @ U))
        fault = (
            f"Constraint 1 fails: the vectors of {_members(v)} have a sum of length {length:.3g}."
        )
        yield length - near_zero, fault
    excess, reading = _constraint(2, SMALL, U)
    yield min(excess, np.linalg.norm(SMALL @ U) - near_zero), f"For the small set, {reading}"
    value = (U**2).sum()
    yield 2.5 - SLACK - value, f"They are feasible, but their value is only {value:.7g}."


def _subspace(rows: np.ndarray, beta: np.ndarray) -> np.ndarray:
    return duality.nonpositive_subspace(rows, beta)


def _masked_subspace(rows: np.ndarray, beta: np.ndarray) -> np.ndarray:
    """A slip: it is right for a tall matrix, and raises for a wide one."""
    scaled, C = duality.unit_columns(rows, beta)
    _, sigma, q = np.linalg.svd(scaled)
    return q[sigma**2 <= 2].T / C[:, None]


def _judge_subspace(span: Any, rows: np.ndarray, beta: np.ndarray) -> None:
    s, form = rows.shape[1], duality.operator(rows, beta)
    span = numbers(span, (s, None)).astype(float)
    basis = linalg.orth(span, rcond=1e-9) if span.size else span
    found = basis.shape[1]
    if 2 * found < s:
        raise Refusal(f"Its columns span {found} dimensions, which is under half of {s}.")
    if duality.largest_on(form, basis) > 1e-12 * (beta @ rows**2).max():
        y = _direction(form, basis)
        raise Refusal(f"Its span holds y = {shown(y)}, where the sum is {y @ form @ y:.3g} > 0.")


def _hidden_herd(row: Any, U: Any) -> Conditions:
    row = numbers(row, (None,), "The row").astype(float)
    U = _vectors(U, len(row))
    yield from _all_short(U)
    yield abs(row).max(initial=0) - 1, "An entry is above 1 in size, so its column is too long."
    yield row @ row - 6 - SLACK, f"The row is big: its squared length is {row @ row:g}."
    excess, reading = _constraint(2, row, U)
    yield excess, f"For the whole row, {reading}"
    truncated = row * (abs(row) <= 0.25)
    excess, reading = _constraint(2, truncated, U)
    yield _broken(excess), f"For the truncation {shown(truncated)}, {reading} It must break."


CONSTRUCTIONS = {
    "second-move": Exercise(
        [1, 0.25, -0.75, -0.25, -0.25, 0.5, -1],
        [],
        "Three sets have more than two alive elements. Find a direction that sums to 0 on each.",
        "Fewer equations than unknowns: that is all that the proof needs.",
        judge=judge_by(_move, "after"),
    ),
    "break-wish-3": Exercise(
        [[0.2]] * 5 + [[-1]],
        [],
        "Make the plain sum cancel, while the terms x(i)·u_i line up. The lengths may differ.",
        "The set's sum hardly moves, while its energy swings. Constraint 2 cannot see that.",
        judge=judge_by(_seesaw, "U"),
    ),
    "feasible-step": Exercise(
        [[0, 0]] * 3 + [[1, 0], [-0.5, 0.8], [-0.5, -0.8]],
        [],
        "Subtract two of the big sets' equations. What does constraint 2 then say of {0, 1, 2}?",
        "The constraints can force some elements to stand still. Notebook 04 shows that most move.",
        judge=judge_by(_step, "U"),
    ),
    "subspace": Exercise(
        _subspace,
        [(_masked_subspace, "For a wide matrix, svd lists fewer singular values than directions.")],
        "M has the rows √β·v. Divide its columns by their lengths C, and at the end z by C too.",
        "However she weighs her constraints, her weights fail on more than half of all dimensions.",
        # Three of five σ² are at 1.6; one is at 2.01; and two of four are at 2 exactly.
        cases=(
            (np.array([[1.0, 1, 1, 1, 1], [1, 1, -1, -1, 0], [1, -1, 1, -1, 0]]), np.ones(3)),
            (np.array([[1.0, 1, 0.1], [0, 0, 1]]), np.ones(2)),
            (np.repeat(np.eye(2), 2, axis=1), np.ones(2)),
        ),
        draw=inputs.weighted_rows,
        judge=_judge_subspace,
    ),
    "hidden-herd": Exercise(
        ([0.2, 0.2, 0.2, 0.6], [[1], [1], [1], [-1]]),
        [],
        "The cut is at 0.25. Let a few entries under it move as one, and one above it cancel them.",
        "So the program must constrain the truncations themselves.",
        judge=judge_by(_hidden_herd, "entries, U"),
    ),
}
