"""Where a student stands, as their saved notebooks tell it. No verdict is recorded elsewhere."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from komlos_lib._display import one_line

from .course import COURSE, FURTHER, Lesson, shipped, visible
from .editions import Edition, Mark, edition_of, nearest, own_cells
from .notebook import Cell, Notebook, checks, fingerprint, read, source, tags, verdicts
from .record import Record

STATES = DONE, TRIED, NOT_BEGUN = "done", "tried", "not begun"
DAMAGED, MISSING = "cannot be read", "not in this folder"


class Task(NamedTuple):
    """An exercise, as the student's own edition numbers it."""

    name: str
    number: str
    heading: str
    state: str
    optional: bool


class Standing(NamedTuple):
    """One notebook's exercises, and the same in a few words."""

    tasks: list[Task]
    summary: str


Standings = dict[Lesson, Standing]
Judged = set[tuple[str, bool]]  # exercises, each with whether a verdict on it was "Correct"


def lessons(names: list[str]) -> list[Lesson]:
    """These notebooks in reading order. A lecturer's own follow ours."""
    ours = [lesson for lesson in COURSE + FURTHER if lesson.file in names]
    theirs = sorted(set(names) - {lesson.file for lesson in ours})
    return ours + [Lesson(name, name.removesuffix(".ipynb"), "", 0) for name in theirs]


def standings(folder: Path, unsaved: Iterable[tuple[str, bool]] = ()) -> Standings:
    """For each notebook that was handed out, in reading order. A verdict counts in any of them."""
    record, today = Record.load(folder), shipped()
    saved = {lesson: read(folder / lesson.file) for lesson in lessons(record.names or list(today))}
    if not any(os.path.lexists(folder / lesson.file) for lesson in saved):
        raise ValueError(f"{folder} holds no notebook of the course. Name the folder that does.")
    cells = [cell for notebook in saved.values() if notebook for cell in notebook["cells"]]
    judged = {*unsaved, *(item for cell in cells for item in verdicts(cell).items())}
    found = {}
    for lesson, theirs in saved.items():
        if theirs:
            ours = today.get(lesson.file, {}).get("cells", [])
            found[lesson] = _standing(lesson.file, theirs, record, ours, judged)
        else:
            is_there = os.path.lexists(folder / lesson.file)
            found[lesson] = Standing([], DAMAGED if is_there else MISSING)
    return found


def _standing(
    file: str, theirs: Notebook, record: Record, today: list[Cell], judged: Judged
) -> Standing:
    cells = theirs["cells"]
    optional = {name for cell in today if "optional" in tags(cell) for name in checks(cell)}
    ours = edition_of(today)  # a folder with no record may hold today's notebooks
    handed = nearest(cells, [record.began_as(file, theirs, ours) or ours, ours])
    own = own_cells(cells, handed, [])
    tasks: list[Task] = []
    for mark in filter(lambda mark: mark.asked, handed):
        number = _number(mark, taken=[task.number for task in tasks])
        state, name = _state(mark, cells, own, judged), mark.exercises[0]
        tasks.append(Task(name, number, mark.heading, state, name in optional))
    numbers = {state: [task.number for task in tasks if task.state == state] for state in STATES}
    parts = [f"{state}: {', '.join(numbers[state])}" for state in STATES if numbers[state]]
    return Standing(tasks, "; ".join(parts) or "no exercises")


def _number(exercise: Mark, taken: list[str]) -> str:
    """From its heading. An exercise with no heading of its own goes by its name."""
    found = re.match(r"Exercise ([\w.]*\w)", exercise.heading)
    return found[1] if found and found[1] not in taken else exercise.exercises[0]


def _state(exercise: Mark, cells: list[Cell], own: dict[int, Edition], judged: Judged) -> str:
    if all((name, True) in judged for name in exercise.exercises):
        return DONE
    for position, missing in own.items():
        cell = cells[position]
        is_code = cell["cell_type"] == "code" and source(cell)
        in_its_place = is_code and exercise in missing and not checks(cell)
        is_for_it = in_its_place or set(checks(cell)) & set(exercise.exercises)
        if is_for_it and fingerprint(cell) != exercise.fingerprint:
            return TRIED
    return TRIED if set(dict(judged)) & set(exercise.exercises) else NOT_BEGUN


def next_task(found: Standings) -> tuple[Lesson, Task] | None:
    """The first exercise that is not done, in reading order. Optional ones come last."""
    left = [
        (lesson, task) for lesson in found for task in found[lesson].tasks if task.state != DONE
    ]
    return min(left, key=lambda entry: entry[1].optional, default=None)


def remarks(found: Standings) -> list[str]:
    """On what is finished, and on the notebooks that we could not look at."""
    damaged = [lesson.file for lesson in found if found[lesson].summary == DAMAGED]
    if damaged:
        return [f"Damaged, and so not counted: {', '.join(damaged)}. komlos lab says what to do."]
    tasks = [task for standing in found.values() for task in standing.tasks]
    if not tasks:
        return ["This folder has no exercise."]
    if all(task.state == DONE for task in tasks):
        return ["Every exercise in this folder is done."]
    if {task.state for lesson in found if lesson in COURSE for task in found[lesson].tasks} == {
        DONE
    }:
        return ["Every exercise of notebooks 00 to 07 in this folder is done."]
    return []


def last_in_use(folder: Path) -> str | None:
    """The name of the notebook that the student saved last, if they have saved any."""
    record = Record.load(folder)
    times = {path: record.saved_at(path) for path in visible(folder, ".ipynb") if path.is_file()}
    for path in sorted(filter(times.get, times), key=times.__getitem__, reverse=True):
        notebook = read(path)
        if notebook and _was_used(notebook, record.known(path.name)):
            return path.name
    return None


def _was_used(notebook: Notebook, editions: list[Edition]) -> bool:
    """A copy of the folder has new times. But Jupyter saves a notebook with Python's version."""
    language, cells = notebook["metadata"].get("language_info"), notebook["cells"]
    was_saved = isinstance(language, dict) and "version" in language
    return was_saved or bool(own_cells(cells, nearest(cells, [*editions, []]), []))


def report(folder: Path) -> str:
    """What `komlos progress` prints."""
    found = standings(folder)
    width = max(len(lesson.title) for lesson in found)
    lines = [f"Your exercises in {folder}, as last saved:", ""]
    lines += [f"  {lesson.title:<{width}}  {found[lesson].summary}" for lesson in found]
    lines.append("")
    if last := last_in_use(folder):
        lines.append(f"Last in use: {last}")
    lines += remarks(found)
    if following := next_task(found):
        lesson, task = following
        lines.append(f"Next: {lesson.file}, {task.heading or task.number}")
    return "\n".join(map(one_line, lines))
