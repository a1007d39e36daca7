"""Notebook 00: three clubs to split by hand, the playground, and the table of contents."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
from IPython import get_ipython
from IPython.display import Markdown, display
from matplotlib.figure import Figure

from .exercises.checker import Verdict
from .lab import progress
from .lab.course import COURSE, FURTHER, Lesson
from .lab.notebook import verdicts
from .live import plots
from .live.controls import switch
from .live.explorer import Explorer
from .live.painter import Overlay, panels
from .live.playground import playground as playground
from .live.style import ALIVE, BOUND, CHOSEN

CLUBS = {"chess": [0, 1, 2, 3], "choir": [1, 2, 4, 5], "drama": [0, 2, 3, 4]}


def clubs() -> Explorer:
    """Click a person, or press their button, to move them to the other team."""
    places = np.array([(i, 0) for i in range(6)])

    def draw(figure: Figure) -> Overlay:
        (axes,) = panels(figure)
        axes.set(xlim=(-1.3, 8.6), ylim=(3.5, -0.6))
        axes.axis("off")
        axes.vlines(range(6), 0, 3.3, color=ALIVE, linewidth=0.8, alpha=0.3)
        for line, name in enumerate(["person", *CLUBS]):
            axes.text(-0.5, line, name, ha="right", va="center")
        axes.hlines([1, 2, 3], -0.3, 5.3, color=ALIVE, linewidth=0.8, alpha=0.3)

        def overlay(**pressed: bool) -> None:
            x = np.where(list(pressed.values()), -1, 1)
            plots.signed_discs(axes, places, x, [str(i) for i in range(6)])
            for line, members in enumerate(CLUBS.values(), start=1):
                signs = x[members]
                axes.scatter(members, [line] * len(members), 200, plots.state_colors(signs))
                gap = abs(signs.sum())
                count = f"{(signs > 0).sum()} on +, {(signs < 0).sum()} on −: "
                verdict, ink = (f"off by {gap}", CHOSEN) if gap else ("even", BOUND)
                axes.text(5.7, line, count + verdict, color=ink, va="center")
            worst = max(abs(x[members].sum()) for members in CLUBS.values())
            axes.set_title(f"The worst club is off by {worst}" if worst else "Every club is even")

        return overlay

    buttons: dict[str, Any] = {
        f"person_{i}": switch(f"move {i}", i >= 3, replay=True, spot=(0, i, 0)) for i in range(6)
    }
    alt = "Six people on two teams, and how each of three clubs is divided between the teams."
    return Explorer(draw, alt, (10.5, 3.1), **buttons)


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
    following = [_link(*task)] if (task := progress.next_task(found)) else []
    return "\n\n".join([*remarks, *following, *tables(found, list(found))])


def tables(found: progress.Standings, lessons: list[Lesson] = COURSE + FURTHER) -> list[str]:
    """With no standings, these are the contents as the book prints them."""
    alone = "The course does not depend on the further reading. Each part can be taken alone.\n\n"
    parts = [
        ("", "The course", [lesson for lesson in lessons if lesson in COURSE]),
        (alone, "Further reading", [lesson for lesson in lessons if lesson in FURTHER]),
        (
            "",
            "From your lecturer",
            [lesson for lesson in lessons if lesson not in COURSE + FURTHER],
        ),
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


def _link(lesson: Lesson, task: progress.Task) -> str:
    anchor = quote(task.heading.replace(" ", "-"), safe=":")  # as JupyterLab names a heading
    words = _as_text(f"{lesson.title}, exercise {task.number}")
    return f"**Next:** [{words}]({quote(lesson.file)}#{anchor})"


def _as_text(words: str) -> str:
    """A lecturer's names may hold characters that mean something in Markdown."""
    return re.sub(r"[\\`*_\[\]<>|$&]", lambda found: f"&#{ord(found[0])};", words)
