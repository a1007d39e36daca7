"""Judge an object by a list of conditions, and notice when only its decimals are at fault."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .exercise import Refusal, numbers

# (excess, fault): the condition holds if its excess is at most 0, and else `fault` says why not.
Conditions = Iterator[tuple[float, str]]

TYPED_PLACES = range(2, 8)  # one place is a choice and no rounding; more than seven was computed
MOST_ENTRIES = 100  # nobody types more
MARGIN = 1e-7  # the search aims this far inside each condition
ONLY_ROUNDING = (
    "Only the rounding of your decimals is at fault: some right answer rounds to yours. "
    "Type exact values, in the form 1/3 or 2**0.5."
)


def judge_by(conditions: Callable[..., Conditions], names: str) -> Callable[[Any], None]:
    """The judge of an answer with these parts, such as "p, alpha, beta"."""

    def judge(answer: Any) -> None:
        parts = answer if "," in names else [answer]
        if not isinstance(parts, tuple | list) or len(parts) != len(names.split()):
            raise Refusal(f"Pass ({names}), in that order.")
        for excess, fault in conditions(*parts):
            if not excess <= 0:
                near = _rounds_from_a_right_answer(conditions, parts)
                raise Refusal(f"{fault}\n{ONLY_ROUNDING}" if near else fault)

    return judge


def _rounds_from_a_right_answer(conditions: Callable[..., Conditions], parts: Any) -> bool:
    """Look for one among the objects whose entries round to those that were typed."""
    from scipy.optimize import least_squares

    arrays = [numbers(part).astype(float) for part in parts]
    typed = np.concatenate([array.ravel() for array in arrays])
    places = [k for k in TYPED_PLACES if any(_has_places(entry, k) for entry in typed.tolist())]
    if not places or typed.size > MOST_ENTRIES:
        return False
    half_unit = 0.5 * 10.0 ** -max(places)
    room = half_unit * (typed != 0)  # a zero is meant as it stands

    def excesses(shift: np.ndarray) -> np.ndarray:
        ends = np.cumsum([array.size for array in arrays])
        pieces = np.split(typed + room * shift, ends[:-1])
        nearby = [piece.reshape(array.shape) for piece, array in zip(pieces, arrays, strict=True)]
        return np.array([excess for excess, _ in conditions(*nearby)])

    def misses(shift: np.ndarray) -> np.ndarray:
        return np.maximum(excesses(shift) + MARGIN, 0) / half_unit

    try:
        best = least_squares(misses, np.zeros(typed.size), bounds=(-1, 1), max_nfev=40)
    except (Refusal, ValueError):  # a later part has the wrong shape, or the numbers overflow
        return False
    return bool((excesses(best.x) <= 0).all())


def _has_places(number: float, count: int) -> bool:
    return round(number, count) == number != round(number, count - 1)
