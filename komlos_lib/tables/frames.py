"""A pandas table as a system: each of its rows is an element."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..systems import SetSystem, System, VectorSystem
from .cells import key, shown_mark, tidy
from .columns import KINDS, Column, ColumnReader
from .options import LIMITS, listed, within_limit


def from_table(
    frame: pd.DataFrame,
    columns: Iterable[Any] | None = None,
    *,
    kinds: Mapping[Any, str] | str | None = None,
    missing: Iterable[Any] | None = None,
    decimal: str | None = None,
) -> System:
    """Turn a table into a system whose good colorings are even splits of its rows.

    Each category gives a set, and one more set holds all rows. With a measured column the result
    is a `VectorSystem`, in which that column is a row of standard scores.

    Args:
        frame: one row for each person or thing.
        columns: those to balance; by default all but identifiers, free text and dates.
        kinds: such as {"site": "category"}; or "measurement", "ignore", "exact" (letter case
            matters), "date", "dmy" or "mdy".
        missing: the words for a missing value, in place of the usual ones.
        decimal: "." or ",", for text such as 1,234.

    Example:
        >>> from_table(pd.DataFrame({"sex": ["f", "m", "F"]})).row_names
        ['sex = f', 'sex = m', 'all rows']
    """
    if not isinstance(frame, pd.DataFrame) or frame.empty:
        raise ValueError("Expected a pandas DataFrame with at least one row and one column.")
    for count, what in ((len(frame), "rows"), (frame.shape[1], "columns"), (frame.size, "cells")):
        within_limit(count, what)
    names = [tidy(name) or f"unnamed {i}" for i, name in enumerate(frame.columns, 1)]
    if isinstance(columns, str) and key(columns) in map(key, names):  # it may hold a comma
        columns = [columns]
    wanted = [_position(names, name) for name in (names if columns is None else listed(columns))]
    if not wanted:
        raise ValueError("No column was chosen.")
    stated, mark = _kinds(names, kinds), _decimal_mark(frame, decimal)
    gaps = set() if missing is None else {"", *map(key, listed(missing))}
    read = [
        ColumnReader(
            frame.iloc[:, i], names[i], columns is not None, stated.get(i), gaps, mark
        ).read()
        for i in dict.fromkeys(wanted)
    ]
    notes = [(f"column {column.name}", column.remark) for column in read]
    if columns is None and all(len(c.rows) < 2 and c.values is None for c in read):
        found = "".join(f" {column.name!r}: {column.remark}." for column in read)
        raise ValueError(f"Nothing is left to balance.{found} Use --kinds or --separator.")

    elements = ["" if pd.isna(cell) else tidy(cell) for cell in frame.iloc[:, 0].astype(object)]
    if len(set(elements) - {""}) < len(frame):  # the first column does not tell the rows apart
        elements = [f"{frame.index.name or ''} {label}".strip() for label in frame.index]
    system = assemble(read, elements)
    system.table, system.columns, system.notes = frame.copy(), read, notes
    return system


def _position(names: list[str], name: str) -> int:
    found = [i for i, other in enumerate(names) if other == name]
    found = found or [i for i, other in enumerate(names) if key(other) == key(name)]
    if not found:
        raise ValueError(f"There is no column {name!r}. The columns are: {', '.join(names)}.")
    if len(found) > 1:
        raise ValueError(f"The header names {len(found)} columns {name!r}; rename one.")
    return found[0]


def _kinds(names: list[str], kinds: Any) -> dict[int, str]:
    """By the column's position; from a dictionary, or from 'site=category, born=date'."""
    if not isinstance(kinds, Mapping):
        kinds = dict(item.rpartition("=")[::2] for item in listed(kinds))
    if wrong := [kind for name, kind in kinds.items() if name == "" or key(kind) not in KINDS]:
        raise ValueError(f"--kinds takes COLUMN={'|'.join(KINDS)}; got {wrong[0]!r}.")
    return {_position(names, tidy(name)): key(kind) for name, kind in kinds.items()}


def _decimal_mark(frame: pd.DataFrame, given: str | None) -> str | None:
    """The one given, or else the one that the cells show. Semicolons may go with either."""
    if given not in (None, ".", ","):
        raise ValueError(f"--decimal takes . or , and got {given!r}.")
    texts = {cell for cell in frame.head(2000).to_numpy().flat if isinstance(cell, str)}
    shown = {shown_mark(text) for text in texts if "." in text or "," in text} - {None}
    is_open = frame.attrs.get("separator") == ";" or any(re.search(r"\d,\d", t) for t in texts)
    usual = None if is_open and frame.attrs.get("separator", ",") != "," else "."
    return given or (shown.pop() if len(shown) == 1 else usual)


def assemble(columns: list[Column], element_names: list[str]) -> System:
    """The columns' rows, and one for the set of all elements."""
    everyone = np.arange(len(element_names))
    names, members, entries = [], [], []
    for column in [*columns, Column("", "", {"all rows": everyone})]:
        for name, row in column.rows.items():
            names.append(name)
            members.append(row if column.values is None else everyone)
            entries.append(np.ones(len(row)) if column.values is None else row)
    starts = np.cumsum([0, *map(len, members)])
    matrix = sparse.csr_array((np.concatenate(entries), np.concatenate(members), starts))
    if len(names) * len(everyone) <= LIMITS["cells"]:
        matrix = matrix.toarray()
    if all(column.values is None for column in columns):
        return SetSystem(matrix, row_names=names, element_names=element_names)
    return VectorSystem(matrix, True, row_names=names, element_names=element_names)
