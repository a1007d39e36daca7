"""When a reader's numbers count as the right ones."""

from __future__ import annotations

import math
from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np

TOLERANCE = 1e-6  # the relative error allowed, unless an exercise says otherwise
ROUNDING = 1e-14  # what arithmetic leaves of 0, as a share of the right answers' size
TYPED = 1e-12  # what a reader's number may leave of 0
NOISE = 1e-7  # the same for their function, after a square root or a solver
EXACT_FLOATS = 1e14  # above this, a float may be a whole number by accident


def size_of(answers: Iterable[Any]) -> float:
    """The size of the right answers, up to 1. Rounding error around 0 is judged against it.

    Answers that fall through tiny sizes and never reach 0, as a tail does, have no such error.
    """
    entries = np.concatenate([np.ravel(answer).astype(float) for answer in answers])
    largest = np.abs(entries).max(initial=0)
    around_zero = entries.min(initial=1) <= 0 <= entries.max(initial=-1)
    if largest == 0 or (around_zero and largest < 100 * ROUNDING):  # they are all such error
        return 1.0
    size = min(1.0, float(largest))
    tiny = (ROUNDING * size < abs(entries)) & (abs(entries) < NOISE * size)
    return 0.0 if tiny.any() and not around_zero else size


def is_close(result: Any, right: Any, tolerance: float, size: float, noise: float) -> bool:
    """Entry by entry, in relative error. Only an entry that should be 0 may be off by `noise`.

    Unless the tolerance was raised, a whole number must be met.
    """
    found, wanted = np.asarray(result, float), np.asarray(right, float)
    slack = np.where(abs(wanted) <= ROUNDING * size, noise, ROUNDING) * size
    if not (abs(found - wanted) <= tolerance * abs(wanted) + slack).all():
        return False
    pairs = zip(np.ravel(result).tolist(), np.ravel(right).tolist(), strict=True)
    return tolerance > TOLERANCE or not any(_misses_a_whole_number(*pair) for pair in pairs)


def _misses_a_whole_number(found: Any, right: Any) -> bool:
    if isinstance(found, Integral) and isinstance(right, Integral):
        return found != right
    return right % 1 == 0 and abs(right) < EXACT_FLOATS and abs(float(found) - right) > 0.5


def is_rounded(number: float, right: float) -> bool:
    """To two digits or more, and at least one decimal. A half may go either way."""
    if right % 1 == 0 or not math.isfinite(right):
        return False
    fewest = max(1, 1 - math.floor(math.log10(abs(right))))
    return any(
        round(number, decimals) == number and abs(number - right) <= 0.5000001 * 10.0**-decimals
        for decimals in range(fewest, fewest + 6)
    )
