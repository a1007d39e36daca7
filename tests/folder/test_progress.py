"""A student's place: `komlos progress`, the contents in 00, and the notebook that opens."""

import json
import os
import re

import nbformat
import pytest
from helpers.student import (
    answer,
    cells_of,
    clean,
    code,
    editing,
    find,
    hand_out,
    note,
    snapshot,
    tagged,
)
from nbclient import NotebookClient

from komlos_teaching import check, lab
from komlos_teaching.cli import main
from komlos_teaching.lab import server
from komlos_teaching.lab.course import COURSE
from komlos_teaching.nb00_playground import contents_text
from tools.editions import RELEASES
from tools.notebooks import NOTEBOOKS


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lab.copy_course(tmp_path / "komlos-course")
    return tmp_path / "komlos-course"


@pytest.fixture
def progress(capsys):
    def progress(*words):
        assert main(["progress", *map(str, words)]) == 0
        return re.sub("  +", " ", capsys.readouterr().out)

    return progress


def test_the_command_and_the_contents_show_the_same(folder, progress, monkeypatch):
    with editing(folder / "00_playground.ipynb") as cells:
        first, second, _ = tagged(cells, "exercise")
        answer(first, "30", repr(check("smallest-n", 30)))
        answer(second, "x.sum()", repr(check("energy", lambda x: x.sum())))
    with editing(folder / "03_sdp_walk.ipynb") as cells:
        answer(tagged(cells, "exercise")[0], "[1]", verdict=None)
        printed = [{"output_type": "stream", "text": [repr(check("clipping", 0.8))]}]
        cells.insert(1, note('print(check("03.3", 0.8))', cell_type="code", outputs=printed))
    (folder / "01_discrepancy.ipynb").unlink()
    (folder / "02_barrier.ipynb").write_text("{")
    before, said = snapshot(folder), progress()
    monkeypatch.chdir(folder)
    shown = contents_text(set())
    for title, summary in {
        "00 Playground": "done: 1; tried: 2; not begun: 3",
        "01 Discrepancy": "not in this folder",
        "02 The barrier": "cannot be read",
        "03 The walk": "done: 2; tried: 1",
        "Revision sheet": "no exercises",
        "Project": "not begun: 1, 2, 3, 4",
    }.items():
        assert f" {title} {summary}\n" in said
        assert re.search(rf"^\| \[{title}\].* \| {summary} \|$", shown, re.M)
    assert said.endswith("Next: 00_playground.ipynb, Exercise 2: energy\n")
    assert "(00_playground.ipynb#Exercise-2:-energy)" in shown
    assert "Damaged, and so not counted: 02_barrier.ipynb" in said and "Damaged" in shown
    assert progress().splitlines()[1:] == said.splitlines()[1:] and snapshot(folder) == before


@pytest.mark.parametrize("release", RELEASES)
def test_every_edition_is_read_and_an_update_keeps_what_is_done(release, tmp_path, progress):
    paths = hand_out(release, tmp_path)
    assert not re.search("done|tried|Last in use", progress(tmp_path))
    for path in paths:
        with editing(path) as cells:
            for cell in tagged(cells, "exercise"):
                answer(cell, "1")
    assert not re.search("not begun|tried|Next", progress(tmp_path))
    main(["lab", str(tmp_path), "--update", "--copy-only"])
    said = progress(tmp_path)  # the first three have come from notebook 05
    assert "12 Three bad events done: 1, 2, 3" in said and "tried" not in said


def test_a_heading_of_the_students_is_no_exercise_and_a_cleaner_hides_none(folder, progress):
    with editing(path := folder / "00_playground.ipynb") as cells:
        first, second, _ = tagged(cells, "exercise")
        answer(first, "30")
        second["source"] = "def energy(x):\n    return 0  # and no check"
        cells.insert(cells.index(first), note("### Exercise 1: my notes"))
        cells.append(note("### Exercise 9: mine"))
    clean(path)
    assert " 00 Playground done: 1; tried: 2; not begun: 3\n" in progress()


def test_each_verdict_of_a_cell_belongs_to_its_own_check(folder, progress):
    with editing(folder / "00_playground.ipynb") as cells:
        both = 'print(check("smallest-n", 30))\nprint(check("halved-step", 3))'
        shown = f"{check('smallest-n', 30)}\n{check('halved-step', 3)}"
        cells.append(code(both, outputs=[{"output_type": "stream", "text": shown}]))
    assert " 00 Playground done: 1; tried: 3; not begun: 2\n" in progress()


def test_the_next_exercise_follows_the_course_and_then_the_further_reading(folder, progress):
    def solve(lessons):
        for lesson in lessons:
            with editing(folder / lesson.file) as cells:
                for cell in tagged(cells, "exercise"):
                    answer(cell, "1")

    solve(COURSE[:3])
    assert progress().splitlines()[-1].startswith("Next: 03_sdp_walk.ipynb, Exercise 1")
    assert "is done" not in progress()
    solve(COURSE[3:])
    assert "00 to 07 in this folder is done.\nNext: 08_your_own_data.ipynb" in progress()


def test_a_folder_with_only_a_damaged_notebook_is_not_done(tmp_path, progress):
    (tmp_path / "03_sdp_walk.ipynb").write_text("")
    said = progress(tmp_path)
    assert "is done" not in said and "Damaged, and so not counted: 03_sdp_walk.ipynb" in said


def test_todays_notebooks_with_no_record_are_not_taken_for_an_old_edition(progress):
    assert "tried" not in progress(NOTEBOOKS[0].parent)


def test_the_contents_that_we_ship_show_no_progress():
    (cell,) = tagged(cells_of(NOTEBOOKS[0]), "contents")
    shown = "".join(cell["outputs"][0]["data"]["text/markdown"])
    assert "01 Discrepancy" in shown and not re.search("begun|exercise", shown)


def test_the_contents_are_true_after_run_all_though_a_save_caught_the_cleared_outputs(folder):
    with editing(path := folder / "00_playground.ipynb") as cells:
        blanks = tagged(cells, "exercise")
        for cell, value in zip(blanks, ["30", "0", "4"], strict=True):
            answer(cell, value, verdict=None)
        needed = [cells[find(cells, "import check")], *blanks, *tagged(cells, "contents")]
        cells[:] = [cell for cell in cells if cell in needed]
    notebook = nbformat.read(path, 4)
    NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    (shown,) = tagged(notebook.cells, "contents")[0].outputs
    assert "| done: 1, 3; tried: 2 |" in shown.data["text/markdown"]


def test_a_folder_without_the_course_is_refused(tmp_path, capsys, monkeypatch):
    assert main(["progress", str(tmp_path / "nowhere")]) == 1
    assert "holds no notebook of the course" in capsys.readouterr().err
    monkeypatch.chdir(tmp_path)
    assert all(path.name in contents_text(set()) for path in NOTEBOOKS)
    assert "not begun" not in contents_text(set())


def test_a_later_start_opens_the_notebook_that_was_saved_last(tmp_path, monkeypatch):
    served = []
    monkeypatch.setattr(server, "_serve", lambda _, options: served.extend(options))

    def opened():
        assert main(["lab", str(tmp_path), "--update"]) == 0
        return served[-1].removeprefix("--LabApp.default_url=/lab/tree/")

    def save(path, time):
        notebook = json.loads(path.read_bytes())
        notebook["metadata"]["language_info"]["version"] = "3.11"  # as Jupyter does
        path.write_text(json.dumps(notebook))
        os.utime(path, (time, time))

    paths = hand_out(RELEASES[0], tmp_path)
    save(paths[5], 1000)
    save(paths[3], 2000)
    assert opened() == opened() == paths[3].name  # though the update wrote later files
    paths[3].rename(tmp_path / "my walk #2.ipynb")
    assert opened() == "my%20walk%20%232.ipynb"
    (tmp_path / "my walk #2.ipynb").unlink()
    paths[5].unlink()
    assert opened() == lab.FIRST
