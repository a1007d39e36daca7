"""Call a reader's function, so that nothing it does can spoil the check."""

from __future__ import annotations

import copy
import io
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any, NamedTuple

# A call is stopped once it has passed both. A slow import alone runs few of the reader's lines.
SECONDS, LINES = 0.7, 2_000


class Trial(NamedTuple):
    """What one call gave. `fault` says why there is no result, if there is none."""

    result: Any
    fault: str
    printed: str


class _Endless(BaseException):
    """No Exception, so that the reader's own `except` lets it through."""


def attempt(function: Callable[..., Any], case: tuple[Any, ...]) -> Trial:
    """Call it on a copy of the input, and keep what it prints."""
    result, fault, printed = None, "", io.StringIO()
    try:
        with redirect_stdout(printed), warnings.catch_warnings(action="ignore"), _watched(function):
            result = function(*copy.deepcopy(case))
        if result is None:
            fault = "It returned nothing. To print a value is not to return it: use `return`."
    except _Endless:
        fault = "It was stopped, since it ran for too long. Does each of its loops end?"
    except (Exception, SystemExit) as error:
        fault = f"It raised {type(error).__name__}: {error}"
    return Trial(result, fault, printed.getvalue().strip())


@contextmanager
def _watched(function: Callable[..., Any]) -> Iterator[None]:
    """Stop an endless loop. The browser edition has no Ctrl-C, and no threads or signals."""
    deadline, lines = time.monotonic() + SECONDS, 0

    def on_line(frame: Any, event: str, _: Any) -> Any:
        nonlocal lines
        if frame.f_globals is not getattr(function, "__globals__", None):
            return None  # a library's code
        lines += 1
        if lines > LINES and time.monotonic() > deadline:
            raise _Endless
        return on_line

    if sys.gettrace():  # a debugger is at work, and may pause for as long as it likes
        yield
        return
    sys.settrace(on_line)
    try:
        yield
    finally:
        sys.settrace(None)
