"""One sheet of an .xlsx workbook, as lines of text cells."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from html import unescape
from typing import Any

import pandas as pd

from . import limits
from .advice import Doubt, Report, for_shell, lines_note, skip_option
from .delimited import Record
from .options import Options
from .text import key

FULLER = 2  # another sheet may be the one that was meant, if it has this many times the cells
_COVER = re.compile(
    "read ?me|cover|info|instructions|about|codebook"
)  # for these, any more will do
_NO_RESULT = re.compile(r'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>([^<>]+)</f>(?!<v>[^<])')


def sheet_records(data: bytes, options: Options, report: Report) -> tuple[list[Record], bool]:
    """The lines of the chosen sheet, or else of the first; and whether another is fuller."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.require(unpacked, limits.MAX_UNPACKED, "bytes once unpacked")
        with (
            # openpyxl warns of each style or extension that it passes over.
            warnings.catch_warnings(action="ignore", category=UserWarning),
            pd.ExcelFile(io.BytesIO(data), "openpyxl") as file,
        ):
            page = _choose(file.book.worksheets, options.sheet, report)
            area = (page.max_row or 0) * (page.max_column or 0)  # pandas fills in every gap
            limits.require(
                area,
                limits.MAX_ENTRIES,
                "cells (copy the table to a new sheet, without its empty rows)",
            )
            frame = pd.read_excel(file, page.title, header=None, dtype=object, na_filter=False)
            rows, xml = frame.to_numpy().tolist(), _xml(page)
            _doubt_unseen(len(rows), xml, options.skipped, report)
            _fill_merged(rows, xml, report)
            fuller = options.sheet is None and _doubt_sheet(page, file.book.worksheets, report)
    except (limits.Refusal, Warning, ImportError):  # the last two are no fault of the file
        raise
    except Exception:  # a damaged workbook can fail in any layer of the engine
        raise ValueError("This is no readable .xlsx workbook; save the sheet as CSV.") from None
    commas = any(
        isinstance(cell, str) and re.search(r"\d,\d", cell) for row in rows for cell in row
    )
    return [(i, [_text(cell, commas) for cell in row]) for i, row in enumerate(rows, 1)], fuller


def _xml(page: Any) -> str:
    """Streaming, the engine passes over the layout, so we read that from the source."""
    with page._get_source() as source:
        return source.read().decode(errors="replace")


def _fill_merged(rows: list[list[Any]], xml: str, report: Report) -> None:
    """A cell merged downwards belongs to each of its rows."""
    from openpyxl.utils import range_boundaries

    filled, used = set(), [any(cell != "" for cell in row) for row in rows]
    for area in re.findall(r'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
        column, top, _, bottom = range_boundaries(area)
        for i in range(top, min(bottom, len(rows))):
            if used[i] and column <= len(rows[i]):
                rows[i][column - 1] = rows[top - 1][column - 1]
                filled.add(i + 1)
    if filled:
        report.note("merged cells", f"copied down to {lines_note(sorted(filled))}")


def _doubt_unseen(count: int, xml: str, skip: set[int], report: Report) -> None:
    """We see hidden rows, which the user does not; and no result of a formula that never ran."""
    marked = map(int, re.findall(r'row (?=[^<>]*hidden="[1t])[^<>]*?\br="(\d+)"', xml))
    if hidden := [line for line in marked if line <= count and line not in skip]:
        report.note("hidden, but kept", f"{lines_note(hidden)}; --skip leaves lines out")
        if 0 not in skip:
            text = f"The sheet hides {lines_note(hidden)}, but all rows get a group. To leave out:"
            report.doubts.append(Doubt(text, skip_option([*skip, *hidden])))
    if found := _NO_RESULT.search(xml):
        text = f"Formulas such as ={unescape(found[2])} in cell {found[1]} have no stored value,"
        report.doubts.append(Doubt(f"{text} and count as empty. Open the workbook and save it."))


def _doubt_sheet(page: Any, pages: list[Any], report: Report) -> bool:
    shown = [other for other in pages if other.sheet_state == "visible"]
    cells = {other.title: len(re.findall("</v>|</is>", _xml(other))) for other in shown}
    fullest = max(cells, key=cells.__getitem__)
    ratio = 1 if _COVER.search(key(page.title)) else FULLER
    if fuller := cells[fullest] > ratio * cells[page.title]:
        text = f"Sheet {page.title!r} was read, but {fullest!r} holds more. To read that:"
        report.doubts.append(Doubt(text, f"--sheet {for_shell(fullest)}"))
    return fuller


def _choose(pages: list[Any], sheet: str | int | None, report: Report) -> Any:
    names = ", ".join(repr(page.title) for page in pages)
    if sheet is None:
        found = [page for page in pages if page.sheet_state == "visible"]
        found.sort(key=lambda page: page.max_row == 1)  # an empty sheet goes last
    else:
        found = [page for page in pages if key(page.title) == key(str(sheet))]
        found += [page for i, page in enumerate(pages, 1) if str(i) == str(sheet)]
    if not found:
        raise limits.Refusal(f"There is no sheet {sheet!r}. The sheets are: {names}.")
    if len(pages) > 1:
        report.note("sheet", f"{found[0].title!r}, of {names}; --sheet chooses")
    return found[0]


def _text(cell: Any, commas: bool) -> str:
    if not isinstance(cell, float):
        return cell if isinstance(cell, str) else str(cell).removesuffix(" 00:00:00")
    text = "#N/A" if cell != cell else f"{cell:.15g}"  # pandas reads an error as NaN
    return f"{text}0" if commas and text[-4:-3] == "." else text  # so 3.125 is not thousands
