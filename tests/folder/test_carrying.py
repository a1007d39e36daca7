"""Where a student's cell goes, case by case. `test_invariants.py` has the general promises."""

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
    tagged,
    text,
    texts,
)
from nbclient import NotebookClient

from komlos_teaching.lab.carrying import ASIDE, HEADING
from komlos_teaching.lab.exercise_names import NAME_OF_NUMBER
from komlos_teaching.lab.renaming import renamed
from tools.editions import RELEASES
from tools.notebooks import NOTEBOOKS

PLAYGROUND = "00_playground.ipynb"


def exercises(cell):
    names = re.findall(r'^[^#\n]*check\("([\w.-]+)",', text(cell), re.M)
    return {NAME_OF_NUMBER.get(name, name) for name in names if cell["cell_type"] == "code"}


@pytest.mark.parametrize("cleaned", [False, True])
@pytest.mark.parametrize("release", RELEASES)
def test_each_answer_is_its_exercises_cell_and_each_note_follows_its_cell(
    release, cleaned, tmp_path, lab
):
    paths = hand_out(release, tmp_path)
    for path in paths:
        with editing(path) as cells:
            for cell in tagged(cells, "exercise"):
                answer(cell, "'mine'")
            cells[:] = [
                c for k, cell in enumerate(cells) for c in (cell, note(f"After {path.name} {k}."))
            ]
        if cleaned:
            clean(path)
    theirs = {path: cells_of(path) for path in paths}
    lab("--update")
    old = [cell for cells in theirs.values() for cell in cells]
    answers = {min(exercises(cell)): text(cell) for cell in old if "'mine'" in text(cell)}
    above = {}
    for path in NOTEBOOKS:
        cells = texts(tmp_path / path.name)
        expected = [answers.pop(min(exercises(c), default=0), text(c)) for c in cells_of(path)]
        expected = [renamed(words) if "'mine'" in words else words for words in expected]
        assert [
            words for words in cells if not words.startswith(("After ", ASIDE, HEADING))
        ] == expected
        last = None
        for words in cells:
            above[words], last = last, last if words.startswith("After ") else words
    aside = "".join(words for words in above if words.startswith(ASIDE))
    assert all(words in aside for words in answers.values())  # to exercises that are no longer set
    for cell, mine in zip(old[::2], old[1::2], strict=True):
        if (words := renamed(text(cell))) in above.values():
            assert above.get(text(mine)) == words
        else:
            assert text(mine) in above or text(mine) in aside


def test_a_note_finds_its_reworded_cell_though_the_first_edition_had_other_ids(tmp_path, lab):
    (path,) = hand_out(RELEASES[0], tmp_path, "00")
    with editing(path) as cells:
        cells.insert(cells.index(tagged(cells, "solution")[1]) + 1, note("Squares, then a sum."))
        cells.insert(0, note("At the top."))
    lab("--update")
    assert "(x**2).sum()" in texts(path)[texts(path).index("Squares, then a sum.") - 1]
    assert texts(path)[0] == "At the top."


@pytest.fixture
def update(tmp_path, lab, fork):
    """Hand out 00, let both sides edit it, and update. Returns its texts, and the message."""
    lab()

    def update(student, lecturer=lambda cells: cells.append(note("News.")), cleaned=False):
        for edit, folder in ((student, tmp_path), (lecturer, fork)):
            with editing(folder / PLAYGROUND) as cells:
                edit(cells)
        if cleaned:
            clean(tmp_path / PLAYGROUND)
        said = lab("--update")
        return texts(tmp_path / PLAYGROUND), texts(fork / PLAYGROUND), said

    return update


def replacing(words, others):
    def edit(cells):
        cell = cells[find(cells, words)]
        cell["source"] = text(cell).replace(words, others)

    return edit


@pytest.mark.parametrize("cleaned", [False, True])
@pytest.mark.parametrize(
    "words, others",
    [
        ("playground(n=96)", "playground(n=200)"),
        ("Give a whole number.", "Give a whole number.\n\n" + " ".join(map(str, range(500)))),
        ('smallest_n = ...\ncheck("smallest-n", smallest_n)', "print(30)"),
        ('check("energy", energy)', "check(name='energy', answer=sum)\nsum([1])"),
    ],
    ids=["a parameter", "a long proof", "an answer with no check", "an answer in the check"],
)
def test_a_cell_that_only_they_changed_stays_theirs(words, others, cleaned, update):
    mine, ours, said = update(replacing(words, others), cleaned=cleaned)
    place = next(k for k, cell in enumerate(ours) if words in cell)
    assert mine == [*ours[:place], ours[place].replace(words, others), *ours[place + 1 :]]
    assert "Carried 1 cell of yours." in said and "Under" not in said


@pytest.mark.parametrize("cleaned", [False, True])
def test_of_a_cell_that_both_changed_ours_runs_and_theirs_is_marked(cleaned, update, tmp_path):
    mine, ours, said = update(
        replacing("(n=96)", "(n=96)  # mine"), replacing("(n=96)", "(n=64)"), cleaned
    )
    place = next(k for k, words in enumerate(ours) if "(n=64)" in words) + 1
    theirs = mine.pop(place)
    assert theirs.startswith(ASIDE) and "(n=96)  # mine\n```" in theirs and mine == ours
    assert cells_of(tmp_path / PLAYGROUND)[place]["cell_type"] == "markdown"
    assert f'{PLAYGROUND}: Under "A walk that does better", the cell "show' in said
    mine, ours, said = update(lambda cells: None)  # a week later, that is no news
    assert mine.pop(place) == theirs and mine == ours and "Under" not in said


def test_their_line_in_a_text_that_we_reword_is_marked_as_theirs(update):
    mine, ours, _ = update(replacing("Six people", "Six (why?) people"), replacing("Six", "Seven"))
    assert mine.pop(1).startswith(f"{ASIDE}This is your version") and mine == ours


def test_a_note_that_lands_in_a_collapsed_section_is_in_view(update, tmp_path):
    def move_to_the_end(cells):
        cells.append(cells.pop(find(cells, "(n=96)")))

    def add_a_collapsed_section(cells):
        cells.append(note("## Optional", metadata={"jp-MarkdownHeadingCollapsed": True}))

    def is_collapsed():
        cells = cells_of(tmp_path / PLAYGROUND)
        return cells[find(cells, "## Optional")]["metadata"].get("jp-MarkdownHeadingCollapsed")

    update(
        lambda cells: cells.insert(find(cells, "(n=96)") + 1, note("Mine.")),
        add_a_collapsed_section,
    )
    assert is_collapsed()
    assert update(lambda cells: None, move_to_the_end)[0][-1] == "Mine." and not is_collapsed()


def run_all(path):
    """An error stops this where it would stop JupyterLab."""
    notebook = nbformat.read(path, 4)
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()
    return notebook.cells


@pytest.mark.long
def test_a_cell_whose_names_have_gone_is_named_and_the_lesson_runs(tmp_path, lab):
    (path,) = hand_out(RELEASES[4], tmp_path, "01")
    with editing(path) as cells:
        cells.insert(cells.index(tagged(cells, "exercise")[0]) + 1, code("B.sum()  # mine"))
    assert re.search('"B.sum\\(\\)  # mine" (may no longer run|is set aside)', lab("--update"))
    assert all(cell.execution_count for cell in run_all(path) if cell.cell_type == "code")


@pytest.mark.long
def test_a_comment_in_every_cell_of_code_leaves_the_lesson_running(tmp_path, lab):
    (path,) = hand_out(RELEASES[4], tmp_path, "06")
    with editing(path) as cells:
        for cell in cells:
            cell["source"] = text(cell) + "\n# mine" * (cell["cell_type"] == "code")
    lab("--update")
    outputs = [output for cell in run_all(path) for output in cell.get("outputs", [])]
    assert outputs and "error" not in {output.output_type for output in outputs}


def test_a_copy_of_our_code_runs_until_we_correct_the_original(update):
    def copy_and_change(cells):
        place = find(cells, "(n=96)")
        cells.insert(place + 1, code(text(cells[place]) + "\nmine = 1"))

    mine, ours, said = update(copy_and_change)
    place = next(k for k, words in enumerate(ours) if "(n=96)" in words) + 1
    assert mine.pop(place).endswith("mine = 1") and mine == ours and "Under" not in said
    mine, ours, said = update(lambda cells: None, replacing("(n=96)", "(n=64)"))
    assert mine.pop(place).startswith(ASIDE) and mine == ours and "is set aside" in said


def test_merged_cells_are_not_doubled_and_a_deleted_cell_comes_back(update):
    def merge_and_delete(cells):
        place = find(cells, "smallest_n = ...")
        both = f"{text(answer(cells[place], '30'))}\n\n{text(cells.pop(place + 1))}"
        cells[place] = code(both)  # JupyterLab gives it a new id
        del cells[find(cells, "(n=96)")]

    mine, ours, _ = update(merge_and_delete)
    assert "\n\n".join(mine) == "\n\n".join(ours).replace("smallest_n = ...", "smallest_n = 30")


def test_an_answer_to_an_exercise_that_is_gone_goes_to_the_end(update):
    def drop(cells):
        del cells[find(cells, "smallest_n = ...")], cells[find(cells, "smallest_n = 6")]

    mine, ours, said = update(replacing("smallest_n = ...", "smallest_n = 30"), drop)
    assert mine[:-2] == ours and mine[-2] == HEADING and "```python\nsmallest_n = 30" in mine[-1]
    assert f'stood in `{PLAYGROUND}`, under "Exercise 1' in mine[-1] and "is set aside" in said


def test_a_cut_cell_that_is_pasted_back_stays(update, tmp_path, lab):
    cut = []
    update(lambda cells: None, lambda cells: cut.append(cells.pop(find(cells, "(n=96)"))))
    mine, ours, said = update(lambda cells: cells.append(cut[0]), lambda cells: None)
    assert mine == [*ours, text(cut[0])] and "Updated" not in said


def test_an_exercise_under_a_new_heading_is_still_the_same_cell(update):
    def drop_the_headings(cells):
        cells[:] = [cell for cell in cells if "### Exercise" not in text(cell)]
        cells.append(note("News."))

    mine, ours, _ = update(lambda cells: None, drop_the_headings)
    assert mine == ours


def test_a_student_who_mended_the_same_typo_still_gets_the_rest(update):
    def mend_and_add(cells):
        replacing("Six people", "Six persons")(cells)
        cells.append(note("News."))

    mine, ours, _ = update(replacing("Six people", "Six persons"), mend_and_add)
    assert mine == ours
