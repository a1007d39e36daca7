"""Repeat an experiment over many seeds."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

import numpy as np

from ._checks import whole
from ._running import IN_BROWSER, one_thread, progress_bar, quiet

Result = TypeVar("Result")


def run_many(
    experiment: Callable[[int], Result],
    seeds: int | Iterable[int],
    workers: int = -1,
    progress: bool | None = None,
) -> list[Result]:
    """Return `[experiment(seed) for seed in seeds]`, computed in parallel.

    Each run depends on its own seed alone, so the number of workers changes only the wait.

    Args:
        experiment: a function of one integer seed; a lambda will do.
        seeds: the seeds, or a count for 0, 1, 2, ...
        workers: how many processes; -1 for one per core.
        progress: whether to show a bar; by default, on long runs that someone is watching.

    Example:
        >>> run_many(lambda seed: seed**2, 4, workers=1)
        [0, 1, 4, 9]
    """
    if not isinstance(seeds, Iterable):
        seeds = range(whole(seeds, "seeds", 0, 10_000_000))
    seeds = [whole(seed, "seed") for seed in seeds]
    if not (isinstance(workers, int | np.integer) and workers == -1):
        whole(workers, "workers (or -1 for one per core)", 1)
    results = []
    with progress_bar(len(seeds), "runs", progress) as advance:
        for result in _each(experiment, seeds, workers):
            results.append(result)
            advance(1)
    return results


def _each(experiment: Callable[[int], Result], seeds: list[int], workers: int) -> Iterator[Result]:
    if IN_BROWSER:
        return (_run(experiment, seed) for seed in seeds)
    from joblib import Parallel, delayed

    jobs = (delayed(_run)(experiment, seed) for seed in seeds)
    return Parallel(n_jobs=workers, return_as="generator")(jobs)


def _run(experiment: Callable[[int], Result], seed: int) -> Result:
    with one_thread(), quiet():
        return experiment(seed)
