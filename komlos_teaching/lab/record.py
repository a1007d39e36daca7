"""What was handed out: a hidden file in the student's folder, and our table of the releases.

The file holds nothing of the student's. Without it, more cells count as theirs, and none is lost.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from komlos_lib._writing import write_whole

from .editions import Edition, Mark, name_of, nearest
from .notebook import Notebook, noted

RECORD, EDITIONS = ".komlos.json", Path(__file__).with_name("editions.json")


@dataclass
class Record:
    """The fields that are dictionaries go by a file's name, and list the latest first."""

    stamp: str = ""  # of the newest package that has handed out here
    handout: bool | None = None  # whether solutions are left out; None if never recorded
    names: list[str] = field(default_factory=list)  # the notebooks that the course had then
    editions: dict[str, list[Edition]] = field(default_factory=dict)
    scripts: dict[str, list[str]] = field(default_factory=dict)  # the .py files' digests
    times: dict[str, tuple[int, int]] = field(default_factory=dict)  # our write; their save

    @classmethod
    def load(cls, folder: Path) -> Record:
        """An empty one, if the file is missing or damaged."""
        try:
            saved = json.loads((folder / RECORD).read_bytes())
            return cls(
                str(saved["stamp"]),
                bool(saved["handout"]),
                list(map(str, saved["names"])),
                _from_json(saved["editions"]),
                {name: list(map(str, all_)) for name, all_ in saved["scripts"].items()},
                {name: (int(ours), int(theirs)) for name, (ours, theirs) in saved["times"].items()},
            )
        except (OSError, ValueError, TypeError, KeyError, AttributeError, RecursionError):
            return cls()

    def save(self, folder: Path) -> None:
        """The file is written only if it would change."""
        if self != Record.load(folder):
            editions = {name: list(map(to_json, all_)) for name, all_ in self.editions.items()}
            content = json.dumps(vars(self) | {"editions": editions})
            write_whole(folder / RECORD, content.encode(), overwrite=True)

    def known(self, name: str) -> list[Edition]:
        """Every edition that this notebook may have begun as, the likeliest first."""
        return [*self.editions.get(name, []), *_editions().get(name, [])]

    def began_as(self, name: str, theirs: Notebook, today: Edition) -> Edition:
        """The notebook itself decides, since an open tab can save an old edition over a new one."""
        named = {name_of(edition): edition for edition in [*self.known(name), today]}
        return named.get(noted(theirs, "cells")) or nearest(theirs["cells"], self.known(name))

    def saved_at(self, path: Path) -> int:
        """When the student last saved this notebook, in nanoseconds. Our writing does not count."""
        ours, theirs = self.times.get(path.name, (None, 0))
        modified = path.stat().st_mtime_ns
        return theirs if modified == ours else modified


def put_first(history: dict[str, list[Any]], name: str, latest: Any) -> None:
    """Note that this was handed out last. It may have been before, if a change was taken back."""
    history[name] = [latest, *(earlier for earlier in history.get(name, []) if earlier != latest)]


def to_json(edition: Edition) -> list[Any]:
    """A plain cell is only its fingerprint."""
    return [list(mark) if mark.solution or mark.asked else mark.fingerprint for mark in edition]


def _from_json(table: dict[str, list[Any]]) -> dict[str, list[Edition]]:
    def mark(entry: Any) -> Mark:
        text, solution, asked, heading = Mark(entry) if isinstance(entry, str) else entry
        return Mark(str(text), bool(solution), str(asked), str(heading))

    return {name: [list(map(mark, edition)) for edition in all_] for name, all_ in table.items()}


@cache
def _editions() -> dict[str, list[Edition]]:
    return _from_json(json.loads(EDITIONS.read_bytes()))
