"""Notebook 00: the table of contents, with the reader's place in it."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

from IPython import get_ipython
from IPython.display import Markdown, display

from ..exercises.checker import Verdict
from ..lab import progress
from ..lab.course import BEYOND, CORE, Lesson
from ..lab.notebook import verdicts


def contents() -> None:
    """Show the contents, and keep them true as this notebook's exercises are checked."""
    shell = get_ipython()
    shown = display(Markdown(contents_text(_judged_in(shell))), display_id=True)

    def follow(run: Any) -> None:
        if isinstance(run.result, Verdict) and run.result.status != "unanswered":
            shown.update(Markdown(contents_text(_judged_in(shell))))

    if shell:
        shell.events.register("post_run_cell", follow)


def _judged_in(shell: Any) -> progress.Judged:
    """The kernel's own verdicts. Run All clears the saved ones, and a save may catch it at that."""
    judged: progress.Judged = set()
    for count, result in shell.history_manager.output_hist.items() if shell else []:
        if isinstance(result, Verdict):
            code, output = shell.history_manager.input_hist_raw[count], {"text": repr(result)}
            judged.update(
                verdicts({"cell_type": "code", "source": code, "outputs": [output]}).items()
            )
    return judged


def contents_text(unsaved: progress.Judged) -> str:
    """As Markdown. The other verdicts are read from the saved notebooks in the kernel's folder."""
    try:
        found = progress.standings(Path.cwd(), unsaved)
    except ValueError:
        return "\n\n".join([*tables({}), "Your notebooks are not in view of this cell."])
    # The table that we ship is saved for every reader, so it must not say that nothing is begun.
    begun = any(task.state != progress.NOT_BEGUN for each in found.values() for task in each.tasks)
    amiss = any(each.summary in (progress.DAMAGED, progress.MISSING) for each in found.values())
    if not begun and not amiss:
        return "\n\n".join(tables({}, list(found)))
    remarks = [f"**{_as_text(remark)}**" for remark in progress.remarks(found)]
    following = [_link(label, *next_) for label, next_ in progress.next_tasks(found).items()]
    return "\n\n".join([*remarks, *following, *tables(found, list(found))])


def tables(found: progress.Standings, lessons: list[Lesson] = CORE + BEYOND) -> list[str]:
    """With no standings, these are the contents as the book prints them."""
    alone = "Each notebook beyond the core can be taken alone, after what it needs.\n\n"
    parts = [
        ("", "The core", [lesson for lesson in lessons if lesson in CORE]),
        (alone, "Beyond the core", [lesson for lesson in lessons if lesson in BEYOND]),
        ("", "From your lecturer", [lesson for lesson in lessons if lesson not in CORE + BEYOND]),
    ]
    return [lead + _table(title, part, found) for lead, title, part in parts if part]


def _table(title: str, lessons: list[Lesson], found: progress.Standings) -> str:
    columns = {
        title: [f"[{_as_text(lesson.title)}]({quote(lesson.file)})" for lesson in lessons],
        "Its question": [lesson.question for lesson in lessons],
        "Needs": [lesson.needs for lesson in lessons],
        "Hours": [f"{lesson.hours:g}" if lesson.hours else "" for lesson in lessons],
        "Your exercises": [_as_text(found[lesson].summary) for lesson in lessons if found],
    }
    filled = [[heading, ":--", *entries] for heading, entries in columns.items() if any(entries)]
    return "\n".join(f"| {' | '.join(row)} |" for row in zip(*filled, strict=True))


def _link(label: str, lesson: Lesson, task: progress.Task) -> str:
    anchor = quote(task.heading.replace(" ", "-"), safe=":")  # as JupyterLab names a heading
    words = _as_text(f"{lesson.title}, exercise {task.number}")
    return f"**{label}:** [{words}]({quote(lesson.file)}#{anchor})"


def _as_text(words: str) -> str:
    """A lecturer's names may hold characters that mean something in Markdown."""
    return re.sub(r"[\\`*_\[\]<>|$&]", lambda found: f"&#{ord(found[0])};", words)
