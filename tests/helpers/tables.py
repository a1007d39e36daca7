"""Twelve pupils, as the text of a file or as a workbook."""

import io

import openpyxl
import pandas as pd

NAMES = [f"Tree {letter}" for letter in "abcdefghijkl"]
MARKS = [61.5, 48, 77.5, 52, 90.5, 66, 39.5, 83, 58.5, 71, 44.5, 69]


def table(**columns):
    """Further columns are given by name, and None removes one."""
    columns = {"name": NAMES, "sex": list("fm" * 6), "mark": MARKS, **columns}
    kept = {name: cells for name, cells in columns.items() if cells is not None}
    return pd.DataFrame(kept).to_csv(index=False, lineterminator="\n")


def workbook(change=lambda sheet: None, **sheets):
    """The bytes of a workbook with these tables. `change` gets its first sheet."""
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, content in sheets.items():
        sheet = book.create_sheet(title)
        for line in content.splitlines():
            sheet.append([float(c) if c[:1].isdigit() else c or None for c in line.split(",")])
    change(book.worksheets[0])
    book.save(stream)
    return stream.getvalue()
