"""What an update promises, for random edits by a student against random changes to the course.

The judges read only the files and the message. They use nothing of the update's own code.
"""

import random
import re
import shutil
from collections import Counter

import nbformat
import pytest
from helpers.random_edits import Lecturer, Student
from helpers.student import cells_of, clean, editing, hand_out, kept, snapshot, tagged, text

from komlos_teaching.lab import carrying, merge, progress
from komlos_teaching.lab.exercise_names import NAME_OF_NUMBER
from tools.editions import RELEASES
from tools.notebooks import NOTEBOOKS


def notebooks(folder):
    return {path.name: cells_of(path) for path in sorted(folder.glob("*.ipynb"))}


def all_cells(course, kind=None):
    cells = [cell for cells in course.values() for cell in cells]
    return [cell for cell in cells if kind in (None, cell["cell_type"])]


def their_words(cell):
    return re.findall(r"mine_\d+", f"{text(cell)} {cell.get('attachments')}")


def less_our_names(cell):
    """An update may rewrite the imports of our modules, and an exercise's number."""
    words = re.sub(r"from komlos_\S+ import [\w, ]*\w", "", text(cell))
    return re.sub(r'(?<=")\w+\.\d(?=")', lambda found: NAME_OF_NUMBER.get(found[0], ""), words)


def hidden(cells):
    """The cells that JupyterLab shows only when a collapsed heading is opened."""
    under = 7
    for cell in cells:
        prose = re.sub("(?s)```.*?```", "", text(cell)) if cell["cell_type"] == "markdown" else ""
        level = min(map(len, re.findall("^(#+) ", prose, re.M)), default=7)
        if level > under:
            yield cell
        else:
            under = level if cell["metadata"].get("jp-MarkdownHeadingCollapsed") else 7


def states(folder):
    found = progress.standings(folder).values()
    return {task.name: task.state for standing in found for task in standing.tasks}


def broken_in_the_text(handed, theirs, today, updated, untouched):
    before = {text(cell).strip() for cell in all_cells(handed)}
    old, new = all_cells(theirs), all_cells(updated)
    if any("komlos_lib.teaching" in text(cell) for cell in all_cells(updated, "code")):
        yield "an old name is left"
    if Counter(sum(map(their_words, old), [])) != Counter(sum(map(their_words, new), [])):
        yield "a word is lost or doubled"
    if any(their_words(c) for name in updated.keys() - untouched for c in hidden(updated[name])):
        yield "a word is out of view"
    outputs = [(less_our_names(cell), cell["outputs"]) for cell in all_cells(theirs, "code")]
    for cell in filter(their_words, all_cells(updated, "code")):
        if (less_our_names(cell), cell["outputs"]) not in outputs:
            yield "an output is lost"
    if updated.keys() != today.keys():
        yield "the notebooks are not today's"
    for name, cells in today.items():
        shown = "\n".join(map(text, updated.get(name, [])))
        corrected = [cell for cell in cells if text(cell).strip() not in before]
        if any(text(cell) not in shown for cell in corrected if not exercise(cell)):
            yield "a correction is missing"


def outdated_copies(handed, today, updated, wildly):
    """Of cells that we have changed or dropped. The student may have typed at their ends.

    If they changed and moved a cell that we then dropped, nothing tells it from one of their own.
    """
    ids, now = {cell["id"] for cell in all_cells(today)}, all_cells(today)
    before = [cell for cell in all_cells(handed) if cell["id"] in ids or not wildly]
    outdated = {text(cell).strip() for cell in before} - {text(cell).strip() for cell in now}
    for cell in all_cells(updated):
        start = re.split(r"\s*(?:# |!\[)mine_", text(cell))[0].strip()
        if start in outdated and not exercise(cell):
            yield cell


def exercise(cell):
    names = re.findall(r"^check\(.([\w.-]+).,", text(cell), re.M)
    return [NAME_OF_NUMBER.get(name, name) for name in names if cell["cell_type"] == "code"]


def broken_in_the_answers(today, updated, untouched):
    setting = {task: name for name in today for cell in today[name] for task in exercise(cell)}
    for name, cells in updated.items():
        answered = set()
        for cell in cells:
            if any(setting.get(task) != name for task in exercise(cell)):
                yield "an answer is not where its exercise is"
            if their_words(cell):
                answered.update(exercise(cell))
            elif answered.intersection(exercise(cell)) and name not in untouched:
                yield "a blank overrides an answer"
    if setting.keys() - {task for cell in all_cells(updated) for task in exercise(cell)}:
        yield "an exercise is missing"


def run_all(cells):
    """As JupyterLab does. Gives the names at the end, and the cells that failed."""
    names, failed = {"check": lambda *_: None, "print": lambda *_: None}, []
    for cell in cells:
        try:
            exec(text(cell) if cell["cell_type"] == "code" else "", names)
        except NameError:
            failed.append(cell)
            if cell not in tagged(cells, "raises-exception"):
                break
    return names, failed


def broken_in_the_run(today, updated, said):
    for name, cells in today.items():
        names, failed = run_all(updated.get(name, []))
        ours = {key: value for key, value in run_all(cells)[0].items() if isinstance(value, int)}
        if not ours.items() <= names.items():
            yield "the lesson does not run as we wrote it"
        if any(their_words(cell)[0] not in said for cell in failed):
            yield "a cell that fails is not named"


def live_through_an_update(folder, source, lab, seed, wildly=False, runs=False):
    """Let both sides edit at random, update, and return the promises that were broken."""
    rng, handed = random.Random(seed), notebooks(folder)
    for name in handed:
        with editing(folder / name) as cells:
            Student(cells, rng).edit(rng.choice([0, 3, 8]), wildly)
        if seed % 2:
            clean(folder / name)
    Lecturer(source, rng).rearrange(rng.choice([1, 3, 8]))
    theirs, before, old_states = notebooks(folder), snapshot(folder), states(folder)
    said = lab("--update")
    today, updated, after = notebooks(source), notebooks(folder), snapshot(folder)
    for path in (folder / name for name in theirs):
        assert after.get(path) == before[path] or before[path][0] in kept(path)
    for path in (folder / name for name in updated):
        if after[path] != before.get(path) and kept(path):
            nbformat.validate(nbformat.reads(path.read_text(encoding="utf-8"), 4))
    untouched = {name for name in updated if updated[name] == theirs.get(name)}
    found = set(broken_in_the_text(handed, theirs, today, updated, untouched))
    outdated = {cell["cell_type"] for cell in outdated_copies(handed, today, updated, wildly)}
    if "code" in outdated:
        found.add("an outdated cell runs")
    if not wildly:
        found |= set(broken_in_the_answers(today, updated, untouched))
        found |= {"an outdated text is not marked"} if "markdown" in outdated else set()
    if runs:
        found |= set(broken_in_the_run(today, updated, said))
    new_states = states(folder)
    for task in old_states.keys() & new_states.keys():
        pair = old_states[task], new_states[task]
        if pair[0] != pair[1] and (not wildly or progress.DONE in pair):
            found.add("the progress has changed")
    if len(lab("--update").splitlines()) > 1 or snapshot(folder) != after:
        found.add("a second update changes something")
    return found


@pytest.fixture
def small_course(fork, lab):
    Lecturer(fork, random.Random(0)).write_a_small_course()
    lab()
    return fork


@pytest.mark.parametrize("seed", range(60))
def test_a_small_course_still_runs(seed, small_course, tmp_path, lab):
    assert live_through_an_update(tmp_path, small_course, lab, seed, runs=True) == set()


@pytest.mark.parametrize("seed", range(60))
def test_a_small_course_that_the_student_cut_up(seed, small_course, tmp_path, lab):
    assert live_through_an_update(tmp_path, small_course, lab, seed, wildly=True) == set()


@pytest.mark.parametrize("seed", range(12))
def test_a_fork(seed, fork, tmp_path, lab):
    lab()
    assert live_through_an_update(tmp_path, fork, lab, seed, wildly=seed % 4 > 1) == set()


@pytest.mark.parametrize("wildly", [False, pytest.param(True, marks=pytest.mark.long)])
@pytest.mark.parametrize("release", RELEASES)
def test_every_release(release, wildly, fork, tmp_path, lab):
    hand_out(release, tmp_path)
    for path in NOTEBOOKS:
        shutil.copy(path, fork)
    assert live_through_an_update(tmp_path, fork, lab, RELEASES.index(release), wildly) == set()


def put_the_blank_last(self, carried):
    self._add(carried.cell)
    self._add(self.ours[carried.place.cell % len(self.ours)])


FAULTS = {
    "a word is lost or doubled": (carrying.OldNotebook, "carried", lambda self: []),
    "a word is out of view": (merge.Merge, "_unfold", lambda self: None),
    "an outdated cell runs": (carrying.OldNotebook, "_why_aside", lambda *_: ""),
    "an outdated text is not marked": (carrying.OldNotebook, "_why_aside", lambda *_: ""),
    "the lesson does not run as we wrote it": (carrying.OldNotebook, "_why_aside", lambda *_: ""),
    "a cell that fails is not named": (merge.Merge, "_remark", lambda *_: None),
    "a blank overrides an answer": (merge.Merge, "_add_theirs", put_the_blank_last),
    "the progress has changed": (carrying.OldNotebook, "carried", lambda self: []),
}


@pytest.mark.parametrize("promise", FAULTS)
def test_a_faulty_update_is_found_out(promise, fork, tmp_path, lab, monkeypatch):
    def is_found(seed):
        shutil.rmtree(tmp_path)
        Lecturer(fork, random.Random(0)).write_a_small_course()
        lab()
        return promise in live_through_an_update(tmp_path, fork, lab, seed, runs=True)

    monkeypatch.setattr(*FAULTS[promise])
    assert any(map(is_found, range(60)))
