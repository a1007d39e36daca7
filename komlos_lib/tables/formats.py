"""Recognise a text file's format."""

from __future__ import annotations

import re
from collections import Counter
from itertools import dropwhile, islice

from .cells import FEWEST, MISSING, all_numbers
from .delimited import SAMPLE, Record, find_separator, records
from .foreign import refuse_other_formats
from .header import columns_of, is_lone, stands_apart

FORMATS = ("table", "sets", "matrix", "mtx", "hif")
SUFFIXES = {".csv": "table", ".tsv": "table", ".tab": "table", ".mtx": "mtx", ".json": "hif"}
REGULAR = 0.9  # the share of a table's lines that have its width; the rest may be notes


def recognise(text: str, suffix: str, asked_for_table: bool) -> str:
    """By its banner, its name's ending, its first character, the options, and last its shape."""
    start = text.lstrip()[:20].lower()
    if start.lstrip("%").startswith("matrixmarket"):
        return "mtx"
    if not asked_for_table:  # --skip and --header can find a table in any text
        refuse_other_formats(text)
    if suffix in SUFFIXES:
        return SUFFIXES[suffix]
    if start.startswith("{"):
        return "hif"
    if asked_for_table or _is_table(text):
        return "table"
    if separate(text, suffix)[0] == " ":
        raise ValueError(
            "This may be a table with spaces between its cells. If so, use --format table, or if "
            "each line is a set, --format sets (a list of members) or --format matrix (numbers)."
        )
    return "sets"


def separate(text: str, suffix: str) -> tuple[str, str]:
    """A table's separator, and its text without Excel's line that names the separator."""
    if hint := re.match(r'"?sep=([,;\t|])"?[,;\t|]*\n', text, re.IGNORECASE):
        return hint[1], "\n" + text[hint.end() :]
    if suffix not in SUFFIXES and not re.search("[,;\t|]", text) and _is_spaced_table(text):
        return " ", re.sub(r"(?m)^ +| +$", "", text)
    return find_separator(text), text


def _is_table(text: str) -> bool:
    """Spreadsheets save tables as .txt too. Commas alone are weak evidence: sets have them."""
    separator = find_separator(text)
    rows = _rectangle(list(islice(records(text, separator), SAMPLE)))
    if not rows or not stands_apart(rows[0][1], rows[1:]):
        return False
    columns = [set(cells) for cells in columns_of(rows[1:])]
    if separator != "," or any(map(all_numbers, columns)):
        return True
    has_categories = any(len(cells) < len(rows) - 1 for cells in columns)
    if has_categories and not set.intersection(*columns):
        raise ValueError(
            "Line 1 could be a table's header or the first set: every line has as many cells. "
            "Say which, with --format table or --format sets (or --format matrix, for numbers)."
        )
    return False


def _rectangle(lines: list[Record]) -> list[Record]:
    """Below any title, the lines of the commonest width; none if too many differ."""
    rows = [(line, cells) for line, cells in lines if any(map(str.strip, cells))]
    width = Counter(len(cells) for _, cells in rows).most_common(1)[0][0] if rows else 0
    rows = [*dropwhile(lambda row: len(row[1]) != width or is_lone(row[1]), rows)]
    regular = [row for row in rows if len(row[1]) == width]
    return regular if len(rows) >= FEWEST and len(regular) >= REGULAR * len(rows) else []


def _is_spaced_table(text: str) -> bool:
    """Whether the words stand in columns under a header, and the columns differ in kind."""
    lines = text.split("\n", SAMPLE)[:SAMPLE]
    rows = [(i, line.split()) for i, line in enumerate(lines, 1) if line.strip()]
    widths = {len(cells) for _, cells in rows}
    if len(rows) < FEWEST or len(widths) > 1 or not stands_apart(rows[0][1], rows[1:]):
        return False
    columns = [set(cells) for cells in columns_of(rows[1:])]
    numeric = {all_numbers(cells - MISSING) for cells in columns}
    if len(numeric) > 1:  # a column of words, and one of numbers
        return True
    disjoint = sum(map(len, columns)) == len(set.union(*columns))
    if len(columns) < FEWEST:  # two words may be a title over pairs
        return False
    return disjoint or all(numeric)
