"""Builds the `Trace` of a walk, in bounded memory. The sums are defined in `ledger`."""

from typing import Any, NamedTuple

import numpy as np

from . import _checks as checks
from .bounds import truncate
from .ledger import ledger
from .moves import Block
from .sdp import Step
from .systems import System, dense
from .trace import Trace

MAX_SAMPLES = 512
MAX_STORED = 2_000_000  # samples × elements
MAX_ROWS = 2048
BATCH = 16_000  # entries of the moves that wait, to be added up together
PER_ELEMENT = ("x", "Q", "L", "Q_prime")  # weighed by b_i or b_i² only at the end


class Stretch(NamedTuple):
    """The moves that one solution of the SDP made."""

    elements: np.ndarray
    norms: np.ndarray  # ‖u_i‖² of those elements
    variances: np.ndarray  # ‖Σ b_i u_i‖² of each row
    held: np.ndarray
    blocks: list[Block]


class Recorder:
    """`now` has each quantity after the moves that are added up, and `samples` a line a sample."""

    def __init__(self, system: System, a: float, leap: bool, start: np.ndarray, follow: Any):
        self.leap, self.start, self.x = leap, start, start.copy()
        self.rows, self.lam = _followed(system, follow)
        self.b = dense(system.operator[self.rows])
        for line in np.flatnonzero(self.lam):
            self.b[line] = truncate(self.b[line], self.lam[line], a)
        big, zero = system.is_big(system.squares @ system.alive(start), a)[self.rows], 0 * start
        self.now: dict[str, Any] = dict(x=start, Q=zero, L=zero, Q_prime=zero, W=0.0 * big)
        self.now |= dict(step=np.array(0, object), time=0.0, value_ratio=1.0, big=big, held=big)
        self.limit, self.stride = max(16, min(MAX_SAMPLES, MAX_STORED // system.n)), 1
        self.samples, self.count = {}, 1
        for name, value in self.now.items():
            first = np.asarray(value)
            self.samples[name] = np.empty((self.limit, *first.shape), first.dtype)
            self.samples[name][0] = first.item() if name == "step" else first
        self.now["step"] = 0  # a Python int, since leaps can count past 2⁶³
        self.at_release = {name: 0.0 * big for name in ("D", "E", "Q", "L", "Q_prime", "time")}
        self.at_release["step"] = np.zeros(len(big), dtype=object)
        self._release(~big)
        self.waiting: list[Stretch] = []
        self.waiting_moves = 0

    def solved(self, step: Step, elements: np.ndarray, big: np.ndarray, held: np.ndarray) -> None:
        """A new solution applies from here on."""
        big, held = big[self.rows], held[self.rows]
        if (released := self.now["big"] > big).any():
            self._add_up()
            self._release(released)
            self.now["big"] = big
        if not self.waiting and not self.now["step"]:
            self.samples["value_ratio"][0] = step.value / len(elements)
            self.samples["held"][0] = held
        variances = step.variances(self.b.take(elements, axis=1)) * ~big
        self.stretch = Stretch(elements, step.norms, variances, held, [])

    def moved(self, block: Block) -> None:
        """Steps were taken."""
        if block.span > 1 and (count := len(block.path)) * block.time < 1e-3:
            # These leaps are finer than the samples, so take them as one.
            block = Block(block.delta[:1], block.path[-1:], count * block.time, count * block.span)
        if not self.stretch.blocks:
            self.waiting.append(self.stretch)
        self.stretch.blocks.append(block)
        self.waiting_moves += len(block.path)
        if self.waiting_moves * len(self.waiting[0].elements) > BATCH:
            self._add_up()
            self.stretch = self.stretch._replace(blocks=[])

    def _release(self, rows: np.ndarray) -> None:
        now, b = self.now, self.b[rows].T
        self.at_release["D"][rows] = (now["x"] - self.start) @ b
        self.at_release["E"][rows] = now["x"] ** 2 @ b**2
        for name in ("Q", "L", "Q_prime"):
            self.at_release[name][rows] = now[name] @ b**2
        for name in ("step", "time"):
            self.at_release[name][rows] = now[name]

    def _add_up(self) -> None:
        """Add the waiting moves to the sums, pausing at each one that is sampled."""
        if not self.waiting:
            return
        stretches, now, elements = self.waiting, self.now, self.waiting[0].elements
        blocks = [block for stretch in stretches for block in stretch.blocks]
        lengths = [len(block.path) for block in blocks]
        spans = np.array([block.span for block in blocks], dtype=object if self.leap else int)
        step = now["step"] + np.repeat(spans, lengths).cumsum()
        time = np.repeat([block.time for block in blocks], lengths).cumsum()
        sampled = self._sampled(step)
        stops = sorted({*sampled, len(step) - 1})

        path, delta, norms, ends = self._side_by_side()
        variances = np.array([stretch.variances for stretch in stretches])
        spent = np.diff(np.minimum(time[stops, None], time[ends - 1]), prepend=0)
        gained = ledger(path, delta, stops, spent, norms, variances)

        new = {name: np.tile(now[name], (len(stops), 1)) for name in (*PER_ELEMENT, "big")}
        new["x"][:, elements] = gained.x
        for name in ("Q", "L", "Q_prime"):
            new[name][:, elements] += getattr(gained, name)
        if self.leap:  # which hides the single steps, so Q' stands in for Q
            new["Q"], new["L"] = new["Q_prime"], new["x"] ** 2 - self.start**2 - new["Q_prime"]
        owner = np.searchsorted(ends, stops, side="right")
        new["value_ratio"] = (norms.sum(axis=1) / [len(each.norms) for each in stretches])[owner]
        new["held"] = np.array([stretch.held for stretch in stretches])[owner]
        new |= dict(step=step[stops], time=now["time"] + time[stops], W=now["W"] + gained.W)
        for name, lines in new.items():
            self.samples[name][self.count : self.count + len(sampled)] = lines[: len(sampled)]
            now[name] = lines[-1]
        self.count, self.waiting, self.waiting_moves = self.count + len(sampled), [], 0

    def _side_by_side(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """x, Δx and ‖u_i‖² for all that were alive at first, and where each stretch ends."""
        elements = self.waiting[0].elements
        for stretch in self.waiting:
            self.x[stretch.elements] = stretch.blocks[-1].path[-1]
        path = np.tile(self.x[elements], (self.waiting_moves, 1))  # a frozen one stays there
        delta, norms = np.zeros_like(path), np.zeros((len(self.waiting), len(elements)))
        ends, end = [], 0
        for line, stretch in enumerate(self.waiting):
            places = np.searchsorted(elements, stretch.elements) if line else slice(None)
            norms[line, places] = stretch.norms
            for block in stretch.blocks:
                moves = slice(end, end := end + len(block.path))
                path[moves, places], delta[moves, places] = block.path, block.delta
            ends.append(end)
        return path, delta, norms, np.array(ends)

    def _sampled(self, step: np.ndarray) -> list[int]:
        """The moves that reach a new multiple of the stride, which doubles as the walk goes on."""
        while int(step[-1]) // self.stride + 2 > self.limit:
            self.stride *= 2
            laps = (self.samples["step"][: self.count] // self.stride).astype(int)
            earliest = np.unique(laps, return_index=True)[1]
            self.count = len(earliest)
            for lines in self.samples.values():
                lines[: self.count] = lines[earliest]
        laps = (np.append(self.now["step"], step) // self.stride).astype(int)
        return np.flatnonzero(laps[1:] > laps[:-1]).tolist()

    def finish(self) -> Trace:
        """The walk has ended."""
        self._add_up()
        self._release(self.now["big"])
        if self.samples["step"][self.count - 1] < self.now["step"]:
            for name, lines in self.samples.items():
                lines[self.count] = self.now[name]
            self.count += 1
        got = {name: lines[: self.count] for name, lines in self.samples.items()}
        x, big, squares = got["x"], got["big"], (self.b**2).T
        alive, energy = np.abs(x) < 1 - 1 / x.shape[1], x**2 @ squares

        def since_release(name: str, total: np.ndarray) -> np.ndarray:
            return np.where(big, 0.0, total - self.at_release[name])

        D, whole = (x - self.start) @ self.b.T, np.int64 if self.now["step"] < 2**63 else float
        return Trace(
            step=got["step"].astype(whole),
            time=got["time"],
            x=x,
            alive=alive.sum(axis=1),
            potential=((1 - x**2) * alive).sum(axis=1),
            value_ratio=got["value_ratio"],
            rows=self.rows,
            lam=self.lam,
            discrepancy=np.where(self.lam > 0, since_release("D", D), D) if self.lam.any() else D,
            energy=energy,
            big=big,
            rise=since_release("E", energy),
            quadratic=since_release("Q", got["Q"] @ squares),
            linear=since_release("L", got["L"] @ squares),
            injected=since_release("Q_prime", got["Q_prime"] @ squares),
            variance=got["W"],
            active_step=self.at_release["step"].astype(whole),
            active_time=self.at_release["time"],
            held=got["held"],
            leap=self.leap,
        )


def _followed(system: System, follow: Any) -> tuple[np.ndarray, np.ndarray]:
    """The rows, and for each the λ at which it is truncated, or 0."""
    if follow is None:  # all that fit, or else some of each size
        count = min(system.m, MAX_ROWS if system.n <= 1024 else 64)
        by_size = np.argsort(system.squares.sum(axis=1), kind="stable")
        return np.sort(by_size[np.linspace(0, system.m - 1, count).astype(int)]), np.zeros(count)
    if not isinstance(follow, list | range | np.ndarray):
        raise ValueError(f"follow must be a list of rows, or of pairs (row, λ); got {follow!r}.")
    checks.whole(len(follow), "The number of rows to follow", 0, min(MAX_ROWS, 10**7 // system.n))
    rows, lams = [], []
    for entry in follow:
        row, lam = entry if isinstance(entry, tuple) and len(entry) == 2 else (entry, 0)
        if isinstance(row, str) and system.row_names.count(row) == 1:
            row = system.row_names.index(row)
        rows.append(checks.whole(row, "Unless it names one row, a row to follow", 0, system.m - 1))
        lams.append(checks.real(lam, "λ", 0, 1e300, "that is not negative"))
    return np.array(rows, dtype=int), np.array(lams)
