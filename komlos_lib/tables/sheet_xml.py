"""What a sheet's XML says beside its values: its size, merged cells and hidden rows.

openpyxl passes over these when it streams a sheet, and takes far more memory when it does not.
"""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO, NamedTuple
from xml.parsers import expat

from openpyxl.utils import column_index_from_string, get_column_letter

_AREA = re.compile(r"([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)")


class Merge(NamedTuple):
    """Cells that are merged over several rows. Rows and columns count from 1."""

    column: int
    top: int
    bottom: int


@dataclass
class SheetLayout:
    """The size comes from the cells themselves: the one that a sheet declares may be false."""

    height: int = 0
    width: int = 0
    values: int = 0  # how many cells hold one
    merges: list[Merge] = field(default_factory=list)
    hidden: list[int] = field(default_factory=list)
    unrun: tuple[str, str] | None = None  # the first formula with no stored value, and its cell


def layout_of(xml: IO[bytes]) -> SheetLayout:
    """One pass over the stream, which keeps no cell."""
    scanner = _Scanner()
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartElementHandler = scanner.start
    parser.EndElementHandler = scanner.end
    parser.CharacterDataHandler = scanner.text
    parser.EntityDeclHandler = _refuse_entity
    # A damaged sheet need not spoil the others. If it is the one to read, openpyxl stops at it.
    with suppress(expat.ExpatError):
        parser.ParseFile(xml)
    return scanner.layout


def _refuse_entity(*_: object) -> None:
    """No spreadsheet writes one, and it could grow past the limit on a workbook's size."""
    raise ValueError("The sheet declares an XML entity.")


class _Scanner:
    """The parser calls `start`, `text` and `end` for each element, and they fill in `layout`.

    A sheet is <sheetData> <row> <c> <f>formula</f> <v>value</v> </c> </row> </sheetData>, and
    then its <mergeCell>s. A cell may hold <is>, a text, in place of <v>.
    """

    def __init__(self) -> None:
        self.layout = SheetLayout()
        self.in_data = False  # drawings and extensions have a <row> and an <f> of their own
        self.tag = ""  # the element whose text is being read
        self.row = self.column = self.rows_with_cells = 0
        self.formula, self.has_value, self.gives_text = "", False, False  # of the current cell

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self.tag = tag = name.rpartition(" ")[2]  # without its namespace
        if tag == "sheetData":
            self.in_data = True
        elif tag == "mergeCell":
            self._add_merge(attributes.get("ref", ""))
        elif self.in_data and tag == "row":
            self._start_row(attributes)
        elif self.in_data and tag == "c":
            self._start_cell(attributes)

    def text(self, text: str) -> None:
        if self.tag == "f":
            self.formula += text
        elif self.tag in ("v", "t"):  # <t> holds the text of an <is>
            self.has_value = True

    def end(self, name: str) -> None:
        self.tag, tag = "", name.rpartition(" ")[2]
        if tag == "sheetData":
            self.in_data = False
        elif self.in_data and tag == "c":
            self._end_cell()
        elif self.in_data and tag == "row" and self.column:
            self.rows_with_cells += 1  # even empty cells take time to read
            self.layout.height = max(self.layout.height, self.rows_with_cells)

    def _start_row(self, attributes: dict[str, str]) -> None:
        """A row or a cell that does not give its place follows the one before."""
        self.row, self.column = int(float(attributes.get("r", self.row + 1))), 0
        if attributes.get("hidden", "").strip().lower() in ("1", "true"):
            self.layout.hidden.append(self.row)

    def _start_cell(self, attributes: dict[str, str]) -> None:
        letters = attributes.get("r", "").rstrip("0123456789")
        self.column = column_index_from_string(letters) if letters else self.column + 1
        self.formula, self.has_value, self.gives_text = "", False, attributes.get("t") == "str"

    def _end_cell(self) -> None:
        layout = self.layout
        layout.width = max(layout.width, self.column)
        layout.values += self.has_value
        if self.has_value or self.formula:
            layout.height = max(layout.height, self.row)
        # A formula that gives text may have run, and given an empty one.
        if self.formula and not (self.has_value or self.gives_text or layout.unrun):
            layout.unrun = self.formula, f"{get_column_letter(self.column)}{self.row}"

    def _add_merge(self, reference: str) -> None:
        if area := _AREA.fullmatch(reference.strip().upper().replace("$", "")):
            merge = Merge(column_index_from_string(area[1]), int(area[2]), int(area[3]))
            if 0 < merge.top < merge.bottom:
                self.layout.merges.append(merge)
