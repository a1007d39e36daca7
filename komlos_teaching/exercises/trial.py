"""Call a reader's function, so that nothing it does can spoil the check."""

from __future__ import annotations

import copy
import dis
import io
import math
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import lru_cache
from types import CodeType
from typing import Any, NamedTuple

# A call is stopped once it has passed both. A slow import alone runs few of the reader's lines.
SECONDS, LINES = 0.7, 2_000
# It then gets a second chance, if either of these takes longer than that on this machine.
TIMES_THE_REFERENCE, PLAIN_LINES = 10, 2_000_000
STOPPED = "It was stopped, since it ran for too long. Does each of its loops end?"


class Trial(NamedTuple):
    """What one call gave. `fault` says why there is no result, if there is none."""

    result: Any
    fault: str
    printed: str


def attempt(
    function: Callable[..., Any], case: tuple[Any, ...], reference: Callable[..., Any] | None = None
) -> Trial:
    """Call it on a copy of the input, and keep what it prints. `reference` is a right answer."""
    trial = _attempt(function, case, SECONDS)
    if trial.fault != STOPPED:
        return trial
    for_the_task = TIMES_THE_REFERENCE * _seconds(reference, case) if reference else 0
    for_the_machine = 100 * _seconds(_plain_lines, (PLAIN_LINES // 100,))
    patience = max(for_the_task, for_the_machine)
    return _attempt(function, case, patience) if patience > SECONDS else trial


def _seconds(function: Callable[..., Any], case: tuple[Any, ...]) -> float:
    """While it is watched, which slows it as much as it slows the reader's function."""
    began = time.monotonic()
    _attempt(function, case, math.inf)
    return time.monotonic() - began


def _plain_lines(count: int) -> None:
    for _ in range(count // 2):
        pass


def _attempt(function: Callable[..., Any], case: tuple[Any, ...], seconds: float) -> Trial:
    result, fault, printed, watch = None, "", io.StringIO(), _Watch(seconds)
    arguments = copy.deepcopy(case)
    try:
        with redirect_stdout(printed), warnings.catch_warnings(action="ignore"):
            result = watch.call(function, arguments)
        if result is None:
            fault = "It returned nothing. To print a value is not to return it: use `return`."
    except (Exception, SystemExit, _Endless) as error:
        fault = f"It raised {type(error).__name__}: {error}"
    if watch.stopped:  # even if the function caught that, and returned something
        result, fault = None, STOPPED
    return Trial(result, fault, printed.getvalue().strip())


class _Watch:
    """Stops an endless loop by tracing. The browser edition has no Ctrl-C, threads or signals."""

    def __init__(self, seconds: float) -> None:
        self.deadline, self.lines = time.monotonic() + seconds, 0
        self.stopped = False
        self.caller: Any = None  # the frame that made the call, while that is going on

    def call(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        if sys.gettrace():  # a debugger is at work, and may pause for as long as it likes
            return function(*arguments)
        self.caller = sys._getframe()
        self.caller.f_trace_opcodes = True  # Python 3.12 traces no instruction unless told early
        sys.settrace(self._on_call)
        try:
            return function(*arguments)
        finally:
            self.caller = None
            sys.settrace(None)

    def _on_call(self, frame: Any, *_: Any) -> Any:
        if _is_library(frame) and frame.f_code is not _plain_lines.__code__:
            return None
        frame.f_trace = self._on_line
        frame.f_trace_opcodes = _jumps_to_itself(frame.f_code)
        return self._on_line

    def _on_line(self, *_: Any) -> Any:
        self.lines += 1
        if self.lines > LINES and time.monotonic() > self.deadline:
            self.stopped = True
            raise _Endless(self)
        return self._on_line

    def resume(self) -> None:
        """Python ends all tracing when a tracer raises. So trace the frames that go on, again."""
        frame: Any = sys._getframe()
        while self.caller and frame and frame is not self.caller:
            self._on_call(frame)
            frame = frame.f_back
        if self.caller:
            sys.settrace(self._on_call)


class _Endless(BaseException):
    """No Exception, so that the reader's `except Exception` lets it through.

    A bare `except` does catch it. It is then deleted, and is raised anew just after that block.
    """

    def __del__(self) -> None:
        self.args[0].resume()


def _is_library(frame: Any) -> bool:
    """All other code is the reader's, even behind a decorator such as `cache`."""
    module, file = (str(frame.f_globals.get(name)) for name in ("__name__", "__file__"))
    installed = "site-packages" in file or "dist-packages" in file
    return installed or module == __name__ or module.partition(".")[0] in sys.stdlib_module_names


@lru_cache(maxsize=256)
def _jumps_to_itself(code: CodeType) -> bool:
    """`while True: pass` never starts a new line, so there each instruction is traced."""
    return any("JUMP" in op.opname and op.argval == op.offset for op in dis.get_instructions(code))
