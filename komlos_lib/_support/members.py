"""Sets as a Python user writes them: lists of numbers or of names, perhaps in a dictionary."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from scipy import sparse

from . import checks

FOR_A_MATRIX = "For a 0/1 matrix with a row for each set, use SetSystem(matrix)."


def listed(sets: Any, n: int | None) -> tuple[list[list[Any]], list[Any] | None]:
    """Each set's members, and the sets' names if they have any."""
    if hasattr(sets, "columns") or sparse.issparse(sets):
        raise ValueError(f"sets must be lists of members, and this is a table. {FOR_A_MATRIX}")
    names = None
    edges = isinstance(sets, Mapping) and any(isinstance(key, tuple | frozenset) for key in sets)
    if hasattr(sets, "items") and not edges:  # a dictionary or a pandas Series of named sets
        names, sets = [name for name, _ in sets.items()], [each for _, each in sets.items()]
    sets = _as_list(sets)
    if any(isinstance(each, Mapping) and 0 in each.values() for each in sets):
        raise ValueError(f"List each set's members, and not who is in or out. {FOR_A_MATRIX}")
    members = list(map(_as_list, sets))
    entries, widths = [i for each in members for i in each], set(map(len, members))
    if len(entries) > 3 and len(widths) == 1 and n in (None, *widths):
        bits = all(isinstance(i, Hashable) and i in (0, 1) for i in entries)
        if bits and any(len(set(each)) < len(each) for each in members):
            raise ValueError(f"These sets list only 0 and 1, with repeats. {FOR_A_MATRIX}")
    return members, names


def _as_list(each: Any) -> list[Any]:
    if isinstance(each, str | bytes) or not isinstance(each, Iterable):
        raise ValueError("sets must be a list of lists, such as [[0, 1], [1, 2]] or [['a', 'b']].")
    return list(each)


def numbered(members: list[list[Any]], names: Any) -> tuple[list[list[int]], Any]:
    """The members as numbers, and the elements' names. New names are numbered alphabetically."""
    entries = [i for each in members for i in each]
    if entries and all(isinstance(i, str) for i in entries):
        names = sorted(set(entries)) if names is None else list(names)
        place = {name: i for i, name in enumerate(names)}
        if unknown := set(entries) - place.keys():
            raise ValueError(f"{min(unknown)!r} is in a set, but not in element_names; add it.")
        members = [[place[name] for name in each] for each in members]
    what = "Unless all are strings, each element"
    return [sorted({checks.whole(i, what) for i in each}) for each in members], names
