"""The algorithm of Bansal, Dadush and Garg, for both settings."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _checks as checks, work
from ._display import Summarised
from ._running import one_thread, progress_bar
from .leaps import RISK, SMALLEST_GAMMA, Leaper
from .moves import Mover
from .sdp import literal
from .sdp.solver import Solver
from .systems import System, require_system
from .trace import Recorder, Trace


def color(
    system: System,
    gamma: float | str = 0.05,
    a: float = 6,
    solver: str = "auto",
    seed: checks.Seed = None,
    trace: bool = True,
    *,
    start: Any = None,
    hold: float = 0.0,
    leap: bool = False,
    progress: bool | None = None,
    max_work: float = work.MAX_WORK,
) -> "Walk":
    """Color the elements ±1 by the SDP-guided random walk.

    Args:
        system: a `SetSystem` or `VectorSystem`.
        gamma: the step size in (0, 1], or "paper". A step that could leave the cube is shortened.
        a: a set is big with at least a·t alive elements, a row with squared length above a.
        solver: "auto" for the closed form, "clarabel" for a fresh general SDP at every step.
        seed: reproduces a run, with or without a trace.
        trace: whether to record the quantities of the analysis.
        start: a fractional coloring x₀ to round, in place of 0. It may be labelled. Every
            discrepancy is then measured from x₀, and each color has its start as its mean, to
            within about 1/n. A start nearer than that to ±1 is frozen at once, with a warning.
        hold: from 0 to 0.3. With k elements alive, also hold the most endangered small rows
            still, up to hold·k rows in all. The paper's proof covers this.
        leap: take many steps in one draw, which makes the paper's γ affordable.
        progress: whether to show a bar; by default, on long runs that someone is watching.
        max_work: refuse a run expected to need more coordinate updates than this.

    Returns:
        A `Walk`, with the coloring, its discrepancy, and how the run went.

    Example:
        >>> import komlos_lib as kl
        >>> walk = kl.color(kl.instances.random_sets(128, 3, seed=0), seed=0, hold=0.3)
        >>> walk.coloring.shape, walk.timed_out, bool(walk.trace.value_ratio.min() >= 1 / 3)
        ((128,), False, True)
    """
    n, a, seed = require_system(system).n, checks.constant_a(a), checks.seed_number(seed)
    paper = isinstance(gamma, str) and gamma == "paper"
    gamma = system.paper_gamma if paper else checks.step_size(gamma)

    # 1. Start at x₀, by default the centre of the cube.
    start = checks.start(system, start)
    x, alive = start.copy(), system.alive(start)
    if (near := np.flatnonzero(~alive & (start != 0) & (np.abs(start) < 1 - 1e-9))).size:
        warnings.warn(
            f"The paper's walk freezes each start within 1/n of ±1, such as start[{near[0]}], "
            "so its chance becomes 0 or 1. baselines.beck_fiala keeps every chance exactly.",
            stacklevel=2,
        )

    engine, step, k = Solver(system, a, solver, hold, start), None, int(alive.sum())
    if leap not in (True, False):
        raise ValueError(f"leap must be True or False; got {leap!r}.")
    if leap and (engine.general or gamma < SMALLEST_GAMMA):
        raise ValueError(f'leap needs solver="auto", and a gamma of {SMALLEST_GAMMA:g} or more.')
    each_step = literal.work_of(system, alive) if engine.general else k
    work.refuse_hopeless(k, gamma, each_step, leap, min(system.m, engine.hold * k), max_work)
    rng = np.random.default_rng(seed)
    mover = Leaper(n, gamma, rng) if leap else Mover(n, gamma, rng)
    recorder = Recorder(system, gamma, a, leap, start) if trace else None

    # 2. Walk.
    with one_thread(), progress_bar(k, "frozen", progress) as advance:
        while mover.has_time and (step is not None or alive.any()):
            if step is None or engine.general:  # (a) solve the SDP
                step, elements = engine.solve(x, alive), alive.nonzero()[0]
                if recorder:
                    recorder.solved(step, elements, engine.big, engine.held)

            block = mover.move(step, x[elements], once=engine.general)  # (b) x(i) += γ⟨r, u_i⟩
            x[elements] = block.path[-1]
            if recorder:
                recorder.moved(block)

            frozen = elements[np.abs(block.path[-1]) >= 1 - 1 / n]  # (c) freeze
            if len(frozen):
                alive[frozen], step = False, None
            advance(len(frozen))

        record = recorder.finish() if recorder else None

    # 3. Round. An element still alive may take either color: the nearer, or a coin's.
    coloring = np.where(x == 0, rng.choice([-1, 1], n), np.sign(x)).astype(int)
    return Walk(
        system=system,
        coloring=coloring,
        discrepancy=float(np.abs(system.operator @ (coloring - start)).max(initial=0)),
        x=x,
        steps=mover.steps,
        shortened_steps=mover.shortened,
        time=mover.time_limit - mover.time_left,
        timed_out=bool(alive.any()),
        gamma=gamma,
        a=a,
        seed=seed,
        trace=record,
        hold=engine.hold,
        leaps=mover.leaps,
        start=start,
    )


@dataclass(frozen=True, repr=False, eq=False)
class Walk(Summarised):
    """The result of `color`.

    Attributes:
        coloring: ±1 for each element.
        discrepancy: ‖B(χ − x₀)‖∞ for the coloring χ and the start x₀, over every row.
        x: the fractional coloring before the final rounding.
        steps, shortened_steps: how many steps were taken, and how many of them shortened.
        time: Σ γ_k².
        timed_out: whether the time limit came with elements still alive.
        seed: reproduces this run, even if none was given.
        trace: a `Trace`, or None if it was switched off.
        leaps: how many draws stood for more than one step. `steps` counts the steps in them.
        start: x₀.
    """

    system: System
    coloring: np.ndarray
    discrepancy: float
    x: np.ndarray
    steps: int
    shortened_steps: int
    time: float
    timed_out: bool
    gamma: float
    a: float
    seed: int
    trace: Trace | None
    hold: float
    leaps: int
    start: np.ndarray

    @property
    def law_distance(self) -> float:
        """The leaps' risks, added up. Its mean bounds how far leaping moves any probability."""
        return self.leaps * RISK

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        big = int(self.system.big(self.system.alive(self.start), self.a).sum())
        hold = f", hold = {self.hold:g}" if self.hold else ""
        origin = ", from the start given" if self.start.any() else ""
        facts = [
            ("discrepancy", f"{self.discrepancy:.4g}{origin}"),
            ("colors", f"{(self.coloring > 0).sum()} plus, {(self.coloring < 0).sum()} minus"),
            ("steps", f"{self.steps:,} ({self.shortened_steps:,} shortened)"),
            ("big at the start", f"{big} of {self.system.m} rows"),
            ("ended", "at the time limit" if self.timed_out else "with every element frozen"),
            ("settings", f"gamma = {self.gamma:.3g}, a = {self.a:g}{hold}, seed {self.seed}"),
        ]
        if self.leaps:
            distance = f"within about {self.law_distance:.1e} of the exact law"
            facts.insert(3, ("leaps", f"{self.leaps:,}, {distance}"))
        return "Walk", facts
