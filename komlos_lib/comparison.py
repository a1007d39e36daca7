"""Run several algorithms on one system, over many seeds."""

from __future__ import annotations

import copy
import re
import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _labels as labels
from ._checks import Seed, read_only
from ._display import as_text, printable
from .baselines import beck_fiala, gram_schmidt_walk, optimum, partial_coloring, random_signs
from .runs import run_many
from .systems import System, require_system
from .walk import Walk, color

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from komlos_teaching.live.style import Picture

METHODS = {
    "random": "random signs",
    "beck-fiala": "Beck–Fiala rounding",
    "partial": "partial coloring",
    "bdg": "the paper's walk",
    "bdg-hold": "the walk with hold",
    "gsw": "Gram–Schmidt walk",
    "optimum": "integer program",
}
_USUAL = ("random", "beck-fiala", "partial", "bdg", "gsw")


def _walk(system: System, seed: Seed, start: Any, hold: float = 0.0) -> np.ndarray:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", re.escape(labels.LOST_CHANCES))  # `compare` says it once
        return color(system, seed=seed, trace=False, start=start, hold=hold).coloring


_TAKE_A_START: dict[str, Callable[..., np.ndarray]] = {
    "random": random_signs,
    "beck-fiala": beck_fiala,
    "bdg": _walk,
    "bdg-hold": partial(_walk, hold=0.3),
    "gsw": gram_schmidt_walk,
}

Method = str | Callable[[System, int], Any]  # one of ours, or the reader's f(system, seed)


def _require_method(method: Any) -> None:
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"Unknown method {method!r}; choose from {', '.join(METHODS)}.")


def run(
    system: System, method: str, seed: Seed = None, time_limit: float = 30
) -> tuple[np.ndarray, bool]:
    """A coloring by the named method, and whether it is proved optimal."""
    _require_method(method)
    if method == "optimum":
        best = optimum(system, time_limit)
        return best.coloring, best.proved
    if method == "partial":
        return partial_coloring(system, seed), False
    return _TAKE_A_START[method](system, seed, start=None), False


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """For each method, the discrepancy and the seconds of each run.

    The integer program runs once; `proved` says whether it finished. `named` has the methods that
    the reader gave names to.
    """

    discrepancy: dict[str, np.ndarray]
    seconds: dict[str, np.ndarray]
    proved: bool
    named: dict[str, Method] = field(default_factory=dict)

    def label(self, method: str) -> str:
        """The method's name in tables and plots."""
        name = method if method in self.named else METHODS[method]
        verdict = "optimal" if self.proved else "unproved"
        return f"{name} ({verdict})" if self.named.get(method, method) == "optimum" else name

    def table(self, seconds: bool = True) -> pd.DataFrame:
        """Median, best and worst discrepancy, and the median time of a run."""
        import pandas as pd

        lines = {
            self.label(method): [len(d), np.median(d), d.min(), d.max(), np.median(times)]
            for (method, d), times in zip(
                self.discrepancy.items(), self.seconds.values(), strict=True
            )
        }
        names = ["runs", "median", "best", "worst", "seconds"]
        frame = pd.DataFrame.from_dict(lines, orient="index", columns=names).round(3)
        return frame if seconds else frame.drop(columns="seconds")

    def plot(self) -> Picture:
        """Every run's discrepancy beside the time it took, as a picture."""
        from komlos_teaching.live.style import picture  # matplotlib is loaded only on request

        alt = "For each method, the discrepancy and the running time of every run."
        return picture(alt)(self._draw)()

    def _draw(self, figure: Figure) -> None:
        left, right = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
        self.dots(left, self.discrepancy)
        self.dots(right, self.seconds)
        left.set(xlabel="discrepancy", title="One dot a run; the bar is the median", xlim=(0, None))
        right.set(xlabel="seconds a run", xscale="log", title="Time")
        right.tick_params(which="minor", labelbottom=False)

    def dots(self, axes: Axes, values: dict[str, np.ndarray]) -> None:
        """Draw a line of dots for each method, one dot a run, and a bar at the median."""
        from komlos_teaching.live.style import METHOD_COLORS, RIVAL, fonts_for

        for place, (method, runs) in enumerate(values.items()):
            ours = self.named.get(method, method)
            shade = METHOD_COLORS.get(ours, RIVAL) if isinstance(ours, str) else RIVAL
            spread = np.linspace(-0.22, 0.22, len(runs)) if len(runs) > 1 else 0
            axes.plot(runs, place + spread, "o", color=shade, alpha=0.55, markersize=6)
            axes.plot([np.median(runs)] * 2, [place - 0.36, place + 0.36], color=shade, linewidth=3)
        names = [self.label(method) for method in values]
        fonts, _ = fonts_for("".join(names))
        axes.set_yticks(range(len(values)), names, parse_math=False, family=fonts)
        axes.set_ylim(len(values) - 0.5, -0.5)

    def __repr__(self) -> str:
        return printable(self.table().to_string())

    def _repr_html_(self) -> str:
        return str(self.table().rename(index=as_text).to_html(escape=False))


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

    With a `start`, our methods round that fractional coloring, and every result is measured from
    it. Your own function is not handed the start. "partial" and "optimum" cannot take one, so the
    default then leaves "partial" out.

    Returns:
        A `Comparison`, which shows as a table and has `.plot()`.

    Example:
        >>> import komlos_lib as kl
        >>> result = kl.compare(kl.instances.fano(), ["bdg-hold", "optimum"], seeds=3, workers=1)
        >>> result.discrepancy["optimum"], result.proved
        (array([3.]), True)
    """
    require_system(system)
    if start is not None and methods is _USUAL:
        methods = [method for method in _USUAL if method in _TAKE_A_START]
    methods, named = _by_name(methods)
    if start is not None:
        start = _checked_start(system, start, list(methods.values()))
    seeds = list(seeds) if isinstance(seeds, Iterable) else seeds
    if not methods or not seeds:
        raise ValueError("Give at least one method and one seed.")
    discrepancy, seconds, proved = {}, {}, False
    for name, method in methods.items():
        timed = partial(_timed, system, name, method, time_limit, start)
        runs = np.array([timed(0)] if method == "optimum" else run_many(timed, seeds, workers))
        discrepancy[name], seconds[name] = runs[:, 0], runs[:, 1]
        proved |= bool(runs[0, 2])
    return Comparison(discrepancy, seconds, proved, named)


def _by_name(methods: Any) -> tuple[dict[str, Method], dict[str, Method]]:
    """Every method by its name; and those among them whose name is the reader's."""
    if isinstance(methods, Mapping) and not _is_ours_with_labels(methods):
        pairs = [(str(name), method) for name, method in methods.items()]
    else:
        listed = [methods] if isinstance(methods, str) or callable(methods) else methods
        pairs = [(getattr(method, "__name__", str(method)), method) for method in listed]
    every: dict[str, Method] = {}
    for name, method in pairs:
        if not callable(method):
            _require_method(method)
        if every.setdefault(name, method) != method:
            raise ValueError(f"Two methods are called {name!r}. Name them, in a dictionary.")
    return every, {name: method for name, method in every.items() if name != method}


def _is_ours_with_labels(methods: Mapping[Any, Any]) -> bool:
    """Such as `METHODS` itself, in which only the keys say what to run."""
    runnable = [callable(value) or str(value) in METHODS for value in methods.values()]
    return set(methods) <= set(METHODS) and not any(runnable)


def _checked_start(system: System, start: Any, methods: list[Method]) -> np.ndarray:
    """Before any method runs."""
    for method in methods:
        if isinstance(method, str) and method not in _TAKE_A_START:
            choices = ", ".join(_TAKE_A_START)
            raise ValueError(f"The method {method!r} cannot take a start; choose from {choices}.")
    start = labels.start(system, start)
    if "bdg" in methods or "bdg-hold" in methods:
        labels.warn_of_lost_chances(start)
    return start


def _timed(
    system: System, name: str, method: Method, time_limit: float, start: Any, seed: int
) -> tuple[float, float, bool]:
    lent = _copy_of(system) if callable(method) else system
    began = time.perf_counter()
    if callable(method):
        result, proved = method(lent, seed), False
    elif start is None:
        result, proved = run(system, method, seed, time_limit)
    else:
        result, proved = _TAKE_A_START[method](system, seed, start=start), False
    seconds = time.perf_counter() - began
    change = _coloring(system, result, name, seed) - labels.start(system, start)
    return float(np.abs(system.operator @ change).max(initial=0)), seconds, proved


def _copy_of(system: System) -> System:
    """Whatever a reader's method does to this copy, each run is judged on the true system."""
    lent = copy.deepcopy(system)
    read_only(lent.matrix)
    return lent


def _coloring(system: System, result: Any, name: str, seed: int) -> np.ndarray:
    """Zeros would beat every true coloring, so each entry must be a sign."""
    try:
        if result is None or isinstance(result, Walk):
            raise ValueError(f"It returned {'a Walk; return its .coloring' if result else 'None'}.")
        coloring = labels.point(system, result, "The result")
        if (wrong := np.flatnonzero(np.abs(np.abs(coloring) - 1) > 1e-9)).size:
            raise ValueError(f"Entry {wrong[0]} is {coloring[wrong[0]]:g}, and must be +1 or -1.")
    except ValueError as error:
        raise ValueError(f"{name!r} gave no coloring for the seed {seed}. {error}") from None
    return coloring
