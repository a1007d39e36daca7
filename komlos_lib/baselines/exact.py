"""The best coloring, by integer programming (HiGHS, through SciPy)."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import sparse

from .._checks import real
from .._display import Summarised
from .._running import IN_BROWSER
from ..sdp import SolverError
from ..systems import SetSystem, System, require_system
from .rounding import random_signs

OPTIMAL, OUT_OF_TIME, INFEASIBLE = range(3)  # SciPy's statuses; any other is a failure


@dataclass(frozen=True, repr=False, eq=False)
class Optimum(Summarised):
    """The best coloring found, and whether none is better by 1e-5 times the largest entry."""

    coloring: np.ndarray
    discrepancy: float
    proved: bool

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        return "Best coloring found", [
            ("discrepancy", f"{self.discrepancy:.6g}"),
            ("proved optimal", "yes" if self.proved else "no: the time limit came first"),
        ]


def optimum(system: System, time_limit: float = 30) -> Optimum:
    """Minimise d subject to -d ≤ Bx ≤ d, for up to `time_limit` seconds. NP-hard in general."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    time_limit = real(time_limit, "time_limit", 1e-300, math.inf, "of seconds that is positive")
    n, sets = require_system(system).n, isinstance(system, SetSystem)
    if not system.m or not (unit := float(abs(system.matrix).max())):  # no rows, or only zeros
        return Optimum(np.ones(n, dtype=int), 0.0, True)
    # The variables are y in {0, 1}ⁿ, with x = 2y - 1, and then d.
    B, d = sparse.csr_array(system.matrix / unit), np.ones((system.m, 1))  # HiGHS takes 1e-9 for 0
    totals = B.sum(axis=1)
    lower, upper = np.zeros(n + 1), np.append(np.ones(n), np.inf)
    lower[0] = 1  # x and -x are equally good
    lower[n] = sets and (totals % 2).any()  # a set of odd size cannot be split evenly
    solve = partial(
        milp,
        c=np.eye(1, n + 1, n)[0],
        constraints=[
            LinearConstraint(sparse.hstack([2 * B, -d]).tocsc(), ub=totals),
            LinearConstraint(sparse.hstack([2 * B, d]).tocsc(), lb=totals),
        ],
        integrality=np.append(np.ones(n), sets),
    )
    # On real matrices HiGHS sometimes calls a worse answer optimal, most often with presolve.
    # So that is off, and a second search must fail to find anything better.
    best, end = Optimum(np.ones(n, dtype=int), math.inf, False), time.monotonic() + time_limit
    while (left := end - time.monotonic()) > 0:
        upper[n] = best.discrepancy / unit - (1 if sets else 1e-5)
        if upper[n] < lower[n]:
            return replace(best, proved=True)
        options = {"time_limit": left, "mip_rel_gap": 0, "presolve": False}
        result = _interruptibly(partial(solve, bounds=Bounds(lower, upper), options=options))
        if result.status not in (OPTIMAL, OUT_OF_TIME) and not _proves_none_better(result, best):
            raise SolverError(f"The integer program failed: {result.message} Try another method.")
        found = best.coloring if result.x is None else np.where(result.x[:n] > 0.5, 1, -1)
        if result.x is not None and system.discrepancy(found) < best.discrepancy:
            best = Optimum(found, system.discrepancy(found), False)
        elif result.status != OUT_OF_TIME:
            return replace(best, proved=True)
        if result.status == OUT_OF_TIME:
            break
    # Cut short, the solver may hold nothing, or something worse than coin flips.
    coins = random_signs(system, 0)
    return min(best, Optimum(coins, system.discrepancy(coins), False), key=lambda o: o.discrepancy)


def _proves_none_better(result: Any, best: Optimum) -> bool:
    """SciPy gives HiGHS's "model error" the status of infeasibility; only the words differ.

    And the first search, which has no bound on d, cannot be infeasible.
    """
    says_so = result.status == INFEASIBLE and "infeasible" in result.message.lower()
    return says_so and best.discrepancy < math.inf


def _interruptibly(work: Callable[[], Any]) -> Any:
    """HiGHS ignores Ctrl-C, so wait for it from outside. It runs on until its time limit."""
    if IN_BROWSER:
        return work()
    from multiprocessing.pool import ThreadPool

    with ThreadPool(1) as pool:
        result = pool.apply_async(work)
        while not result.ready():
            result.wait(0.1)  # Windows cannot interrupt an endless wait
        return result.get()
