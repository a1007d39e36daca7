"""The readers' limits, and their options as they are typed and as messages advise them."""

import csv
import re
import shlex
from collections.abc import Iterable
from typing import Any

from .cells import tidy

LIMITS = {"bytes": 50_000_000, "unpacked bytes": 100_000_000, "cells": 10_000_000}
LIMITS |= {"rows": 100_000, "columns": 2_000, "elements": 100_000, "sets": 1_000_000}


def within_limit(count: int, what: str) -> None:
    """Refuse a count above its limit."""
    if count > LIMITS[what]:
        raise ValueError(f"Too many {what}: the limit is {LIMITS[what]:,}.")


def listed(value: Any) -> list[str]:
    """The items of a list, or of text such as 'a, "b, c"'."""
    if isinstance(value, str):
        value = next(csv.reader([tidy(value)], skipinitialspace=True), [])
    items = value if isinstance(value, Iterable) else [value]
    return [tidy(item) for item in items if item is not None and tidy(item)]


def line_numbers(skip: Any) -> set[int]:
    """The lines of a list, or of text such as '2-3, 9'."""
    lines: set[int] = set()
    for item in listed(skip):
        span = re.fullmatch(r"(\d{1,6})(?: ?- ?(\d{1,6}))?", item)
        if not span or int(span[1]) > int(span[2] or span[1]):
            raise ValueError(f"--skip takes the numbers of lines, as in 2-3,9; got {item!r}.")
        lines.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return lines


def flag(name: str, *items: Any) -> str:
    """'--name a,b', ready to paste. Double quotes are preferred, as Windows knows no others."""
    value = ",".join(f'"{item}"' if "," in str(item) else str(item) for item in items)
    if re.search(r'["$`\\!]', value) or shlex.quote(value) == value:
        return f"--{name} {shlex.quote(value)}"
    return f'--{name} "{value}"'


def skip_advice(skipped: set[int], lines: Iterable[int]) -> str:
    """A --skip that leaves these lines out too, unless it would be too long to read."""
    if len(every := sorted({*skipped, *lines})) > 30:
        return "Remove such lines, or name them with --skip"
    return f"To leave such lines out, use {flag('skip', *every)}"
