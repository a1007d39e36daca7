"""The work that is timed. Each function returns its seconds, and perhaps more to report."""

from __future__ import annotations

import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

import komlos_lib as kl
from komlos_lib.moves import BLOCK_ENTRIES, sign_bits

Figures = dict[str, float]


def timed(work: Callable[[int], object], runs: int) -> float:
    """The median time of `work(0)`, `work(1)`, ..."""
    times = []
    for run in range(runs):
        start = time.perf_counter()
        work(run)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def _state() -> tuple[kl.SetSystem, np.ndarray]:
    return kl.instances.random_sets(64, 3, 0), np.random.default_rng(0).uniform(-0.5, 0.5, 64)


def reference(solver: str) -> Figures:
    """One step's SDP at n = 64, t = 3, as the paper writes it."""
    import cvxpy as cp

    (system, x), values = _state(), []

    def solve(_: int) -> None:
        X = cp.Variable((64, 64), PSD=True)
        rules = [cp.diag(X) <= 1]
        for v, big in zip(system.matrix, system.big(), strict=True):
            limit = 2 * v @ cp.diag(X)
            rules += [v @ X @ v == 0] if big else [y @ X @ y <= limit for y in (v, v * x)]
        values.append(cp.Problem(cp.Maximize(cp.trace(X)), rules).solve(solver=solver))

    return {"seconds": timed(solve, 3), "value": values[-1]}


def one_step() -> Figures:
    """The same SDP by the closed form."""
    system, x = _state()
    seconds = timed(lambda _: kl.solve_step(system, x).vectors, 101)
    return {"seconds": seconds, "value": kl.solve_step(system, x).value}


def walk(n: int, t: int, runs: int, gamma: float | str = 0.05, trace: bool = False) -> Figures:
    """A whole walk; the median over seeds."""
    system = kl.instances.random_sets(n, t, 0)
    return {"seconds": timed(lambda seed: kl.color(system, gamma, seed=seed, trace=trace), runs)}


def paper_gamma() -> Figures:
    """The paper's γ, beside drawing and summing one sign for each step of each alive element."""
    system, rng = kl.instances.random_sets(32, 2, 0), np.random.default_rng(0)
    traces = [kl.color(system, "paper", seed=seed).trace for seed in range(3)]
    signs = [np.trapezoid(trace.alive, trace.step) for trace in traces if trace]

    def bare(seed: int) -> None:
        for _ in range(int(signs[seed]) // BLOCK_ENTRIES):
            sign_bits(rng, 1, BLOCK_ENTRIES).sum()

    return {**walk(32, 2, 3, "paper"), "bare": timed(bare, 3)}


def holding() -> Figures:
    """The playground's default walk, with its trace and `hold=0.3`."""
    system = kl.instances.random_sets(128, 3, 0)
    return {"seconds": timed(lambda seed: kl.color(system, seed=seed, hold=0.3), 15)}


def leaping(vectors: bool) -> Figures:
    """The paper's γ by leaps, with a trace: 3 × 32 vectors, or sets at n = 256."""
    system = (
        kl.instances.random_vectors(3, 32, 0) if vectors else kl.instances.random_sets(256, 4, 0)
    )
    return {"seconds": timed(lambda seed: kl.color(system, "paper", seed=seed, leap=True), 3)}


def komlos() -> Figures:
    """20 × 2,000, dense."""
    system = kl.instances.random_vectors(20, 2000, 0)
    return {"seconds": timed(lambda seed: kl.color(system, seed=seed, trace=False), 3)}


def gram_schmidt() -> Figures:
    """n = 1,024, t = 4."""
    system = kl.instances.random_sets(1024, 4, 0)
    return {"seconds": timed(partial(kl.baselines.gram_schmidt_walk, system), 3)}


def splitting(rows: int) -> Figures:
    """`kl.split` on a CSV file with three columns of categories and three of measurements."""
    import pandas as pd

    rng = np.random.default_rng(0)
    table: Any = {
        name: rng.integers(count, size=rows) for name, count in dict(a=2, b=4, c=12).items()
    }
    table |= {name: rng.lognormal(3, 0.5, rows).round(2) for name in "xyz"}
    with tempfile.TemporaryDirectory() as folder:
        pd.DataFrame(table).to_csv(path := os.path.join(folder, "table.csv"), index=False)
        return {"seconds": timed(lambda seed: kl.split(path, seed=seed), 3 if rows < 50_000 else 1)}


def imports() -> Figures:
    """In fresh interpreters, taking turns, less the interpreter's own start."""
    script = "import time; t = time.perf_counter(); import {}; print(time.perf_counter() - t)"
    names = itertools.cycle(["komlos_lib", "numpy, scipy.linalg, scipy.sparse"])
    with tempfile.TemporaryDirectory() as cache:  # both sides get compiled bytecode, as installed
        env = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}
        commands = ([sys.executable, "-c", script.format(next(names))] for _ in range(32))
        times = [float(subprocess.check_output(command, env=env)) for command in commands][2:]
    return {"seconds": statistics.median(times[::2]), "bare": statistics.median(times[1::2])}


def updating(times_over: int = 1) -> Figures:
    """An update of the whole course, with a note after each cell, and each third cell reworded.

    Each notebook is `times_over` as long, by variants of its cells, and has a new name.
    """
    from komlos_teaching.lab import copy_course, course, notebook, update

    def write(path: Path, cells: list[dict[str, Any]]) -> None:
        path.write_bytes(notebook.encoded({"cells": cells, "metadata": {}}))

    def varied(cell: dict[str, Any], words: str) -> dict[str, Any]:
        return cell | {"source": f"{notebook.source(cell)}\n# {words}"}

    long = {
        name: [varied(cell, f"part{k}") for k in range(times_over) for cell in ours["cells"]]
        for name, ours in course.shipped().items()
    }
    note = {"cell_type": "markdown", "metadata": {}, "source": "A note."}
    with tempfile.TemporaryDirectory() as fork, tempfile.TemporaryDirectory() as folder:
        course.course_folder = lambda: Path(fork)  # this process ends with the case
        for name, cells in long.items():
            write(Path(fork, name), cells)
        copy_course(Path(folder))
        for name, cells in long.items():
            write(Path(folder, name), [each for cell in cells for each in (cell, note)])
            cells[::3] = [varied(cell, "reworded") for cell in cells[::3]]
            write(Path(fork, name).rename(Path(fork, f"new_{name}")), cells)
        notebook.digest_of.cache_clear()  # a real update starts cold
        start = time.perf_counter()
        list(update.update_course(Path(folder)))
        return {"seconds": time.perf_counter() - start}


def threads() -> Figures:
    """A walk at n = 512: by default, in joblib's workers, and with the one-thread guard removed."""
    from threadpoolctl import threadpool_limits

    one: Any = partial(walk, 512, 4, 5)
    default = one()["seconds"]
    with patch("komlos_lib.walk.one_thread", nullcontext):
        unguarded = one()["seconds"]
    with threadpool_limits(1):
        single = one()["seconds"]
    workers = statistics.median(kl.run_many(lambda _: one()["seconds"], 4, progress=False))
    return {"seconds": default, "bare": single, "joblib": workers, "unguarded": unguarded}
