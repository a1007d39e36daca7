"""Matrices, as rows of numbers or as Matrix Market. A row is a set, and a column an element."""

import io
import re
from inspect import signature

import numpy as np
from scipy import sparse
from scipy.io import mminfo, mmread

from .._checks import Matrix
from ..systems import SetSystem, System, VectorSystem
from .cells import is_number, key, number, shown_mark
from .options import within_limit

VALUES = {"pattern": "", "integer": r"[+-]?\d+", "real": r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?"}


def read_rows(lines: dict[int, list[str]], decimal: str | None) -> System:
    """Rows of numbers, perhaps each after its name."""
    rows = {i: [key(cell) for cell in cells] for i, cells in lines.items()}
    start = 0 if any(is_number(cells[0]) for cells in rows.values()) else 1
    shown = (shown_mark(cell) for cells in rows.values() for cell in cells)
    mark, matrix = decimal or next(filter(None, shown), "."), []
    for i, cells in rows.items():
        while not cells[-1] and len(cells) > 1:
            cells.pop()
        matrix.append([number(cell, mark) for cell in cells[start:]])
        if None in matrix[-1] or not 1 < len(matrix[-1]) == len(matrix[0]):
            cure = f"Correct it, or use --separator or --skip {i}"
            raise ValueError(f"Line {i} is no row of plain numbers, as long as the first. {cure}")
    return _system(np.array(matrix))


def read_market(text: str) -> System:
    """SciPy reads the file, once we have checked what it would misread."""
    m, n, entries, layout, field, _ = mminfo(io.StringIO(text))
    for count, what in ((m, "sets"), (n, "elements"), (entries, "cells")):
        within_limit(count, what)
    if field not in VALUES:
        raise ValueError("Line 1: the entries must be real, integer or pattern.")
    # SciPy stops at a number's first odd character, so 1,5 would pass for 1.
    entry = re.compile((r"\d+ \d+ ?" if layout == "coordinate" else "") + VALUES[field])
    lines = [(i, " ".join(line.split())) for i, line in enumerate(text.split("\n"), 1)]
    for i, line in [(i, line) for i, line in lines if line and line[0] != "%"][1:]:
        if not entry.fullmatch(line):
            raise ValueError(f"Line {i} is no {layout} {field} entry: {line[:40]!r}.")
    # SciPy 1.18 warns unless told the type, and the browser's 1.14 has no such argument.
    as_array = {"spmatrix": False} if "spmatrix" in signature(mmread).parameters else {}
    stored = sparse.coo_array(mmread(io.StringIO(text + "\n"), **as_array), dtype=float)
    if stored.tocsr().nnz < stored.nnz:
        raise ValueError("An entry is listed twice. Of a symmetric matrix, list one triangle.")
    return _system(stored.tocsr())


def _system(matrix: Matrix) -> System:
    """A `SetSystem` if all entries are 0 or 1; else a `VectorSystem`, scaled down if need be."""
    m, n = matrix.shape
    rows, columns = [f"row {j + 1}" for j in range(m)], [f"column {i + 1}" for i in range(n)]
    if np.isin(matrix.data if sparse.issparse(matrix) else matrix, (0, 1)).all():
        return SetSystem(matrix, row_names=rows, element_names=columns)
    too_long = VectorSystem(matrix, normalize=True).scale > 1 + 1e-9
    return VectorSystem(matrix, too_long, row_names=rows, element_names=columns)
