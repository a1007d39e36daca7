"""Decide where each cell of the student's goes, and whether it may stay as it is.

| Their cell is                            | It goes                                       |
|------------------------------------------|-----------------------------------------------|
| an answer                                | in the place of its exercise's cell           |
| a version of a cell that we left alone   | in the place of ours                          |
| a version of a cell that we changed too  | after ours, and is set aside                  |
| any other                                | after the cell that it followed               |
| the same, but that cell is gone          | to the end of the notebook, and is set aside  |

Later cells rely on the first code cell. If that is set aside, what they added to it still runs.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from typing import NamedTuple

from .editions import Edition, own_cells, prints
from .matching import Course, Place, find_versions
from .notebook import (
    Cell,
    checks,
    code,
    code_lines,
    defines,
    fingerprint,
    headings,
    new_code_cell,
    source,
    verdicts,
    with_new_names,
)

ASIDE = "<blockquote>\n\n**Set aside by an update.** "
HEADING = "## Your work from an earlier edition"
CHANGED = "This is your version of a cell that we have changed since."
REPLACED = "This cell of yours stood in the place of one that we have rewritten or dropped."
GONE = "This cell of yours stood in `{}`, {}, with a cell that is gone."
ADDED = "# Kept by an update: what you had added to the first cell."
NEW_BLANK = "We have changed the exercise's cell to this. Compare your answer with it."


class Carried(NamedTuple):
    """A cell of the student's on its way to the new edition."""

    cell: Cell
    origin: OldNotebook
    place: Place  # it goes after our cell there, or instead of it
    instead: bool = False
    why_aside: str = ""
    defined: dict[str, str] = {}  # above it, where it stood

    @property
    def running(self) -> Cell:
        """The cell as it is if it may run. One that is set aside stays as they typed it."""
        return with_new_names(self.cell, self.origin.code)


def set_aside(cell: Cell, why: str) -> Cell:
    """As Markdown, under a line that says whose it is. Code is shown, and does not run."""
    if not why or (text := source(cell)).startswith(ASIDE):
        return cell
    if cell["cell_type"] != "markdown":
        fence = "```" + max(re.findall("`+", text), key=len, default="")
        text = f"{fence}python\n{text}\n{fence}"
    kept = {key: cell[key] for key in ("id", "attachments") if key in cell}
    text = f"{ASIDE}{why}\n\n{text}\n\n</blockquote>"
    return kept | {"cell_type": "markdown", "metadata": {}, "source": text}


def additions(theirs: Cell, ours: Cell) -> str:
    """The statements of their first cell that neither are ours, nor undo one of ours."""
    lines = code(theirs).split("\n")
    try:
        tree = ast.parse(re.sub(r"^( *)[%!].*", r"\1pass", code(theirs), flags=re.M))  # no magics
    except (SyntaxError, ValueError):
        return ""
    figures = {name for name, line in defines(theirs).items() if "from komlos_teaching" in line}
    kept: dict[int, str] = {}
    for node in tree.body:
        first = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])])
        statement = new_code_cell(text := ast.unparse(node))
        is_ours = re.match(r"(from|import) komlos_[^*]*$", text) or text in code(ours).split("\n")
        is_a_figure = isinstance(node, ast.Expr) and re.split(r"\W", text)[0] in figures
        clashes = not isinstance(node, ast.Import) and defines(statement).keys() & defines(ours)
        if not (is_ours or is_a_figure or clashes):
            kept |= {k: lines[k] for k in range(first - 1, node.end_lineno or first)}
    return "\n".join(kept.values())


class OldNotebook:
    """One of the student's notebooks, beside today's course. A position counts its cells."""

    def __init__(self, name: str, cells: list[Cell], handed: Edition, course: Course) -> None:
        self.name, self.cells, self.course, self.before = name, cells, course, prints(handed)
        self.code = "\n".join(map(code, cells))
        self.own = own_cells(cells, handed, course.editions.get(name, []))
        # What was set aside resembles our cell, but must never be taken for it again.
        plain = [c | {"source": ""} if source(c).startswith(ASIDE) else c for c in cells]
        self.versions = find_versions(name, plain, self.own, handed, course)
        self.home = course.took_over(name, list(self.versions.values()))
        self.asked = {mark.asked for mark in handed if mark.asked}
        self.retired = {task for mark in handed for task in mark.exercises} - set(course.exercises)
        changed = [course.cells[self.versions[k]] for k in self.own if self._is_changed(k)]
        ours = [cell for k, cell in enumerate(cells) if k not in self.own]
        gone = [cell for cell in ours if not course.has(fingerprint(cell))]
        self.outdated = list(filter(None, map(code_lines, changed + gone)))

    def carried(self) -> Iterator[Carried]:
        """The student's cells, in their order."""
        place: Place | None = Place(self.home, -1)
        end = Place(self.home, len(self.course.editions[self.home]))
        section, defined = "at the top", dict[str, str]()
        for position, cell in enumerate(self.cells):
            place, why = self._place(position, place), ""
            if source(cell) == HEADING:  # `merge` writes it anew
                place = end
            elif position not in self.own:
                section = [section, *(f'under "{title}"' for title in headings(cell))][-1]
                if place and verdicts(cell) and not self._is_changed(position):
                    yield Carried(cell, self, place, True, "", defined)  # it judges another cell
            elif place:
                why = self._why_aside(position)
                yield Carried(cell, self, place, position in self.versions, why, defined)
                if self._is_changed(position) and self.course.marks[place].asked in self.asked:
                    yield Carried(self.course.cells[place], self, place, why_aside=NEW_BLANK)
            elif source(cell):
                yield Carried(cell, self, end, why_aside=(why := GONE.format(self.name, section)))
            defined = defined | defines(today := with_new_names(cell, self.code))
            if why and " komlos_teaching" in code(today) and self._is_first_code(position):
                yield from self._added(today, place.name if place else self.home, defined)

    def _is_first_code(self, position: int) -> bool:
        """Whether all the code above it, if there is any, is wholly the student's."""
        above = [k for k in range(position) if code(self.cells[k])]
        return all(k in self.own and k not in self.versions for k in above)

    def _added(self, first: Cell, name: str, defined: dict[str, str]) -> Iterator[Carried]:
        """A cell with what they added to the first one. It follows the first of the new edition."""
        place = self.course.opening(name)
        if place and (added := additions(first, self.course.cells[place])):
            yield Carried(new_code_cell(f"{ADDED}\n{added}"), self, place, defined=defined)

    def _place(self, position: int, above: Place | None) -> Place | None:
        """None, if the cell is gone, or what it belongs to."""
        if position in self.versions or position not in self.own:
            return self.versions.get(position)
        if exercise := self._answered(position):  # a second attempt stays in the same notebook
            return above if above and above.name == exercise.name else exercise
        if self.retired.intersection(checks(self.cells[position])):
            return None
        # Their code above an answer belongs to it, as the first half of a split does to the second.
        below = position
        while below in self.own and below not in self.versions and code_lines(self.cells[below]):
            below += 1
        if below in self.own and below in self.versions:
            ours = self.course.cells[self.versions[below]]
            is_a_half = code_lines(self.cells[position]) & code_lines(ours)
            if is_a_half or below > position and self._answered(below):
                return self.versions[below]
        return above

    def _answered(self, position: int) -> Place | None:
        """The place of the exercise that this cell of the student's answers."""
        place, cell = self.versions.get(position), self.cells[position]
        if place and self.course.marks[place].asked and code_lines(cell):
            return place
        asked = [] if fingerprint(cell) in self.before else checks(cell)  # a copy of a blank
        return next(filter(None, map(self.course.exercises.get, asked)), None)

    def _why_aside(self, position: int) -> str:
        """No outdated copy of our code may run: not a version, nor a part, nor a duplicate."""
        cell, missing = self.cells[position], self.own[position]
        if self._answered(position) or not source(cell):
            return ""
        lines = set() if position in self.versions else code_lines(cell)
        is_copy = any(old <= lines or 2 * len(old & lines) > len(lines) for old in self.outdated)
        if self._is_changed(position) or is_copy:
            return CHANGED
        gone = [mark for mark in missing if not self.course.has(mark.fingerprint)]
        if len(gone) > sum(self._is_changed(k) for k in self.own if self.own[k] is missing):
            return REPLACED
        return ""

    def _is_changed(self, position: int) -> bool:
        """Whether it is a version of a cell whose text is new."""
        place = self.versions.get(position)
        return place is not None and self.course.marks[place].fingerprint not in self.before
