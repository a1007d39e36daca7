"""The algorithm of Bansal, Dadush and Garg, for both settings."""

from typing import Any

import numpy as np

from . import _checks as checks, work
from ._running import one_thread, progress_bar
from .guarantee import is_random_split
from .leaps import SMALLEST_GAMMA, Leaper
from .moves import Mover
from .recorder import Recorder
from .result import Walk
from .sdp import literal
from .sdp.solver import Solver
from .systems import System, require_system


@checks.seed_by_name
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
    follow: list[Any] | None = None,
    progress: bool | None = None,
    max_work: float = work.MAX_WORK,
) -> Walk:
    """Color the elements ±1 by the SDP-guided random walk.

    Args:
        system: a `SetSystem` or `VectorSystem`.
        gamma: the step size in (0, 1], or "paper". Near a wall it is smaller; see `moves`.
        a: a set is big with at least a·t alive elements, a row with squared length above a.
        solver: "auto" for the closed form, "clarabel" for a fresh general SDP at every step.
        seed: reproduces a run, with or without a trace.
        trace: whether to record the quantities of the analysis.
        start: a fractional coloring x₀ to round, in place of 0. It may be labelled. Every
            discrepancy is then measured from x₀, and each color has exactly its start as its mean.
        hold: from 0 to 0.3. With k elements alive, also hold the most endangered small rows
            still, up to hold·k rows in all. The proof covers this.
        leap: take many steps in one draw, which makes the paper's γ affordable.
        follow: the rows for the trace, by number or by name. A pair (row, λ) is that row's
            λ-truncation. By default the trace has every row, or in a large system some.
        progress: whether to show a bar; by default, on long runs that someone is watching.
        max_work: refuse a run expected to need more coordinate updates than this.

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

    engine, step = Solver(system, a, solver, hold, start), None
    _refuse_what_cannot_run(engine, alive, gamma, leap, max_work)
    if follow is not None and not trace:
        raise ValueError("follow chooses the rows of the trace, so it needs trace=True.")
    rng = np.random.default_rng(seed)
    mover = Leaper(n, gamma, rng) if leap else Mover(n, gamma, rng)
    recorder = Recorder(system, a, leap, start, follow) if trace else None

    # 2. Walk.
    with one_thread(), progress_bar(int(alive.sum()), "frozen", progress) as advance:
        while mover.time < mover.time_limit and (step is not None or alive.any()):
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

    # 3. Round.
    coloring = rounded(x, fairly=bool(start.any()), rng=rng)
    return Walk(
        system=system,
        coloring=coloring,
        discrepancy=float(np.abs(system.operator @ (coloring - start)).max(initial=0)),
        x=x,
        steps=mover.steps,
        shortened_steps=mover.shortened,
        time=mover.time,
        timed_out=bool(alive.any()),
        gamma=gamma,
        a=a,
        seed=seed,
        trace=record,
        hold=engine.hold,
        leaps=mover.leaps,
        start=start,
        random_split=not engine.general and is_random_split(system, start, a, engine.hold),
    )


def rounded(x: np.ndarray, fairly: bool, rng: np.random.Generator) -> np.ndarray:
    """The nearer signs. From the start 0 that is fair already, by symmetry.

    From any other start, an element must take the farther sign with the chance (1 - |x(i)|)/2.
    Lay these chances end to end, and mark the points u, u + 1, ... for a random u. If all elements
    are frozen, the chances add up to ½ at most, so at most one element is marked.
    """
    chance = (1 - np.abs(x)) / 2 if fairly else (x == 0) / 2
    marked = np.diff(np.floor(chance.cumsum() + rng.random()), prepend=0) > 0
    return np.where((x >= 0) != marked, 1, -1)


def _refuse_what_cannot_run(
    engine: Solver, alive: np.ndarray, gamma: float, leap: bool, max_work: float
) -> None:
    if leap not in (True, False):
        raise ValueError(f"leap must be True or False; got {leap!r}.")
    if leap and (engine.general or gamma < SMALLEST_GAMMA):
        raise ValueError(f'leap needs solver="auto", and a gamma of {SMALLEST_GAMMA:g} or more.')
    system, k = engine.system, int(alive.sum())
    each_step = literal.work_of(system, alive) if engine.general else k
    work.refuse_hopeless(k, gamma, each_step, leap, min(system.m, engine.hold * k), max_work)
