"""Two fair groups from a table, and their balance in the user's own units."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Seed, seed_number, whole
from .._display import Summarised, as_text, one_line, printable
from .._keywords import worded
from .._version import VERSION
from ..baselines.equal_sizes import ROBUSTNESS, equal_halves
from ..runs import run_many
from ..systems import System
from . import from_table, read, save_groups
from .options import Kinds
from .tables import assemble

MOST_DRAWS, MOST_ROWS_DRAWN = 10_000, 10_000_000  # limits on best_of, and on best_of × rows
ADVISED_DRAWS = (20, 100)
NAMED = 8  # uneven categories that a remark names


def split(
    table_or_path: Any,
    columns: Iterable[Any] | None = None,
    *,
    kinds: Kinds = None,
    robustness: float = ROBUSTNESS,
    seed: Seed = None,
    best_of: int = 1,
    **reading: Any,
) -> Split:
    """Split the rows into two groups of equal size that are alike in the chosen columns.

    The sizes differ by at most one, and each row is equally likely to land in either group.
    Whole numbers that may be codes or amounts, such as marks, are balanced both ways.

    Args:
        table_or_path: a pandas table, a file that `read` takes, or a system.
        columns: the columns to balance; by default all but identifiers.
        kinds: such as {"site": "category"}, to overrule how columns are read; see `from_table`.
        robustness: φ, from 0 (the best balance) to 1 (any equal split is as likely as any other).
        seed: reproduces a split.
        best_of: draw this many splits, and keep the most even; see `most_even`.
        reading: further options of `read` or `from_table`, such as `missing`, `skip` or `sheet`.

    Returns:
        A `Split`, which shows as a balance table.

    Example:
        >>> pupils = pd.DataFrame({"sex": list("ffffmmmm"), "score": [3, 9, 4, 7, 8, 2, 6, 5]})
        >>> split(pupils, seed=0).sizes
        (4, 4)
    """
    seed = seed_number(seed)
    if isinstance(table_or_path, System):
        if columns is not None or kinds is not None or reading:
            raise ValueError("A system is already read. Give its table or file to choose columns.")
        system = table_or_path
    elif isinstance(table_or_path, str | os.PathLike):
        system = read(table_or_path, columns, kinds=kinds, **reading)
    elif for_files := sorted(reading.keys() - {"missing", "decimal"}):
        raise ValueError(f"{for_files[0]} is not an option for a pandas table.")
    else:
        system = from_table(table_or_path, columns, kinds=kinds, **reading)
    return Split(system, most_even(system, robustness, seed, best_of), seed, robustness, best_of)


def most_even(system: System, robustness: float, seed: int, best_of: int) -> np.ndarray:
    """Of several splits, the first with the least worst category, and then the least worst mean.

    Swapping A and B changes neither score, so each row's chance stays ½.
    """
    whole(best_of, "best_of", 1, max(1, min(MOST_DRAWS, MOST_ROWS_DRAWN // system.n)))
    means = [column.amounts for column in system.columns if column.amounts]
    if means:
        system = assemble(system.columns + means, system.n, system.element_names)
    if best_of == 1:
        return equal_halves(system, robustness, seed)
    seeds = [seed, *np.random.SeedSequence(seed).generate_state(best_of - 1)]
    draws = run_many(lambda each: equal_halves(system, robustness, each), seeds, workers=1)
    is_category = (system.operator < 0).sum(axis=1) == 0  # standard scores have both signs

    def scores(coloring: np.ndarray) -> tuple[float, float]:
        gaps = np.abs(system.imbalance(coloring) * system.scale).round(6)
        return gaps[is_category].max(initial=0), gaps[~is_category].max(initial=0)

    return min(draws, key=scores)


def uneven_remark(uneven: list[str], cure: str) -> str:
    """A sentence that names the first of these categories; nothing if there are none."""
    if not uneven:
        return ""
    more = f" and {len(uneven) - NAMED} more" if len(uneven) > NAMED else ""
    return f"Uneven by more than one: {', '.join(uneven[:NAMED])}{more}.{cure}"


@dataclass(frozen=True, repr=False, eq=False)
class Split(Summarised):
    """The result of `split`.

    Attributes:
        system: the table as it was read; its `notes` say how.
        coloring: for each row, +1 (group A) or -1 (group B).
        seed: reproduces this split, even if none was given, in this version of the library.
    """

    system: System
    coloring: np.ndarray
    seed: int
    robustness: float
    best_of: int = 1

    @property
    def sizes(self) -> tuple[int, int]:
        """How many rows are in A, and in B."""
        return int((self.coloring > 0).sum()), int((self.coloring < 0).sum())

    @property
    def balance(self) -> pd.DataFrame:
        """For A and B: the count of each category, and the mean of each measurement."""
        lines = balance_lines(self.system, self.coloring)
        return pd.DataFrame(
            [line[1:3] for line in lines], [line[0] for line in lines], ["A", "B"], object
        )

    @property
    def uneven(self) -> list[str]:
        """The categories whose counts in A and B differ by more than one, the worst first."""
        lines = balance_lines(self.system, self.coloring)
        counts = [(name, a, b) for name, a, b, unit in lines if unit == "count" and abs(a - b) > 1]
        counts.sort(key=lambda line: -abs(line[1] - line[2]))
        return ["{} ({} and {})".format(*line) for line in counts]

    def remark(self) -> str:
        """Names the uneven categories, and what may help; empty if there are none."""
        draws = next((n for n in ADVISED_DRAWS if n > self.best_of), None)
        cure = f" --best-of {draws} keeps the most even of {draws} splits." if draws else ""
        return uneven_remark(self.uneven, worded(cure))

    def save(self, path: str | os.PathLike[str], overwrite: bool = False) -> Path:
        """Write the rows with their groups, as `save_groups` does."""
        return save_groups(self.system, self.coloring, path, overwrite)

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        both = {f"column {column.name}" for column in self.system.columns if column.amounts}
        facts = [(s, f"{r}; the mean too" if s in both else r) for s, r in self.system.notes]
        facts.append(("robustness", f"{self.robustness:g}"))
        if self.best_of > 1:
            facts.append(("best of", f"{self.best_of}"))
        facts.append(("seed", f"{self.seed} (komlos {VERSION})"))
        return "Groups: {} in A, {} in B".format(*self.sizes), facts

    def _doubts(self) -> list[Any]:
        return self.system.doubts

    def _text(self) -> str:
        cells = [("Balance", "A", "B"), *balance_cells(self.system, self.coloring)]
        cells = [(printable(one_line(name)), *rest) for name, *rest in cells]  # type: ignore[misc]
        left, right = max(len(c[0]) for c in cells), max(len(v) for c in cells for v in c[1:])
        table = [f"{name:<{left}}  {a:>{right}}  {b:>{right}}" for name, a, b in cells]
        remark = printable(one_line(self.remark()))
        return "\n".join([super()._text(), "", *table, "", remark]).rstrip()

    def _html(self) -> str:
        table = balance_html(self.system, self.coloring)
        return f"{super()._html()}{table}<p>{as_text(self.remark())}</p>"


def balance_lines(system: System, coloring: np.ndarray) -> list[tuple[str, Any, Any, str]]:
    """(what, its value in A, its value in B, unit). Missing measurements are left out of means."""
    groups = coloring > 0, coloring < 0
    lines: list[Any] = [("rows", *(int(group.sum()) for group in groups), "count")]
    if system.table is None:
        totals = (system.operator @ group * system.scale for group in groups)
        return lines + [(*line, "") for line in zip(system.row_names, *totals, strict=True)]
    for column in filter(None, (part for c in system.columns for part in (c, c.amounts))):
        for name, row in column.rows.items():
            if column.values is None:
                lines.append((name, *(int(group[row].sum()) for group in groups), "count"))
            else:
                means = (_mean(column.values[group], column.unit) for group in groups)
                lines.append((f"mean of {name}", *means, column.unit))
    return lines


def _mean(values: np.ndarray, unit: str) -> Any:
    mean = pd.Series(values).mean()
    if unit == "date":
        return pd.to_datetime(np.round(86400 * mean), unit="s")
    return 100 * mean if unit == "%" else mean


def balance_cells(system: System, coloring: np.ndarray) -> list[tuple[str, str, str]]:
    """The same, as text."""

    def text(value: Any, unit: str) -> str:
        if pd.isna(value):
            return "no data"
        if unit == "date":
            return f"{value:%Y-%m-%d}"
        return f"{value:.0f}" if unit == "count" or abs(value) >= 1e5 else f"{value:.5g}{unit}"

    return [(name, text(a, u), text(b, u)) for name, a, b, u in balance_lines(system, coloring)]


def balance_html(system: System, coloring: np.ndarray) -> str:
    """The same, as a table for a notebook."""
    cells = balance_cells(system, coloring)
    row = (
        '<tr><th style="text-align:left">{}</th>'
        + '<td style="padding:0 1em;text-align:right">{}</td>' * 2
    )
    rows = [row.format(*map(as_text, line)) + "</tr>" for line in [("Balance", "A", "B"), *cells]]
    return f"<table>{''.join(rows)}</table>"
