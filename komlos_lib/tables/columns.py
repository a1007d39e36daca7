"""Decide what a table's column holds: categories, measurements, dates or identifiers."""

import re
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from . import cells
from .cells import ANSWERS, MISSING, is_number, key, number, shown_mark, tidy
from .options import flag

FEW = 12  # more different values than this are too many for categories, unless they repeat often
DATE_KINDS = ("date", "dmy", "mdy")
KINDS = ("category", "measurement", "ignore", "exact", *DATE_KINDS)
ID_NAME = r"(^|[ _.-])(id|no|nr|number|key|code|phone)$|^(#|index|row(names)?|unnamed.*)$|^id[ _.-]"
CODE_NAME = (
    r"(^|[ _.-])(id|code|zip|(post|zip)code|(site|cent(er|re)|clinic|hospital|ward|school|class"
    r"|room|group|team|region|district|county|state|village|cluster|batch)"
    r"([ _.-]?(id|no|nr|number))?)$"
)
COUNT_NAME = r"\b(days|years|hours|number)\b.* ."  # "days off school" is no school's code


@dataclass(frozen=True)
class Column:
    """A column as it was read. One that is left out has no `rows`."""

    name: str
    remark: str
    rows: dict[str, np.ndarray]  # each category's members, or a measurement's standard scores
    values: np.ndarray | None = None  # a measurement as given, with NaN where it is missing
    unit: str = ""  # "%" for shares, "date" for days since 1970
    amounts: "Column | None" = None  # whole numbers that may be codes or amounts, as the latter


@dataclass
class ColumnReader:
    """A column's cells, and what the user said of them.

    Attributes:
        texts, keys: each row's cell as written; and its key, or NaN if it is missing.
        counts: how many rows have each key.
        words: the keys that are no numbers.
    """

    values: pd.Series
    name: str
    chosen: bool
    kind: str | None
    missing: set[str]  # empty for the usual words
    decimal: str | None  # settles 1,234 if the column itself does not

    def __post_init__(self) -> None:
        if pd.api.types.infer_dtype(self.values).startswith("timedelta"):
            self.values = pd.to_timedelta(self.values).dt.total_seconds()
            self.kind = self.kind or "measurement"
        texts = self.values.astype(object).map(tidy).where(self.values.notna(), "")
        self.texts = texts.reset_index(drop=True)
        if pd.api.types.is_float_dtype(self.values):  # as whole numbers become if one is missing
            self.texts = self.texts.str.removesuffix(".0")
        spellings = self.texts.unique()
        keys = [key(text) for text in spellings]
        keys = cells.without_unit(keys) if self.kind == "measurement" else keys
        if self.kind == "category":  # 07 and 7.0 are 7
            keys = [re.sub(r"^0*(\d+)([.,]0)?$", r"\1", k) for k in keys]
        gaps = self.missing or MISSING
        self.words = [k for k in dict.fromkeys(keys) if k not in gaps and not is_number(k)]
        self.dated = 2 * sum(bool(cells.DATE.match(k)) for k in self.words) > len(self.words)
        numeric = not self.words and any(map(is_number, keys))
        if not (self.missing or numeric or self.dated or self.kind == "measurement"):
            gaps = MISSING - ANSWERS
        meant = pd.Series(spellings if self.kind == "exact" else keys, spellings, object)
        self.keys = self.texts.map(meant.mask([k in gaps for k in keys]))  # NaN where missing
        self.counts = self.keys.value_counts(sort=False)
        self.distinct, self.filled = len(self.counts), self.counts.sum()

    def read(self) -> Column:
        """The first rule that applies decides."""
        if self.kind == "ignore" or not self.filled:
            return self.left_out("ignored" if self.filled else "empty")
        if self.kind in DATE_KINDS:
            return self.dates()
        if self.kind == "measurement":
            return self.refuse_words() if self.words else self.numbers()
        if self.kind:
            return self.labels()
        in_capitals = self.name.endswith("ID") and "." not in "".join(self.counts.index)  # SUBJID
        is_named_id = in_capitals or re.search(ID_NAME, key(self.name))
        if is_named_id and not self.chosen and self.distinct > max(2, 0.9 * self.filled):
            return self.left_out("identifiers")
        if isinstance(self.values.dtype, pd.CategoricalDtype):
            return self.text()
        if self.words and self.has_stray_words():
            self.refuse_words()
        return self.text() if self.words else self.numbers()

    def has_stray_words(self) -> bool:
        """One "absent" must not turn marks into categories; but the grades K, 1, 2, 3 are such."""
        numbers = self.distinct - sum(word in self.counts for word in self.words)
        varied = numbers > min(FEW, self.filled / 2)
        rare = numbers >= 5 and self.counts[self.words].sum() <= 0.1 * self.filled
        spelled_out = numbers > 5 and max(map(len, self.words)) > 2
        return numbers > 2 * len(self.words) and (varied or rare or spelled_out)

    def text(self) -> Column:
        """Categories, unless they hardly repeat."""
        all_differ = self.distinct == self.filled > 2
        if self.dated and self.chosen and (all_differ or self.distinct > FEW):
            return self.dates()
        if not all_differ and (self.chosen or self.distinct <= max(FEW, self.filled / 2)):
            return self.labels()
        amounts = [k for k in self.words if cells.AMOUNT.fullmatch(k) or cells.TIME.fullmatch(k)]
        if 2 * len(amounts) > self.distinct and not self.dated:
            cure = f"use {self.as_kind('measurement')}; if not, {self.as_kind('ignore')}"
            self.refuse(amounts[0], f"may be an amount. To balance its mean, {cure}")
        return self.left_out("dates" if self.dated else "identifiers or free text")

    def numbers(self) -> Column:
        """Measured; but whole numbers are categories if their name says so, or if a few repeat."""
        x = self.parsed()
        measured = self.measured(x, "%" if self.counts.index.str.endswith("%").any() else "")
        levels, filled = x.dropna().unique(), x.count()
        if self.kind == "measurement" or (len(levels) > 1 and (levels % 1).any()):
            return measured
        if not self.chosen and len(x) > 2 and (np.diff(x) == 1).all():
            return self.left_out("row numbers")
        coded = len(levels) < 0.9 * filled and re.search(CODE_NAME, key(self.name))
        if not coded and len(levels) > min(FEW, max(2, 2 * filled / 3)):
            return measured
        column = self.categories(x, {level: f"{level:.15g}" for level in sorted(levels)})
        has_mean = len(levels) > 2 and (not coded or re.search(COUNT_NAME, key(self.name)))
        return replace(column, amounts=measured) if has_mean else column

    def parsed(self) -> pd.Series:
        """Each row's number. The first cell that shows its decimal mark decides for all."""
        mark = next(filter(None, map(shown_mark, self.counts.index)), self.decimal)
        mark = "." if pd.api.types.is_numeric_dtype(self.values) else mark
        in_percent, found = self.counts.index.str.endswith("%").any(), {}
        for cell in self.counts.index:
            value = found[cell] = number(cell, mark or ".")
            if value is None or abs(value) == np.inf:
                self.refuse(cell, "is infinite, or has another decimal mark than those above it.")
            if not mark and value != number(cell, ","):
                self.refuse(cell, "is ambiguous. Use --decimal . or --decimal , to name the mark.")
            if in_percent and abs(value) > 1 and not cell.endswith("%"):
                self.refuse(cell, "has no % sign, and others have; add it.")
        codes = [number(word, shown_mark(word) or ".") for word in self.missing]  # -99 is -99.00
        x = self.keys.map(found).astype(float) + 0.0  # and -0 is 0
        return x.mask(x.isin(codes))

    def dates(self) -> Column:
        """Measured in days."""
        spelled = self.counts.index.to_series().astype(object)
        order, parts = self.kind, spelled.str.extract(cells.SHORT_DATE).dropna()
        if order not in ("dmy", "mdy"):
            order = "dmy" if ((parts[0].astype(int) > 12) | (parts[1] == ".")).any() else "mdy"
            if order == "mdy" and len(parts) and (parts[2].astype(int) <= 12).all():
                cure = f"Use {self.as_kind('dmy')} or {self.as_kind('mdy')}"
                self.refuse(parts.index[0], f"may have the day or the month first. {cure}")
        days = cells.days(spelled, order)
        if days.isna().any():
            cure = "Write it as 2011-03-14, or name it with --missing."
            self.refuse(days.isna().idxmax(), f"is no date that can be read. {cure}")
        return self.measured(self.keys.map(days), "date")

    def measured(self, values: pd.Series, unit: str) -> Column:
        """A row of standard scores, in which a missing value is at the mean."""
        x = values.to_numpy() / (values.abs().max() or 1)  # so that squares stay finite
        if not len(known := x[~np.isnan(x)]):
            return self.left_out("empty")
        scores = np.nan_to_num((x - known.mean()) / (known.std() if np.ptp(known) else np.inf))
        gaps = f"; {len(x) - len(known)} missing, put at the mean" if len(known) < len(x) else ""
        remark = f"{'dates, ' if unit == 'date' else ''}measured, standardized{gaps}"
        return Column(self.name, remark, {self.name: scores}, values.to_numpy(), unit)

    def labels(self) -> Column:
        """Categories under their commonest spellings, in alphabetical order."""
        pairs = pd.DataFrame({"key": self.keys, "text": self.texts})
        commonest = pairs.groupby(["key", "text"], sort=False).size().groupby("key").idxmax()
        order = sorted(commonest, key=lambda pair: (pair[0] in ANSWERS, pair[0]))
        return self.categories(self.keys, dict(order))

    def categories(self, values: pd.Series, labels: dict[Any, str]) -> Column:
        """A set for each value, and one for the missing values."""
        members = values.groupby(values).indices
        rows = {f"{self.name} = {label}": members[value] for value, label in labels.items()}
        remark = f"{len(rows)} {'category' if len(rows) == 1 else 'categories'}"
        if len(rows) > max(5, len(values) / 2):
            remark += ", most of one row"
        if self.texts[values.notna()].nunique() > len(rows):
            remark += ", with spellings merged"
        if values.isna().any():
            rows[f"{self.name} is missing"] = np.flatnonzero(values.isna())
            remark += f", and {values.isna().sum()} missing"
        return Column(self.name, remark, rows)

    def left_out(self, what: str) -> Column:
        if self.chosen:
            cure = f"Do not choose it, or use {self.as_kind('category')}"
            raise ValueError(f"Column {self.name!r} cannot be balanced ({what}). {cure}")
        return Column(self.name, f"{what}, left out", {})

    def as_kind(self, kind: str) -> str:
        return flag("kinds", f"{self.name}={kind}")

    def refuse_words(self) -> NoReturn:
        usual = {key(text) for text in self.texts[self.keys.isna()].unique()}
        gaps = flag("missing", *self.words[:FEW], *sorted((self.missing or usual | {"na"}) - {""}))
        cure = f"If it means no value, use {gaps}; for categories, {self.as_kind('category')}"
        self.refuse(self.words[0], f"is text among numbers. {cure}; for no row, --skip")

    def refuse(self, cell: str, trouble: str) -> NoReturn:
        """Quote the first cell with this key."""
        i, index = (self.keys == cell).argmax(), self.values.index
        where = f"{'Line' if index.name == 'line' else 'Row'} {index[i]}, column {self.name!r}"
        raise ValueError(f"{where}: {self.texts.iloc[i]!r} {trouble}")
