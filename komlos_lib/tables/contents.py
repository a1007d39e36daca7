"""A column's cells as labels, numbers or dates. A cell that will not read is refused."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import filterfalse

import numpy as np
import pandas as pd

from .advice import option, worded
from .cells import ANSWERS, EXCUSED, MISSING, bare, days, evident_marks, is_date, is_number, number
from .text import key, tidy

DATES = ("date", "dmy", "mdy")
MOST_WORDS = 10  # more different words than this are not all ways to say "no value"


def cell_texts(values: pd.Series) -> list[str]:
    """Each cell as tidy text, and empty where pandas has a missing value."""
    return ["" if gap else tidy(str(v)) for v, gap in zip(values, values.isna(), strict=True)]


@dataclass
class Contents:
    """One column of a table, and what the user said of it.

    Attributes:
        texts, keys: each row's cell as written, and its value, which is empty if missing.
        meaning: the value of each spelling, commonest first.
        counts: how many rows have each value.
        words: the values that are no numbers.
        gaps: the words that mean a missing value here.
        dated: whether it is said to hold dates, or most of its words are dates.
    """

    table: pd.DataFrame
    position: int
    name: str
    chosen: bool  # whether the user asked for it
    kind: str | None
    missing: frozenset[str] | None  # None stands for the usual words
    decimal: str | None  # settles 1,234 if the column itself does not

    def __post_init__(self) -> None:
        self.values = self.table.iloc[:, self.position]
        self.categorical = isinstance(self.values.dtype, pd.CategoricalDtype)
        self.texts = cell_texts(self.values)
        if pd.api.types.is_float_dtype(self.values):  # as whole numbers become if one is missing
            self.texts = [text.removesuffix(".0") for text in self.texts]
        folded = {text: key(text) for text, _ in Counter(self.texts).most_common()}
        if not self.kind and pd.api.types.infer_dtype(self.values).startswith("timedelta"):
            self.kind = "measurement"
        if self.kind == "measurement":
            plain = bare(folded.values())
            folded = {text: plain[k] for text, k in folded.items()}
        self.words = {*filterfalse(is_number, folded.values())} - (self.missing or MISSING)
        mostly_dates = 2 * sum(map(is_date, self.words)) > len(self.words)
        self.dated = self.kind in DATES if self.kind else mostly_dates
        self.gaps = self.missing or self._usual_gaps(folded.values())
        self.meaning = {text: self._value(text, k) for text, k in folded.items()}
        self.keys = [self.meaning[text] for text in self.texts]
        self.counts = Counter(filter(None, self.keys))

    def _usual_gaps(self, keys: Iterable[str]) -> frozenset[str]:
        """Among words, "None" and "-" are answers."""
        numeric = self.kind == "measurement" or (not self.words and any(map(is_number, keys)))
        return MISSING if numeric or self.dated else MISSING - ANSWERS

    def _value(self, text: str, folded: str) -> str:
        if folded in self.gaps:
            return ""
        return text if self.kind == "exact" else folded

    def by_row(self, parsed: dict[str, float]) -> np.ndarray:
        """Each row's number, or NaN."""
        return np.array([parsed.get(k, np.nan) for k in self.keys])

    def numbers(self) -> dict[str, float]:
        """Each value as a number. The first cell that shows its decimal mark decides for all."""
        shown = (mark for cell in self.counts for mark in evident_marks([cell]))
        mark = "." if pd.api.types.is_numeric_dtype(self.values) else next(shown, self.decimal)
        parsed = {}
        for cell in self.counts:
            if (value := number(cell, mark or ".")) is None:
                raise self.refusal(cell, "has another decimal mark than the cells above it.")
            if not mark and value != number(cell, ","):
                cure = "Use --decimal . if points mark decimals, or --decimal , if commas do."
                raise self.refusal(cell, f"is ambiguous. {cure}")
            if not math.isfinite(value):
                raise self.refusal(cell, "is infinity; correct it or empty the cell.")
            parsed[cell] = value
        return parsed

    def dates(self) -> dict[str, float]:
        """Each value in days since 1970."""
        cells = list(self.counts)
        if (found := days(cells, self.kind or "date")) is None:
            cure = f"Say dmy or mdy, with {self.as_kind('dmy')} or {self.as_kind('mdy')}"
            raise self.refusal(cells[0], f"may have the day or the month first. {cure}")
        if bad := [cell for cell, value in zip(cells, found, strict=True) if math.isnan(value)]:
            cure = f"Write it as 2011-03-14.{self.as_missing(bad)}"
            raise self.refusal(bad[0], f"is no date that can be read. {cure}")
        return dict(zip(cells, found, strict=True))

    def refusal(self, cell: str, trouble: str) -> ValueError:
        """An error that quotes the first cell with this value."""
        unit, i = "Line" if self.table.index.name == "line" else "Row", self.keys.index(cell)
        where = f"{unit} {self.table.index[i]}, column {self.name!r}"
        return ValueError(f"{where}: {self.texts[i]!r} {worded(trouble)}")

    def as_kind(self, kind: str) -> str:
        """The option that makes it this kind."""
        return option("kinds", f"{self.name}={kind}")

    def as_missing(self, words: list[str]) -> str:
        """Advice, if these may mean no value. It keeps the usual words that the table has."""
        if len(words) > MOST_WORDS or any(re.search(r"\d", word) for word in words):
            return ""
        in_use = set(self.missing or ())
        for i in range(self.table.shape[1]):
            keys = {*map(key, set(cell_texts(self.table.iloc[:, i])))}
            usual = MISSING | EXCUSED if any(map(is_number, keys)) else MISSING - ANSWERS
            in_use |= keys & (self.missing or usual)
        listed = sorted(in_use - {"", *words})
        return f" If it means no value, use {option('missing', *words, *listed)} and run again."
