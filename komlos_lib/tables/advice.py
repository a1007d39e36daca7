"""What the reader tells the user: notes, doubts, and options that can be pasted."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from .._keywords import worded

LISTED = 8  # line numbers that a sentence shows
MERGES = 20  # merged values that a note shows
TWO_BACKSLASHES = r"\\"  # in double quotes, the widget and the keywords would read them as one


class Doubt(NamedTuple):
    """Something that may have been misread, and the option that settles it, if one does."""

    text: str
    option: str = ""

    def __str__(self) -> str:
        return f"{self.text} {worded(self.option)}".strip()


@dataclass
class Report:
    """Gathers what becomes the system's `notes` and `doubts`."""

    notes: list[tuple[str, str]] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def note(self, subject: str, remark: str) -> None:
        """An empty remark is dropped."""
        if remark:
            self.notes.append((subject, remark))


def option(name: str, *items: str) -> str:
    """'--name a,b', quoted for a shell. Windows' own knows only double quotes, so they go first."""
    cells = [
        '"' + item.replace('"', '""') + '"' if re.search('[,"]', item) else item for item in items
    ]
    value = ",".join(cells)
    return f"--{name} {shlex.quote(value) if TWO_BACKSLASHES in value else for_shell(value)}"


def for_shell(value: str) -> str:
    """As one word on a command line."""
    special = '"' if os.name == "nt" else r'["$`\\!]'  # cmd.exe knows only double quotes
    if shlex.quote(value) == value or re.search(special, value):
        return shlex.quote(value)
    if value.endswith("\\"):  # which would escape the closing quote
        value += "\\"
    return f'"{value}"'


def skip_option(lines: Iterable[int]) -> str:
    """'--skip 2,3,7-12'."""
    items: list[str] = []
    for _, pairs in groupby(enumerate(sorted(set(lines))), lambda pair: pair[1] - pair[0]):
        run = [str(line) for _, line in pairs]
        items += [f"{run[0]}-{run[-1]}"] if len(run) > 3 else run
    return option("skip", *items)


def lines_note(numbers: list[int]) -> str:
    """'lines 3, 7, 9', cut short if there are many; nothing if there are none."""
    more = f" and {len(numbers) - LISTED} more" if len(numbers) > LISTED else ""
    word = "lines" if len(numbers) > 1 else "line"
    return f"{word} {', '.join(map(str, numbers[:LISTED]))}{more}" if numbers else ""


def merges(groups: Iterable[list[str]]) -> list[str]:
    """The spellings that were taken for one value, cut short if there are many."""
    same = [" = ".join(map(repr, texts)) for texts in groups if len(texts) > 1]
    return same if len(same) <= MERGES else [*same[:MERGES], f"and {len(same) - MERGES} more"]
