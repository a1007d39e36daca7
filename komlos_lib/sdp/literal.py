"""The SDP solved as a general SDP, by cvxpy and Clarabel: slow, and the reference."""

import warnings
from typing import Any

import numpy as np
from scipy import linalg

from .. import work
from ..systems import SetSystem, System
from .checker import check_step
from .program import Program, write_down
from .step import Dual, ExplicitStep, SolverError, Step, guaranteed_value


def work_of(system: System, alive: np.ndarray) -> float:
    """Of one solve. An SDP that Clarabel would not finish is refused before it is built."""
    counts = (system.operator != 0) @ alive.astype(float)
    pieces = np.count_nonzero(counts) if isinstance(system, SetSystem) else counts.sum()
    return work.general_sdp(int(alive.sum()), 2 * int(pieces))


def solve(system: System, x: np.ndarray, alive: np.ndarray, a: float) -> Step:
    """Solve the SDP and pass the answer through the independent checker."""
    work_of(system, alive)
    sdp = write_down(system, x, alive, a)
    # Without an interior point Clarabel can stall, and a sturdier setting then gets through.
    for settings in ({}, {"static_regularization_constant": 1e-6}, {"max_step_fraction": 0.8}):
        step = _attempt(sdp, settings)
        if (
            step is not None
            and step.value >= guaranteed_value(sdp.k, a)
            and check_step(system, x, step.vectors, alive, a).feasible
        ):
            return step
    raise SolverError('Clarabel found no solution accurate to 1e-6 here. Use solver="auto".')


def run_clarabel(problem: Any, **settings: float) -> bool:
    """Whether there is an answer. Its accuracy is for the caller to judge, and not for cvxpy."""
    import cvxpy as cp

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            problem.solve(solver="CLARABEL", **settings)
    except BaseException as error:  # a Rust panic is no Exception, and has no importable class
        if isinstance(error, cp.SolverError) or type(error).__name__ == "PanicException":
            return False
        raise
    return problem.status in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE, cp.USER_LIMIT)


def _attempt(sdp: Program, settings: dict[str, float]) -> Step | None:
    import cvxpy as cp

    # An equality vᵀXv = 0 leaves no interior point, and the solver would meet it only to
    # about 1e-8, so big rows would drift by 1e-4. X = N Y Nᵀ meets it exactly.
    N = sdp.free
    Y = cp.Variable((N.shape[1],) * 2, PSD=True)
    y = cp.vec(Y, order="C")
    diagonal = _outer_squares(N)  # X_ii = diagonal @ y
    v, d = sdp.inequalities
    size = d.sum(axis=1).clip(min=1e-12)  # a short piece gives a faint constraint: rescale it
    lines = (_outer_squares(v @ N) - 2 * d @ diagonal) / size[:, None]
    constraints = [diagonal @ y <= 1] + ([lines @ y <= 0] if len(lines) else [])
    problem = cp.Problem(cp.Maximize(cp.trace(Y)), constraints)
    if not run_clarabel(problem, tol_gap_rel=1e-9, tol_feas=1e-9, **settings):
        return None

    eigenvalues, V = linalg.eigh(Y.value)
    U = (N @ V) * np.sqrt(eigenvalues.clip(min=0)) @ (N @ V).T  # the symmetric root of X
    step = ExplicitStep(U / max(1.0, np.linalg.norm(U, axis=1).max()))
    b = np.asarray(constraints[0].dual_value).clip(min=0)
    beta = np.asarray(constraints[1].dual_value).clip(min=0) if len(lines) else np.empty(0)
    step.dual = Dual(b, *np.split(beta / size, 2))
    # The multipliers prove a bound once b is raised by whatever they miss the dual constraint by.
    slack = (b @ diagonal + beta @ lines).reshape(Y.shape) - np.eye(N.shape[1])
    bound = b.sum() + sdp.k * max(0.0, -linalg.eigvalsh(slack)[0])
    step.optimal = bool(step.value >= min(bound, sdp.k) - 1e-6 * sdp.k)
    return step


def _outer_squares(rows: np.ndarray) -> np.ndarray:
    """Each line v becomes vvᵀ, flattened."""
    return (rows[:, :, None] * rows[:, None, :]).reshape(len(rows), rows.shape[1] ** 2)
