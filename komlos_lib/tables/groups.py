"""Write the user's rows back, with the group that each fell into."""

import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks as checks
from .._writing import write_whole
from ..systems import System, require_system
from .cells import is_number, key


def require_free(path: Path, overwrite: bool) -> None:
    """Refuse a destination that cannot, or must not, be written."""
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError(f"Cannot write {path}: it must name a file in a folder that exists.")
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise ValueError(f"Cannot write {path}: the output is CSV, so end its name in .csv.")
    if os.path.lexists(path) and not overwrite:
        raise ValueError(f"{path} exists. Choose another name, or use --force (overwrite=True).")


def save_groups(
    system: System, coloring: Any, path: str | os.PathLike[str], overwrite: bool = False
) -> Path:
    """Write a CSV file: the table's rows (or the elements' names) and a column of A and B.

    A is color +1. The file appears whole or not at all, and no cell in it runs as a formula.
    """
    coloring = checks.point(require_system(system), coloring, "coloring")
    if (np.abs(coloring) != 1).any():
        raise ValueError("Every entry of the coloring must be +1 or -1.")
    target = Path(os.path.expanduser(path))
    require_free(target, overwrite)

    table = system.table
    table = pd.DataFrame({"element": system.element_names}) if table is None else table
    if table.index.name != "line" and (table.index.name or type(table.index) is not pd.RangeIndex):
        table = table.reset_index(allow_duplicates=True)  # the index may be the only identifier
    group = "group"
    while group in map(key, table.columns):
        group = f"new_{group}"
    rows = table.astype(object).map(_inert, na_action="ignore")
    rows.columns = [_inert(name) for name in table.columns]
    rows[group] = np.where(coloring > 0, "A", "B")
    separator = ";" if table.attrs.get("separator") == ";" else ","
    separator = "\t" if target.suffix.lower() == ".tsv" else separator
    text = rows.to_csv(sep=separator, index=False, lineterminator="\r\n")
    # A code page stays, so every name comes back as it was. Excel knows UTF-8 only by its mark.
    encoding = table.attrs.get("encoding", "utf")
    if encoding.startswith("utf"):
        encoding = "ascii" if text.isascii() else "utf-8-sig"
    try:
        write_whole(target, text.encode(encoding), overwrite)
    except OSError as error:
        raise ValueError(f"Cannot write {target}: {error.strerror}.") from None
    return target


def _inert(cell: Any) -> str:
    """Put an apostrophe before whatever a spreadsheet would run; signed numbers stay numbers."""
    text = str(cell)
    is_plain = re.fullmatch(r" *(\+\d[\d ]*|[+-]+) *", text)  # a phone number, or a test's + and -
    if is_plain or (re.match(r" *[+-][^i]", text) and is_number(key(text))):
        return text
    # A spreadsheet set to another separator would start a new cell after , or ;
    text = re.sub(r"""([,;\t\n\r][\s"]*)(?=[=@]|[+-].*[(|!])""", r"\1'", text)
    return "'" + text if re.match(r"[\t\r]|\s*[=+\-@＝＋－＠]", text) else text
