"""When a reader's numbers count as the right ones."""

from __future__ import annotations

import math
from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np

TOLERANCE = 1e-6  # the relative error allowed, unless an exercise says otherwise
ROUNDING = 1e-12  # what arithmetic leaves of 0, as a share of the right answers' size
NOISE = 1e-7  # the same after a square root or a solver, as in a function's result
EXACT_FLOATS = 1e14  # above this, a float may be a whole number by accident


def size_of(answers: Iterable[Any]) -> float:
    """The size of the right answers, up to 1. Noise around 0 is judged against it."""
    entries = np.concatenate([np.ravel(answer).astype(float) for answer in answers])
    largest = np.abs(entries).max(initial=0)
    around_zero = entries.min(initial=1) <= 0 <= entries.max(initial=-1)
    if largest == 0 or (around_zero and largest < ROUNDING):  # they are all noise themselves
        return 1.0
    return min(1.0, float(largest))


def is_close(result: Any, right: Any, tolerance: float, noise: float) -> bool:
    """Entry by entry. Unless the tolerance was raised, a whole number must be met."""
    if not np.allclose(np.asarray(result, float), np.asarray(right, float), tolerance, noise):
        return False
    pairs = zip(np.ravel(result).tolist(), np.ravel(right).tolist(), strict=True)
    return tolerance > TOLERANCE or not any(_misses_a_whole_number(*pair) for pair in pairs)


def _misses_a_whole_number(found: Any, right: Any) -> bool:
    if isinstance(found, Integral) and isinstance(right, Integral):
        return found != right
    return right % 1 == 0 and abs(right) < EXACT_FLOATS and abs(float(found) - right) > 0.5


def is_rounded(number: float, right: float) -> bool:
    """To two digits or more, and at least to the units. A half may go either way."""
    if right % 1 == 0 or not math.isfinite(right):
        return False
    fewest = max(0, 1 - math.floor(math.log10(abs(right))))
    return any(
        round(number, decimals) == number and abs(number - right) <= 0.5000001 * 10.0**-decimals
        for decimals in range(fewest, fewest + 6)
    )
