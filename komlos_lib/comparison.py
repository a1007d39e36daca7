"""Run several algorithms on one system, over many seeds."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ._support.checks import Seed
from ._support.display import printable
from .baselines import beck_fiala, gram_schmidt_walk, optimum, partial_coloring, random_signs
from .runs import run_many
from .systems import System, require_system
from .walk import color

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .style import Picture

METHODS = {
    "random": "random signs",
    "beck-fiala": "Beck–Fiala rounding",
    "partial": "partial coloring",
    "bdg": "the paper's walk",
    "bdg-hold": "the walk with hold",
    "gsw": "Gram–Schmidt walk",
    "optimum": "integer program",
}
_RANDOMISED: dict[str, Callable[[System, Seed], np.ndarray]] = {
    "random": random_signs,
    "beck-fiala": beck_fiala,
    "partial": partial_coloring,
    "bdg": lambda system, seed: color(system, seed=seed, trace=False).coloring,
    "bdg-hold": lambda system, seed: color(system, seed=seed, trace=False, hold=0.3).coloring,
    "gsw": gram_schmidt_walk,
}


def _require_method(method: str) -> None:
    if method not in METHODS:
        raise ValueError(f"Unknown method {method!r}; choose from {', '.join(METHODS)}.")


def run(
    system: System, method: str, seed: Seed = None, time_limit: float = 30
) -> tuple[np.ndarray, bool]:
    """A coloring by the named method, and whether it is proved optimal."""
    _require_method(method)
    if method == "optimum":
        best = optimum(system, time_limit)
        return best.coloring, best.proved
    return _RANDOMISED[method](system, seed), False


@dataclass(frozen=True, repr=False, eq=False)
class Comparison:
    """For each method, the discrepancy and the seconds of each run.

    The integer program runs once; `proved` says whether it finished.
    """

    discrepancy: dict[str, np.ndarray]
    seconds: dict[str, np.ndarray]
    proved: bool

    def label(self, method: str) -> str:
        """The method's name in tables and plots."""
        verdict = "optimal" if self.proved else "unproved"
        return METHODS[method] + (f" ({verdict})" if method == "optimum" else "")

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
        from .style import picture  # matplotlib is loaded only on request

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
        from .style import METHOD_COLORS, RIVAL

        for place, (method, runs) in enumerate(values.items()):
            shade = METHOD_COLORS.get(method, RIVAL)
            spread = np.linspace(-0.22, 0.22, len(runs)) if len(runs) > 1 else 0
            axes.plot(runs, place + spread, "o", color=shade, alpha=0.55, markersize=6)
            axes.plot([np.median(runs)] * 2, [place - 0.36, place + 0.36], color=shade, linewidth=3)
        axes.set_yticks(range(len(values)), [self.label(method) for method in values])
        axes.set_ylim(len(values) - 0.5, -0.5)

    def __repr__(self) -> str:
        return printable(self.table().to_string())

    def _repr_html_(self) -> str:
        return str(self.table().to_html())


def compare(
    system: System,
    methods: Iterable[str] = ("random", "beck-fiala", "partial", "bdg", "gsw"),
    seeds: int | Iterable[int] = 10,
    time_limit: float = 5,
    workers: int = -1,
) -> Comparison:
    """Run each of `methods` over the seeds. Beyond the default five are "bdg-hold" and "optimum".

    Returns:
        A `Comparison`, which shows as a table and has `.plot()`.

    Example:
        >>> import komlos_lib as kl
        >>> result = kl.compare(kl.instances.fano(), ["bdg-hold", "optimum"], seeds=3, workers=1)
        >>> result.discrepancy["optimum"], result.proved
        (array([3.]), True)
    """
    require_system(system)
    methods = [methods] if isinstance(methods, str) else list(methods)
    seeds = list(seeds) if isinstance(seeds, Iterable) else seeds
    for method in methods:
        _require_method(method)
    if not methods or not seeds:
        raise ValueError("Give at least one method and one seed.")
    discrepancy, seconds, proved = {}, {}, False
    for method in methods:
        timed = partial(_timed, system, method, time_limit)
        runs = np.array([timed(0)] if method == "optimum" else run_many(timed, seeds, workers))
        discrepancy[method], seconds[method] = runs[:, 0], runs[:, 1]
        proved |= bool(runs[0, 2])
    return Comparison(discrepancy, seconds, proved)


def _timed(system: System, method: str, time_limit: float, seed: int) -> tuple[float, float, bool]:
    start = time.perf_counter()
    coloring, proved = run(system, method, seed, time_limit)
    return system.discrepancy(coloring), time.perf_counter() - start, proved
