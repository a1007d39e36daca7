"""Hand a file to the right reader."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path

from ..systems import System
from .advice import Doubt, Report, worded
from .delimited import SEPARATORS, Record, records
from .formats import recognise, separate
from .layout import Dialect, find_table
from .matrices import read_market, read_rows, rows_of
from .options import Kinds, Lines, Options, Words
from .set_lists import read_hif, read_lines, require_sets
from .tables import from_table
from .text import decode, load

COVER_ROWS = 3  # no more than this under a header, beside a fuller sheet, is a cover page


def read(
    path: str | os.PathLike[str],
    columns: Iterable[str] | None = None,
    *,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    kinds: Kinds = None,
    missing: Words = None,
    skip: Lines = None,
    sheet: str | int | None = None,
) -> System:
    """Read a CSV, TSV or .xlsx table, a list of sets, a matrix, a Matrix Market file or HIF JSON.

    The system's display says how the file was read. The options are for ambiguous files;
    an error or a doubt names the one that is needed.

    Args:
        path: the file.
        columns: for a table, the columns to balance; by default all.
        format: "table", "sets", "matrix" (rows of numbers), "mtx" or "hif".
        encoding: such as "cp1250"; by default UTF-8, UTF-16 or Windows-1252, as detected.
        decimal: "." or ",".
        header: the line of a table's header, or 0 if it has none.
        kinds, missing: as in `from_table`.
        skip: a table's lines to leave out, numbered from 1. With 0 among them, no other line
            is questioned for looking like a total or a second header.
        sheet: a workbook's sheet, by name or by number from 1; by default the first.

    Returns:
        A system. Its `notes` list the lines that were skipped and the values that were merged,
        and its `doubts` say what may have been misread.
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"Expected a file's path, got {type(path).__name__}; see from_table.")
    options = Options(columns, header, kinds, missing, skip, format, encoding, decimal, sheet)
    file = Path(os.path.expanduser(path))  # unlike Path's own, this accepts a name such as ~$a.csv
    report = Report()
    try:
        data = load(file)
        if data.startswith(b"PK\x03\x04"):
            system = _read_workbook(data, options, report)
        else:
            system = _read_text(data, file.suffix.lower(), options, report)
    except ValueError as error:  # an earlier doubt may be its cause
        text = " ".join(map(str, [error, *report.doubts]))
        raise ValueError(f"{file.name}: {worded(text)}") from None
    system.notes = sorted(report.notes, key=lambda note: note[0] != "read as") + system.notes
    system.doubts = report.doubts + system.doubts
    return system


def _read_workbook(data: bytes, options: Options, report: Report) -> System:
    from .workbook import sheet_records  # openpyxl is slow to load

    lines = sheet_records(data, options, report)
    if options.format == "matrix":
        return _read_matrix(lines, options, report)
    system = _read_table(lines, Dialect(), "from a workbook", options, report)
    balances = any(column.rows for column in system.columns)
    has_fuller_sheet = any(doubt.option.startswith("--sheet") for doubt in report.doubts)
    if has_fuller_sheet and (system.n <= COVER_ROWS or not balances):
        raise ValueError("This sheet holds next to nothing to balance.")
    return system


def _read_text(data: bytes, suffix: str, options: Options, report: Report) -> System:
    if options.sheet is not None:
        raise ValueError("Only an .xlsx workbook has sheets.")
    text = decode(data, options.encoding, report)
    kind = options.format or recognise(text, suffix, bool(options.for_tables))
    if kind == "table":
        separator, text = separate(text, suffix)
        # Semicolons go with decimal commas, though not always: then 1.234 has two readings.
        doubtful = separator == ";" or (separator != "," and re.search(r"\d,\d", text))
        how = f"separated by {SEPARATORS.get(separator, 'spaces')}"
        dialect = Dialect(separator, None if doubtful else ".")
        return _read_table(records(text, separator), dialect, how, options, report)
    if kind == "matrix":
        return _read_matrix(rows_of(text, options.decimal, report), options, report)
    options.require_no_table(kind)
    system = {"sets": read_lines, "mtx": read_market, "hif": read_hif}[kind](text, report)
    if kind == "sets" and not options.format:
        require_sets(text, system, suffix, report)
    return system


def _read_matrix(lines: list[Record], options: Options, report: Report) -> System:
    options.require_no_table("matrix")
    top = options.header or 0
    kept = [row for row in lines if row[0] > top and row[0] not in options.skipped]
    return read_rows(kept, options.decimal, report)


def _read_table(
    lines: Iterable[Record], dialect: Dialect, how: str, options: Options, report: Report
) -> System:
    table = find_table(lines, options, report)
    table.saved_in = dialect
    report.note("read as", f"a table of {len(table)} rows, {how}")
    system = from_table(
        table,
        options.columns,
        kinds=options.kinds,
        missing=options.missing,
        decimal=options.decimal,
    )
    if len(table) == 1:
        system.doubts.append(Doubt(f"Line {table.index[0]} is the only row; a group stays empty."))
    return system
