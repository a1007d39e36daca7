"""The whole algorithm of Bansal, Dadush and Garg (arXiv:1605.02882), for sets and for vectors.

B has a row for each set and a column for each element. We want signs x that keep B @ x small.
This file is slow: it solves a general SDP at every step. `color` has the same loop, but picks
other solutions of the SDP, and so its colorings follow another law.
The default gamma is the paper's. With it, over 8 elements or 2 vectors are refused at once.
"""

import math
from collections.abc import Callable
from typing import Any

import cvxpy as cp
import numpy as np
from scipy import linalg

# By their full names, so that a copy of this file runs anywhere.
from komlos_lib import _checks as checks, work
from komlos_lib.sdp.literal import run_clarabel
from komlos_lib.systems import SetSystem, VectorSystem, dense
from komlos_lib.walk import rounded


def color_sets(
    B: Any,
    gamma: float | None = None,
    seed: Any = None,
    a: float = 6,
    path: list | None = None,
    start: Any = None,
) -> np.ndarray:
    """Signs for the columns of a 0/1 matrix. Each state x is added to `path`, if that is given.

    With `start`, a fractional coloring x₀, the signs keep B @ (x - x₀) small.
    """
    system, a = SetSystem(B), checks.constant_a(a)
    B, x, n = dense(system.matrix), checks.start(system, start), system.n
    t = B.sum(axis=0).max()  # the most sets that share an element
    if gamma is None:
        gamma = 1 / (n**2 * math.log(n)) if n > 1 else 1
    return _walk(B, x, lambda B, x: sdp_for_sets(B, x, t, a), gamma, seed, path)


def color_vectors(
    B: Any,
    gamma: float | None = None,
    seed: Any = None,
    a: float = 6,
    path: list | None = None,
    start: Any = None,
) -> np.ndarray:
    """The same, for columns of length at most 1."""
    system, a = VectorSystem(B), checks.constant_a(a)
    B, x, n = dense(system.matrix), checks.start(system, start), system.n
    B = B[abs(B).sum(axis=1) >= math.sqrt(math.log(n))]  # the others move by under 2√(ln n)
    if gamma is None:
        gamma = 1 / n**6
    return _walk(B, x, lambda B, x: sdp_for_rows(B, x, a), gamma, seed, path)


def _walk(
    B: np.ndarray, x: np.ndarray, solve: Callable, gamma: float, seed: Any, path: list | None
) -> np.ndarray:
    n, rng = B.shape[1], np.random.default_rng(seed)
    k = int((abs(x) < 1 - 1 / n).sum())
    work.refuse_hopeless(k, checks.step_size(gamma), work.general_sdp(k, 2 * len(B)))
    time, from_0 = 0.0, not x.any()  # 1. Start at x, by default the centre of the cube.
    while True:  # 2. Walk.
        if path is not None:
            path.append(x.copy())
        alive = abs(x) < 1 - 1 / n
        if not alive.any() or time >= 12 * math.log(n):  # T = 12 ln n / γ² steps
            break
        U, room = solve(B[:, alive], x[alive]), 1 - abs(x[alive])
        # Turning all u_i alike changes no constraint. This turn puts the vector of the element
        # with the least room along an axis, so that it can land on ±1, and need not creep.
        U = U @ linalg.qr(U[room.argsort()].T)[0]
        # Departure: near ±1 the step is smaller, so that no toss can leave the cube. Its size
        # is chosen before the toss. With the paper's γ and n ≥ 3, it is always γ.
        size = gamma / max(1, (gamma * abs(U).sum(axis=1) / room).max())
        r = rng.choice([-1, 1], U.shape[1])
        x[alive] += size * U @ r  # Δx(i) = γ⟨r, u_i⟩
        time += size**2
    return rounded(x, fairly=not from_0, rng=rng)  # 3. Round: from 0, to the nearer sign.


def solve_sets(B: Any, x: Any, t: float, a: float = 6) -> np.ndarray:
    """One step's vectors u_i, as rows. B and x cover the alive elements; t is the whole degree."""
    system = SetSystem(B)
    t = checks.real(t, "t", system.t, math.inf, "that is at least the largest column sum of B")
    return sdp_for_sets(dense(system.matrix), checks.point(system, x), t, checks.constant_a(a))


def solve_rows(B: Any, x: Any, a: float = 6) -> np.ndarray:
    """The same for a real matrix."""
    system = VectorSystem(B)
    return sdp_for_rows(dense(system.matrix), checks.point(system, x), checks.constant_a(a))


def sdp_for_sets(B: np.ndarray, x: np.ndarray, t: float, a: float) -> np.ndarray:
    """The work of `solve_sets`, once its input is checked."""
    big = B.sum(axis=1) >= a * t  # |S ∩ A| ≥ at
    return _solve(B[big], B[~big], x)  # a small set is its own only truncation


def sdp_for_rows(B: np.ndarray, x: np.ndarray, a: float) -> np.ndarray:
    """Each prefix of a small row, by size, gets constraints. These include every truncation."""
    big = (B**2).sum(axis=1) > a  # Σ b_i² > a
    prefixes = []
    for b in B[~big]:
        rank = abs(b).argsort(kind="stable").argsort()  # 0 for the smallest entry
        prefixes += [b * (rank <= last) for last in rank[b != 0]]
    return _solve(B[big], np.reshape(prefixes, (-1, B.shape[1])), x)


def _solve(big: np.ndarray, b: np.ndarray, x: np.ndarray) -> np.ndarray:
    """The SDP in X = (⟨u_i, u_j⟩). Each line of `b` is a prefix of a small row.

    Beside each constraint are the paper's equation for sets, and its equation for vectors.
    """
    work.general_sdp(len(x), 2 * len(b))  # refuses one that is too large

    # 1. Big rows are held, (2) and (17): Σ b_i u_i = 0 for each big row.
    # Departure: as a constraint it would hold only to about 1e-4, so we build it in.
    # The columns of N span all that is orthogonal to the big rows.
    N = linalg.null_space(big) if len(big) else np.eye(len(x))
    Y = cp.Variable((N.shape[1], N.shape[1]), PSD=True)
    X = N @ Y @ N.T

    def square(v: np.ndarray) -> cp.Expression:
        return cp.sum(cp.multiply(v @ X, v), axis=1)  # ‖Σ v_i u_i‖² = vᵀXv, for each line v

    lengths = square(np.eye(len(x)))  # ‖u_i‖²
    rules = [lengths <= 1]
    if len(b):
        # 2. Proportional discrepancy, (3) and (18):  ‖Σ b_i u_i‖² ≤ 2 Σ b_i² ‖u_i‖²
        rules += [square(b) <= 2 * b**2 @ lengths]
        # 3. Approximate orthogonality, (4) and (19): ‖Σ b_i² x(i) u_i‖² ≤ 2 Σ b_i⁴ ‖u_i‖²
        rules += [square(b**2 * x) <= 2 * b**4 @ lengths]
    # Departure: the solver meets these only to about 1e-8. Problem 06.B says why that will do.
    problem = cp.Problem(cp.Maximize(cp.sum(lengths)), rules)  # Σ ‖u_i‖² is largest
    solved = run_clarabel(problem, equilibrate_enable=False)  # rescaling can make it stall
    if not solved or problem.status != cp.OPTIMAL:
        raise ValueError(f"Clarabel did not solve this step's SDP ({problem.status or 'error'}).")
    eigenvalues, V = linalg.eigh(Y.value)
    return N @ V * np.sqrt(eigenvalues.clip(min=0))  # U, with U Uᵀ = X
