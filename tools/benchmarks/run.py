"""Print each speed target beside its reference: `python -m tools.benchmarks.run`."""

from __future__ import annotations

import os
import platform
import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import numpy as np
import scipy

from . import cases
from .cases import Figures


def _with_memory(case: Callable[..., Figures], *args: Any) -> Figures:
    figures = case(*args)
    unit = 1e6 if sys.platform == "darwin" else 1e3
    return {**figures, "MB": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit}


def measure(case: Callable[..., Figures], *args: Any) -> Figures:
    """Run a case in a process of its own, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_with_memory, case, *args).result()


def line(work: str, got: Figures, base: float, name: str, limit: float, also: bool = True) -> None:
    """One row of the table. `also` is any further condition of the target."""
    ratio = got["seconds"] / base
    verdict = "met" if ratio < limit and also else "MISSED"
    print(
        f"| {work} | {got['seconds']:.3g} | {ratio:.2g} × {name} | {limit:.2g} | "
        f"{got['MB']:.0f} | {verdict} |",
        flush=True,
    )


def main() -> None:
    """The targets, then growth."""
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()},",
        end=" ",
    )
    print(f"NumPy {np.__version__}, SciPy {scipy.__version__}")
    clarabel, scs = measure(cases.reference, "CLARABEL"), measure(cases.reference, "SCS")
    C = clarabel["seconds"]
    print(f"C = {C:.3g} s (Clarabel, {clarabel['MB']:.0f} MB); SCS {scs['seconds']:.3g} s\n")
    print("| Work | Seconds | Ratio | Target: under | Peak MB | |\n|---|---|---|---|---|---|")
    step = measure(cases.one_step)
    gap = abs(step["value"] - clarabel["value"])
    line("One SDP, n = 64, t = 3", step, C, "C", 1 / 2000, gap < 1e-6)
    line("Walk with trace, n = 256", measure(cases.walk, 256, 4, 31, 0.05, True), C, "C", 1 / 20)
    line("Walk, n = 2,048", measure(cases.walk, 2048, 4, 3), C, "C", 1)
    large = measure(cases.walk, 10_000, 4, 1)
    line("Walk, n = 10,000, sparse", large, C, "C", 25, large["MB"] < 1000)
    paper = measure(cases.paper_gamma)
    line("The paper's γ, n = 32, t = 2", paper, C, "C", 2)
    line("The paper's γ by leaps, n = 256, with trace", measure(cases.leaping, False), C, "C", 3)
    line("The same, 32 vectors", measure(cases.leaping, True), C, "C", 1 / 2)
    line("`hold=0.3`, n = 128, t = 3, with trace", measure(cases.holding), C, "C", 1 / 10)
    line("Komlós walk, 20 × 2,000", measure(cases.komlos), C, "C", 1)
    line("Gram–Schmidt walk, n = 1,024", measure(cases.gram_schmidt), C, "C", 1 / 3)
    line("`split`, 10,000 rows from a file", measure(cases.splitting, 10_000), C, "C", 1)
    most = measure(cases.splitting, 100_000)
    line("`split`, 100,000 rows", most, C, "C", 30, most["MB"] < 1000)
    update = measure(cases.updating)
    line("An update of the whole course", update, C, "C", 0.6)
    line("The same, ten times as long", measure(cases.updating, 10), update["seconds"], "that", 15)
    start = measure(cases.imports)
    line("`import komlos_lib`", start, start["bare"], "NumPy and SciPy", 1.5)

    print(f"\nOne SDP: {C / step['seconds']:,.0f} × faster than Clarabel, values {gap:.0e} apart;")
    print(f"  {scs['seconds'] / step['seconds']:,.0f} × faster than SCS")
    print(f"The paper's γ: {paper['seconds'] / paper['bare']:.1f} × drawing and summing its signs")
    blas = measure(cases.threads)
    shares = (
        f"{name} {blas[name] / blas['bare']:.2f}" for name in ("seconds", "joblib", "unguarded")
    )
    print("Time over one BLAS thread's:", ", ".join(shares).replace("seconds", "default"))

    print(
        "\n| n | t | γ | Seconds | Peak MB | With trace: seconds | Peak MB |\n" + "|---" * 7 + "|"
    )
    settings = [(n, 4, 0.05) for n in (512, 1024, 4096)]  # n = 256 is among the targets
    settings += [(1024, t, 0.05) for t in (2, 16)] + [(256, 4, g) for g in (0.005, 0.001)]
    for n, t, gamma in settings:
        runs = (
            measure(cases.walk, n, t, 1 if n > 1024 else 3, gamma, trace) for trace in (False, True)
        )
        cells = " | ".join(f"{run['seconds']:.2g} | {run['MB']:.0f}" for run in runs)
        print(f"| {n:,} | {t} | {gamma} | {cells} |", flush=True)

    from . import in_browser, in_lite  # last, since their imports would count in every peak above

    in_browser.report()
    in_lite.report()


if __name__ == "__main__":
    main()
