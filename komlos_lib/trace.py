"""Samples of a walk, in bounded memory. The sums that are sampled are defined in `ledger`."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ._display import Summarised
from .ledger import ledger
from .moves import Block
from .sdp import Step
from .systems import System, dense

MAX_SAMPLES = 512
MAX_STORED = 2_000_000  # samples × elements
BATCH = 30_000  # entries of the moves that wait, to be added up together


@dataclass(frozen=True, repr=False, eq=False)
class Trace(Summarised):
    """Samples of a walk, evenly spaced in steps, with its start and end. Time is the first axis.

    The sums Q, L, Q' and W take in every step, sampled or not, from when the row became active.
    For a set, b_i below is 1 on its elements.

    With `leap=True` the samples lie at the ends of leaps, where D, E, Q' and W are exact. Q needs
    every single step, so `quadratic` then holds Q' in its place, and `linear` is rise - Q'.

    Attributes:
        step: the number of steps taken; as floats, if it passes 2⁶³.
        time: Σ γ_k².
        x: samples × elements.
        alive: the number of alive elements.
        potential: G = Σ over alive elements of (1 - x(i)²).
        value_ratio: the SDP's value over |A_k|, for the step just taken (at the start, the first).
        rows: the tracked rows: all, up to 1,024 elements and 2,048 rows; beyond, some of each size.
        discrepancy: samples × rows, D = Σ b_i (x(i) − x₀(i)), where x₀ is the start.
        energy: samples × rows, E = Σ b_i² x(i)².
        big: samples × rows, whether the row was big at every step so far.
        rise: samples × rows, the gain in E since the row became active; equals Q + L.
        quadratic: samples × rows, Q = Σ_k Σ_i b_i² Δx(i)².
        linear: samples × rows, L = Σ_k 2 Σ_i b_i² x(i) Δx(i).
        injected: samples × rows, Q' = Σ_k γ_k² Σ_i b_i² ‖u_i‖².
        variance: samples × rows, W = Σ_k γ_k² ‖Σ_i b_i u_i‖².
        active_step, active_time: for each tracked row, the steps and the time that it spent big.
        held: samples × rows, whether the step just taken held the row still, big or not.
        leap: whether Q' stands in for Q.
    """

    step: np.ndarray
    time: np.ndarray
    x: np.ndarray
    alive: np.ndarray
    potential: np.ndarray
    value_ratio: np.ndarray
    rows: np.ndarray
    discrepancy: np.ndarray
    energy: np.ndarray
    big: np.ndarray
    rise: np.ndarray
    quadratic: np.ndarray
    linear: np.ndarray
    injected: np.ndarray
    variance: np.ndarray
    active_step: np.ndarray
    active_time: np.ndarray
    held: np.ndarray | None = None
    leap: bool = False

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        facts = [
            ("samples", f"{len(self.step)} over {self.step[-1]:,.0f} steps"),
            ("tracked rows", f"{len(self.rows)}"),
            ("lowest SDP value", f"{self.value_ratio.min():.3f} × alive"),
        ]
        if self.leap:
            facts.append(("leaps", "Q' is recorded in place of Q, and rise - Q' in place of L"))
        return "Trace", facts


class State(NamedTuple):
    """The walk after some step. Q, L and Q' are kept per element, and gathered into rows later."""

    step: int
    time: float
    value_ratio: float
    x: np.ndarray
    Q: np.ndarray
    L: np.ndarray
    Q_prime: np.ndarray
    W: np.ndarray  # per tracked row, like the two masks
    big: np.ndarray
    held: np.ndarray


class Recorder:
    """Builds a `Trace` from the solutions and the moves of a walk."""

    def __init__(
        self,
        system: System,
        gamma: float,
        a: float,
        leap: bool = False,
        start: np.ndarray | None = None,
    ) -> None:
        self.gamma, self.leap, self.rows = gamma, leap, _tracked_rows(system)
        self.b = dense(system.operator[self.rows])
        zero = np.zeros(system.n)
        self.start = x = zero if start is None else start
        big = system.is_big(system.squares @ system.alive(x), a)[self.rows]
        self.now = State(0, 0.0, 1.0, x, zero, zero, zero, np.zeros(len(big)), big, big)
        self.samples = [self.now]
        self.limit, self.stride = max(16, min(MAX_SAMPLES, MAX_STORED // system.n)), 1
        self.at_activation = {name: np.zeros(len(big)) for name in ("E", "Q", "L", "Q_prime")}
        self.at_activation["E"] += (system.squares @ x**2)[self.rows]  # for rows that start small
        self.active_step = np.zeros(len(big), dtype=object)
        self.active_time = np.zeros(len(big))
        self.pending: list[Block] = []
        self.pending_entries = 0

    def solved(
        self, step: Step, elements: np.ndarray, big: np.ndarray, held: np.ndarray | None = None
    ) -> None:
        """A new SDP solution applies from here on."""
        self._digest()
        big, held = big[self.rows], (big if held is None else held)[self.rows]
        self._activate((self.now.big & ~big).nonzero()[0])
        self.now = self.now._replace(value_ratio=step.value / len(elements), big=big, held=held)
        if not self.now.step:
            self.samples = [self.now]
        self.elements, self.norms = elements, step.norms
        self.row_variances = step.variances(self.b.take(elements, axis=1)) * ~big

    def moved(self, block: Block) -> None:
        """Steps were taken."""
        if block.span > 1 and block.time < 1e-3:  # finer than the samples: take it as one leap
            span = block.span * len(block.path)
            block = Block(block.delta[:0], block.path[-1:], 1.0, block.time, span)
        self.pending.append(block)
        self.pending_entries += block.path.size
        if self.pending_entries > BATCH:
            self._digest()

    def _activate(self, rows: np.ndarray) -> None:
        if len(rows):
            now, squares = self.now, self.b[rows].T ** 2
            for name, shares in dict(E=now.x**2, Q=now.Q, L=now.L, Q_prime=now.Q_prime).items():
                self.at_activation[name][rows] = shares @ squares
            self.active_step[rows], self.active_time[rows] = now.step, now.time

    def _digest(self) -> None:
        """Add the pending moves to the sums, pausing at each one that is sampled."""
        if not self.pending:
            return
        blocks, self.pending, self.pending_entries = self.pending, [], 0
        step, clock = self._clock(blocks)
        sampled = self._sampled(step)
        stops = sorted({*sampled, len(step) - 1})
        path = np.concatenate([block.path for block in blocks])
        delta = None if self.leap else np.concatenate([block.delta for block in blocks])
        gained = ledger(path, delta, clock, self.norms, self.row_variances, stops)

        start = self.now
        for i, stop in enumerate(stops):
            x, Q, L, Q_prime = start.x.copy(), start.Q.copy(), start.L.copy(), start.Q_prime.copy()
            x[self.elements] = gained.x[i]
            Q_prime[self.elements] += gained.Q_prime[i]
            if gained.Q is None or gained.L is None:  # in a leap, Q' stands in for Q
                Q, L = Q_prime, x**2 - self.start**2 - Q_prime
            else:
                Q[self.elements] += gained.Q[i]
                L[self.elements] += gained.L[i]
            self.now = State(
                step=int(step[stop]),
                time=start.time + gained.time[i],
                value_ratio=start.value_ratio,
                x=x,
                Q=Q,
                L=L,
                Q_prime=Q_prime,
                W=start.W + gained.W[i],
                big=start.big,
                held=start.held,
            )
            if i < len(sampled):
                self.samples.append(self.now)

    def _clock(self, blocks: list[Block]) -> tuple[np.ndarray, np.ndarray]:
        """For each move, the steps taken by its end, and its time: γ_k², or Nγ² for a leap."""
        lengths, spans = [len(block.path) for block in blocks], [block.span for block in blocks]
        whole = object if self.leap else np.int64  # leaps can count past 2⁶³
        step = self.now.step + np.repeat(np.array(spans, dtype=whole), lengths).cumsum()
        clock = np.repeat([span * self.gamma**2 for span in spans], lengths)
        clock[np.cumsum(lengths) - 1] *= [block.shortening**2 for block in blocks]
        return step, clock

    def _sampled(self, step: np.ndarray) -> list[int]:
        """The moves that reach a new multiple of the stride, which doubles as the walk goes on."""
        while int(step[-1]) // self.stride + 2 > self.limit:
            self.stride *= 2
            earliest = {state.step // self.stride: state for state in reversed(self.samples)}
            self.samples = list(earliest.values())[::-1]
        laps = np.concatenate([[self.now.step // self.stride], (step // self.stride).astype(int)])
        return np.flatnonzero(laps[1:] > laps[:-1]).tolist()

    def finish(self) -> Trace:
        """The walk has ended."""
        self._digest()
        self._activate(self.now.big.nonzero()[0])
        if self.samples[-1].step < self.now.step:
            self.samples.append(self.now)
        samples = self.samples
        column = {name: np.array([getattr(s, name) for s in samples]) for name in State._fields}
        x, big, squares = column["x"], column["big"], (self.b**2).T
        alive, energy = np.abs(x) < 1 - 1 / x.shape[1], x**2 @ squares

        def since_release(name: str, total: np.ndarray) -> np.ndarray:
            return np.where(big, 0.0, total - self.at_activation[name])

        whole = np.int64 if self.now.step < 2**63 else float
        return Trace(
            step=column["step"].astype(whole),
            time=column["time"],
            x=x,
            alive=alive.sum(axis=1),
            potential=((1 - x**2) * alive).sum(axis=1),
            value_ratio=column["value_ratio"],
            rows=self.rows,
            discrepancy=(x - self.start) @ self.b.T,
            energy=energy,
            big=big,
            rise=since_release("E", energy),
            quadratic=since_release("Q", column["Q"] @ squares),
            linear=since_release("L", column["L"] @ squares),
            injected=since_release("Q_prime", column["Q_prime"] @ squares),
            variance=column["W"],
            active_step=self.active_step.astype(whole),
            active_time=self.active_time,
            held=column["held"],
            leap=self.leap,
        )


def _tracked_rows(system: System) -> np.ndarray:
    limit = 2048 if system.n <= 1024 else 64
    if system.m <= limit:
        return np.arange(system.m)
    by_size = np.argsort(system.squares.sum(axis=1), kind="stable")
    return np.sort(by_size[np.linspace(0, system.m - 1, limit).astype(int)])
