"""Run several algorithms on one system, over many seeds."""

import copy
import inspect
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from . import _checks as checks, baselines, work
from ._display import as_text, printable
from .baselines.geometry import require_affordable
from .baselines.rounding import refuse_slow_rounding
from .guarantee import RANDOM_SPLIT, is_random_split
from .result import Walk
from .runs import run_many
from .systems import System, require_system
from .walk import color

METHODS = {
    "random": "random signs",
    "beck-fiala": "Beck–Fiala rounding",
    "partial": "partial coloring",
    "bdg": "the paper's walk",
    "bdg-hold": "the walk with hold",
    "gsw": "Gram–Schmidt walk",
    "optimum": "integer program",
}
COLORS = {"random": "#8C8C8C", "bdg": "#0072B2", "bdg-hold": "#0072B2", "optimum": "#000000"}
_USUAL = ("random", "beck-fiala", "partial", "bdg", "gsw")

Method = str | Callable[..., Any]  # one of ours, or the reader's f(system, seed)


def _walk(system: System, seed: checks.Seed, start: Any = None, hold: float = 0.0) -> np.ndarray:
    return color(system, seed=seed, trace=False, start=start, hold=hold).coloring


_FUNCTIONS: dict[str, Callable[..., np.ndarray]] = {
    "random": baselines.random_signs,
    "beck-fiala": baselines.beck_fiala,
    "partial": baselines.partial_coloring,
    "bdg": _walk,
    "bdg-hold": partial(_walk, hold=0.3),
    "gsw": baselines.gram_schmidt_walk,
}


def run(
    system: System, method: str, seed: checks.Seed = None, time_limit: float = 30, **start: Any
) -> tuple[np.ndarray, bool]:
    """A coloring by one of `METHODS`, and whether it is proved optimal."""
    if method == "optimum":
        best = baselines.optimum(system, time_limit)
        return best.coloring, best.proved
    return _FUNCTIONS[method](system, seed, **start), False


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """For each method, the discrepancy and the seconds of each run.

    The integer program runs once; `proved` says whether it finished. `named` has the methods that
    the reader gave names to. `note` says if the paper's walk was only a random split.
    """

    discrepancy: dict[str, np.ndarray]
    seconds: dict[str, np.ndarray]
    proved: bool
    named: dict[str, Method]
    note: str = ""

    def label(self, method: str) -> str:
        """The method's name in tables and plots."""
        name = method if method in self.named else METHODS[method]
        verdict = "optimal" if self.proved else "unproved"
        return f"{name} ({verdict})" if self.named.get(method, method) == "optimum" else name

    def table(self, seconds: bool = True) -> Any:
        """A DataFrame of the median, best and worst discrepancy, and the median time of a run."""
        import pandas as pd

        lines = {}
        for method, d in self.discrepancy.items():
            time_taken = np.median(self.seconds[method])
            lines[self.label(method)] = [len(d), np.median(d), d.min(), d.max(), time_taken]
        names = ["runs", "median", "best", "worst", "seconds"]
        frame = pd.DataFrame.from_dict(lines, orient="index", columns=names)
        frame = frame.round(3) if frame["worst"].max() >= 0.1 else frame  # tiny ones would be 0
        return frame if seconds else frame.drop(columns="seconds")

    def plot(self, ax: Any = None) -> Any:
        """Draw every run's discrepancy on `ax`, or on a new figure beside the times. Returns it."""
        import matplotlib.pyplot as plt

        if ax is None:
            _, (ax, times) = plt.subplots(1, 2, sharey=True, figsize=(9, 3.5), layout="constrained")
            self.dots(times, self.seconds)
            times.set(xlabel="seconds a run", xscale="log", title="Time")
            times.tick_params(which="minor", labelbottom=False)
        self.dots(ax, self.discrepancy)
        ax.set(xlabel="discrepancy", title="One dot a run; the bar is the median", xlim=(0, None))
        return ax

    def dots(self, axes: Any, values: dict[str, np.ndarray]) -> None:
        """Draw a line of dots for each method, one dot a run, and a bar at the median."""
        for place, (method, runs) in enumerate(values.items()):
            shade = COLORS.get(str(self.named.get(method, method)), "#882255")
            spread = np.linspace(-0.22, 0.22, len(runs)) if len(runs) > 1 else 0
            axes.plot(runs, place + spread, "o", color=shade, alpha=0.55, markersize=6)
            axes.plot([np.median(runs)] * 2, [place - 0.36, place + 0.36], color=shade, linewidth=3)
        axes.set_yticks(range(len(values)), list(map(self.label, values)), parse_math=False)
        axes.set_ylim(len(values) - 0.5, -0.5)

    def __repr__(self) -> str:
        return printable(f"{self.table().to_string()}\n{self.note}".rstrip())

    def _repr_html_(self) -> str:
        note = f"<p>{as_text(self.note)}</p>" if self.note else ""
        return f"{self.table().rename(index=as_text).to_html(escape=False)}{note}"


def compare(
    system: System,
    methods: Iterable[Method] | Mapping[str, Method] = _USUAL,
    seeds: int | Iterable[int] = 10,
    time_limit: float = 5,
    workers: int = -1,
    *,
    start: Any = None,
) -> Comparison:
    """Run each of `methods` over the seeds. Beyond the default five are "bdg-hold" and "optimum".

    A method may also be your own function `f(system, seed)`, which returns a coloring. It gets a
    read-only copy of the system. To choose the names, give a dictionary, such as
    `{"paper": "bdg", "mine": f}`.

    With a `start`, every result is measured from that fractional coloring. Our methods round it,
    and your own function is given it if it has a parameter `start`. "partial" and "optimum" cannot
    take one, so the default then leaves "partial" out.

    Example:
        >>> import komlos_lib as kl
        >>> result = kl.compare(kl.instances.fano(), ["bdg-hold", "optimum"], seeds=3, workers=1)
        >>> result.discrepancy["optimum"], result.proved
        (array([3.]), True)
    """
    x0 = checks.start(require_system(system), start)
    if start is not None and methods is _USUAL:
        methods = [method for method in _USUAL if method != "partial"]
    methods, seeds = _by_name(methods), list(seeds) if isinstance(seeds, Iterable) else seeds
    if not methods or not seeds:
        raise ValueError("Give at least one method and one seed.")
    for method in methods.values():
        _refuse_at_once(system, method, x0, has_start=start is not None)
    discrepancy, seconds, proved = {}, {}, False
    for name, method in methods.items():
        timed = partial(_timed, system, name, method, time_limit, None if start is None else x0)
        runs = np.array([timed(0)] if method == "optimum" else run_many(timed, seeds, workers))
        discrepancy[name], seconds[name] = runs[:, 0], runs[:, 1]
        proved |= bool(runs[0, 2])
    named = {name: method for name, method in methods.items() if name != method}
    only_coins = "bdg" in methods.values() and is_random_split(system, x0)
    return Comparison(discrepancy, seconds, proved, named, RANDOM_SPLIT if only_coins else "")


def _by_name(methods: Any) -> dict[str, Method]:
    if isinstance(methods, Mapping):
        return {str(name): method for name, method in methods.items()}
    every: dict[str, Method] = {}
    for method in [methods] if isinstance(methods, str) or callable(methods) else methods:
        name = getattr(method, "__name__", str(method))
        if every.setdefault(name, method) != method:
            raise ValueError(f"Two methods are called {name!r}. Name them, in a dictionary.")
    return every


def _refuse_at_once(system: System, method: Any, x0: np.ndarray, has_start: bool) -> None:
    """Before any method has run, so that no work is lost."""
    if callable(method):
        return
    if str(method) not in METHODS:
        raise ValueError(f"Unknown method {method!r}; choose from {', '.join(METHODS)}.")
    if has_start and method in ("partial", "optimum"):
        raise ValueError(f"The method {method!r} cannot take a start; leave it out.")
    if method.startswith("bdg"):
        n = int(system.alive(x0).sum())
        work.refuse_hopeless(n, 0.05, n, held=min(system.m, 0.3 * n) * (method == "bdg-hold"))
    elif method == "beck-fiala":
        refuse_slow_rounding(system, x0)
    elif method in ("gsw", "partial"):
        require_affordable(METHODS[method], system.n, min(system.m, system.n))


def _timed(
    system: System, name: str, method: Method, time_limit: float, x0: Any, seed: int
) -> tuple[float, float, bool]:
    start, lent = {} if x0 is None else {"start": x0.copy()}, system
    if callable(method):  # whatever it does to its copy, the run is judged on the true system
        checks.read_only((lent := copy.deepcopy(system)).matrix)
        start = start if start and "start" in inspect.signature(method).parameters else {}
    began = time.perf_counter()
    if callable(method):
        result, proved = method(lent, seed, **start), False
    else:
        result, proved = run(system, method, seed, time_limit, **start)
    seconds = time.perf_counter() - began
    change = _coloring(system, result, name, seed) - (0 if x0 is None else x0)
    return float(np.abs(system.operator @ change).max(initial=0)), seconds, proved


def _coloring(system: System, result: Any, name: str, seed: int) -> np.ndarray:
    """Zeros would beat every true coloring, so each entry must be a sign."""
    try:
        if result is None or isinstance(result, Walk):
            raise ValueError(f"It returned {'a Walk; return its .coloring' if result else 'None'}.")
        coloring = checks.point(system, result, "The result")
        if (wrong := np.flatnonzero(np.abs(coloring) < 1 - 1e-9)).size:
            raise ValueError(f"Entry {wrong[0]} is {coloring[wrong[0]]:g}, and must be +1 or -1.")
    except ValueError as error:
        raise ValueError(f"{name!r} gave no coloring for the seed {seed}. {error}") from None
    return coloring
