"""Write the user's rows back, with the group that each fell into."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import _labels as labels
from .._keywords import worded
from .._writing import write_whole
from ..systems import System, require_system
from .cells import is_number
from .layout import FileTable
from .text import key

_PLAIN = re.compile(r" *(\+\d[\d ]*|[+-]+) *", re.ASCII)  # a phone number, or a test's + and -


def require_free(path: Path, overwrite: bool) -> None:
    """Refuse a destination that cannot, or must not, be written."""
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError(f"Cannot write {path}: it must name a file in a folder that exists.")
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise ValueError(f"Cannot write {path}: the output is CSV, so end its name in .csv.")
    if os.path.lexists(path) and not overwrite:
        raise ValueError(f"{path} exists. Choose another name, or use {worded('--force')}.")


def save_groups(
    system: System, coloring: Any, path: str | os.PathLike[str], overwrite: bool = False
) -> Path:
    """Write a CSV file: the table's rows (or the elements' names) and a column of A and B.

    A is color +1. The file appears whole or not at all, and no cell in it runs as a formula.
    """
    coloring = labels.point(require_system(system), coloring, "coloring")
    if (np.abs(coloring) != 1).any():
        raise ValueError("Every entry of the coloring must be +1 or -1.")
    target = Path(os.path.expanduser(path))
    require_free(target, overwrite)

    table = (
        pd.DataFrame({"element": system.element_names}) if system.table is None else system.table
    )
    from_file = isinstance(table, FileTable)
    separator = ";" if from_file and table.saved_in.separator == ";" else ","
    numbered = isinstance(table.index, pd.RangeIndex) and table.index.name is None
    if not (numbered or (from_file and table.index.name == "line")):
        table = table.reset_index(allow_duplicates=True)  # the index may be the only identifier
    names = [str(name) for name in table.columns]
    group = "group"
    while group in map(key, names):
        group = f"new_{group}"
    rows = table.astype(object).map(_inert, na_action="ignore").set_axis(names, axis=1)
    rows[group] = np.where(coloring > 0, "A", "B")
    text = rows.to_csv(
        sep="\t" if target.suffix.lower() == ".tsv" else separator,
        header=[*map(_inert, names), group],
        index=False,
        lineterminator="\r\n",
    )
    # Excel reads accents correctly only after a byte-order mark.
    content = text.encode("ascii" if text.isascii() else "utf-8-sig")
    try:
        write_whole(target, content, overwrite)
    except OSError as error:
        raise ValueError(f"Cannot write {target}: {error.strerror}.") from None
    return target


def _inert(cell: Any) -> str:
    """Put an apostrophe before whatever a spreadsheet would run; signed numbers stay numbers."""
    text = str(cell)
    if not re.search(r"[=+\-@＝＋－＠\t\r]", text):
        return text
    signed = is_number(key(text)) and text[0] not in "\t\r" and "inf" not in key(text)
    if signed or _PLAIN.fullmatch(text):
        return text
    # A spreadsheet set to another separator would start a new cell after , or ;
    text = re.sub(r"""([,;\t\n\r][\s"]*)(?=[=@]|[+-].*[(|!])""", r"\1'", text)
    return "'" + text if re.match(r"[\t\r]|\s*[=+\-@＝＋－＠]", text) else text
