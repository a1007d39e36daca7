"""Put one notebook of the new edition together, from our cells and those that are carried to it."""

from __future__ import annotations

import re
import uuid
from collections import Counter, defaultdict

from .carrying import HEADING, Carried, set_aside
from .editions import is_solution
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
    tags,
)

IMPORTED = "# Added by an update: your code below uses what the lesson no longer imports here."
RENAMED = "Rewrote the old names of our modules and exercises in your code."


class Merge:
    """`cells` is the result, and `remarks` names each cell of the student's that needs a look."""

    def __init__(self, ours: list[Cell], arrivals: list[Carried], handout: bool) -> None:
        self.ours, self.cells, self.remarks = ours, list[Cell](), list[str]()
        self.defined, self.answered = dict[str, str](), set[str]()
        self.section, self.inside = "At the top", dict[int, Cell]()  # the open headings, by level
        at = _by_place(arrivals)
        theirs = [each.cell for here in at.values() for each in here if each.cell not in ours]
        if count := len(list(filter(source, theirs))):
            self.remarks.append(f"Carried {count} {'cell' if count == 1 else 'cells'} of yours.")
        for k in range(-1, len(ours) + 1):
            if k == len(ours) and at[k]:
                self._add({"cell_type": "markdown", "metadata": {}, "source": HEADING})
            elif 0 <= k < len(ours) and not (handout and is_solution(ours[k])):
                self._add_ours(ours[k], at[k], [*at[k - 1], *at[k + 1]])
            for carried in at[k]:
                self._add_theirs(carried)
        _make_ids_unique(self.cells, ours)

    def _add_ours(self, cell: Cell, here: list[Carried], beside: list[Carried]) -> None:
        """Unless a cell of the student's stands for it. A blank would undo their answer."""
        running = [each for each in here if not each.why_aside]
        answered = self.answered.union(*(checks(each.cell) for each in running))
        is_answered = "..." in source(cell) and checks(cell) and set(checks(cell)) <= answered
        merged = [each.cell for each in beside if each.instead and not each.why_aside]
        is_merged = any(f"\n{source(cell)}\n" in f"\n{source(other)}\n" for other in merged)
        if not (is_answered or is_merged or any(each.instead for each in running)):
            self._add(cell)

    def _add_theirs(self, carried: Carried) -> None:
        cell, why = carried.cell, carried.why_aside or self._spoils_the_lesson(carried)
        if why and set_aside(cell, why) is not cell:
            self._remark(cell, f"is set aside. {why}")
            cell = set_aside(cell, why)
        elif not why and carried.running is not cell:
            cell = carried.running
            self.remarks += [] if RENAMED in self.remarks else [RENAMED]
        if carried.instead and not why:
            ours = self.ours[carried.place.cell]
            cell = cell | {"id": ours.get("id"), "metadata": ours["metadata"] | cell["metadata"]}
        if code(cell):
            self._restore_imports(cell, carried.defined)
            local = re.findall(r"def .*|for .*? in|^ *\w+ =", source(cell), re.M)
            used = _names(" ".join(code_lines(cell))) - _names(" ".join(local))
            changed = used & dict(carried.defined.items() - self.defined.items()).keys()
            if changed:
                self._remark(cell, f"may no longer run. It uses {min(changed)}, which has changed.")
            elif carried.origin.home != carried.place.name and used and not checks(cell):
                self._remark(cell, f"may no longer run. It came from {carried.origin.name}.")
            cell = _may_fail(cell)
        self.answered.update(checks(cell))
        self._unfold()
        self._add(cell)

    def _restore_imports(self, cell: Cell, before: dict[str, str]) -> None:
        """Those that the cell had above it, and needs, and would now lack."""
        lacking = _names(" ".join(code_lines(cell))) - self.defined.keys() - defines(cell).keys()
        lines = [before[name] for name in sorted(lacking & before.keys())]
        if lost := [line for line in lines if line.startswith(("import ", "from "))]:
            self._remark(cell, "gets a cell above it, with the imports that it needs.")
            self._add(_may_fail(new_code_cell("\n".join([IMPORTED, *lost]))))

    def _spoils_the_lesson(self, carried: Carried) -> str:
        """Why a cell must not run here, though it did where it stood; or nothing."""
        if carried.instead or checks(carried.cell):
            return ""
        below = map(code_lines, self.ours[carried.place.cell + 1 :])
        clashes = [
            name
            for name, line in defines(carried.running).items()
            if self.defined.get(name) not in (None, line, carried.defined.get(name))
        ]
        for lines in below if clashes else []:
            if used := _names(" ".join(lines)).intersection(clashes):
                return f"This cell of yours would change `{min(used)}`, which the lesson now uses."
        return ""

    def _remark(self, cell: Cell, news: str) -> None:
        opening = source(cell).splitlines()[0][:40]
        self.remarks.append(f'{self.section}, the cell "{opening}" {news}')

    def _add(self, cell: Cell) -> None:
        self.cells.append(cell := cell | {"metadata": dict(cell["metadata"])})
        self.defined |= defines(cell)
        if titles := headings(cell):
            level = min(map(len, re.findall("^#+(?= )", source(cell), re.M)))
            self.inside = {k: above for k, above in self.inside.items() if k < level}
            self.section, self.inside[level] = f'Under "{titles[-1]}"', cell

    def _unfold(self) -> None:
        """Open each collapsed section that the next cell will be in."""
        for heading in self.inside.values():
            heading["metadata"].pop("jp-MarkdownHeadingCollapsed", None)


def _may_fail(cell: Cell) -> Cell:
    """With this tag, Run All goes on with the lesson even if the cell fails."""
    tagged = {"tags": sorted({*tags(cell), "raises-exception"})}
    return cell | {"metadata": cell["metadata"] | tagged}


def _names(text: str) -> set[str]:
    return set(re.findall(r"(?<![\w.])\w+", text))


def _by_place(arrivals: list[Carried]) -> defaultdict[int, list[Carried]]:
    """After an interrupted update, a cell can arrive from two files. It is then taken once."""
    seen, once, at = Counter[object](), {}, defaultdict(list)
    for carried in arrivals:
        cell = set_aside(carried.cell, carried.why_aside) if carried.why_aside else carried.running
        key = carried.place, fingerprint(cell)
        seen[key, carried.origin] += 1
        once[key, seen[key, carried.origin]] = carried
    for carried in once.values():
        at[carried.place.cell].append(carried)
    return at


def _make_ids_unique(cells: list[Cell], ours: list[Cell]) -> None:
    """Jupyter needs that, but editors repeat ids, and old files have none. Ours keep their ids."""
    taken, texts = set(), set(map(source, ours))
    for cell in sorted(cells, key=lambda cell: source(cell) not in texts):
        name = cell.get("id")
        is_valid = isinstance(name, str) and re.fullmatch(r"[\w-]{1,64}", name, re.A)
        if not is_valid or name in taken:
            cell["id"] = str(uuid.uuid4())
        taken.add(cell["id"])
