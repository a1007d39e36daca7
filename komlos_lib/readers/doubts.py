"""Columns that may have been misread. A doubt changes nothing, and names the option that would."""

from __future__ import annotations

import re

import numpy as np

from .advice import Doubt, skip_option
from .cells import FEWEST, common_unit
from .columns import CODE_NAME, NEARLY_DISTINCT, Column, mostly_lone
from .contents import Contents
from .layout import FileTable
from .text import key

SERIAL_DIGITS = 7  # distinct numbers that all have this many digits, or more, are seldom amounts
SERIAL_DIGITS_IN_FRONT = 4  # the same, in the first column
LONGEST_OPTION = 2_000  # characters; more will not paste into every shell
_NUMBERING = re.compile(r"[a-z](Id|No)$|#|(?i:nummer$|^num[eé]ro|^matri[ck]|\bn[or]\.$)")
_COMPOUND = re.compile(r"\d{1,3}([/:]|[a-z] )\d\d?\d?[a-z]?")  # 128/82, 9:41 or 8y 3m
_PERSON = re.compile(
    r"((record|student|pupil|patient|participant|u?subj(ect)?|person|(sis )?user|respon(dent|se)"
    r"|member|employee|candidate|child)[ _.-]?(id|no|nr|number|code|#)|id|e-?mail( address)?"
    r"|username|participant|patient|student|pupil|(full )?name|candidate|mrn|matrikelnummer)"
)


def of_column(cells: Contents, column: Column) -> list[Doubt]:
    """The first rule that applies. Of a column whose kind is stated, we have no doubt."""
    if cells.kind or not cells.counts:
        return []
    rules = (
        _has_a_unit,
        _has_two_numbers,
        _has_several_answers,
        _is_a_serial_number,
        _is_left_out,
        _is_scattered,
    )
    for rule in rules:
        if found := rule(cells, column):
            sample = ", ".join(map(repr, [*filter(cells.meaning.get, cells.meaning)][:3]))
            return [Doubt(f"Column {cells.name!r} ({sample}) {found.text}", found.option)]
    return []


def _has_a_unit(cells: Contents, column: Column) -> Doubt | None:
    if column.kind != "measured" and len(cells.counts) >= FEWEST and common_unit(cells.counts):
        text = "is read as text, so its mean is not balanced. For amounts:"
        return Doubt(text, cells.as_kind("measurement"))
    return None


def _has_two_numbers(cells: Contents, column: Column) -> Doubt | None:
    if column.kind == "identifier" and all(map(_COMPOUND.fullmatch, cells.counts)):
        return Doubt("is left out. To balance it, write each value as one number.")
    return None


def _has_several_answers(cells: Contents, column: Column) -> Doubt | None:
    """A form's checkboxes give "Chess;Drama" beside "Chess"."""
    combinations = [re.split("; ?|, ", value) for value in cells.words]
    answers = {answer for parts in combinations for answer in parts}
    if len(answers) < len(combinations) and answers & cells.words:
        count = f"holds {len(combinations)} combinations of {len(answers)} answers"
        return Doubt(f"{count}, and single answers are not balanced. Give each a yes/no column.")
    return None


def _is_a_serial_number(cells: Contents, column: Column) -> Doubt | None:
    """Distinct whole numbers, with a name for that, or long, of one length and not round."""
    if column.kind != "measured" or cells.chosen or not all(map(str.isdecimal, cells.counts)):
        return None
    if len(cells.counts) <= NEARLY_DISTINCT * cells.counts.total():
        return None
    lengths, rounded = set(map(len, cells.counts)), all(k.endswith("0") for k in cells.counts)
    digits = SERIAL_DIGITS if cells.position else SERIAL_DIGITS_IN_FRONT
    serial = len(lengths) == 1 and min(lengths) >= digits and not rounded
    if serial or _NUMBERING.search(cells.name) or _PERSON.fullmatch(key(cells.name)):
        text = "may number the rows, but is balanced as an amount. To leave it out:"
        return Doubt(text, cells.as_kind("ignore"))
    return None


def _is_left_out(cells: Contents, column: Column) -> Doubt | None:
    """Identifiers have a name or come first, and nearly everybody has one."""
    if column.kind != "identifier" or cells.dated:
        return None
    unnamed = cells.position > 0 and cells.name.startswith("unnamed")
    if unnamed or cells.counts.total() <= len(cells.keys) / 2:
        text = "is left out as identifiers, which it may not be. To balance it:"
        return Doubt(text, cells.as_kind("category" if cells.words else "measurement"))
    return None


def _is_scattered(cells: Contents, column: Column) -> Doubt | None:
    if column.kind != "category" or not cells.words or not mostly_lone(cells):
        return None
    text = "is mostly categories of one row, which cannot be shared."
    if cells.chosen:
        return Doubt(f"{text} If that is meant:", cells.as_kind("category"))
    return Doubt(f"{text} To leave it out:", cells.as_kind("ignore"))


def names_people(name: str, position: int) -> bool:
    """Such as "student id", or "record_id" in front; but "site_id" repeats by nature."""
    found = re.fullmatch(r"(.*)([ _.-](?i:id)|Id|ID)|(?i:pid|code)", name)
    first_id = position == 0 and found and not CODE_NAME.search(key(found[1] or ""))
    return bool(first_id or _PERSON.fullmatch(key(name)))


def of_repeats(cells: Contents) -> list[Doubt]:
    """Somebody with several rows can land in both groups, whether or not the ids are balanced."""
    if (
        cells.kind in ("category", "exact")
        or not FEWEST <= len(cells.counts) < cells.counts.total()
    ):
        return []  # with two values, "student" is a yes or a no
    value, count = cells.counts.most_common(1)[0]
    if key(cells.name) == "name" and " " not in value and len(cells.counts) > len(cells.keys) / 2:
        return []  # a few people may share a first name
    shown = cells.texts[cells.keys.index(value)]
    text = f"Column {cells.name!r} repeats: {shown!r} has {count} rows."
    text += " Rows are split, not people, so one person can be in both groups."
    if isinstance(cells.table, FileTable):
        keys = np.array(cells.keys, dtype=object)
        later = np.setdiff1d(np.flatnonzero(keys != ""), np.unique(keys, return_index=True)[1])
        if len(skip := skip_option(cells.table.index[later])) <= LONGEST_OPTION:
            return [Doubt(f"{text} To keep each one's first row:", skip)]
    return [Doubt(f"{text} Keep one row for each.")]
