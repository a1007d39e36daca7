"""Open a file, cut it into lines of cells, and hand it to the reader for its format."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import charset_normalizer

from .._checks import whole
from ..systems import System
from .cells import MISSING, key
from .frames import from_table
from .layout import SAMPLE, find_table
from .matrices import read_market, read_rows
from .options import LIMITS, line_numbers, listed, within_limit
from .set_lists import is_tabbed_table, read_hif, read_sets

FORMATS = ("table", "sets", "matrix", "mtx", "hif")
SUFFIXES = dict.fromkeys([".csv", ".tsv", ".tab", ".xlsx"], "table")
SUFFIXES |= {".txt": "sets", ".mtx": "mtx", ".json": "hif"}
ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]  # the first that fits is taken


def read(
    path: str | os.PathLike[str],
    columns: Iterable[str] | None = None,
    *,
    format: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    kinds: Mapping[Any, str] | str | None = None,
    missing: Iterable[Any] | None = None,
    skip: Iterable[int] | int | str | None = None,
    sheet: str | int | None = None,
) -> System:
    """Read a CSV, TSV or .xlsx table, a list of sets, a matrix, a Matrix Market file or HIF.

    The system's display says how the file was read. An error names the command's flag that
    settles it, and each flag is a keyword here: for `--skip 2,9`, write `skip="2,9"`.

    Args:
        columns, kinds, missing, decimal: as in `from_table`.
        format: "table", "sets", "matrix", "mtx" or "hif"; by default the name's ending decides.
        encoding: such as "cp1250"; by default UTF-8, UTF-16, UTF-32 or Windows-1252.
        separator: the character between cells, or "tab" or "space".
        header: the line of a table's header, or 0 if it has none.
        skip: the lines to leave out. With 0 among them, all others are rows, however they look.
        sheet: a workbook's sheet, by name or by number from 1.
    """
    file, skipped = Path(os.path.expanduser(path)), line_numbers(skip)
    for_tables = any(option is not None for option in (columns, kinds, missing, separator))
    header = None if header is None else whole(header, "--header")
    try:
        data, kind = _load(file), format or SUFFIXES.get(file.suffix.lower())
        if kind not in FORMATS:
            cure = f"Save it as {', '.join(SUFFIXES)}; or use --format {'|'.join(FORMATS)}"
            raise ValueError(f"The format is unknown. {cure}")
        if file.suffix.lower() == ".xlsx":
            from .workbook import sheet_lines  # openpyxl is slow to load

            title, lines = sheet_lines(data, sheet, skipped)
            saved_as, decimal = {"sheet": title}, decimal or "."
        else:
            text, encoding = _decode(data, encoding)
            if kind == "sets" and not format and (for_tables or is_tabbed_table(text)):
                kind = "table"  # spreadsheets save tables as .txt too
            if kind not in ("table", "matrix"):
                return _read_other(text, kind, skipped, for_tables, is_sure=bool(format))
            separator = {"tab": "\t", "space": " "}.get(separator or "", separator)
            separator = separator or _find_separator(text, " " if kind == "matrix" else ",")
            lines = _cut(text, separator)
            saved_as = {"encoding": encoding, "separator": separator}
        if not (lines := {i: cells for i, cells in lines.items() if i not in skipped}):
            raise ValueError("There are no rows.")
        if kind == "matrix":
            return read_rows({i: row for i, row in lines.items() if i > (header or 0)}, decimal)
        table = find_table(lines, header, skipped, MISSING.union(map(key, listed(missing))))
        table.attrs = saved_as
        system = from_table(table, columns, kinds=kinds, missing=missing, decimal=decimal)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{file.name}: {error}") from None
    facts = [f"a table of {len(table)} rows, on lines {table.index[0]} to {table.index[-1]}"]
    facts += [f"{what} {value!r}" for what, value in saved_as.items()]
    facts += [f"skipped {','.join(listed(skip))}"] if skipped - {0} else []
    system.notes.insert(0, ("read as", "; ".join(facts)))
    return system


def _read_other(text: str, kind: str, skip: set[int], for_tables: bool, is_sure: bool) -> System:
    if for_tables:
        raise ValueError(f"This is read as {kind}, and only a table has columns to choose.")
    if kind == "sets":
        return read_sets(text, skip, is_sure)
    return read_market(text) if kind == "mtx" else read_hif(text)


def _load(file: Path) -> bytes:
    try:
        with file.open("rb") as stream:
            data = stream.read(LIMITS["bytes"] + 1)
    except OSError as error:
        raise ValueError(f"Cannot open the file: {error.strerror}.") from None
    within_limit(len(data), "bytes")
    return data


def _decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, with plain ends of lines, and its encoding."""
    if not encoding:
        fitting = charset_normalizer.from_bytes(data, threshold=10, cp_isolation=ENCODINGS)
        encoding = min((match.encoding for match in fitting), key=ENCODINGS.index, default="utf_8")
    try:
        text = re.sub(r"\x1a[\x1a\0\s,;]*$", "", data.decode(encoding))  # an old end-of-file mark
    except (UnicodeError, LookupError):
        text = "\0"
    if "\0" in text:
        cure = "Save it as .xlsx or UTF-8, or name its encoding, as in --encoding cp1250"
        raise ValueError(f"This is no {encoding} text. {cure}")
    return re.sub("\r+\n|\r", "\n", text).replace("\ufeff", ""), encoding.lower()


def _cut(text: str, separator: str) -> dict[int, list[str]]:
    """The rows that are not empty, by line. pandas' own reader does not tell the lines."""
    if len(separator) != 1:
        raise ValueError(f"--separator takes one character, tab or space; got {separator!r}.")
    text = re.sub(f'(?<=") +(?={re.escape(separator)}|$)', "", text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows, line, count = {}, 1, 0
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                rows[line], count = cells, count + len(cells)
                within_limit(len(rows) - SAMPLE, "rows")  # with room for titles and notes
                within_limit(count, "cells")
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"Line {line} has a stray quote or an overlong cell ({error}).") from None
    return rows


def _find_separator(text: str, default: str) -> str:
    """The one that cuts the most lines alike. On a tie commas lose: names and numbers have them."""
    lines = re.sub('"[^"]*"|, ', "", text[:500_000]).split("\n")[:SAMPLE]  # without quotes or prose
    counts = Counter((mark, line.count(mark)) for mark in "\t;|," for line in lines if mark in line)
    (mark, _), agreeing = counts.most_common(1)[0] if counts else ((default, 0), 0)
    return mark if 3 * agreeing > sum(map(bool, lines)) else default
