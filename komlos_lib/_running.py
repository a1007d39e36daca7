"""What surrounds a long computation: one thread for BLAS, and a bar if someone is watching."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from functools import cache
from typing import Any

import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, so that the controller finds it)

IN_BROWSER = sys.platform == "emscripten"  # Pyodide, which has one thread and one process
_QUIET = ContextVar("quiet", default=False)


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController  # which the browser edition lacks

    return ThreadpoolController()


def one_thread() -> AbstractContextManager[Any]:
    """Our matrices are small, so threads only get in the way. They could also change a run."""
    return nullcontext() if IN_BROWSER else _controller().limit(limits=1, user_api="blas")


@contextmanager
def progress_bar(total: int, unit: str, show: bool | None) -> Iterator[Callable[[int], object]]:
    """Gives a function that advances the bar. With `show=None`, the surroundings decide."""
    if not (_is_watched() if show is None else show):
        yield lambda count: None
        return
    from tqdm import auto, notebook

    tqdm = notebook.tqdm if IN_BROWSER else auto.tqdm
    with tqdm(total=total, unit=f" {unit}", delay=not show, leave=False, miniters=0) as bar:
        yield bar.update


@contextmanager
def quiet() -> Iterator[None]:
    """No automatic bars in here: an outer bar already covers this work."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


def _is_watched() -> bool:
    """In a terminal, or in a cell that a person runs. Batch runners refuse keyboard input."""
    shell = sys.modules["IPython"].get_ipython() if sys.modules.get("IPython") else None
    if shell is not None and hasattr(shell, "kernel"):
        watched = IN_BROWSER or shell.get_parent().get("content", {}).get("allow_stdin")
    else:
        watched = sys.stderr is not None and sys.stderr.isatty()
    return bool(watched) and not _QUIET.get()
