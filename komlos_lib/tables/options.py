"""The reading options, as Python values or as typed on a command line."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from .formats import FORMATS
from .text import key, tidy

KINDS = ("category", "measurement", "date", "ignore", "exact", "dmy", "mdy")
FOR_TABLES = ("columns", "kinds", "missing", "skip", "header")
LAST_LINE = 2_000_000  # that can be skipped; a range is held as a set
Kinds = Mapping[Any, str] | str | None
Words = Iterable[Any] | str | None
Lines = Iterable[int] | int | str | None


@dataclass
class Options:
    """The arguments of `read`, checked before the file is opened."""

    columns: Iterable[str] | None
    header: int | None
    kinds: Kinds
    missing: Words
    skip: Lines
    format: str | None
    encoding: str | None
    decimal: str | None
    sheet: str | int | None

    def __post_init__(self) -> None:
        if self.format not in (None, *FORMATS):
            raise ValueError(f"format must be one of {', '.join(FORMATS)}; got {self.format!r}.")
        if not isinstance(self.header, Real | None):
            raise ValueError(f"header must be a line's number; got {self.header!r}.")
        require_mark(self.decimal)
        self.skipped, self.missing = lines_of(self.skip), words_of(self.missing)
        self.for_tables = [name for name in FOR_TABLES if getattr(self, name) is not None]

    def require_no_table(self, kind: str) -> None:
        """A matrix may have lines to skip too."""
        allowed = ("skip", "header") if kind == "matrix" else ("header",)
        if given := [name for name in self.for_tables if name not in allowed]:
            raise ValueError(f"Only a table has {given[0]} to choose, and this is read as {kind}.")


def require_mark(decimal: str | None) -> None:
    """Refuse what is no decimal mark."""
    if decimal not in (None, ".", ","):
        raise ValueError(f'decimal must be "." or ","; got {decimal!r}.')


def listed(value: Any) -> list[str]:
    """'a, "b, c"' or a list, as tidy texts."""
    if isinstance(value, str):
        value = next(csv.reader([tidy(value)], skipinitialspace=True), [])
    items = value if isinstance(value, Iterable) else [value]
    return [text for item in items if (text := tidy(str(item)))]


def kinds_of(kinds: Kinds) -> dict[str, str]:
    """From a dictionary, or 'site=category, born=date'."""
    if isinstance(kinds, Mapping):
        kinds = [f"{name}={kind}" for name, kind in kinds.items()]  # type: ignore[assignment]
    found = {}
    for item in listed(kinds or []):
        name, _, kind = item.rpartition("=")
        if not name or key(kind) not in KINDS:
            raise ValueError(f"A kind is COLUMN={'|'.join(KINDS)}; got {item!r}.")
        found[tidy(name)] = key(kind)
    return found


def words_of(missing: Words) -> frozenset[str] | None:
    """The words for a missing value, or None for the usual ones. An empty cell always is one."""
    return None if missing is None else frozenset({"", *map(key, listed(missing))})


def lines_of(skip: Lines) -> set[int]:
    """From a list, or '2-3, 9'."""
    lines: set[int] = set()
    for item in listed([] if skip is None else skip):
        span = re.fullmatch(r"(\d{1,7})(?: ?- ?(\d{1,7}))?", item, re.ASCII)
        if not span or not int(span[1]) <= int(span[2] or span[1]) <= LAST_LINE:
            raise ValueError(f"Give the lines to skip by number, as in 2-3,9; got {item!r}.")
        lines.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return lines
