"""Whose cell is it? Ours if we handed out exactly that text there, and otherwise the student's.

An edition lists the fingerprints of one notebook's cells, as we handed them out.
"""

from __future__ import annotations

from collections import Counter
from difflib import SequenceMatcher
from typing import NamedTuple

from .notebook import Cell, asked, by_name, digest, fingerprint, headings, source, tags


class Mark(NamedTuple):
    """What we remember of a cell. Only an exercise's cell has the last two fields."""

    fingerprint: str
    solution: bool = False
    asked: str = ""  # the exercises that it checks, one a line, as it spells them
    heading: str = ""  # the nearest one above it

    @property
    def exercises(self) -> list[str]:
        """By today's names."""
        return by_name(self.asked.splitlines())


Edition = list[Mark]


def is_solution(cell: Cell) -> bool:
    """Of a cell that we hand out. The fold is enough, as a lecturer's cleaner may remove tags."""
    return "solution" in tags(cell) or source(cell).startswith("<details>\n<summary>Solution<")


def edition_of(cells: list[Cell]) -> Edition:
    """Of cells that we hand out. An exercise calls `check`, and has dots or the tag."""
    marks, heading = [], ""
    for cell in cells:
        heading = [heading, *headings(cell)][-1]
        if asked(cell) and ("..." in source(cell) or "exercise" in tags(cell)):
            marks.append(Mark(fingerprint(cell), False, "\n".join(asked(cell)), heading))
        else:
            marks.append(Mark(fingerprint(cell), is_solution(cell)))
    return marks


def name_of(edition: Edition) -> str:
    """Each copy has this in its metadata, unless a cleaner has removed it."""
    return digest(" ".join(mark.fingerprint for mark in edition).encode())


def without_solutions(edition: Edition) -> Edition:
    """As a handout has it."""
    return [mark for mark in edition if not mark.solution]


def prints(edition: Edition) -> set[str]:
    """Its fingerprints."""
    return {mark.fingerprint for mark in edition}


def nearest(cells: list[Cell], editions: list[Edition]) -> Edition:
    """The first of the editions that have the most of these cells."""
    present = set(map(fingerprint, cells))
    return max(editions, key=lambda edition: len(prints(edition) & present), default=[])


def own_cells(cells: list[Cell], handed: Edition, today: Edition) -> dict[int, Edition]:
    """The student's cells, by position, each with those of ours that it may stand for.

    Those are the ones that are missing from the same stretch of the notebook. We hand out a cell
    once, so a second copy of it is the student's.
    """
    theirs = list(map(fingerprint, cells))
    ours = [mark.fingerprint for mark in handed]
    stretches = SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes()
    spare = Counter(ours) | Counter(mark.fingerprint for mark in today)
    for kind, _, _, start, end in stretches:
        if kind == "equal":
            spare.subtract(theirs[start:end])
    own = {}
    for kind, first, last, start, end in stretches:
        if kind == "equal":
            continue
        missing = [mark for mark in handed[first:last] if mark.fingerprint not in theirs]
        for position in range(start, end):
            if spare[theirs[position]] > 0:  # ours, but moved
                spare[theirs[position]] -= 1
            else:
                own[position] = missing
    return own
