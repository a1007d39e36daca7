"""Exercises in which the reader builds an object of the proof. Any valid one passes."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import linalg

from ...sdp import duality
from ...systems import SetSystem
from . import inputs
from .exercise import Exercise, Refusal, numbers, shown

SLACK = 1e-6  # for rounding error, and for a solver's
SEVEN = SetSystem.from_sets([[0, 1, 3, 6], [0, 2, 4], [1, 2, 5], [4, 5, 6]])
START = np.array([0.5, 0.5, 0, 0, -0.5, -0.5, -1])
*BIG, SMALL = SetSystem.from_sets([[0, 3, 4, 5], [1, 3, 4, 5], [2, 3, 4, 5], [0, 1, 2]]).matrix


def _require(holds: Any, fault: str) -> None:
    if not holds:
        raise Refusal(fault)


def _members(v: np.ndarray) -> str:
    return "{" + ", ".join(map(str, np.flatnonzero(v))) + "}"


def _parts(answer: Any, names: str) -> Any:
    fits = isinstance(answer, tuple | list) and len(answer) == len(names.split())
    _require(fits, f"Pass ({names}), in that order.")
    return answer


def _vectors(U: Any, count: int) -> np.ndarray:
    """A row for each element. A flat list is taken for vectors in one dimension."""
    U = numbers(U, what="U")
    U = numbers(U[:, None] if U.shape == (count,) else U, (count, None), "U").astype(float)
    for i, length in enumerate(np.linalg.norm(U, axis=1)):
        _require(length <= 1 + SLACK, f"Vector {i} has the length {length:.7g}, which is above 1.")
    return U


def _wish(number: int, b: np.ndarray, U: np.ndarray, x: Any = 1) -> tuple[bool, str]:
    """Whether ‖Σ b_i x(i) u_i‖² ≤ 2 Σ b_i² ‖u_i‖², and how that reads. Wish 2 has no x."""
    left, right = (((b * x) @ U) ** 2).sum(), 2 * b**2 @ (U**2).sum(axis=1)
    holds = left <= right * (1 + 1e-9)
    return holds, f"wish {number} reads {left:.6g} ≤ {right:.6g}, which is {str(holds).lower()}."


def _direction(form: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """Where yᵀ·form·y is largest on the span, in as few digits as keep it positive."""
    y = basis @ np.linalg.eigh(basis.T @ form @ basis)[1][:, -1]
    y /= y[abs(y).argmax()]
    return next((z for digits in (2, 4, 6) if (z := y.round(digits)) @ form @ z > 0), y)


def _judge_move(after: Any) -> None:
    after, alive = numbers(after, (7,)), abs(START) < 1
    for i, color in enumerate(after):
        _require(abs(color) <= 1 + SLACK, f"Element {i} is at {color:.7g}, outside the cube.")
        _require(alive[i] or abs(color - START[i]) <= SLACK, f"Element {i} is frozen, but moved.")
    for v in SEVEN.matrix[SEVEN.matrix @ alive > SEVEN.t]:
        _require(abs(v @ after) <= SLACK, f"The held set {_members(v)} moved to {v @ after:g}.")
    _require((abs(after[alive]) >= 1 - SLACK).any(), "No further element has frozen.")


def _judge_lockstep(U: Any) -> None:
    U, v, x = _vectors(U, 6), np.ones(6), np.array([0.9, 0.9, 0.9, 0.9, 0.9, -0.9])
    holds, reading = _wish(2, v, U)
    _require(holds, f"Wish 2 must hold, but {reading}")
    holds, reading = _wish(3, v, U, x)
    _require(not holds, f"Wish 3 must break, but {reading}")


def _judge_step(U: Any) -> None:
    U = _vectors(U, 6)
    for v in BIG:
        fault = f"Wish 1 fails: the vectors of {_members(v)} add up to {shown(v @ U)}."
        _require(((v @ U) ** 2).sum() <= SLACK, fault)
    holds, reading = _wish(2, SMALL, U)
    still = ((SMALL @ U) ** 2).sum() <= SLACK  # as near to 0 as a solver comes
    _require(holds or still, f"For the small set, {reading}")
    value = (U**2).sum()
    _require(value >= 2.5 - SLACK, f"They are feasible, but their value is only {value:.7g}.")


def _judge_certificate(answer: Any) -> None:
    p, alpha, beta = _parts(answer, "p, alpha, beta")
    p, alpha, beta = numbers(p, (6,), "p"), numbers(alpha, (), "alpha"), numbers(beta, (), "beta")
    _require(p.min() >= -SLACK, f"The price of element {p.argmin()} is negative.")
    _require(beta >= 0, "The multiplier β of an inequality must not be negative.")
    _require(max(abs(alpha), beta) <= 1e9, "Keep α and β under 10⁹, or rounding error decides.")
    Y = np.diag(p) + alpha * sum(np.outer(v, v) for v in BIG) + duality.operator([SMALL], 1) * beta
    if np.linalg.eigvalsh(Y).min() < 1 - 2 * SLACK:
        y = _direction(np.eye(6) - Y, np.eye(6))
        raise Refusal(f"At y = {shown(y)}, yᵀYy = {y @ Y @ y:.7g} is below ‖y‖² = {y @ y:.7g}.")
    _require(p.sum() <= 3.5 + SLACK, f"That is a certificate, but it costs {p.sum():.7g}.")


def _subspace(rows: np.ndarray, beta: np.ndarray) -> np.ndarray:
    return duality.nonpositive_subspace(rows, beta)


def _judge_subspace(span: Any, rows: np.ndarray, beta: np.ndarray) -> None:
    s, form = rows.shape[1], duality.operator(rows, beta)
    span = numbers(span, (s, None)).astype(float)
    basis = linalg.orth(span, rcond=1e-9) if span.size else span
    found = basis.shape[1]
    _require(2 * found >= s, f"Its columns span {found} dimensions, which is under half of {s}.")
    if duality.largest_on(form, basis) > 1e-12 * (beta @ rows**2).max():
        y = _direction(form, basis)
        raise Refusal(f"Its span holds y = {shown(y)}, where the sum is {y @ form @ y:.3g} > 0.")


def _judge_hidden_herd(answer: Any) -> None:
    row, U = _parts(answer, "entries, U")
    row = numbers(row, (None,), "The row").astype(float)
    U = _vectors(U, len(row))
    _require((abs(row) <= 1).all(), "An entry is above 1 in size, so its column is too long.")
    _require(row @ row <= 6 + SLACK, f"The row is big: its squared length is {row @ row:g}.")
    holds, reading = _wish(2, row, U)
    _require(holds, f"For the whole row, {reading}")
    truncated = row * (abs(row) <= 0.25)
    holds, reading = _wish(2, truncated, U)
    _require(not holds, f"For the truncation {shown(truncated)}, {reading} It must break.")


CONSTRUCTIONS = {
    "beck-fiala-move": Exercise(
        [1, 0.5, 0, -0.5, -1, -0.5, -1],
        [],
        "three sets have more than two alive elements. Find a direction that sums to 0 on each.",
        "Fewer equations than unknowns: that is all that the proof needs.",
        judge=_judge_move,
    ),
    "break-wish-3": Exercise(
        [[0.2]] * 5 + [[-1]],
        [],
        "make the plain sum cancel, while the terms x(i)·u_i line up. The lengths may differ.",
        "The set's sum hardly moves, while its energy swings. Wish 2 cannot see that.",
        judge=_judge_lockstep,
    ),
    "feasible-step": Exercise(
        [[0, 0]] * 3 + [[1, 0], [-0.5, 0.8], [-0.5, -0.8]],
        [],
        "subtract two of the big sets' equations. What does wish 2 then say of {0, 1, 2}?",
        "The wishes can force some elements to stand still. Notebook 04 shows that a third moves.",
        judge=_judge_step,
    ),
    "certificate": Exercise(
        ([0, 0, 0, 1, 1, 1], 3, 1),
        [],
        "only prices lift (0, 0, 0, 1, -1, 0). Let β lift (1, 1, 1, -1, 0, 0), and α the rest.",
        "No vectors can have a value above its cost, and you did not have to try any.",
        judge=_judge_certificate,
    ),
    "subspace": Exercise(
        _subspace,
        [],
        "M has the rows √β·v. Divide its columns by their lengths C, and at the end z by C too.",
        "However she weighs her constraints, half of all directions get no lift.",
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
        "the cut is at 0.25. Let a few entries under it move as one, and one above it cancel them.",
        "So the program must constrain the truncations themselves.",
        judge=_judge_hidden_herd,
    ),
}
