"""One sheet of an .xlsx workbook, as lines of text cells."""

from __future__ import annotations

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Callable
from functools import cache, partial
from typing import Any
from xml.etree.ElementTree import fromstring

import pandas as pd

from . import limits
from .advice import Doubt, Report, for_shell, lines_note, skip_option
from .delimited import Record
from .options import Options
from .sheet_xml import Merge, SheetLayout, layout_of
from .text import key

FULLER = 2  # another sheet may be the one that was meant, if it has this many times the cells
_COVER = re.compile("read ?me|cover|info|instructions|about|codebook")  # here any more will do
_LINK = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


def sheet_records(data: bytes, options: Options, report: Report) -> list[Record]:
    """The lines of the chosen sheet, or else of the first."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.require(unpacked, limits.MAX_UNPACKED, "bytes once unpacked")
        layouts = cache(partial(_layout, archive, _paths(archive)))  # each takes a pass
        with (
            # openpyxl warns of each style or extension that it passes over.
            warnings.catch_warnings(action="ignore", category=UserWarning),
            pd.ExcelFile(io.BytesIO(data), "openpyxl") as file,
        ):
            pages = file.book.worksheets
            shown = [page.title for page in pages if page.sheet_state == "visible"]
            title = _choose([page.title for page in pages], shown, layouts, options.sheet, report)
            layout = layouts(title)
            cure = "cells (copy the table to a new sheet, without its empty rows)"
            limits.require(layout.height * layout.width, limits.MAX_ENTRIES, cure)
            frame = pd.read_excel(file, title, header=None, dtype=object, na_filter=False)
        rows = frame.to_numpy().tolist()
        _doubt_unseen(len(rows), layout, options.skipped, report)
        _fill_merged(rows, layout.merges, report)
    except (limits.Refusal, Warning, ImportError):  # the last two are no fault of the file
        raise
    except Exception:  # a damaged workbook can fail in any layer of the engine
        raise ValueError("This is no readable .xlsx workbook; save the sheet as CSV.") from None
    texts = (cell for row in rows for cell in row if isinstance(cell, str))
    commas = any(re.search(r"\d,\d", text) for text in texts)
    return [(i, [_text(cell, commas) for cell in row]) for i, row in enumerate(rows, 1)]


def _paths(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where each sheet's XML is in the archive, by title."""
    names = "\n".join(archive.namelist())
    folder, book = re.findall(r"(?m)^(.*)_rels/(workbook.*)\.rels$", names)[0]
    links = fromstring(archive.read(f"{folder}_rels/{book}.rels"))
    paths = {x.get("Id"): posixpath.join(f"/{folder}", x.attrib["Target"])[1:] for x in links}
    sheets = fromstring(archive.read(folder + book)).iterfind(f"{{*}}sheets/*[@{_LINK}]")
    return {sheet.attrib["name"]: paths.get(sheet.get(_LINK), "") for sheet in sheets}


def _layout(archive: zipfile.ZipFile, paths: dict[str, str], title: str) -> SheetLayout:
    with archive.open(paths[title]) as xml:
        return layout_of(xml)


def _fill_merged(rows: list[list[Any]], merges: list[Merge], report: Report) -> None:
    """A cell merged downwards belongs to each of its rows."""
    copies = sum(max(0, min(merge.bottom, len(rows)) - merge.top) for merge in merges)
    limits.require(copies, limits.MAX_ENTRIES, "merged cells")  # in a damaged file they overlap
    filled, used = set(), [any(cell != "" for cell in row) for row in rows]
    for column, top, bottom in merges:
        for i in range(top, min(bottom, len(rows))):
            if used[i] and column <= len(rows[i]):
                rows[i][column - 1] = rows[top - 1][column - 1]
                filled.add(i + 1)
    if filled:
        report.note("merged cells", f"copied down to {lines_note(sorted(filled))}")


def _doubt_unseen(count: int, layout: SheetLayout, skip: set[int], report: Report) -> None:
    """We see hidden rows, which the user does not; and no result of a formula that never ran."""
    if hidden := [line for line in layout.hidden if line <= count and line not in skip]:
        report.note("hidden, but kept", lines_note(hidden))
        if 0 not in skip:
            text = f"The sheet hides {lines_note(hidden)}, but all rows get a group. To leave out:"
            report.doubts.append(Doubt(text, skip_option([*skip, *hidden])))
    if layout.unrun:
        formula, cell = layout.unrun
        text = f"Formulas such as ={formula} in cell {cell} have no stored value,"
        report.doubts.append(Doubt(f"{text} and count as empty. Open the workbook and save it."))


def _choose(
    titles: list[str],
    shown: list[str],
    layouts: Callable[[str], SheetLayout],
    sheet: Any,
    report: Report,
) -> str:
    """The sheet that was asked for; or the first with rows, and a doubt if another is fuller."""
    names = ", ".join(map(repr, titles))
    if sheet is None:
        found = sorted(shown, key=lambda title: layouts(title).height <= 1)
        cells = {title: layouts(title).values for title in shown}
        first, fullest = found[0], max(cells, key=cells.__getitem__)
        if cells[fullest] > (1 if _COVER.search(key(first)) else FULLER) * cells[first]:
            text = f"Sheet {first!r} was read, but {fullest!r} holds more. To read that:"
            report.doubts.append(Doubt(text, f"--sheet {for_shell(fullest)}"))
    else:
        found = [title for title in titles if key(title) == key(str(sheet))]
        found += [title for i, title in enumerate(titles, 1) if str(i) == str(sheet)]
    if not found:
        raise limits.Refusal(f"There is no sheet {sheet!r}. The sheets are: {names}.")
    if len(titles) > 1:
        report.note("sheet", f"{found[0]!r}, of {names}; the sheet option chooses")
    return found[0]


def _text(cell: Any, commas: bool) -> str:
    if not isinstance(cell, float):
        return cell if isinstance(cell, str) else str(cell).removesuffix(" 00:00:00")
    text = "#N/A" if cell != cell else f"{cell:.15g}"  # pandas reads an error as NaN
    return f"{text}0" if commas and text[-4:-3] == "." else text  # so 3.125 is not thousands
