"""Estimate the work of a walk, so that one that would never end is refused at once.

The unit is the update of one coordinate by one step. The factors are rough fits to timings.
"""

from __future__ import annotations

import math
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from ._checks import SMALLEST_GAMMA, TooSlow
from .leaps import LONGEST
from .sdp import literal
from .sdp.solver import Solver

STEP = 4  # a step's own cost, apart from its coordinates
LEAP = 20  # a leap's, for each coordinate
APPROACH = 800  # the ever shorter leaps towards a freeze, for each coordinate and each ln(1/γ²)
FACTORING = 1 / 40  # one arithmetic operation in a dense factorisation
CVXPY = 2e5  # setting up one SDP
CLARABEL = 1 / 20  # solving it, for each n⁵
DEFAULT_LIFETIME = 400  # 1/γ² at the default γ
LARGER_GAMMAS = (0.05, 0.2, 1.0)


class Plan(NamedTuple):
    """All that the work depends on."""

    n: int  # alive elements
    m: int
    gamma: float
    leap: bool
    hold: float
    clarabel: bool


def refuse_hopeless(
    sdp: Solver, alive: np.ndarray, gamma: float, leap: bool, max_work: float
) -> None:
    """Raise `TooSlow`, with advice that is enough to make the walk affordable."""
    if not alive.any():
        return
    if sdp.depends_on_x:
        literal.require_small(sdp.system, alive)
    plan = Plan(int(alive.sum()), sdp.system.m, gamma, leap, sdp.hold, sdp.depends_on_x)
    if not _work(plan) <= max_work:
        raise TooSlow(
            f"With n = {plan.n} and gamma = {gamma:.3g} the walk needs about "
            f"{_steps(plan) + plan.n:.1e} steps, or {_work(plan):.1e} units of work, and would not "
            f"finish in reasonable time. {_cure(plan, max_work)}, or raise max_work "
            f"(now {max_work:.0e})."
        )


def _steps(plan: Plan) -> float:
    """An element needs about 1/γ² steps to freeze, and the slowest about ln n times that."""
    return max(1.0, math.log(plan.n)) / plan.gamma / plan.gamma


def _work(plan: Plan) -> float:
    n, steps, lifetime = plan.n, _steps(plan), 1 / plan.gamma / plan.gamma
    if plan.clarabel:
        return CVXPY * steps + CLARABEL * (lifetime + n) * n**5
    moving = n * (lifetime + n) + STEP * steps
    if plan.leap and lifetime > max(n, DEFAULT_LIFETIME):
        approaching = APPROACH * n * (n + 50) * math.log(lifetime)
        moving = min(moving, approaching + LEAP * (n * lifetime + steps) / LONGEST)
    held = min(plan.m, plan.hold * n)  # at each of n freezes, they are factorised a few times
    return moving + FACTORING * n**2 * held * (held + 100)


def _cure(plan: Plan, max_work: float) -> str:
    """The fewest changes that are enough. Among those, the ones that keep the walk's law."""
    changes: list[tuple[str, dict[str, Any]]] = []
    if not plan.leap and plan.gamma >= SMALLEST_GAMMA:
        changes.append(("leap=True", {"leap": True}))
    if plan.hold:
        changes.append(("hold=0", {"hold": 0}))
    if plan.clarabel:
        changes.append(('solver="auto"', {"clarabel": False}))
    changes += [(f"gamma={g:g}", {"gamma": g}) for g in LARGER_GAMMAS if g > plan.gamma]
    for chosen in (*combinations(changes, 1), *combinations(changes, 2)):
        settings = {name: value for _, change in chosen for name, value in change.items()}
        if _work(plan._replace(**settings)) <= max_work:
            return f"Pass {' and '.join(words for words, _ in chosen)}"
    return "Use fewer elements"
