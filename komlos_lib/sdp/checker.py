"""Measure any vectors against the paper's constraints.

The checker reads the system's matrix and nothing else. It works out for itself which rows
are big, discarded or truncated, so a mistake in a solver cannot hide in shared code.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks as checks
from .._display import Summarised
from ..systems import SetSystem, System, dense, state

FAMILIES = ("big", "proportional", "orthogonality", "length")


@dataclass(frozen=True, repr=False)
class Report(Summarised):
    """The slack (right side minus left side) of every constraint; negative means broken.

    Attributes:
        slack: an array for each of "big", "proportional", "orthogonality" and "length".
            For a big row it is -‖Σ b_i u_i‖, not squared, since squaring would hide a drift.
        where: for each slack, its row (for "length", its element).
        value: the objective Σ ‖u_i‖².
    """

    slack: dict[str, np.ndarray]
    where: dict[str, np.ndarray]
    value: float
    tolerance: float

    @property
    def broken(self) -> list[str]:
        """The families with a slack below -tolerance."""
        return [name for name in FAMILIES if (self.slack[name] < -self.tolerance).any()]

    @property
    def feasible(self) -> bool:
        """Whether every constraint holds."""
        return not self.broken

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        facts = []
        for name in FAMILIES:
            slack = self.slack[name]
            failed = slack[slack < -self.tolerance]
            verdict = f"{len(failed)} BROKEN, by up to {-failed.min():.3g}" if len(failed) else ""
            facts.append((name, f"{len(slack)} checked, {verdict or 'none broken'}"))
        facts.append(("value", f"{self.value:.3f} of {len(self.slack['length'])}"))
        return "Feasible" if self.feasible else "Not feasible", facts


def check_step(
    system: System, x: Any, vectors: Any, alive: Any = None, a: float = 6, tolerance: float = 1e-6
) -> Report:
    """Report each constraint's slack. Row i of `vectors` is u_i of the i-th alive element.

    Example:
        >>> four = SetSystem.from_sets([range(4)])
        >>> check_step(four, [0, 0, 0, 0], [[1], [1], [1], [1]]).broken
        ['proportional']
    """
    (x, alive), a = state(system, x, alive), checks.constant_a(a)
    U = checks.numbers(vectors, "vectors")
    if U.ndim != 2 or len(U) != alive.sum():
        raise ValueError(f"vectors needs a row per alive element, {alive.sum()}; got {U.shape}.")
    norms, x = (U**2).sum(axis=1), x[alive]
    slack: dict[str, list[float]] = {name: [] for name in FAMILIES}
    where: dict[str, list[int]] = {name: [] for name in FAMILIES}
    slack["length"], where["length"] = list(1 - norms), np.flatnonzero(alive).tolist()

    for j in range(system.m):
        whole_row = dense(system.matrix[[j]])[0]
        b = whole_row[alive]
        order = np.flatnonzero(b)[np.argsort(np.abs(b[b != 0]), kind="stable")]
        if isinstance(system, SetSystem):
            big, prefixes = len(order) >= a * system.t, slice(-1, None)  # the whole set only
        else:
            big, prefixes = b @ b > a, slice(None)  # every prefix of the sorted row
            if np.abs(whole_row).sum() < math.sqrt(math.log(system.n)):
                continue
        if not len(order):
            continue
        if big:
            slack["big"].append(-float(np.linalg.norm(b @ U)))
            where["big"].append(j)
            continue
        for name, v, d in (("proportional", b, b**2), ("orthogonality", b**2 * x, b**4)):
            left = (np.cumsum(v[order, None] * U[order], axis=0) ** 2).sum(axis=1)
            right = 2 * np.cumsum(d[order] * norms[order])
            slack[name].extend((right - left)[prefixes])
            where[name].extend([j] * len(left[prefixes]))

    return Report(
        {name: np.array(values, dtype=float) for name, values in slack.items()},
        {name: np.array(rows, dtype=int) for name, rows in where.items()},
        float(norms.sum()),
        tolerance,
    )
