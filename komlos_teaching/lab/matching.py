"""Find the cell of today's course that an old cell is a version of, in whichever notebook.

Ids and shared words are only evidence, so they decide where a cell goes, and never if it is kept.
"""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from functools import cache
from itertools import pairwise, takewhile
from typing import NamedTuple

from .editions import Edition, edition_of, prints
from .notebook import Cell, Notebook, checks, code, defines, fingerprint, source

NEAR, FAR = 0.5, 0.6  # enough evidence, beside the cell's old neighbours and elsewhere
REACH = 15  # of every search, so that the work grows only in proportion to the course


class Place(NamedTuple):
    """A cell of today's course. The index -1 is a notebook's top, and its length is its end."""

    name: str
    cell: int


class Course:
    """Today's cells, and where each fingerprint, id, exercise and pair of words occurs."""

    def __init__(self, notebooks: dict[str, Notebook]) -> None:
        self.editions = {name: edition_of(ours["cells"]) for name, ours in notebooks.items()}
        self.cells = {
            Place(name, k): cell
            for name, ours in notebooks.items()
            for k, cell in enumerate(ours["cells"])
        }
        self.marks = {place: self.editions[place.name][place.cell] for place in self.cells}
        self.exercises = {name: at for at, mark in self.marks.items() for name in mark.exercises}
        self.index: defaultdict[object, list[Place]] = defaultdict(list)
        for place, cell in self.cells.items():
            for term in _terms(cell):
                self.index[term].append(place)

    def has(self, text: str) -> bool:
        """Whether some cell has this fingerprint."""
        return bool(self.index.get(text))

    def resembling(self, cell: Cell) -> list[Place]:
        """The few cells that share the most of its rare terms."""
        rare = sorted(filter(None, map(self.index.get, _terms(cell))), key=len)[:REACH]
        shared = Counter(place for places in rare for place in places[:REACH])
        return [place for place, _ in shared.most_common(5)]

    def opening(self, name: str) -> Place | None:
        """The first code cell of the notebook with this name, if there is one."""
        places = (Place(name, k) for k in range(len(self.editions.get(name, []))))
        return next((place for place in places if code(self.cells[place])), None)

    def took_over(self, name: str, places: list[Place]) -> str:
        """The notebook that has the most of these places. One that kept the name counts triple."""
        votes = Counter(place.name for place in places)
        before = max((other for other in self.editions if other <= name), default=None)
        otherwise = before or min(self.editions)
        return max(votes, key=lambda to: votes[to] * (3 if to == name else 1), default=otherwise)


def find_versions(
    name: str, old: list[Cell], own: dict[int, Edition], handed: Edition, course: Course
) -> dict[int, Place]:
    """From positions in the old notebook to places in the course, where there is one."""
    same, home = _same_text(name, old, own, course)
    before, taken, pairs = prints(handed), set(same.values()), []
    lacking = before - set(map(fingerprint, old))
    # A student's cell is a version of a new text only if they lack an earlier wording.
    lacks_one = not handed or bool(lacking - prints(course.editions[home]))
    # However much a lesson has changed, its first imports of ours stay its first code cell.
    opening = next((k for k, cell in enumerate(old) if "from komlos_" in code(cell)), None)
    first = course.opening(name) or course.opening(home)
    if opening in own and first and first not in taken:
        same[opening] = first
        taken.add(first)
    for position, cell in enumerate(old if own or name not in course.editions else []):
        if position in same or not source(cell) or position in own and fingerprint(cell) in before:
            continue
        near = _near(position, same, taken, home, course)
        asked = checks(cell) + [task for mark in own.get(position, []) for task in mark.exercises]
        setting = filter(None, map(course.exercises.get, asked))
        for place in {*near, *setting, *course.resembling(cell)} - taken:
            text = course.marks[place].fingerprint
            if position in own:
                is_open = text in lacking or text not in before and lacks_one
            else:
                is_open = text == fingerprint(cell) or text not in before
            if not is_open:
                continue
            weight = _evidence(cell, own.get(position, []), place, course, place in near)
            if weight >= (NEAR if place in near else FAR):
                pairs.append((weight + 0.3 * (place in near), position not in own, position, place))
    for _, _, position, place in sorted(pairs, reverse=True):  # the best evidence first
        if position not in same and place not in taken:
            same[position] = place
            taken.add(place)
    return same


def _words(cell: Cell) -> dict[str, None]:
    """Less the comments in code, since a long one would hide what the cell is."""
    return _words_in(source(cell), cell["cell_type"] == "code")


@cache  # each cell is compared with many others
def _words_in(text: str, is_code: bool) -> dict[str, None]:
    plain = re.sub("#.*", "", text) if is_code else text
    return dict.fromkeys(re.findall(r"\w+", plain) or [text])


def _terms(cell: Cell) -> list[object]:
    return [fingerprint(cell), str(cell.get("id")), *pairwise(["", *_words(cell)])]


def _same_text(
    name: str, old: list[Cell], own: dict[int, Edition], course: Course
) -> tuple[dict[int, Place], str]:
    """The places of the cells that neither side has changed, and the notebook that has most."""
    found = {k: course.index[fingerprint(cell)] for k, cell in enumerate(old) if k not in own}
    everywhere = [place for places in found.values() for place in places]
    home, votes = course.took_over(name, everywhere), Counter(at.name for at in everywhere)
    same: dict[Place, int] = {}
    for position, places in found.items():
        # A lone match elsewhere proves little: many notebooks may begin with the same imports.
        free = [at for at in places if at not in same and (at.name == home or votes[at.name] > 1)]
        if free:
            same[max(free, key=lambda at: (at.name == home, votes[at.name]))] = position
    return {position: place for place, position in same.items()}, home


def _near(
    position: int, same: dict[int, Place], taken: set[Place], home: str, course: Course
) -> set[Place]:
    """The free places that adjoin those of the unchanged cells above and below it."""
    near: set[Place] = set()
    for way, edge in ((-1, len(course.editions[home])), (1, -1)):
        neighbours = (same.get(position - way * k) for k in range(1, REACH))
        name, start = next(filter(None, neighbours), Place(home, edge))
        row = (Place(name, start + way * k) for k in range(1, REACH))
        near.update(takewhile(lambda place: place in course.cells and place not in taken, row))
    return near


def _evidence(cell: Cell, missing: Edition, place: Place, course: Course, near: bool) -> float:
    """That `cell` is a version of the one at `place`. To have all the same words counts 1."""
    other, mark = course.cells[place], course.marks[place]
    these, those = _words(cell).keys(), _words(other).keys()
    weight = len(these & those) / math.sqrt(len(these) * len(those))
    if checks(cell):
        return weight + 3 if set(checks(cell)) & set(checks(other)) else 0
    stands_for_it = mark.asked and any(gone.exercises == mark.exercises for gone in missing)
    if stands_for_it and cell["cell_type"] == "code":  # an answer that has lost its check
        weight += NEAR
    if cell.get("id", "none") == other.get("id"):  # editors and cleaners repeat ids
        weight += NEAR if near else NEAR / 2
    if defines(cell) and defines(cell).keys() == defines(other).keys():
        weight += NEAR / 2
    if missing and source(other) in source(cell):  # such as a problem with a proof under it
        weight += NEAR
    return weight
