"""Choose a method for each step's SDP, and never return an unchecked solution."""

from typing import Any

import numpy as np

from .. import _checks as checks
from .._running import one_thread
from ..systems import System, dense, state
from . import closed_form, literal
from .holding import held_rows
from .low_rank import RunningInverse
from .step import SolverError, Step

LOW_RANK_ABOVE = 512  # alive elements; up to here a walk solves each SDP afresh
LOSS = 0.005  # of the value, which a walk gives up to solve sooner
MAX_BIG_ROWS = 5_000  # their Gram matrix is dense
MAX_DENSE_CELLS = 20_000_000  # held rows × alive elements


class Solver:
    """Solves the SDPs of one walk, starting each from the weights of the one before.

    Attributes:
        general: whether Clarabel solves it. Its solution depends on x; the closed form lasts until
            the next freeze.
        big, held: masks of the rows that are big, and of all that the last step holds still.
    """

    def __init__(
        self, system: System, a: float, method: str, hold: float = 0, start: Any = None
    ) -> None:
        if method not in ("auto", "clarabel"):
            raise ValueError(f'solver must be "auto" or "clarabel"; got {method!r}.')
        # Beyond 0.3 the value may fall under the third that the proof needs.
        self.hold = min(0.3, checks.real(hold, "hold", 0, 0.3 + 1e-12, "from 0 to 0.3"))
        self.system, self.a, self.general = system, a, method == "clarabel"
        if self.general and self.hold:
            raise ValueError('hold needs solver="auto": "clarabel" solves the paper\'s SDP only.')
        self.in_a_walk = start is not None
        self.start, self.weights = 0.0 if start is None else start, np.ones(system.n)
        self.inverse: RunningInverse | None = None
        self.big = self.held = np.ones(system.m, dtype=bool)

    def solve(self, x: np.ndarray, alive: np.ndarray) -> Step:
        """The step at (x, alive). Elements may only leave `alive` between calls."""
        k = int(np.count_nonzero(alive))
        if self.big.any():  # a small row never turns big again
            self.big = self.system.is_big(self.system.squares @ alive, self.a)
        self.held = held_rows(self.system, x, alive, self.big, self.hold, self.start)
        count = int(np.count_nonzero(self.held))
        if self.general and k:
            return literal.solve(self.system, x, alive, self.a)
        if not count:
            return Step(np.ones(k), k)  # X = I is feasible, and no value exceeds k
        checks.whole(count, "The number of big rows", 0, MAX_BIG_ROWS)

        fits = count * k <= MAX_DENSE_CELLS
        only_big = count == np.count_nonzero(self.big)
        large = k > LOW_RANK_ABOVE and (self.in_a_walk or not fits)
        step = self._updated(alive) if large and only_big else None
        if step is None and fits:
            step = self._afresh(alive, crowded=not only_big)
        if step is None:
            cause = "failed its check" if fits else "is too large to solve afresh"
            raise SolverError(
                f"The closed form {cause}, with {count} rows held and {k} elements alive. "
                f"Remove nearly equal rows, or {'lower hold' if self.hold else 'raise a'}."
            )
        return step

    def _afresh(self, alive: np.ndarray, crowded: bool) -> Step | None:
        B = dense(self.system.operator[self.held]).compress(alive, axis=1)
        loss = LOSS if self.in_a_walk else 1e-8
        step = closed_form.solve(B, self.a, self.weights[alive], crowded, loss)
        if step is not None:
            self.weights[alive] = step.weights
        return step

    def _updated(self, alive: np.ndarray) -> Step | None:
        step = self.inverse.solve(alive, self.big, self.a) if self.inverse else None
        if step is None:
            if self.inverse:
                self.weights[self.inverse.elements] = np.maximum(self.inverse.w, 1.0)
            self.inverse = RunningInverse(self.system.operator, self.big, alive, self.weights)
            step = self.inverse.solve(alive, self.big, self.a)
        if step is None:
            self.inverse = None
        return step


def solve_step(
    system: System,
    x: Any,
    alive: Any = None,
    a: float = 6,
    solver: str = "auto",
    *,
    hold: float = 0.0,
) -> Step:
    """Solve the SDP of one step. The `Step` has one vector for each alive element.

    Args:
        system: a `SetSystem` or `VectorSystem`.
        x: the current fractional coloring, in [-1, 1]^n.
        alive: a mask; by default the elements with |x| < 1 - 1/n.
        a: a set is big with at least a·t alive elements, a row with squared length above a.
        solver: "auto" for the closed form, "clarabel" for a general SDP solver.
        hold: as in `color`.

    Example:
        >>> import komlos_lib as kl
        >>> step = kl.solve_step(kl.SetSystem.from_sets([range(6)]), [0] * 6)
        >>> round(step.value, 6), bool(abs(step.vectors.sum(axis=0)).max() < 1e-12)
        (6.0, True)
    """
    x, alive = state(system, x, alive)
    with one_thread():
        return Solver(system, checks.constant_a(a), solver, hold).solve(x, alive)
