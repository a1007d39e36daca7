"""Matrices, typed as rows of numbers or as Matrix Market: a row is a set, a column an element."""

from __future__ import annotations

import io
import re
from inspect import signature

import numpy as np
from scipy import sparse
from scipy.io import mmread

from .._checks import Matrix
from ..systems import SetSystem, System, VectorSystem
from . import limits
from .advice import Report, lines_note
from .cells import is_number, likely_mark, number
from .delimited import Record
from .header import TITLE_LINES
from .text import content_lines, key

_BANNER = re.compile(
    r"%%?matrixmarket matrix (coordinate|array) (real|double|integer|pattern) "
    r"(general|symmetric|skew-symmetric)"
)
_VALUE = {"integer": r"-?\d{1,18}", "real": r"-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?"}
_WRAPPING = re.compile(  # a name, and what NumPy, R and TeX put round a matrix or a row
    r'^\w+ ?=|^.*:|(np\.)?array|dtype=\w+|\[,\d+\]|\[\d+,\]|\\\w+\{\w+\}|[][(){}"]'
)
_ROW_END = r"(?<=[])}]) *,? *(?=[\[({][^,])|\\\\"
_BITS = re.compile("[01]{3,}")  # a row typed without spaces


def rows_of(text: str, decimal: str | None, report: Report) -> list[Record]:
    """Each row's cells, with its line. One line may hold several rows."""
    like_matlab = re.search(r"\[|\d +[-+]?\d", text)  # then semicolons do not part the entries
    rows = [
        (i, _WRAPPING.sub("", part).strip("| "))
        for i, line in content_lines(text.replace("–", "-"), report).items()
        for part in re.split(f"{_ROW_END}|;" if like_matlab else _ROW_END, line)
    ]
    usual = [mark for mark in "\t;|&," if sum(mark in row for _, row in rows) > len(rows) / 3]
    separator = next((mark for mark in usual if mark != decimal), None)
    return [(i, [*row] if _BITS.fullmatch(row) else row.split(separator)) for i, row in rows]


def read_rows(lines: list[Record], decimal: str | None, report: Report) -> System:
    """Rows of numbers, perhaps each after its name, and perhaps under titles or the size."""
    rows = [(i, [*map(key, cells)]) for i, cells in lines if any(map(key, cells))]
    for _, cells in rows:
        while not cells[-1]:
            cells.pop()
    titles: list[int] = []
    while len(titles) < min(len(rows) - 1, TITLE_LINES) and _is_title(rows[0][1], rows[1:]):
        titles.append(rows.pop(0)[0])
    report.note("title skipped", lines_note(titles))
    if not any(is_number(cells[0]) for _, cells in rows):
        rows = [(i, cells[1:]) for i, cells in rows]
    matrix = _entries(rows, decimal)
    report.note("read as", "a matrix, {} × {}; each line is a set".format(*matrix.shape))
    return _system(matrix)


def _is_title(cells: list[str], below: list[Record]) -> bool:
    """Words at both ends; or the size, unless that could be a row."""
    size = [str(len(below)), str(len(below[0][1]))]
    if cells == size:
        return len(below[0][1]) != len(size)
    return not is_number(cells[0]) and not is_number(cells[-1])


def _entries(rows: list[Record], decimal: str | None) -> np.ndarray:
    if not rows or not (width := len(rows[0][1])):
        raise ValueError("The file holds no rows of numbers.")
    limits.require(width, limits.MAX_ELEMENTS, "columns")
    limits.require(width * len(rows), limits.MAX_ENTRIES, "entries")
    spellings = {cell for _, cells in rows for cell in cells}
    mark = decimal or likely_mark(spellings)
    values = {cell: number(cell, mark) for cell in spellings}
    for i, cells in rows:
        if len(cells) != width:
            raise ValueError(f"Line {i} has {len(cells)} entries, but the first row has {width}.")
        if bad := [cell for cell in cells if values[cell] in (None, np.inf, -np.inf)]:
            raise ValueError(f"Line {i} holds {bad[0][:40]!r}, which is no finite number.")
    return np.array([[*map(values.get, cells)] for _, cells in rows])


def read_market(text: str, report: Report) -> System:
    """SciPy reads the file, once we have checked what it would misread."""
    lines = [(i, " ".join(line.lower().split())) for i, line in enumerate(text.split("\n"), 1)]
    lines = [(i, line) for i, line in lines if line]
    banner = _BANNER.fullmatch(lines[0][1])
    if not banner or banner.group(1, 2) == ("array", "pattern"):
        raise ValueError(
            f"Line {lines[0][0]} must declare a real, integer or pattern matrix, as in "
            "'%%MatrixMarket matrix coordinate real general'."
        )
    layout, field, symmetry = banner[1], banner[2].replace("double", "real"), banner[3]
    lines = [(i, re.sub(r"(^| )\+", r"\1", line)) for i, line in lines if line[0] != "%"]
    m, n = _require_shape(lines, layout, symmetry)
    _require_entries(lines[1:], layout, field)
    if layout == "coordinate":
        repeats = _repeats(lines[1:], m, n, symmetry, field == "pattern")
        report.note("added to an earlier entry", lines_note(repeats))
    clean = [f"%%MatrixMarket matrix {layout} {field} {symmetry}", *(line for _, line in lines), ""]
    # SciPy 1.18 warns unless told the type. The browser's 1.14 has no such argument.
    as_array = {"spmatrix": False} if "spmatrix" in signature(mmread).parameters else {}
    matrix = sparse.csr_array(mmread(io.StringIO("\n".join(clean)), **as_array), dtype=float)
    if field == "pattern":
        matrix = matrix.sign()  # an entry listed twice counts once
    report.note("read as", f"Matrix Market, {m} × {n} with {matrix.count_nonzero()} entries")
    return _system(matrix)


def _system(matrix: Matrix) -> System:
    """A `SetSystem` if all entries are 0 or 1; else a `VectorSystem`, scaled down if need be."""
    m, n = matrix.shape
    rows, columns = [f"row {j + 1}" for j in range(m)], [f"column {i + 1}" for i in range(n)]
    if np.isin(matrix.data if sparse.issparse(matrix) else matrix, (0, 1)).all():
        return SetSystem(matrix, row_names=rows, element_names=columns)
    scaled = VectorSystem(matrix, True, row_names=rows, element_names=columns)
    if scaled.scale > 1 + 1e-9:
        return scaled
    return VectorSystem(matrix, row_names=rows, element_names=columns)


def _require_entries(lines: list[tuple[int, str]], layout: str, field: str) -> None:
    """SciPy stops reading a number at the first odd character, so 1,5 would pass for 1."""
    place = [r"\d+", r"\d+"] if layout == "coordinate" else []
    entry = re.compile(" ".join([*place, _VALUE[field]] if field in _VALUE else place), re.ASCII)
    for i, line in lines:
        if not entry.fullmatch(line):
            raise ValueError(f"Line {i} is not a finite {layout} {field} entry: {line[:40]!r}.")


def _repeats(
    lines: list[tuple[int, str]], m: int, n: int, symmetry: str, pattern: bool
) -> list[int]:
    """The lines that SciPy adds to an earlier one. Every place must be in the matrix."""
    repeats = []
    seen: dict[tuple[int, int], int] = {}
    for i, line in lines:
        row, column = map(int, line.split()[:2])
        if not (1 <= row <= m and 1 <= column <= n):
            raise ValueError(f"Line {i} is outside the {m} × {n} matrix; indices start at 1.")
        place = (row, column) if symmetry == "general" or row > column else (column, row)
        if not pattern and (first := seen.setdefault(place, i)) != i:
            if symmetry != "general":
                raise ValueError(
                    f"Lines {first} and {i} give the same entry of a {symmetry} matrix. "
                    "List one triangle only, or declare the matrix general."
                )
            repeats.append(i)
    return repeats


def _require_shape(lines: list[tuple[int, str]], layout: str, symmetry: str) -> tuple[int, int]:
    """Check the size line before anything is allocated: it can claim any size."""
    wanted = "rows columns entries" if layout == "coordinate" else "rows columns"
    where, size = lines[0] if lines else (2, "")
    if not re.fullmatch(r" ".join([r"\d{1,30}"] * len(wanted.split())), size, re.ASCII):
        raise ValueError(f"Line {where} must give the size as '{wanted}'.")
    m, n, *stated = map(int, size.split())
    stored = {"general": m * n, "symmetric": n * (n + 1) // 2}.get(symmetry, n * (n - 1) // 2)
    count = stated[0] if stated else stored
    limits.require(m, limits.MAX_SETS, f"rows on line {where}")
    limits.require(n, limits.MAX_ELEMENTS, f"columns on line {where}")
    limits.require(count, limits.MAX_ENTRIES, f"entries on line {where}")
    if not m or not n or (symmetry != "general" and m != n):
        raise ValueError(f"Line {where}: a {symmetry} matrix cannot be {m} × {n}.")
    if count != len(lines) - 1:
        raise ValueError(f"Line {where} promises {count} entries, but {len(lines) - 1} follow.")
    return m, n
