"""Decide what a table's column is: categories, measurements, dates, or identifiers."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .advice import merges, worded
from .cells import ANSWERS, EXCUSED, FEWEST, MISSING, evident_marks, is_number, number
from .contents import DATES, Contents
from .text import key

FEW = 12  # whole numbers with at most this many different values are categories
PERHAPS_CODES = 50  # up to this many, the remark says that they could be
REPEATED = 2 / 3  # values repeat if there are at most this many different ones to a cell
NEARLY_DISTINCT = 0.9  # and with more than this many to a cell, they tell the rows apart
SCALE = 5  # this many different numbers are a scale, on which a word is a stray
STRAYS = 0.1  # on the shortest scale, as in K, 1, ..., 5, only if at most this share of the cells
GRADE = 2  # letters in a word that may be a grade, such as KG
NUMBERS_TO_A_WORD = 2  # with no more different numbers than this for each word, it is text
SEVERAL = 6  # with fewer categories, it is no surprise if each holds one row

ID_NAME = re.compile(
    r"(^|[ _.-])(id|no|nr|number|key|code|phone)$|^(#|index|row(names)?|unnamed.*)$|^id[ _.-]"
)
CODE_NAME = re.compile(
    r"(^|[ _.-])(id|code|zip|(post|zip)code|(site|cent(er|re)|clinic|hospital|ward|school|class"
    r"|room|group|team|region|district|county|state|village|cluster|batch)"
    r"([ _.-]?(id|no|nr|number))?)$"
)
_COUNT_NAME = re.compile(r"\b(days|years|hours|number)\b.* .")  # as in "days off school"


@dataclass(frozen=True)
class Column:
    """A column as read. `rows` holds its rows of the matrix, by name."""

    kind: str  # "category", "measured", "identifier" or "unused"
    remark: str
    rows: dict[str, np.ndarray]  # a category's members, or a measurement's standard scores
    values: np.ndarray | None = None  # a measurement as given, with NaN where it is missing
    unit: str = ""  # "%" for shares, "date" for days since 1970
    merged: str = ""  # the different spellings that were taken for one value
    name: str = ""
    amounts: Column | None = None  # whole numbers that may be codes or amounts, as the latter

    def notes(self) -> list[tuple[str, str]]:
        """Its lines in the system's display."""
        notes = (f"column {self.name}", self.remark), (f"merged in {self.name}", self.merged)
        return [note for note in notes if note[1]]


def interpret(cells: Contents) -> Column:
    """The first rule that gives a column, or refuses it, decides. What is left is numbers."""
    rules = (_unused, _as_stated, _named_identifier, _stray_words, _chosen_dates, _text)
    column = next(filter(None, (rule(cells) for rule in rules)), None) or _numbers(cells)
    return replace(column, name=cells.name)


def _unused(cells: Contents) -> Column | None:
    if cells.kind == "ignore":
        return Column("unused", "ignored, left out", {})
    return None if cells.counts else Column("unused", "empty, left out", {})


def _as_stated(cells: Contents) -> Column | None:
    if cells.kind in DATES:
        return _measured(cells, cells.by_row(cells.dates()), "date")
    if cells.kind == "measurement":
        return _despite_words(cells) if cells.words else _numbers(cells)
    if cells.kind == "category":
        with suppress(ValueError):  # marks keep their usual reading, in which 7.0 is 7
            guess = interpret(replace(cells, kind=None))
            if guess.amounts and len(guess.rows) < len(set(cells.keys)):
                return replace(guess, amounts=None)
    return _labelled(cells) if cells.kind else None


def _named_identifier(cells: Contents) -> Column | None:
    """SUBJID is one, but FOLIC ACID, with its decimals, is not."""
    capitals = cells.name.endswith("ID") and "." not in "".join(cells.counts)
    if cells.chosen or not (capitals or ID_NAME.search(key(cells.name))):
        return None
    filled = cells.counts.total()
    if filled >= FEWEST and len(cells.counts) > NEARLY_DISTINCT * filled:
        return Column("identifier", "identifiers, left out", {})
    return None


def _stray_words(cells: Contents) -> Column | None:
    """One "absent" must not turn marks into categories."""
    numbers, filled = sum(map(is_number, cells.counts)), cells.counts.total()
    if not cells.words or numbers <= NUMBERS_TO_A_WORD * len(cells.words) or cells.categorical:
        return None
    varied = numbers > min(FEW, filled / 2)
    rare = numbers >= SCALE and sum(cells.counts[word] for word in cells.words) <= STRAYS * filled
    spelled_out = numbers > SCALE and max(map(len, cells.words)) > GRADE
    return _despite_words(cells) if varied or rare or spelled_out else None


def _despite_words(cells: Contents) -> Column:
    """An excused pupil has no mark. Any other word is refused."""
    if cells.missing is None and cells.words <= EXCUSED:
        return interpret(replace(cells, missing=MISSING | EXCUSED))
    words = [k for k in cells.counts if k in cells.words]
    as_missing = cells.as_missing(words) if len(words) < len(cells.counts) else ""
    cure = f"Correct it.{as_missing} For categories with no mean, use {cells.as_kind('category')}"
    raise cells.refusal(words[0], f"is text among numbers. {cure}")


def _chosen_dates(cells: Contents) -> Column | None:
    """A few dates that repeat, such as the days of an exam, are left to be categories."""
    if cells.dated and cells.chosen and (_all_differ(cells) or len(cells.counts) > FEW):
        return _measured(cells, cells.by_row(cells.dates()), "date")
    return None


def _text(cells: Contents) -> Column | None:
    """Categories, unless they hardly repeat."""
    if all(map(is_number, cells.counts)) and not cells.categorical:
        return None
    scattered = len(cells.counts) > max(FEW, cells.counts.total() / 2)
    if _all_differ(cells) or (scattered and not cells.chosen):
        what = "dates" if cells.dated else "identifiers or free text"
        return Column("identifier", f"{what}, left out", {})
    column = _labelled(cells)
    if mostly_lone(cells):
        return replace(column, remark=f"{column.remark}; most hold one row")
    return column


def mostly_lone(cells: Contents) -> bool:
    """Whether most rows have a value of their own."""
    lone = list(cells.counts.values()).count(1)
    return len(cells.counts) >= SEVERAL and lone > cells.counts.total() / 2


def _numbers(cells: Contents) -> Column:
    parsed = cells.numbers()
    codes = {number(word, mark) for word in cells.gaps for mark in evident_marks([word]) or "."}
    if coded := {k for k, value in parsed.items() if value in codes}:  # -99 is also -99,00
        return interpret(replace(cells, missing=cells.gaps | coded))
    x, unit = cells.by_row(parsed), _percent_sign(cells, parsed)
    measured = _measured(cells, x, unit)
    if cells.kind:
        return measured
    if not cells.chosen and _counts_the_rows(x):
        return Column("identifier", "row numbers, left out", {})
    return _codes_or_amounts(cells, parsed, measured)


def _codes_or_amounts(cells: Contents, parsed: dict[str, float], measured: Column) -> Column:
    """Whole numbers are categories if their name says so, or if a few of them repeat."""
    levels, filled = sorted({value + 0.0 for value in parsed.values()}), cells.counts.total()
    if len(levels) > 1 and not all(map(float.is_integer, levels)):
        return measured
    repeated = len(levels) <= max(2, REPEATED * filled)
    coded = len(levels) < NEARLY_DISTINCT * filled and CODE_NAME.search(key(cells.name))
    if coded or (repeated and len(levels) <= FEW):
        column = _numbered(cells, parsed, levels)
        plain_code = coded and not _COUNT_NAME.search(key(cells.name))
        if plain_code or len(levels) < FEWEST:  # two values that are even have even means
            return column
        return replace(column, amounts=measured)
    if repeated and len(levels) <= PERHAPS_CODES:
        hint = f"; if its {len(levels)} values are codes, use {worded(cells.as_kind('category'))}"
        return replace(measured, remark=measured.remark + hint)
    return measured


def _all_differ(cells: Contents) -> bool:
    return len(cells.counts) == cells.counts.total() >= FEWEST


def _counts_the_rows(x: np.ndarray) -> bool:
    return len(x) >= FEWEST and x[0] % 1 == 0 and np.array_equal(x - x[0], np.arange(len(x)))


def _percent_sign(cells: Contents, parsed: dict[str, float]) -> str:
    if not any(k.endswith("%") for k in parsed):
        return ""
    if bare := [k for k, value in parsed.items() if not k.endswith("%") and abs(value) > 1]:
        raise cells.refusal(bare[0], "has no % sign, and others have; add it.")
    return "%"


def _measured(cells: Contents, values: np.ndarray, unit: str) -> Column:
    x = values / (np.nanmax(np.abs(values)) or 1)  # so that squares stay finite
    known = x[~np.isnan(x)]
    scores = np.nan_to_num((x - known.mean()) / (known.std() if np.ptp(known) else np.inf))
    gaps = f"; {len(x) - len(known)} missing, put at the mean" if len(known) < len(x) else ""
    remark = f"{'dates, ' if unit == 'date' else ''}measured, standardized{gaps}"
    merged = _merged({text: k for text, k in cells.meaning.items() if not k})
    return Column("measured", remark, {cells.name: scores}, values, unit, merged)


def _labelled(cells: Contents) -> Column:
    """Categories under their commonest spellings, in alphabetical order."""
    spelling = {k: text for text, k in reversed(cells.meaning.items())}
    order = sorted(cells.counts, key=lambda k: (k in ANSWERS, k))
    return _categories(cells, cells.meaning, {k: spelling[k] for k in order})


def _numbered(cells: Contents, parsed: dict[str, float], levels: list[float]) -> Column:
    """Categories in the order of their numbers."""
    meaning = {text: repr(parsed[k] + 0.0) if k else "" for text, k in cells.meaning.items()}
    return _categories(cells, meaning, {repr(level): f"{level:.15g}" for level in levels})


def _categories(cells: Contents, meaning: dict[str, str], labels: dict[str, str]) -> Column:
    keys = np.array([meaning[text] for text in cells.texts], dtype=object)
    members = pd.Series(keys).groupby(keys).indices
    rows = {f"{cells.name} = {label}": members[k] for k, label in labels.items()}
    remark = f"{len(labels)} categor{'y' if len(labels) == 1 else 'ies'}"
    if "" in members:
        rows[f"{cells.name} is missing"] = members[""]
        remark += f", and {len(members[''])} missing"
    return Column("category", remark, rows, merged=_merged(meaning))


def _merged(meaning: dict[str, str]) -> str:
    spellings: dict[str, list[str]] = {}
    for text in filter(None, meaning):
        spellings.setdefault(meaning[text], []).append(text)
    gaps = [f"{', '.join(map(repr, spellings.pop('')))} as missing"] if "" in spellings else []
    return "; ".join(gaps + merges(spellings.values()))
