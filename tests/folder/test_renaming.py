"""An update gives a student's code today's names, and keeps it running."""

import json
import os
import re
from pathlib import Path

import nbformat
import pytest
from helpers.student import (
    answer,
    cells_of,
    code,
    editing,
    find,
    hand_out,
    kept,
    note,
    snapshot,
    tagged,
    text,
    texts,
)
from nbclient import NotebookClient

from komlos_teaching.lab import progress
from komlos_teaching.lab.carrying import ADDED, ASIDE
from komlos_teaching.lab.merge import IMPORTED, RENAMED
from komlos_teaching.lab.renaming import NEW_NAMES, imports, renamed
from tools.editions import RELEASES

OLD = 'from komlos_lib.teaching import check\ncheck("00.1", 30)'
NEW = 'from komlos_teaching import check\ncheck("smallest-n", 30)'
LESSONS = "from komlos_lib.teaching.lessons"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (OLD, NEW),
        (
            "checked(name='P.1', f), check('9.9', '04.2')",
            "checked(name='alive-of', f), check('9.9', '04.2')",
        ),
        ("import komlos_lib.style as style", "import komlos_teaching.live.style as style"),
        (f"{LESSONS}.clubs import *", "from komlos_teaching.nb00_playground import *"),
        (
            f"{LESSONS} import energy as show  # mine",
            "from komlos_teaching import nb05_energy_freedman as show  # mine",
        ),
        (
            "  from komlos_lib import (\n    bounds,  # mine (too)\n    teaching,\n  )",
            "  from komlos_lib import bounds\n  import komlos_teaching as teaching  # mine (too)",
        ),
        (
            "if x: from komlos_lib import lab, style",
            "if x: from komlos_teaching import lab; from komlos_teaching.live import style",
        ),
        ("!python -m komlos_lib progress", "!python -m komlos_teaching progress"),
        ("from komlos_lib import (bounds,\n  sdp)\nkomlos_lib.labels, my_komlos_lib.lab(", None),
    ],
)
def test_old_names_are_rewritten_and_nothing_else(old, new):
    assert renamed(old) == (new or old) == renamed(renamed(old))


def test_each_new_name_can_be_imported():
    for old in NEW_NAMES:
        module, _, name = old.rpartition(".")
        exec(renamed(f"from {module} import {name}"), names := {})
        assert name in names


@pytest.mark.parametrize("release", RELEASES)
def test_whatever_a_release_imported_of_the_course_is_found(release, tmp_path):
    for path in hand_out(release, tmp_path):
        whole = "\n".join(text(cell) for cell in cells_of(path) if cell["cell_type"] == "code")
        assert "komlos_lib.teaching" not in renamed(whole)
        for name, statement in imports(renamed(whole)).items():
            if "komlos_teaching" in statement:
                exec(statement, names := {})
                assert name in names


def write_notebook(path, *cells):
    path.write_text(
        json.dumps({"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5})
    )


def test_their_own_files_are_rewritten_though_nothing_is_outdated(tmp_path, lab, fork):
    lab()
    (tmp_path / "week 2").mkdir()
    script, mine = tmp_path / "week 2" / "mine.py", tmp_path / "mine.ipynb"
    script.write_bytes(f"# \xe9\n{OLD}\n".replace("\n", "\r\n").encode("latin-1"))
    script.chmod(0o600)
    write_notebook(mine, code(OLD), note(OLD))
    with editing(lesson := tmp_path / "00_playground.ipynb") as cells:
        cells.append(code(OLD))
    before = snapshot(tmp_path)
    assert RENAMED not in lab() and snapshot(tmp_path) == before
    said = lab("--update")
    assert script.read_bytes() == f"# \xe9\n{NEW}\n".replace("\n", "\r\n").encode("latin-1")
    assert os.name == "nt" or script.stat().st_mode & 0o777 == 0o600
    assert texts(mine) == [NEW, OLD] and texts(lesson)[-1] == NEW
    for path in (script, mine, lesson):
        assert f"{path.name}: {RENAMED}" in said
        assert kept(path) == [before[path][0]] and path.stat().st_mtime_ns == before[path][1]
    after = snapshot(tmp_path)
    assert len(lab("--update").splitlines()) == 1 and snapshot(tmp_path) == after


def test_environments_hidden_folders_and_damaged_notebooks_are_left(tmp_path, lab, fork):
    lab()
    for name in ("env/pyvenv.cfg", "env/lib/a.py", ".hidden/a.py", "damaged.ipynb", "notes.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(OLD)
    before = snapshot(tmp_path)
    assert len(lab("--update").splitlines()) == 1 and snapshot(tmp_path) == before


def test_a_lecturers_script_has_todays_names_however_it_arrives(tmp_path, lab, fork):
    ours, theirs = fork / "homework.py", tmp_path / "homework.py"
    ours.write_text(OLD)
    assert RENAMED not in lab("--update") and theirs.read_text() == NEW
    theirs.write_text(OLD)  # as the last release copied it
    assert f"homework.py: {RENAMED}" in lab("--update") and theirs.read_text() == NEW
    ours.write_text(f"{OLD}  # mended")
    assert "homework.py: Updated.\n" in lab("--update") and theirs.read_text() == f"{NEW}  # mended"


def test_an_answer_gets_its_exercises_name_and_keeps_its_verdict(tmp_path, lab):
    (path,) = hand_out(RELEASES[1], tmp_path, "00")
    with editing(path) as cells:
        outputs = answer(tagged(cells, "exercise")[0], "30")["outputs"]
        cells[find(cells, "import check")]["source"] += ["\n# mine"]
    old = path.read_bytes()
    assert "done: 00.1;" in progress.report(tmp_path)
    assert lab("--update").count(RENAMED) == 1 and kept(path) == [old]
    cells = cells_of(path)
    assert cells[find(cells, 'check("smallest-n"')]["outputs"] == outputs
    assert "done: 1;" in progress.report(tmp_path)
    aside = text(cells[find(cells, "# mine")])
    assert aside.startswith(ASIDE) and "komlos_lib.teaching" in aside
    assert not any(words.startswith((ADDED, IMPORTED)) for words in texts(path))


MINE = """
import fractions
half = fractions.Fraction(1, 2)
@np.vectorize
def twice(x):
    return 2 * x
"""


def edit_the_first_cell(path):
    """Add to it, and use below it both what was added and all that it imported from us."""
    with editing(path) as cells:
        first = next(cell for cell in cells if cell["cell_type"] == "code")
        ours = re.findall(r"^(?:from|import) komlos_lib.*?(\w+)(?:  #.*)?$", text(first), re.M)
        first["source"] = f"{text(first)}\nimport numpy as np{MINE}"
        mine = f"{', '.join(ours)}\nprint(twice(half), fractions.Fraction(2, 6))"
        cells.insert(cells.index(first) + 1, code(mine))
    return "twice(half)"


@pytest.mark.parametrize("release", RELEASES)
def test_their_code_runs_after_a_first_cell_that_they_edited(release, tmp_path, lab, capsys):
    paths = hand_out(release, tmp_path)
    (words,) = set(map(edit_the_first_cell, paths))
    lab("--update")
    for path in filter(Path.exists, paths):
        cells, names = cells_of(path), {}
        for cell in cells[: find(cells, words) + 1]:
            exec(text(cell) if cell["cell_type"] == "code" else "", names)
        assert capsys.readouterr().out.endswith("1 1/3\n"), path.name
        assert names["show"].__name__.endswith(path.stem)  # ours has the last word
    after = snapshot(tmp_path)
    assert len(lab("--update").splitlines()) == 1 and snapshot(tmp_path) == after


@pytest.mark.long
@pytest.mark.parametrize("release", [RELEASES[0], RELEASES[-1]])
def test_run_all_goes_through_the_lesson_and_their_cells(release, tmp_path, lab):
    (path,) = hand_out(release, tmp_path, "02")
    words = edit_the_first_cell(path)
    with editing(path) as cells:
        first = cells[find(cells, "import check")]
        first["source"] = f"%config InlineBackend.figure_format = 'svg'\n{text(first)}"
        if "cube" in text(first):
            cells.insert(find(cells, words), code("mine = cube.phase_walls()"))
    lab("--update")
    notebook = nbformat.read(path, 4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert "error" not in {output.output_type for output in outputs}
    assert notebook.cells[find(notebook.cells, words)].outputs[0].text == "1 1/3\n"
    assert "%config" in texts(path)[find(notebook.cells, ADDED)]
