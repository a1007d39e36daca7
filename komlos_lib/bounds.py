"""The tail bounds of the analysis, and measured tails to hold them against.

A bound is returned as written, even when it is above 1 and so says nothing. The statements
have the paper's numbers.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from . import _checks as checks


def _nonnegative(values: Any, name: str) -> np.ndarray:
    array = checks.numbers(values, name)
    if (array < 0).any():
        raise ValueError(f"{name} must not be negative.")
    return array


def freedman(lam: Any, variance: Any, max_step: float) -> Any:
    """Theorem 12: bounds Pr[|Y| ≥ λ and W ≤ σ²] for a martingale with steps of at most M."""
    lam, variance = _nonnegative(lam, "lam"), _nonnegative(variance, "variance")
    spread = 2 * (variance + _nonnegative(max_step, "max_step") * lam / 3)
    return 2 * np.exp(-(lam**2) / np.maximum(spread, 1e-150))


def freedman_radius(variance: Any, max_step: float, probability: float) -> Any:
    """The λ at which Freedman's bound equals `probability`."""
    if not 0 < probability <= 2:
        raise ValueError(f"probability must be positive and at most 2; got {probability!r}.")
    level = math.log(2 / probability)
    shift = max_step * level / 3
    return shift + np.sqrt(shift**2 + 2 * level * _nonnegative(variance, "variance"))


def azuma(lam: Any, steps: Any, max_step: float) -> Any:
    """Azuma-Hoeffding, which charges every step its largest possible size."""
    return freedman(lam, _nonnegative(steps, "steps") * max_step**2, 0)


def set_tail(lam: Any, a: float = 6) -> Any:
    """Theorem 11: bounds Pr[|D_S| ≥ λ√t] for one set."""
    return 8 * np.exp(-(_nonnegative(lam, "lam") ** 2) / (100 * a))


def row_tail(lam: Any, a: float = 6) -> Any:
    """Theorem 18: bounds Pr[|D| ≥ λ] for one row."""
    return set_tail(lam, 10 * a)


def one_stroke(h: Any, budget: Any, largest: Any = 1, gamma: float = 0) -> Any:
    """Bounds the chance that a row ever moves by h after its release, with steps of any size γ.

    Its alive entries then have squares that add up to at most w, the `budget`, and sizes of at most
    η, the `largest`. For a set these are a·t and 1. The default γ is the limit of tiny steps.
    """
    w, eta = _nonnegative(budget, "budget"), _nonnegative(largest, "largest")
    h = _nonnegative(h, "h")
    spread = 4 * w + 8 * eta * h + 2 * (_nonnegative(gamma, "gamma") * h) ** 2
    return 2 * np.exp(-(h**2) / np.maximum(spread, 1e-300))


def walk_level(rows: int, risk: float, budget: Any, largest: Any = 1, gamma: float = 0) -> Any:
    """The h at which `rows` such bounds add up to `risk`. For a large γ there is none: infinity."""
    risk = checks.real(risk, "risk", 1e-300, 1, "in (0, 1]")
    c = math.log(2 * checks.whole(rows, "rows", 1) / risk)
    w, eta = _nonnegative(budget, "budget"), _nonnegative(largest, "largest")
    if (lead := 1 - 2 * gamma**2 * c) <= 0:
        return math.inf + w + eta
    return (4 * eta * c + np.sqrt((4 * eta * c) ** 2 + 4 * w * c * lead)) / lead  # h² = c · spread


def union_lambda(rows: int, failure: float, a: float = 6, komlos: bool = False) -> float:
    """Theorems 1 and 2: the λ at which `rows` tail bounds add up to `failure`."""
    if not 0 < failure <= 1:
        raise ValueError(f"failure must be a probability above 0; got {failure!r}.")
    count = checks.whole(rows, "rows", 1)
    return math.sqrt((1000 if komlos else 100) * a * math.log(8 * count / failure))


def potential_bound(n: int, gamma: float, steps: Any) -> Any:
    """Theorem 17: the mean of G after k steps is at most n(1 - γ²/3)^k."""
    return n * np.exp(_nonnegative(steps, "steps") * math.log1p(-(gamma**2) / 3))


def truncate(row: Any, lam: float, a: float = 6) -> np.ndarray:
    """The λ-truncation: entries above 4a/λ in size become 0 (Observation 19)."""
    row = checks.numbers(row, "row")
    return np.where(np.abs(row) * _nonnegative(lam, "lam") <= 4 * a, row, 0.0)


class Tail(NamedTuple):
    """For each threshold: the share of samples that reach it, and a confidence interval."""

    share: np.ndarray
    low: np.ndarray
    high: np.ndarray


def empirical_tail(samples: Any, thresholds: Any, confidence: float = 0.95) -> Tail:
    """Pr[|sample| ≥ threshold] from independent samples, with pointwise Clopper-Pearson limits."""
    from scipy.special import betaincinv

    sizes = np.sort(np.abs(checks.numbers(samples, "samples")).ravel())
    if not len(sizes) or not 0 < confidence < 1:
        raise ValueError("Give at least one sample, and a confidence between 0 and 1.")
    below = np.searchsorted(sizes, checks.numbers(thresholds, "thresholds"))
    hits, risk = len(sizes) - below, (1 - confidence) / 2
    low = np.where(hits > 0, betaincinv(np.maximum(hits, 1), below + 1, risk), 0.0)
    high = np.where(below > 0, betaincinv(hits + 1, np.maximum(below, 1), 1 - risk), 1.0)
    return Tail(hits / len(sizes), low, high)
