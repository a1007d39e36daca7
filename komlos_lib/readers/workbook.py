"""One sheet of an .xlsx workbook, as lines of text cells."""

from __future__ import annotations

import io
import math
import posixpath
import re
import warnings
import zipfile
from html import unescape
from typing import Any
from xml.etree.ElementTree import fromstring

import pandas as pd
from openpyxl.utils import column_index_from_string, range_boundaries

from . import limits
from .advice import Doubt, Report, for_shell, lines_note, skip_option
from .delimited import Record
from .options import Options
from .text import key

FULLER = 2  # another sheet may be the one that was meant, if it has this many times the cells
_COVER = re.compile("read ?me|cover|info|instructions|about|codebook")  # here any more will do
_FILLED = re.compile(r' r="[A-Z]+(\d+)"[^<>/]*>(?!</)')  # a cell with something in it
_LINK = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_NO_RESULT = re.compile(r'<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>([^<>]+)</f>(?!<v>[^<])')


def sheet_records(data: bytes, options: Options, report: Report) -> list[Record]:
    """The lines of the chosen sheet, or else of the first."""
    try:
        sources = _sources(zipfile.ZipFile(io.BytesIO(data)))
        with (
            # openpyxl warns of each style or extension that it passes over.
            warnings.catch_warnings(action="ignore", category=UserWarning),
            pd.ExcelFile(io.BytesIO(data), "openpyxl") as file,
        ):
            pages = file.book.worksheets
            shown = {p.title: sources[p.title] for p in pages if p.sheet_state == "visible"}
            title = _choose([page.title for page in pages], shown, options.sheet, report)
            cure = "cells (copy the table to a new sheet, without its empty rows)"
            limits.require(math.prod(_extent(sources[title])), limits.MAX_ENTRIES, cure)
            frame = pd.read_excel(file, title, header=None, dtype=object, na_filter=False)
        rows = frame.to_numpy().tolist()
        _doubt_unseen(len(rows), sources[title], options.skipped, report)
        _fill_merged(rows, sources[title], report)
    except (limits.Refusal, Warning, ImportError):  # the last two are no fault of the file
        raise
    except Exception:  # a damaged workbook can fail in any layer of the engine
        raise ValueError("This is no readable .xlsx workbook; save the sheet as CSV.") from None
    texts = (cell for row in rows for cell in row if isinstance(cell, str))
    commas = any(re.search(r"\d,\d", text) for text in texts)
    return [(i, [_text(cell, commas) for cell in row]) for i, row in enumerate(rows, 1)]


def _sources(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's XML, by title. Streaming, the engine passes over the layout."""
    unpacked = sum(member.file_size for member in archive.infolist())
    limits.require(unpacked, limits.MAX_UNPACKED, "bytes once unpacked")
    names = "\n".join(archive.namelist())
    folder, book = re.findall(r"(?m)^(.*)_rels/(workbook.*)\.rels$", names)[0]
    links = fromstring(archive.read(f"{folder}_rels/{book}.rels"))
    paths = {x.get("Id"): posixpath.join(f"/{folder}", x.attrib["Target"])[1:] for x in links}
    sheets = fromstring(archive.read(folder + book)).iterfind(f"{{*}}sheets/*[@{_LINK}]")
    places = {sheet.attrib["name"]: paths.get(sheet.get(_LINK), "") for sheet in sheets}
    return {title: archive.read(path).decode(errors="replace") for title, path in places.items()}


def _extent(xml: str) -> tuple[int, int]:
    """Rows and columns, from the cells themselves. The size that a sheet declares may be false."""
    last = max(map(int, _FILLED.findall(xml)), default=0)
    letters = set(re.findall(r' r="([A-Z]+)\d', xml))
    width = max(map(column_index_from_string, letters), default=0)
    return max(last, len(re.findall(r"</(?:\w+:)?row>", xml))), width


def _fill_merged(rows: list[list[Any]], xml: str, report: Report) -> None:
    """A cell merged downwards belongs to each of its rows."""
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
        report.note("hidden, but kept", lines_note(hidden))
        if 0 not in skip:
            text = f"The sheet hides {lines_note(hidden)}, but all rows get a group. To leave out:"
            report.doubts.append(Doubt(text, skip_option([*skip, *hidden])))
    if found := _NO_RESULT.search(xml):
        text = f"Formulas such as ={unescape(found[2])} in cell {found[1]} have no stored value,"
        report.doubts.append(Doubt(f"{text} and count as empty. Open the workbook and save it."))


def _choose(titles: list[str], shown: dict[str, str], sheet: Any, report: Report) -> str:
    """The sheet that was asked for; or the first with rows, and a doubt if another is fuller."""
    names = ", ".join(map(repr, titles))
    if sheet is None:
        found = sorted(shown, key=lambda title: _extent(shown[title])[0] <= 1)
        cells = {title: len(re.findall("[/:](v|is)>", xml)) for title, xml in shown.items()}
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
