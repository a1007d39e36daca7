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
_ID_ENDING = re.compile(r"[ _.-]id$")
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
    """Somebody with several rows can land in both groups.

    First find the columns that say who a row is, and then the rows in which a person comes again.
    Columns that point to the same rows, as a name and an e-mail address do, give one doubt.
    """
    undated = [cells for cells in columns if not cells.dated]
    witnesses = [cells for cells in undated if _holds_short_words(cells)]
    different_rows = _count_different_rows(columns)

    column_that_shows: dict[tuple[int, ...], Contents] = {}
    for cells in reversed(undated):  # so that, of columns that agree, the first is quoted
        if _names_people(cells, different_rows) and (rows := _repeated_rows(cells, witnesses)):
            column_that_shows[tuple(rows)] = cells
    return [_doubt_of_repeats(cells, list(rows)) for rows, cells in column_that_shows.items()]


def _holds_short_words(cells: Contents) -> bool:
    """Such a column can tell two people of one name apart. Marks and comments change too often."""
    return bool(cells.words) and not any(_SENTENCE.match(word) for word in cells.words)


def _count_different_rows(columns: list[Contents]) -> int:
    rows = zip(*(cells.keys for cells in columns), strict=True)
    return len(set(rows))


def _names_people(cells: Contents, different_rows: int) -> bool:
    """Whether the column says who each row is, and has a value that comes twice."""
    if cells.kind in ("category", "exact"):  # the user says that its values are shared
        return False
    if len(cells.counts) < FEWEST:  # with two values, "student" is a yes or a no
        return False
    if len(cells.counts) == cells.counts.total():  # no value comes twice
        return False
    if _is_headed_as_people(cells):  # only a header can tell many rows for each from a category
        return True
    return _is_nearly_unique(cells, different_rows) and _holds_labels(cells)


def _is_headed_as_people(cells: Contents) -> bool:
    """Like "patient"; or the first column, like "child_id" but not like "site_id"."""
    name = key(cells.name)
    if _PERSON.fullmatch(name):
        return True
    return cells.position == 0 and bool(_ID_ENDING.search(name)) and not CODE_NAME.match(name)


def _is_nearly_unique(cells: Contents, different_rows: int) -> bool:
    """Few values repeat; or many do, but because whole rows were pasted twice."""
    values, filled = len(cells.counts), cells.counts.total()
    if values > REPEATED * filled:
        return True
    at_most_doubled = values >= max(SEVERAL, filled / 2)
    return at_most_doubled and values > NEARLY_DISTINCT * different_rows


def _holds_labels(cells: Contents) -> bool:
    """Names, addresses or serial numbers, as opposed to measurements, which may well repeat."""
    values, filled = len(cells.counts), cells.counts.total()
    numbers_are_ids = ID_NAME.search(key(cells.name)) and values >= NEARLY_DISTINCT * filled
    candidates = cells.counts if numbers_are_ids else cells.words
    labels = [value for value in candidates if not _QUANTITY.fullmatch(value)]
    return len(labels) > values / 2 or _is_numbering(cells)


def _repeated_rows(cells: Contents, witnesses: list[Contents]) -> list[int]:
    """The positions of each person's rows but the first."""
    seen: set[tuple[str, ...]] = set()
    repeated = []
    for row, label in enumerate(cells.keys):
        if not label:
            continue
        person: tuple[str, ...] = (label,)
        if _may_be_a_surname(label, cells):  # then the row's other words must agree too
            person += tuple(witness.keys[row] for witness in witnesses)
        if person in seen:
            repeated.append(row)
        seen.add(person)
    return repeated


def _may_be_a_surname(label: str, cells: Contents) -> bool:
    """One plain word. In a script without letter case, as in Chinese, that is a full name."""
    return label in cells.words and label.isalpha() and label.islower()


def _doubt_of_repeats(cells: Contents, repeated: list[int]) -> Doubt:
    example, count = cells.texts[repeated[0]], cells.counts[cells.keys[repeated[0]]]
    text = (
        f"Column {cells.name!r} repeats: {example!r} has {count} rows. "
        "Rows are split, not people, so one person can be in both groups."
    )
    if isinstance(cells.table, FileTable):  # only a file has lines to skip
        option = skip_option([*cells.table.skipped_lines, *cells.table.index[repeated]])
        if len(option) <= LONGEST_OPTION:
            return Doubt(f"{text} To keep each one's first row:", option)
    return Doubt(f"{text} Keep one row for each.")
