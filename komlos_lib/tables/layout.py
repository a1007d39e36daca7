"""Find the table among a file's lines."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from . import header, limits, nobody
from .advice import LISTED, Report, lines_note, skip_option
from .cells import MISSING
from .delimited import Record
from .options import Options, words_of
from .text import tidy

TITLE_ROOM = 100  # lines allowed beyond the limit on rows, until the header is known
QUOTED = 30  # letters of a skipped line that its note shows
MOST_NOTES = 100  # with more lines of another width, they are no titles or notes


class Dialect(NamedTuple):
    """How a file was written. The decimal mark is None if its format leaves that open."""

    separator: str = ","
    decimal: str | None = "."


class FileTable(pd.DataFrame):
    """A file's cells as text, indexed by line. A part of it is read and saved as the file was."""

    _metadata = ["saved_in", "skipped_lines"]  # pandas hands these on to copies and parts
    saved_in = Dialect()
    skipped_lines: frozenset[int] = frozenset()  # advice to skip more must repeat them

    @property
    def _constructor(self) -> type[FileTable]:
        return FileTable


def find_table(lines: Iterable[Record], options: Options, report: Report) -> FileTable:
    """The header's names, above the lines that are somebody's row."""
    skip, missing = options.skipped, words_of(options.missing) or MISSING
    rows, empty, skipped = _collect(lines, skip, max(TITLE_ROOM, options.header or 0))
    if options.header == 0:
        rows.insert(0, (0, [str(i + 1) for i in range(len(rows[0][1]))]))
    if options.header not in (None, *(numbers := [line for line, _ in rows])):
        raise ValueError(f"Line {options.header!r} holds no header: it is empty or past the end.")
    start = header.position(rows, skip) if options.header is None else numbers.index(options.header)
    names, body = _names_and_rows(rows[start], rows[start + 1 :], missing, skip)
    if options.header is None:
        header.require_header(rows[start][0], names, body, missing)

    report.note("skipped as asked", _quoted(skipped))
    report.note("title skipped", lines_note([line for line, _ in rows[:start]]))
    report.note("empty, skipped", lines_note(empty))
    nobody.question(names if rows[start][0] else [], body, missing, skip, report)
    index = pd.Index([line for line, _ in body], name="line")
    table = FileTable([cells for _, cells in body], index, names, dtype=object)
    table.skipped_lines = frozenset(skip)
    return table


def _collect(
    lines: Iterable[Record], skip: set[int], room: int
) -> tuple[list[Record], list[int], list[Record]]:
    """The lines to keep, the empty ones, and those to skip. A file past a limit is not read on."""
    rows: list[Record] = []
    skipped: list[Record] = []
    empty, unseen, count = [], skip - {0}, 0
    for line, cells in lines:
        if line in skip:
            unseen.discard(line)
            skipped.append((line, cells))
        elif any(map(str.strip, cells)):
            rows.append((line, cells))
            count += len(cells)
            limits.require(len(cells), limits.MAX_COLUMNS, "columns")
            limits.require(count, limits.MAX_ENTRIES, "cells")
            if len(rows) > limits.MAX_ELEMENTS + room:
                raise ValueError(f"Too many rows: the limit is {limits.MAX_ELEMENTS:,}.")
        elif rows:
            empty.append(line)
    if unseen:
        raise ValueError(f"Line {min(unseen)} cannot be skipped: no row starts there.")
    if not rows:
        raise ValueError("The file holds only empty rows.")
    return rows, empty, skipped


def _quoted(skipped: list[Record]) -> str:
    """The lines' numbers, and how they begin, so that a wrong number shows."""
    texts = [", ".join(filter(None, map(tidy, cells))) for _, cells in skipped[:LISTED]]
    starts = [repr(text if len(text) <= QUOTED else f"{text[:QUOTED]}…") for text in texts]
    return f"{lines_note([line for line, _ in skipped])}: {'; '.join(starts)}" if skipped else ""


def _names_and_rows(
    top: Record, body: list[Record], missing: frozenset[str], skip: set[int]
) -> tuple[list[str], list[Record]]:
    """The names, and rows of as many cells. Separators may hang at the ends of lines."""
    if not body:
        raise ValueError(f"There are no rows below the header on line {top[0]}.")
    names = [tidy(name).strip("'") for name in top[1]]
    while names and not names[-1] and not any(_spills(cells, len(names) - 1) for _, cells in body):
        names.pop()
    width = len(names)
    ragged = {
        line: len(cells) for line, cells in body if len(cells) < width or _spills(cells, width)
    }
    regular = [(line, cells[:width]) for line, cells in body if line not in ragged]
    if ragged:
        model = f"the header on line {top[0]}" if top[0] else f"line {body[0][0]}"
        line = min(ragged)
        cure = _cure_of_ragged(names if top[0] else [], regular, set(ragged), missing, skip)
        raise ValueError(
            f"Line {line} has {ragged[line]} cells, but {model} has {width}. Look for a stray or "
            f"missing separator.{cure}"
        )
    return names, regular


def _cure_of_ragged(
    names: list[str],
    regular: list[Record],
    ragged: set[int],
    missing: frozenset[str],
    skip: set[int],
) -> str:
    """One --skip for the lines of another width, and for those that would be refused next."""
    if not names and len(ragged) >= len(regular):  # with no header, a title gave the width
        return f" To leave out a title or a note, use {skip_option([*skip, regular[0][0]])}"
    if not regular or len(ragged) > MOST_NOTES:
        return ""
    others = set() if 0 in skip else nobody.refused(names, regular, missing)
    also = f", and {lines_note(sorted(others))}, which may be no real row" if others else ""
    return f" To leave out a title or a note{also}, use {skip_option(skip | ragged | others)}"


def _spills(cells: list[str], width: int) -> bool:
    return bool("".join(cells[width:]).strip())
