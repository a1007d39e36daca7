"""Advice is written with the command's flags. In Python it must name keywords instead."""

from __future__ import annotations

import csv
import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_FLAGS = ContextVar("flags", default=False)
_QUOTED = r"""(?<!\w)(?:'[^']*'|"[^"]*")"""  # the user's own text, which stays as it is
_FLAG = re.compile(
    r"--(?:(?:skip|header|best-of) [\d,-]*\d|decimal [.,]|(?:format|encoding) \w+|force"
    r"""|(?:kinds|missing|sheet) (?:'[^']*'|"[^"]*"|[^\s'"])+)( (?=--))?"""
)


@contextmanager
def with_flags() -> Iterator[None]:
    """For the command, and for the widget, whose boxes take flags."""
    token = _FLAGS.set(True)
    try:
        yield
    finally:
        _FLAGS.reset(token)


def worded(text: str) -> str:
    """The text for whoever will read it: in Python, '--skip 3' becomes 'skip=3'."""
    return text if _FLAGS.get() else re.sub(f"{_QUOTED}|{_FLAG.pattern}", _keyword, text)


def _keyword(found: re.Match[str]) -> str:
    if not found[0].startswith("--"):
        return found[0]
    name, *typed = shlex.split(found[0][2:])
    if name == "force":
        return "overwrite=True"
    value: Any = typed[0]
    if name in ("kinds", "missing"):
        items = next(csv.reader([value]))
        value = items if name == "missing" else dict(item.rpartition("=")[::2] for item in items)
    elif name != "sheet" and value.isdecimal():
        value = int(value)
    return f"{name.replace('-', '_')}={value!r}{', ' if found[1] else ''}"
