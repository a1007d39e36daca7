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
from .._version import VERSION
from ..baselines.equal_sizes import ROBUSTNESS, equal_halves
from ..runs import run_many
from ..systems import System
from .files import read
from .frames import assemble, from_table
from .groups import save_groups

MOST_DRAWS, MOST_ROWS_DRAWN = 10_000, 10_000_000  # limits on best_of, and on best_of × rows
NAMED = 8  # uneven categories that a remark names


def split(
    table_or_path: Any,
    columns: Iterable[Any] | None = None,
    *,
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
        robustness: φ, from 0 (the best balance) to 1 (any equal split is as likely as any other).
        seed: reproduces a split.
        best_of: draw this many splits, and keep the most even; see `most_even`.
        reading: further options of `read` or `from_table`, such as `kinds`, `missing` or `skip`.

    Example:
        >>> pupils = pd.DataFrame({"sex": list("ffffmmmm"), "score": [3, 9, 4, 7, 8, 2, 6, 5]})
        >>> split(pupils, seed=0).sizes
        (4, 4)
    """
    seed, system = seed_number(seed), table_or_path
    if not isinstance(system, System):
        reader = read if isinstance(system, str | os.PathLike) else from_table
        system = reader(table_or_path, columns, **reading)
    elif columns is not None or reading:
        raise ValueError("A system is already read. Give its table or file to choose columns.")
    return Split(system, most_even(system, robustness, seed, best_of), seed, robustness, best_of)


def most_even(system: System, robustness: float, seed: int, best_of: int) -> np.ndarray:
    """Of several splits, the first with the least worst category, and then the least worst mean.

    Swapping A and B changes neither score, so each row's chance stays ½.
    """
    whole(best_of, "best_of", 1, max(1, min(MOST_DRAWS, MOST_ROWS_DRAWN // system.n)))
    if means := [column.amounts for column in system.columns if column.amounts]:
        system = assemble(system.columns + means, system.element_names)
    if best_of == 1:
        return equal_halves(system, robustness, seed)
    seeds = [seed, *np.random.SeedSequence(seed).generate_state(best_of - 1)]
    draws = run_many(lambda each: equal_halves(system, robustness, each), seeds, workers=1)
    is_category = (system.operator < 0).sum(axis=1) == 0  # standard scores have both signs
    largest = abs(system.operator).max() if system.m else 0

    def scores(coloring: np.ndarray) -> tuple[float, float]:
        gaps = np.abs(system.imbalance(coloring) / (largest or 1)).round(8)  # so that ties are ties
        return gaps[is_category].max(initial=0), gaps[~is_category].max(initial=0)

    return min(draws, key=scores)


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
        names, a, b, _ = zip(*self._lines(), strict=True)
        return pd.DataFrame({"A": a, "B": b}, names, dtype=object)

    @property
    def uneven(self) -> list[str]:
        """The categories whose counts in A and B differ by more than one, the worst first."""
        lines = [
            line for line in self._lines() if line[3] == "count" and abs(line[1] - line[2]) > 1
        ]
        lines.sort(key=lambda line: -abs(line[1] - line[2]))
        return [f"{name} ({a} and {b})" for name, a, b, _ in lines]

    def remark(self, cure: str = "A higher --best-of may help.") -> str:
        """Names the first uneven categories; empty if there are none."""
        names = ", ".join(self.uneven[:NAMED]) + (", and more" if self.uneven[NAMED:] else "")
        return names and f"Uneven by more than one: {names}. {cure}"

    def save(self, path: str | os.PathLike[str], overwrite: bool = False) -> Path:
        """Write the rows with their groups, as `save_groups` does."""
        return save_groups(self.system, self.coloring, path, overwrite)

    def balance_html(self) -> str:
        """The balance as a table for a notebook."""
        row = '<tr><th style="text-align:left">{}</th>' + '<td style="padding:0 1em">{}</td>' * 2
        rows = "".join(row.format(*map(as_text, cells)) + "</tr>" for cells in self._cells())
        return f'<table style="text-align:right">{rows}</table>'

    def _lines(self) -> list[tuple[Any, ...]]:
        """(what, its value in A, its value in B, unit). A mean leaves out missing values."""
        system, groups = self.system, (self.coloring > 0, self.coloring < 0)
        lines: list[tuple[Any, ...]] = [("rows", *self.sizes, "count")]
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

    def _cells(self) -> list[tuple[str, str, str]]:
        cells = [(name, _shown(a, unit), _shown(b, unit)) for name, a, b, unit in self._lines()]
        return [("Balance", "A", "B"), *cells]

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        both = {f"column {column.name}" for column in self.system.columns if column.amounts}
        facts = [(s, f"{r}; the mean too" if s in both else r) for s, r in self.system.notes]
        facts += [("robustness", f"{self.robustness:g}"), ("best of", f"{self.best_of}")]
        facts.append(("seed", f"{self.seed} (komlos {VERSION})"))
        return "Groups: {} in A, {} in B".format(*self.sizes), facts

    def summary(self) -> str:
        cells = self._cells()
        width = max(len(name) for name, _, _ in cells)
        table = [f"{name:<{width}}  {a:>10}  {b:>10}" for name, a, b in cells]
        lines = map(one_line, ["", "", *table, "", self.remark()])
        return super().summary() + printable("\n".join(lines)).rstrip()

    def _repr_html_(self) -> str:
        return f"{super()._repr_html_()}{self.balance_html()}<p>{as_text(self.remark())}</p>"


def _mean(values: np.ndarray, unit: str) -> Any:
    mean = pd.Series(values).mean()
    if unit == "date":
        return pd.to_datetime(np.round(86400 * mean), unit="s")
    return 100 * mean if unit == "%" else mean


def _shown(value: Any, unit: str) -> str:
    if pd.isna(value):
        return "no data"
    if unit == "date":
        return f"{value:%Y-%m-%d}"
    return f"{value:.0f}" if unit == "count" or abs(value) >= 1e5 else f"{value:.5g}{unit}"
