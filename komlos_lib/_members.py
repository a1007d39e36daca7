"""Sets as a Python user writes them: lists of numbers or of names, perhaps in a dictionary."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from scipy import sparse

from . import _checks as checks

FOR_A_MATRIX = "For a 0/1 matrix with a row for each set, use SetSystem(matrix)."


def listed(sets: Any, n: int | None) -> tuple[list[list[Any]], list[Any] | None]:
    """Each set's members, and the sets' names if they have any."""
    if hasattr(sets, "columns") or sparse.issparse(sets):
        raise ValueError(f"sets must be lists of members, and this is a table. {FOR_A_MATRIX}")
    names, groups = _names_and_groups(sets)
    if any(isinstance(group, Mapping) and 0 in group.values() for group in groups):
        raise ValueError(f"List each set's members, and not who is in or out. {FOR_A_MATRIX}")
    members = [_as_list(group) for group in groups]
    _refuse_empty_cells(members, names)
    if _are_rows_of_a_matrix(members, n):
        raise ValueError(f"These sets list only 0 and 1, with repeats. {FOR_A_MATRIX}")
    return members, names


def _names_and_groups(sets: Any) -> tuple[list[Any] | None, list[Any]]:
    """A dictionary or a pandas Series names its sets."""
    if not hasattr(sets, "items") or _keys_are_the_sets(sets):
        return None, _as_list(sets)
    pairs = list(sets.items())
    return [name for name, _ in pairs], [group for _, group in pairs]


def _keys_are_the_sets(sets: Any) -> bool:
    """As in a graph's edges, each with a weight or with attributes.

    Grouping by two columns gives tuples for keys too, but there each value lists members.
    """
    if not isinstance(sets, Mapping) or not any(isinstance(key, tuple | frozenset) for key in sets):
        return False
    return not all(map(_lists_members, sets.values()))


def _lists_members(value: Any) -> bool:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Collection):
        return False
    return not any(isinstance(entry, float) and not _is_empty(entry) for entry in value)  # weights


def _is_empty(entry: Any) -> bool:
    """None, NaN, or one of pandas' own marks for a missing value."""
    is_nan = isinstance(entry, float | np.floating) and np.isnan(entry)
    return is_nan or type(entry).__name__ in ("NoneType", "NAType", "NaTType")


def _refuse_empty_cells(members: list[list[Any]], names: list[Any] | None) -> None:
    for name, entries in zip(names or range(len(members)), members, strict=True):
        for place, entry in enumerate(entries):
            if _is_empty(entry):
                raise ValueError(
                    f"The set {name!r} has an empty cell ({entry}) at place {place}. Leave it out, "
                    "as .dropna() does; if that leaves numbers as 3.0, add .astype(int)."
                )


def _are_rows_of_a_matrix(members: list[list[Any]], n: int | None) -> bool:
    """Lists of equal length, with nothing but 0 and 1, some of them twice."""
    entries = [entry for each in members for entry in each]
    lengths = {len(each) for each in members}
    is_rectangle = len(entries) > 3 and len(lengths) == 1 and n in (None, *lengths)
    if not is_rectangle:
        return False
    only_bits = all(isinstance(entry, Hashable) and entry in (0, 1) for entry in entries)
    return only_bits and any(len(set(each)) < len(each) for each in members)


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
