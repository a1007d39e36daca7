"""One sheet of an .xlsx workbook, as lines of text cells."""

import io
import warnings
import zlib
from typing import IO, Any
from xml.etree.ElementTree import ParseError, iterparse
from zipfile import BadZipFile, ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import range_boundaries

from .cells import key
from .options import flag, skip_advice, within_limit

DAMAGED = (BadZipFile, zlib.error, ParseError, LookupError, TypeError, OSError)


def sheet_lines(data: bytes, sheet: Any, skip: set[int]) -> tuple[str, dict[int, list[str]]]:
    """The title and the lines of the chosen sheet, or else of the first visible one."""
    try:
        archive, lines, width = ZipFile(io.BytesIO(data)), {}, 0
        within_limit(sum(member.file_size for member in archive.infolist()), "unpacked bytes")
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles
            book = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)  # to save memory
            book.read()
            xml = {page.name: archive.getinfo(to.target) for page, to in book.parser.find_sheets()}
            page = _choose({page: xml[page.title].file_size for page in book.wb.worksheets}, sheet)
            page.reset_dimensions()  # the size that a sheet declares may be wrong
            for i, row in enumerate(page.values, 1):
                if any(map(str.strip, cells := [_text(cell) for cell in row])):
                    lines[i], width = cells, max(width, len(row))
                    within_limit(width * len(lines), "cells")
        for cells in lines.values():
            cells += [""] * (width - len(cells))
        _read_layout(archive.open(xml[page.title]), lines, skip)
    except DAMAGED:
        raise ValueError("This is no readable .xlsx workbook; save the sheet as CSV.") from None
    return page.title, lines


def _choose(sizes: dict[Any, int], sheet: Any) -> Any:
    if sheet is None:
        found = [page for page in sizes if page.sheet_state == "visible"]
        if max(map(sizes.__getitem__, found), default=0) > 2 * sizes[found[0]]:
            found = []  # the first may be a cover page
    else:
        found = [page for page in sizes if key(page.title) == key(sheet)]
        found += [page for i, page in enumerate(sizes, 1) if str(i) == str(sheet)]
    if not found:
        cause = "A later sheet holds far more" if sheet is None else f"There is no sheet {sheet!r}"
        raise ValueError(f"{cause}. Use {' or '.join(flag('sheet', page.title) for page in sizes)}")
    return found[0]


def _read_layout(xml: IO[bytes], lines: dict[int, list[str]], skip: set[int]) -> None:
    """A read-only sheet reports no merged cells, hidden rows, or formulas that never ran."""
    hidden, last = [], max(lines, default=0)
    for _, tag in iterparse(xml):
        if tag.tag.endswith("}mergeCell"):  # a cell merged downwards belongs to each of its rows
            column, top, _, bottom = range_boundaries(tag.attrib["ref"])
            for i in filter(lines.__contains__, range(top, min(bottom, last) + 1)):
                lines[i][column - 1 : column] = lines.get(top, lines[i])[column - 1 : column]
        elif tag.tag.endswith("}row"):
            for cell in tag.iterfind("{*}c[{*}f]"):
                if not cell.findtext("{*}v") and cell.get("t") != "str":
                    cure = "Open the workbook and save it."
                    raise ValueError(f"The formula in {cell.get('r')} has no stored value. {cure}")
            if tag.get("hidden") in ("1", "true") and int(tag.get("r", 0)) in lines:
                hidden.append(int(tag.attrib["r"]))
            tag.clear()
    if 0 not in skip and (hidden := [i for i in hidden if i not in skip]):
        cure = f"{skip_advice(skip, hidden)}; if all are rows, --skip 0"
        raise ValueError(f"Line {hidden[0]} is hidden. {cure}")


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell).removesuffix(" 00:00:00")
