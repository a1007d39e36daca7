"""A progress bar that appears only when a run is long and someone is watching."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module

from ._threads import IN_BROWSER

_QUIET = ContextVar("quiet", default=False)


@contextmanager
def progress_bar(total: int, unit: str, show: bool | None) -> Iterator[Callable[[int], object]]:
    """Yield a function that advances the bar. `show=None` decides from the surroundings."""
    if not (_watched() if show is None else show):
        yield lambda count: None
        return
    tqdm = import_module("tqdm.notebook" if IN_BROWSER else "tqdm.auto").tqdm
    delay = 0 if show else 1
    with tqdm(total=total, unit=f" {unit}", delay=delay, leave=False, miniters=0) as bar:
        yield bar.update


@contextmanager
def quiet() -> Iterator[None]:
    """No automatic bars in here: an outer bar already covers this work."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


def _watched() -> bool:
    """A terminal, or a notebook cell run by a person: batch runners refuse keyboard input."""
    if _QUIET.get():
        return False
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is not None and hasattr(shell, "kernel"):
        return IN_BROWSER or bool(shell.get_parent().get("content", {}).get("allow_stdin"))
    return sys.stderr is not None and sys.stderr.isatty()
