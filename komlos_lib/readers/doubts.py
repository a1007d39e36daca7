"""Columns that may have been misread. A doubt changes nothing, and names the option that would."""

from __future__ import annotations

import re

from .advice import Doubt, skip_option
from .cells import FEWEST, all_numbers, bare, common_unit
from .columns import CODE_NAME, ID_NAME, NEARLY_DISTINCT, REPEATED, SEVERAL, Column, mostly_lone
from .contents import Contents
from .layout import FileTable
from .text import key

SERIAL_DIGITS = 7  # distinct numbers that all have this many digits, or more, are seldom amounts
SERIAL_DIGITS_IN_FRONT = 4  # the same, in the first column
LONGEST_OPTION = 2_000  # characters; more will not paste into every shell
_NUMBERING = re.compile(r"[a-z](Id|No)$|#|(?i:nummer$|^num[eé]ro|^matri[ck]|\bn[or]\.$)")
_PERSON = re.compile(r"(record|student|pupil|patient|participant|u?subj(ect)?|person)( ?_?id)?|id")
_SENTENCE = re.compile(r"(\S+ ){3}")  # a comment, which says nothing of who wrote it
_QUANTITY = re.compile(
    r"[<>~+-]? ?([$€£]|[a-z]{3} |r\$ )?\d*[.,]0*[1-9]\d*(%| ?±.*)?"  # 18.5 or CHF 18.50
    r"|(\d+ days?,? )?[-\d.,]{1,6}( ?[/:] ?\d{1,3}){1,2}([.,]\d+)?( ?[ap]m)?"  # 0:24:31 or 14/20
    r"|(?!\d+[a-z]$)([$€£]?\d{1,4}([.,]\d+)? ?(m[23]|[^\W\d_]|[/°'\"]){1,7} ?){1,3}"  # 8y 3m
)


def of_column(cells: Contents, column: Column) -> list[Doubt]:
    """The first rule that applies. Of a column whose kind is stated, we have no doubt."""
    if cells.kind or not cells.counts:
        return []
    for rule in (_has_amounts, _has_answers, _is_serial, _is_left_out, _is_scattered):
        if found := rule(cells, column):
            sample = ", ".join(map(repr, [*filter(cells.meaning.get, cells.meaning)][:3]))
            return [Doubt(f"Column {cells.name!r} ({sample}) {found.text}", found.option)]
    return []


def _has_amounts(cells: Contents, column: Column) -> Doubt | None:
    """Most values are decimals, times or numbers with a unit, whatever the header says."""
    if column.kind == "measured" or cells.dated or len(cells.counts) < FEWEST:
        return None
    amounts = [*filter(_QUANTITY.fullmatch, cells.counts)]
    if len(amounts) <= len(cells.counts) / 2 or (column.rows and not common_unit(amounts)):
        return None
    text = f"is {'read as text' if column.rows else 'left out'}, but may be a measurement."
    if all_numbers(bare(amounts).values()):
        return Doubt(f"{text} To balance its mean:", cells.as_kind("measurement"))
    return Doubt(f"{text} To balance it, write each value as one number.")


def _has_answers(cells: Contents, column: Column) -> Doubt | None:
    """A form's checkboxes give "Chess;Drama" beside "Chess"."""
    combinations = [re.split("; ?|, ", value) for value in cells.words]
    answers = {answer for parts in combinations for answer in parts}
    if len(answers) < len(combinations) and answers & cells.words:
        count = f"holds {len(combinations)} combinations of {len(answers)} answers"
        return Doubt(f"{count}, and single answers are not balanced. Give each a yes/no column.")
    return None


def _is_serial(cells: Contents, column: Column) -> Doubt | None:
    distinct = len(cells.counts) > NEARLY_DISTINCT * cells.counts.total()
    if column.kind == "measured" and not cells.chosen and distinct and _is_numbering(cells):
        text = "may number the rows, but is balanced as an amount. To leave it out:"
        return Doubt(text, cells.as_kind("ignore"))
    return None


def _is_numbering(cells: Contents) -> bool:
    """Whole numbers, with a name for that, or long, of one length and not round."""
    lengths, rounded = set(map(len, cells.counts)), all(k.endswith("0") for k in cells.counts)
    digits = SERIAL_DIGITS if cells.position else SERIAL_DIGITS_IN_FRONT
    serial = len(lengths) == 1 and min(lengths) >= digits and not rounded
    named = _NUMBERING.search(cells.name) or _PERSON.fullmatch(key(cells.name))
    return all(map(str.isdecimal, cells.counts)) and bool(serial or named)


def _is_left_out(cells: Contents, column: Column) -> Doubt | None:
    """Identifiers have a name or come first, and nearly everybody has one."""
    unnamed = cells.position > 0 and cells.name.startswith("unnamed")
    gappy = cells.counts.total() <= len(cells.keys) / 2
    if column.kind == "identifier" and not cells.dated and (unnamed or gappy):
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


def of_repeats(columns: list[Contents]) -> list[Doubt]:
    """Somebody with several rows can land in both groups. Columns that agree give one doubt."""
    undated = [cells for cells in columns if not cells.dated]
    others = [c.keys for c in undated if c.words and not any(map(_SENTENCE.match, c.words))]
    rows = len({*zip(*(cells.keys for cells in columns), strict=True)})
    found = {_later(cells, others): cells for cells in undated[::-1] if _names_people(cells, rows)}
    return [_repeats(cells, [*later]) for later, cells in found.items() if later]


def _later(cells: Contents, others: list[list[str]]) -> tuple[int, ...]:
    """Each one's rows but the first. A plain word may be a surname, so the `others` must agree."""
    plain = {k for k in cells.words if k.isalpha() and k.islower()}
    rows = enumerate(zip(cells.keys, *others, strict=True))
    people = {i: row if row[0] in plain else row[0] for i, row in rows if row[0]}
    first = {person: i for i, person in reversed(people.items())}
    return tuple(sorted(people.keys() - first.values()))


def _names_people(cells: Contents, rows: int) -> bool:
    """Labels that are nearly unique among the table's different rows, whatever the header says."""
    name, values, filled = key(cells.name), len(cells.counts), cells.counts.total()
    if cells.kind in ("category", "exact") or not FEWEST <= values < filled:
        return False  # with two values, "student" is a yes or a no
    in_front = not cells.position and re.search(r"[ _.-]id$", name) and not CODE_NAME.match(name)
    if in_front or _PERSON.fullmatch(name):
        return True  # only a header can tell many rows for each person from a category
    copied = values >= max(SEVERAL, filled / 2) and values > NEARLY_DISTINCT * rows
    numbered = ID_NAME.search(name) and values >= NEARLY_DISTINCT * filled
    labels = [k for k in (cells.counts if numbered else cells.words) if not _QUANTITY.fullmatch(k)]
    unique = copied or values > REPEATED * filled
    return unique and (len(labels) > values / 2 or _is_numbering(cells))


def _repeats(cells: Contents, later: list[int]) -> Doubt:
    value, count = cells.texts[later[0]], cells.counts[cells.keys[later[0]]]
    text = f"Column {cells.name!r} repeats: {value!r} has {count} rows."
    text += " Rows are split, not people, so one person can be in both groups."
    skip = isinstance(cells.table, FileTable) and skip_option(cells.table.index[later])
    if skip and len(skip) <= LONGEST_OPTION:
        return Doubt(f"{text} To keep each one's first row:", skip)
    return Doubt(f"{text} Keep one row for each.")
