"""Judge a reader's answer: show where it fails, and name the slip if it is a known one."""

from __future__ import annotations

import copy
import inspect
from contextlib import suppress
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from komlos_lib._display import as_text, printable

from . import BANK, Exercise
from .closeness import TOLERANCE, TYPED, is_close, is_rounded, size_of
from .exercise import Case, Refusal, numbers, shown
from .origin import as_saved
from .trial import Trial, attempt

LONGEST, ONE_LINE = 600, 70  # characters of a result that are shown; and that fit on a line
_WRAPPED = "white-space:pre-wrap;word-break:normal;overflow-wrap:anywhere"  # between words
_OPENINGS = {
    "unanswered": "Not answered yet.",
    "correct": "✓ Correct.",
    "slip": "✗ Close, but a common slip.",
    "wrong": "✗ Not yet.",
}


@dataclass(frozen=True, repr=False)
class Verdict:
    """`status` is "unanswered", "correct", "slip" or "wrong". A notebook shows `hint` folded."""

    status: str
    message: str
    hint: str = ""

    def __repr__(self) -> str:
        offer = "\nFor a hint, print the .hint of this verdict." if self.hint else ""
        return printable(self._text() + offer)

    def _text(self) -> str:
        return f"{_OPENINGS[self.status]} {self.message}".rstrip()

    def _repr_html_(self) -> str | None:
        if self.status == "unanswered":
            return None
        fold = f"<details><summary>Hint</summary>{as_text(self.hint)}</details>"
        return f'<pre style="{_WRAPPED}">{escape(self._text())}</pre>{fold if self.hint else ""}'


_UNANSWERED = Verdict("unanswered", "Replace the dots, and run the cell again.")


def check(name: str | Exercise, answer: Any) -> Verdict:
    """Judge `answer` to an `Exercise`, or to the course's exercise with a name such as "energy".

    No answer makes it raise.

    Example:
        >>> check(Exercise(42, moral="That is six times seven."), 6 * 7)
        ✓ Correct. That is six times seven.
    """
    exercise = _exercise(name)
    if answer is None or _has_dots(answer):
        return _UNANSWERED
    if callable(answer) != callable(exercise.answer):
        wanted = "what you built" if exercise.judge or np.ndim(exercise.answer) else "a number"
        wanted = wanted if callable(answer) else "the function itself, without calling it"
        return Verdict("wrong", f"Pass {wanted}.")
    with np.errstate(all="ignore"):
        return (_check_function if callable(answer) else _check_value)(exercise, answer)


def _exercise(name: str | Exercise) -> Exercise:
    if isinstance(name, Exercise):
        exercise = as_saved(name)
        _require_sound(exercise)
        return exercise
    if not isinstance(name, str) or name not in BANK:
        names = ", ".join(BANK)
        raise ValueError(f"There is no exercise {name!r}; give an Exercise, or one of {names}.")
    return BANK[name]


def _require_sound(exercise: Exercise) -> None:
    """A fault in a lecturer's exercise must not pass for a fault in a student's answer."""
    if not all(isinstance(slip, tuple | list) and len(slip) == 2 for slip in exercise.slips):
        raise ValueError("An exercise's slips are a list of pairs: (wrong answer, what to say).")
    if callable(exercise.answer) and not exercise.inputs:
        raise ValueError(
            "An exercise for a function needs inputs to try it on: give cases or draw."
        )
    if exercise.judge:
        return
    try:
        if not callable(exercise.answer):
            numbers(numbers(exercise.answer), np.shape(exercise.answer))
        for case in exercise.inputs:
            right = numbers(exercise.right(case))
            numbers(right, right.shape)
    except Exception as error:
        raise ValueError(f"The exercise's own answer cannot be used. {error}") from error


def checked(name: str | Exercise, answer: Any) -> Any:
    """A function for later cells to use: the reader's if it is correct, and else the course's."""
    exercise = _exercise(name)
    if check(name, answer).status != "correct":
        subject = name if isinstance(name, str) else "The answer"
        print(f"{subject} is not correct yet, so the course's own part stands in for it.")
        return exercise.answer
    cases = exercise.inputs
    right = exercise.right(cases[0]) if cases else None
    if not isinstance(right, np.ndarray | float):
        return answer
    right = np.asarray(right)
    if all(_is_tidy(answer, exercise, case, right.dtype) for case in cases):
        return answer

    def tidied(*args: Any, **named: Any) -> np.ndarray:
        with np.errstate(all="ignore"):  # as when it was checked
            result = answer(*copy.deepcopy(args), **copy.deepcopy(named))
        return numbers(result).astype(right.dtype)[()]

    return tidied


def _is_tidy(function: Any, exercise: Exercise, case: Case, dtype: Any) -> bool:
    """Later cells take the result for an array, use the arguments again, and want no warnings."""

    def test(*args: Any) -> bool:
        with np.errstate(all="raise"):
            result = function(*args)
        kept = all(map(np.array_equal, args, case))
        return kept and isinstance(result, np.ndarray | np.generic) and result.dtype == dtype

    return attempt(test, case, exercise.answer).result is True


def _has_dots(answer: Any) -> bool:
    parts = answer if isinstance(answer, tuple) else [answer]
    return any(part is ... for part in parts)


def _check_value(exercise: Exercise, answer: Any) -> Verdict:
    try:
        if exercise.judge:
            exercise.judge(answer)
            return Verdict("correct", exercise.moral)
        value = numbers(answer, np.shape(exercise.answer))
    except Refusal as refusal:
        return Verdict("wrong", str(refusal), exercise.hint)
    known = [(exercise.answer, Verdict("correct", exercise.moral))]
    known += [(slip, Verdict("slip", words, exercise.hint)) for slip, words in exercise.slips]
    for matches in (_is_exactly, _is_roughly):  # so that a slip does not pass for a rounding
        for target, verdict in known:
            if np.shape(target) == value.shape and matches(answer, target, exercise.tolerance):
                return verdict
    given = answer if isinstance(answer, int) else value  # a float would drop its last digits
    return Verdict("wrong", f"The answer is not {_clipped(shown(given))}.", exercise.hint)


def _is_exactly(answer: Any, target: Any, tolerance: float) -> bool:
    return is_close(np.real(answer), target, min(tolerance, TOLERANCE), size_of([target]), TYPED)


def _is_roughly(answer: Any, target: Any, tolerance: float) -> bool:
    """Each entry is within the exercise's tolerance, or is rounded."""
    size = size_of([target])
    pairs = zip(np.ravel(np.real(answer)), np.ravel(target), strict=True)
    return all(
        is_close(found, right, tolerance, size, TYPED) or is_rounded(float(found), float(right))
        for found, right in pairs
    )


def _check_function(exercise: Exercise, function: Any) -> Verdict:
    for case in exercise.inputs:
        trial = attempt(function, case, exercise.answer)
        if _has_dots(trial.result):
            return _UNANSWERED
        try:
            _require_right(exercise, trial, case)
        except Refusal as refusal:
            status, reasons = "wrong", [str(refusal)]
            for slip, message in exercise.slips:
                if _is_the_slip(function, slip, exercise, trial, case):
                    status, reasons = "slip", [message, str(refusal)]
                    break
            lines = [*filter(None, reasons), *_evidence(exercise, trial, case)]
            return Verdict(status, "\n".join(lines), exercise.hint)
    return Verdict("correct", exercise.moral)


def _require_right(exercise: Exercise, trial: Trial, case: Case) -> None:
    if trial.fault:
        raise Refusal(trial.fault)
    if exercise.judge:
        exercise.judge(trial.result, *case)
    else:
        exercise.require_near(trial.result, exercise.right(case))


def _is_the_slip(function: Any, slip: Any, exercise: Exercise, trial: Trial, case: Case) -> bool:
    """It raises just as the slip does; or it gives the slip's result on every input."""
    if trial.fault:
        return trial.fault == attempt(slip, case, exercise.answer).fault
    return all(_agree(function, slip, exercise, c) for c in exercise.inputs)


def _agree(function: Any, slip: Any, exercise: Exercise, case: Case) -> bool:
    ours = attempt(slip, case, exercise.answer)
    try:
        if not ours.fault and np.isfinite(ours.result).all():  # else the slip has no one result
            exercise.require_near(attempt(function, case, exercise.answer).result, ours.result)
    except Refusal:
        return False
    return True


def _evidence(exercise: Exercise, trial: Trial, case: Case) -> list[str]:
    """The input, and the two results one above the other."""
    names = _argument_names(exercise.answer, len(case))
    lines = ["The smallest input on which it fails:"]
    lines += [f"    {name} = {shown(value)}" for name, value in zip(names, case, strict=True)]
    if trial.printed:
        lines.append(f"It printed:       {_clipped(trial.printed)}")
    yours, right = shown(trial.result), shown(exercise.right(case))
    if exercise.judge and max(len(yours), len(right)) > ONE_LINE:
        return lines  # many results are right, and the judge has said what is wrong with this one
    if not trial.fault:
        lines.append(f"Your result:      {_clipped(yours)}")
    label = "One right answer:" if exercise.judge else "The right result:"
    return [*lines, f"{label} {_clipped(right)}"]


def _argument_names(function: Any, count: int) -> list[str]:
    with suppress(ValueError, TypeError):  # a built-in function may have no signature
        names = list(inspect.signature(function).bind(*range(count)).arguments)
        if len(names) == count:
            return names
    return [f"argument {place + 1}" for place in range(count)]


def _clipped(text: str) -> str:
    return text if len(text) <= LONGEST else f"{text[:LONGEST]}…"
