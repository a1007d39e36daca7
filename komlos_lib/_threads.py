"""Keep BLAS on one thread: the matrices here are small, and threads only get in their way."""

from __future__ import annotations

import sys
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

import scipy.linalg  # noqa: F401  (loads SciPy's own BLAS, so that the controller finds it)

IN_BROWSER = sys.platform == "emscripten"  # Pyodide, which has one thread and one process


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def one_thread() -> AbstractContextManager[Any]:
    """Also makes a seeded run independent of how many threads the caller allows."""
    return nullcontext() if IN_BROWSER else _controller().limit(limits=1, user_api="blas")
