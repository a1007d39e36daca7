"""A table as a system: each row of the table is an element."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..systems import SetSystem, System, VectorSystem
from . import doubts, limits
from .advice import Doubt
from .cells import evident_marks
from .columns import Column, interpret
from .contents import Contents, cell_texts
from .layout import FileTable
from .options import Kinds, Words, kinds_of, listed, require_mark, words_of
from .text import key, tidy

_DECIMAL = re.compile(r"-?\d*[.,]0*[1-9]\d*$")
MARK_ROWS = 2_000  # that are searched for a cell which shows the decimal mark


def from_table(
    frame: pd.DataFrame,
    columns: Iterable[Any] | None = None,
    *,
    kinds: Kinds = None,
    missing: Words = None,
    decimal: str | None = None,
) -> System:
    """Turn a pandas table into a system whose colorings are even splits of its rows.

    Each value of a category column gives a set (a missing value is a value), and one more set
    holds all rows. With a measured column the result is a `VectorSystem`, in which that
    column is a row of standard scores. Identifier columns are left out.

    Args:
        frame: one row per person or thing.
        columns: the names of the columns to balance; by default all. A chosen column is used or
            refused, never left out.
        kinds: such as {"site": "category"}, to overrule how columns are read. The kinds are
            "category", "measurement", "date" and "ignore"; also "exact" for categories whose
            letter case matters, and "dmy" or "mdy" for dates such as 01/02/2011.
        missing: the words that mean a missing value, in place of the usual ones.
        decimal: "." or ",", for text such as 1,234 where nothing else in the table decides.

    Returns:
        A system. Its `notes` say how each column was read, and which values were merged.
        Its `doubts` say what may have been misread.

    Example:
        >>> from_table(pd.DataFrame({"sex": ["f", "m", "F"]})).row_names
        ['sex = f', 'sex = m', 'all rows']
    """
    _require_table(frame)
    require_mark(decimal)
    names = [tidy(str(name)) or f"unnamed {i + 1}" for i, name in enumerate(frame.columns)]
    stated = {_position(names, name): kind for name, kind in kinds_of(kinds).items()}
    said = words_of(missing), decimal or _table_mark(frame)
    chosen, read, doubted = columns is not None, [], []
    wanted = _positions(names, columns)
    # Any other column may show one person twice, unless it holds decimals, which are slow to read.
    seen = [i for i, top in enumerate(frame.iloc[0]) if i in wanted or not _DECIMAL.match(str(top))]
    contents = {i: Contents(frame, i, names[i], chosen, stated.get(i), *said) for i in seen}
    for cells in map(contents.__getitem__, wanted):
        read.append(column := interpret(cells))
        found = doubts.of_column(cells, column)
        if chosen and not column.rows:
            text = f"Column {cells.name!r} cannot be balanced as it is read ({column.remark})."
            raise ValueError(f"{text} {' '.join(map(str, found)) or 'Do not choose it.'}")
        doubted += found

    system = assemble(read, len(frame), _element_names(frame))
    system.table, system.columns = frame.copy(), read
    system.notes = sum(map(Column.notes, read), [])
    system.doubts = doubted + doubts.of_repeats([*contents.values()])
    if system.m == 1:
        system.notes.append(("warning", "nothing is balanced but the sizes of the groups"))
        system.doubts.append(Doubt("Every column is left out, so only the sizes are balanced."))
    return system


def _require_table(frame: Any) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise ValueError(f"Expected a pandas DataFrame, got {type(frame).__name__}.")
    if not len(frame):
        raise ValueError("The table has no rows.")
    limits.require(len(frame), limits.MAX_ELEMENTS, "rows")
    limits.require(frame.shape[1], limits.MAX_COLUMNS, "columns")
    limits.require(frame.size, limits.MAX_ENTRIES, "cells")


def _positions(names: list[str], columns: Iterable[Any] | None) -> list[int]:
    if columns is None:
        wanted = names
    elif isinstance(columns, str) and key(columns) not in map(key, names):
        wanted = listed(columns)
    else:
        many = isinstance(columns, Iterable) and not isinstance(columns, str)
        wanted = [tidy(str(name)) for name in (columns if many else [columns])]
    if columns is not None and not wanted:
        raise ValueError("No column was chosen.")
    return list(dict.fromkeys(_position(names, name) for name in wanted))


def _position(names: list[str], name: str) -> int:
    exact = [i for i, other in enumerate(names) if other == name]
    found = exact or [i for i, other in enumerate(names) if key(other) == key(name)]
    if not found:
        raise ValueError(f"There is no column {name!r}. The columns are: {', '.join(names)}.")
    if len(found) > 1:
        raise ValueError(f"The header names {len(found)} columns {name!r}; rename one.")
    return found[0]


def _table_mark(frame: pd.DataFrame) -> str | None:
    """The decimal mark that the table's own cells give away, or else that its format implies."""
    marks = evident_marks(
        {c for c in frame.head(MARK_ROWS).to_numpy().ravel() if isinstance(c, str)}
    )
    implied = frame.saved_in.decimal if isinstance(frame, FileTable) else "."
    return marks.pop() if len(marks) == 1 else implied


def _element_names(frame: pd.DataFrame) -> list[str]:
    """The first column if it tells the rows apart; else the index."""
    first = cell_texts(frame.iloc[:, 0]) if frame.shape[1] else []
    if len(set(first) - {""}) == len(frame):
        return first
    return [f"{frame.index.name or ''} {label}".strip() for label in frame.index]


def assemble(columns: list[Column], n: int, element_names: list[str]) -> System:
    """The columns' rows, and one for the set of all n elements."""
    names, members, entries = [], [], []
    for column in [*columns, Column("category", "", {"all rows": np.arange(n)})]:
        for name, row in column.rows.items():
            measured = column.kind == "measured"
            names.append(name)
            members.append(np.arange(n) if measured else row)
            entries.append(row if measured else np.ones(len(row)))
    starts = np.cumsum([0, *map(len, members)])
    matrix = sparse.csr_array((np.concatenate(entries), np.concatenate(members), starts))
    if len(names) * n <= limits.MAX_ENTRIES:
        matrix = matrix.toarray()
    if any(column.kind == "measured" for column in columns):
        return VectorSystem(matrix, True, row_names=names, element_names=element_names)
    return SetSystem(matrix, row_names=names, element_names=element_names)
