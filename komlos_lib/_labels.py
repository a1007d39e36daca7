"""Put a labelled coloring, a Series or a dictionary, in the order of the elements.

Programs may rely on a Series being read by position. So where both readings are possible, the
reading stays, and a warning says that there was a choice.
"""

from __future__ import annotations

import inspect
import warnings
from collections import Counter
from collections.abc import Mapping
from typing import Any, Protocol

import numpy as np

from . import _checks as checks

Labels = list[str]
BY_POSITION = "To read it by position, pass its .to_numpy()."
LOST_CHANCES = "The paper's walk freezes each start within 1/n of +1 or -1"


class Elements(Protocol):
    """What is needed here of a system."""

    n: int
    element_names: Labels
    table: Any


def point(system: Elements, x: Any, name: str = "x") -> np.ndarray:
    """A point of the system's cube, which may be labelled."""
    return checks.point(in_order(system, x), system.n, name)


def start(system: Elements, x0: Any) -> np.ndarray:
    """Where a method begins: at the fractional coloring x₀, or by default at 0."""
    return np.zeros(system.n) if x0 is None else point(system, x0, "start").clip(-1, 1)


def warn_of_lost_chances(start: np.ndarray) -> None:
    """The paper freezes within 1/n of ±1, and then rounds to the nearer sign for certain."""
    size = np.abs(start)
    (near,) = np.nonzero((size >= 1 - 1 / len(start)) & (size > 0) & (size < 1 - 1e-9))
    if len(near):
        warn(
            f"{LOST_CHANCES} ({len(near)} here, such as start[{near[0]}] = {start[near[0]]:.9g}), "
            "so its chance becomes 0 or 1. baselines.beck_fiala keeps every chance exactly."
        )


def in_order(system: Elements, x: Any) -> Any:
    """Its values, in the order of the elements. Anything without labels is returned as it is."""
    if isinstance(x, Mapping):
        return _from_dictionary(system, x)
    if hasattr(x, "iloc") and x.ndim == 1:
        return _from_series(system, x)
    return x


def _numbers(system: Elements) -> Labels:
    return list(map(str, range(system.n)))


def _labellings(system: Elements) -> list[Labels]:
    """The table's index, and the elements' names. Mere positions are no names."""
    found = [] if system.table is None else [list(map(str, system.table.index))]
    if system.element_names != _numbers(system):
        found.append(system.element_names)
    return found


def _fits(labels: Labels, names: Labels) -> bool:
    """Repeated names can be matched only in their own order."""
    return labels == names or (len(labels) == len(set(labels)) and sorted(labels) == sorted(names))


def _by_label(x: Any, labels: Labels, names: Labels) -> list[Any]:
    values = [value for _, value in x.items()]
    given = dict(zip(labels, values, strict=True))
    return values if labels == names else [given[name] for name in names]


def _from_dictionary(system: Elements, x: Mapping[Any, Any]) -> list[Any]:
    labels, labellings = list(map(str, x)), [*_labellings(system), _numbers(system)]
    for names in labellings:
        if _fits(labels, names):
            return _by_label(x, labels, names)
    raise ValueError(_misfit(labels, labellings))


def _from_series(system: Elements, x: Any) -> Any:
    labels, labellings = list(map(str, x.index)), _labellings(system)
    fitting = [names for names in labellings if _fits(labels, names)]
    has_default_index = type(x.index).__name__ == "RangeIndex" and labels == _numbers(system)
    if has_default_index:
        if fitting and fitting[0] != labels:
            warn(_other_order(labels, fitting[0]))
        return x
    if fitting:
        if fitting[0] != fitting[-1]:
            warn("The Series was read by the table's index, though its labels are names too.")
        return _by_label(x, labels, fitting[0])
    if labels == _numbers(system):
        return x
    fault = _misfit(labels, labellings) if labellings else _no_names(labels, _numbers(system))
    if len(labels) != system.n or _names_someone(system, labels):
        raise ValueError(f"{fault} {BY_POSITION}")
    warn(f"The Series was read by position. {fault} {BY_POSITION}")
    return x


def _names_someone(system: Elements, labels: Labels) -> bool:
    """If so, the Series was surely meant to be read by name. A number may be a coincidence."""
    names = set(system.element_names)
    return len(names) == system.n and any(k in names and not k.isdecimal() for k in labels)


def _misfit(labels: Labels, labellings: list[Labels]) -> str:
    """Name a label that does not fit the nearest of the labellings."""
    names = max(labellings, key=lambda names: len(set(names) & set(labels)))
    given, wanted = Counter(labels), Counter(names)
    if unknown := [label for label in given if label not in wanted]:
        fault = f"The label {unknown[0]!r} belongs to no element."
    elif missing := list(wanted - given):
        fault = f"The label {missing[0]!r} is missing."
    elif shared := [name for name, count in wanted.items() if count > 1]:
        return f"Several elements have the label {shared[0]!r}. Give each a label of its own."
    else:
        fault = f"The label {next(iter(given - wanted))!r} stands more than once."
    return f"{fault} To read by label, label each element just once, as in {names[0]!r}."


def _no_names(labels: Labels, numbers: Labels) -> str:
    if len(labels) != len(numbers):
        return f"It has {len(labels)} labels, and there are {len(numbers)} elements."
    place = _first_difference(labels, numbers)
    return (
        f"The elements have no names, and the label {labels[place]!r} stands at place {place}. "
        "To read by label, pass its .to_dict(), with the elements' numbers as labels."
    )


def _other_order(labels: Labels, names: Labels) -> str:
    place = _first_difference(labels, names)
    return (
        f"The Series has pandas' default index, and was read by position. But element {place} has "
        f"the label {names[place]!r}. To read by label, pass its .to_dict(). {BY_POSITION}"
    )


def _first_difference(labels: Labels, names: Labels) -> int:
    return next(place for place, label in enumerate(labels) if label != names[place])


def warn(text: str) -> None:
    """At the caller's own line, and every time: `warnings.warn` would show a second one no more."""
    frame: Any = inspect.currentframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("komlos_lib."):
        frame = frame.f_back
    warnings.warn_explicit(text, UserWarning, frame.f_code.co_filename, frame.f_lineno)
