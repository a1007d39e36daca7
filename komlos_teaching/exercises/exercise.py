"""What an exercise is, and how its inputs and results are read and shown."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from komlos_lib.systems import System, dense

from .closeness import NOISE, TOLERANCE, is_close, size_of
from .origin import Origin

Case = tuple[Any, ...]
SIZES = [1, 2, 3, 4] * 16 + [5, 6, 7, 8] * 6 + [12, 20, 48]  # of the inputs that are drawn


class Refusal(Exception):
    """Says what is wrong with a result."""


@dataclass(frozen=True)
class Exercise:
    """A question for `check`: a number, an array, an object to build, or a function.

    Attributes:
        answer: the right one. A function returns a number or an array.
        slips: (wrong answer, what to say of it).
        hint, moral: offered after a wrong answer, and shown after a right one.
        cases: a function's edge cases, each a tuple of its arguments.
        tolerance: the relative error allowed. A number may also be rounded, if two digits and one
            decimal stay. Unless this is raised, a whole number must be met exactly.
        draw: `draw(rng, size)` makes one more such tuple, or None if it was unfit.
        judge: for when many results are right. `judge(result, *case)` raises a `Refusal`.
        origin: the file that made it, so that `check` can follow edits to that file.
    """

    answer: Any
    slips: list[tuple[Any, str]] = field(default_factory=list)
    hint: str = ""
    moral: str = ""
    cases: tuple[Case, ...] = ()
    tolerance: float = TOLERANCE
    draw: Callable[[np.random.Generator, int], Case | None] | None = None
    judge: Callable[..., None] | None = None
    origin: Origin | None = field(default_factory=Origin.of_caller, init=False, repr=False)

    @cached_property
    def inputs(self) -> list[Case]:
        """All that a function is tried on: the fewest numbers first, and then the roundest."""
        rng = np.random.default_rng(0)
        drawn = [self.draw(rng, size) for size in SIZES] if self.draw else []
        given = [case for case in [*self.cases, *drawn] if case is not None]
        cases = [case if isinstance(case, tuple) else (case,) for case in given]  # one argument
        different = {shown(case): case for case in cases}
        order = sorted(different, key=lambda text: (_size(different[text]), len(text)))
        return [different[text] for text in order]

    @cached_property
    def _answers_size(self) -> float:
        return size_of(self.right(case) for case in self.inputs)

    def right(self, case: Case) -> Any:
        """The right function's result. It gets a copy, since it may change its arguments."""
        return self.answer(*copy.deepcopy(case))

    def require_near(self, result: Any, right: Any) -> None:
        """Refuse a function's result that is not near `right`, for answers of this size."""
        require_same(result, right, self.tolerance, self._answers_size)


def _size(value: Any) -> int:
    return sum(map(_size, value)) if isinstance(value, list | tuple) else int(np.size(value))


def numbers(
    value: Any, shape: tuple[int | None, ...] | None = None, what: str = "It"
) -> np.ndarray:
    """A reader's value as an array of floats or Booleans. None in `shape` is any length."""
    try:
        array = np.real_if_close(np.asarray(value))
        if array.dtype.kind not in "biufO" or value is None:
            raise TypeError
        array = array if array.dtype == bool else array.astype(float)
    except (TypeError, ValueError, OverflowError):
        kind = type(value).__name__
        raise Refusal(f"{what} has the type {kind}, and is no real number or array.") from None
    if shape is None:
        return array
    pairs = zip(array.shape, shape, strict=False)
    if array.ndim != len(shape) or any(wanted not in (None, found) for found, wanted in pairs):
        raise Refusal(f"{what} is {_shaped(array.shape)}, and should be {_shaped(shape)}.")
    if not np.isfinite(array).all():
        raise Refusal(f"{what} holds nan or inf.")
    return array


def _shaped(shape: tuple[int | None, ...]) -> str:
    return f"of the shape {shape}".replace("None", "any") if shape else "a single number"


def require_same(result: Any, right: Any, tolerance: float = TOLERANCE, size: float = 1) -> None:
    """Refuse a result that differs in shape, in kind or in value."""
    found = numbers(result, np.shape(right))
    if np.asarray(right).dtype == bool and found.dtype != bool:
        raise Refusal("Its type is wrong: it holds numbers, and should hold True and False.")
    if not is_close(np.real(result), right, tolerance, size, NOISE):
        raise Refusal("")  # the two values speak for themselves


def shown(value: Any) -> str:
    """As a reader would type it."""
    if isinstance(value, System):
        return f"{type(value).__name__}({shown(dense(value.matrix))})"
    if isinstance(value, np.ndarray) and value.size == 0:
        return f"an empty array of the shape {value.shape}"
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        is_noise = abs(value) < 5e-16 * min(1, abs(value).max())
        value = np.where(is_noise, 0, value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(shown, value))}]"
    if isinstance(value, float):
        return f"{value + 0:.15g}" if value % 1 == 0 else f"{value:.7g}"  # -0 + 0 is 0
    return repr(value)
