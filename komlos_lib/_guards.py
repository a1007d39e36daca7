"""What `algorithm.py` checks before it starts: its input, and whether it would end in time."""

import math
from numbers import Real
from typing import Any

import numpy as np

from . import _labels as labels
from .systems import System

SLOWEST_SDP, SLOWEST_WALK = 60, 600  # seconds, by a rough estimate


def matrix(B: Any, a: float, sets: bool) -> np.ndarray:
    """B as an array of floats: of 0s and 1s for sets, and else with short columns."""
    B = _numbers(B, "B")
    if B.ndim != 2 or B.shape[1] == 0:
        raise ValueError(f"B must be a matrix with at least one column; its shape is {B.shape}.")
    if sets and not np.isin(B, (0, 1)).all():
        raise ValueError("For sets, each entry of B must be 0 or 1. Or use color_vectors.")
    if not sets and np.linalg.norm(B, axis=0).max() > 1 + 1e-6:  # float32 is no more exact
        raise ValueError("Each column of B must have length at most 1. Divide by the longest.")
    if not isinstance(a, Real) or not a >= 3:
        raise ValueError(f"a must be a number, at least 3 (the paper takes 6); got {a!r}.")
    return B


def start(B: Any, x0: Any) -> np.ndarray:
    """x₀, read as `color` reads it. The labels of B's columns are the elements' names."""
    elements = System(np.empty((0, np.shape(B)[1])), None, getattr(B, "columns", None))
    x0 = np.zeros(elements.n) if x0 is None else labels.point(elements, x0, "start")
    labels.warn_of_lost_chances(x0)
    return x0


def colors(x: Any, n: int) -> np.ndarray:
    """The current colors of n alive elements."""
    x = _numbers(x, "x", kinds="iuf")
    if x.shape != (n,) or abs(x).max() > 1 + 1e-9:
        raise ValueError(f"x needs a color in [-1, 1] for each of the {n} columns of B.")
    return x


def require_degree(B: np.ndarray, t: float) -> None:
    """No element may lie in more than t sets."""
    if not isinstance(t, Real) or not t >= B.sum(axis=0).max():
        raise ValueError(f"t must be at least the largest column sum of B; got {t!r}.")


def refuse_slow_sdp(lines: int, n: int) -> None:
    """`lines` counts the sets or prefixes."""
    if _sdp_seconds(lines, n) > SLOWEST_SDP:
        raise ValueError(f"Too slow: an SDP on n = {n} columns. Use a smaller B, or kl.solve_step.")


def refuse_slow_walk(lines: int, x: np.ndarray, gamma: float) -> None:
    """The message names a γ that is enough, if there is one."""
    if not isinstance(gamma, Real) or not 0 < gamma <= 1:
        raise ValueError(f"gamma must be in (0, 1], or None for the paper's; got {gamma!r}.")
    n = int((abs(x) < 1 - 1 / len(x)).sum())
    sdp = _sdp_seconds(lines, n)

    def is_quick(gamma: float) -> bool:
        steps = n + math.log(max(n, 2)) / gamma / gamma
        full_sdps = n / 4 + 1 / gamma / gamma  # most steps have few elements alive
        return sdp <= SLOWEST_SDP and 0.01 * steps + sdp * full_sdps <= SLOWEST_WALK

    if n and not is_quick(gamma):
        enough = [larger for larger in (0.1, 0.3, 1) if is_quick(larger)]
        cure = f"Pass gamma={enough[0]}" if enough else "Use a smaller B, or kl.color"
        raise ValueError(f"Too slow: n = {n}, gamma = {gamma:.2g}. {cure}.")


def _sdp_seconds(lines: int, n: int) -> float:
    return 2e-6 * lines * n**2 + 1e-10 * n**6


def _numbers(values: Any, name: str, kinds: str = "biuf") -> np.ndarray:
    try:
        array = np.ma.asarray(values)  # which keeps any mask. "b" admits True and False
        if array.dtype == object:  # as from pandas' nullable types
            array = np.ma.asarray(array.tolist())
    except ValueError:
        raise ValueError(f"The rows of {name} must be equally long: one entry a column.") from None
    if array.dtype.kind not in kinds or np.ma.is_masked(array) or not np.isfinite(array.data).all():
        raise ValueError(f"{name} must be a dense array of real numbers, all present and finite.")
    return np.array(array, float)
