"""A lecturer's edition: a fork with fewer notebooks, other words, and an exercise of its own."""

import re
import subprocess

import nbformat
import pytest
from helpers.random_edits import Lecturer
from helpers.student import (
    answer,
    cells_of,
    clean,
    code,
    editing,
    find,
    kept,
    needs,
    note,
    solved,
    text,
    texts,
)

from komlos_teaching.lab import progress
from komlos_teaching.lab.record import RECORD
from komlos_teaching.nb00_playground import contents_text
from tools.notebooks import NOTEBOOKS, load, tidy

WALK = "03_sdp_walk.ipynb"
BLANK = "import homework\n\nsize = ...\ncheck(homework.big_size, size)"


@pytest.fixture(params=[{"tags": ["exercise"]}, {}], ids=["tagged", "untagged"])
def term(request, fork, tmp_path, lab):
    """The first week: the student has the edition as a handout, and has answered."""
    (fork / "homework.py").write_text("big_size = 18\n")
    with editing(fork / WALK) as cells:
        solution = note("<details>\n<summary>Solution</summary>\n18\n</details>")
        cells[2:2] = [note("### Exercise H1: tpyo"), code(BLANK, metadata=request.param), solution]
    assert "2 notebooks copied without solutions, and homework.py" in lab("--no-solutions")
    with editing(tmp_path / WALK) as cells:
        answer(cells[3], "18")
    return fork


def reword(path, words, others):
    with editing(path) as cells:
        cell = cells[find(cells, words)]
        cell["source"] = text(cell).replace(words, others)


@pytest.mark.parametrize("cleaned", [False, True])
def test_a_mended_typo_arrives_and_so_does_taking_it_back(cleaned, term, tmp_path, lab):
    if cleaned:
        clean(tmp_path / WALK)
    first = texts(tmp_path / WALK)
    reword(term / WALK, "tpyo", "typo")
    assert f"Kept your {WALK}, but there is a newer edition" in lab()
    assert "Updated 1 notebook." in lab("--update") and solved(tmp_path) == []
    assert texts(tmp_path / WALK) == [words.replace("tpyo", "typo") for words in first]
    reword(term / WALK, "typo", "tpyo")
    assert "Updated 1 notebook." in lab("--update") and texts(tmp_path / WALK) == first


def test_without_the_record_more_cells_count_as_the_students(term, tmp_path, lab):
    (tmp_path / RECORD).unlink()
    reword(term / WALK, "tpyo", "typo")
    lab("--update")
    after = "".join(texts(tmp_path / WALK))
    assert "size = 18" in after and "typo" in after and solved(tmp_path) == []
    assert after.rfind("size = ...") < after.index("size = 18")


def test_a_corrected_blank_is_shown_after_the_answer_and_is_named(term, tmp_path, lab):
    reword(term / WALK, "size = ...", "t = 3\nsize = ...")
    assert re.search('Under "Exercise H1: tpyo", .* We have changed', lab("--update"))
    theirs, ours = cells_of(tmp_path / WALK)[3:5]
    assert "size = 18" in text(theirs) and theirs["cell_type"] == "code"
    assert "t = 3\nsize = ..." in text(ours) and ours["cell_type"] == "markdown"
    assert "done: H1;" in progress.report(tmp_path)


@pytest.mark.parametrize("change", ["rename", "merge", "split", "move the exercise"])
def test_an_answer_and_its_note_follow_the_exercise(change, term, tmp_path, lab):
    with editing(tmp_path / WALK) as cells:
        cells.insert(4, note("Because 6t = 18."))
    lecturer = Lecturer(term, None)
    course, target = lecturer.course, NOTEBOOKS[0].name
    if change == "rename":
        course[target := "week_3.ipynb"] = course.pop(WALK)
    elif change == "merge":
        course[target] += course.pop(WALK)
    elif change == "split":
        course[target := "week_3.ipynb"], course[WALK][:20] = course[WALK][:20], []
    else:
        course[target][5:5], course[WALK][2:5] = course[WALK][2:5], []
    lecturer.save()
    said, cells = lab("--update"), cells_of(tmp_path / target)
    place = find(cells, "Exercise H1")
    assert "size = 18" in text(cells[place + 1]) and text(cells[place + 2]) == "Because 6t = 18."
    assert f"{target}: Carried 2 cells" in said and "done: H1" in progress.report(tmp_path)
    assert sorted(path.name for path in tmp_path.glob("*.ipynb")) == sorted(course)
    assert (f"{WALK}: Moved to earlier-editions/" in said) == (WALK not in course)
    assert not any("size = ..." in words for name in course for words in texts(tmp_path / name))


def test_an_answer_in_a_cell_above_its_check_keeps_its_verdict(fork, tmp_path, lab):
    with editing(fork / WALK) as cells:
        cells += [code("x = ..."), code("check(homework.x, x)", metadata={"tags": ["exercise"]})]
    lab()
    with editing(tmp_path / WALK) as cells:
        answer(cells[-2], "5", verdict=None), answer(cells[-1], "")
    reword(fork / WALK, "# 03", "# Week 3")
    lab("--update")
    assert texts(tmp_path / WALK)[-2] == "x = 5" and "done: homework.x" in progress.report(tmp_path)


def test_progress_lists_their_notebooks_and_counts_their_exercises(
    term, tmp_path, lab, monkeypatch
):
    nbformat.write(nbformat.v4.new_notebook(), term / "week_[2].ipynb")
    with editing(term / "week_[2].ipynb") as cells:
        cells += [code("check(homework.worst, ...)"), code("check(homework.worst_too, ...)")]
    (term / NOTEBOOKS[0].name).unlink()
    lab("--update")
    _, _, walk, week, blank, *_ = progress.report(tmp_path).splitlines()
    assert "done: H1; not begun: 1, 2" in walk and blank == ""
    assert week.endswith("not begun: homework.worst, homework.worst_too")
    assert kept(tmp_path / NOTEBOOKS[0].name) and not (tmp_path / NOTEBOOKS[0].name).exists()
    monkeypatch.chdir(tmp_path)
    shown = contents_text(set())
    assert "(week_%5B2%5D.ipynb)" in shown and "Playground" not in shown


def test_a_script_is_updated_and_a_students_change_to_it_is_kept(term, tmp_path, lab):
    ours, theirs = term / "homework.py", tmp_path / "homework.py"
    ours.write_text("big_size = 19\n")
    assert "Kept your homework.py" in lab() and theirs.read_text() == "big_size = 18\n"
    assert "homework.py: Updated.\n" in lab("--update") and theirs.read_text() == ours.read_text()
    theirs.write_bytes(b"mine")
    assert "homework" not in lab("--update").split(" (")[1] and theirs.read_bytes() == b"mine"
    ours.write_text("big_size = 20\n")
    assert "kept as earlier-editions/homework.yours.py" in lab("--update")
    assert theirs.read_text() == ours.read_text() and kept(theirs) == [b"mine"]


def test_no_other_file_is_handed_out(fork, tmp_path, lab):
    for name in ("class.csv", "03_sdp_walk.py", ".secret.py", f".~{WALK}"):
        (fork / name).write_text("private")
    lab("--update")
    names = {path.name for path in tmp_path.iterdir()} - {".komlos.lock"}
    assert names == {RECORD, NOTEBOOKS[0].name, WALK}


@needs("git")
def test_changes_to_different_cells_merge_without_a_conflict(tmp_path):
    def edition(name, place):
        notebook = load(NOTEBOOKS[3])
        if place:
            notebook.cells.insert(place, nbformat.v4.new_code_cell(name, id=name))
            notebook.cells[place + 2].source += f"\n# {name}"
        for count, cell in enumerate(c for c in notebook.cells if c.cell_type == "code"):
            cell.execution_count = count + place  # as a run would number them
        tidy(notebook)
        nbformat.write(notebook, tmp_path / name)
        return tmp_path / name

    files = [edition("theirs", 2), edition("base", 0), edition("ours", 10)]
    assert subprocess.run(["git", "merge-file", *files]).returncode == 0
    assert {"theirs", "ours"} <= set(texts(files[0]))
