"""The promise: whatever a student typed or pasted is in the updated notebook, and in its place."""

import copy
import json
import random
import re
from collections import Counter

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
    kept,
    note,
    snapshot,
    tagged,
    text,
    texts,
)

from komlos_lib.lab import merge
from komlos_lib.teaching.exercise_bank import BANK
from tools.editions import RELEASES
from tools.notebooks import ROOT

PLAYGROUND = "00_playground.ipynb"
SHOWN = [{"output_type": "stream", "name": "stdout", "text": "my result"}]


class Student:
    """Makes random edits to a notebook. What they type is a word that no edition has."""

    def __init__(self, cells, rng):
        self.cells, self.rng, self.handed = cells, rng, copy.deepcopy(cells)
        self.blanks = tagged(cells, "exercise")

    def word(self):
        return f"mine_{self.rng.getrandbits(40)}"

    def anywhere(self, cell):
        """With an id as JupyterLab gives it, or a short one, or another cell's, or none."""
        ids = [note(self.word())["id"], "a1", self.rng.choice(self.cells).get("id", "a1"), None]
        cell = {**cell, "id": self.rng.choice(ids)}
        cell = {key: value for key, value in cell.items() if (key, value) != ("id", None)}
        self.cells.insert(self.rng.randint(0, len(self.cells)), cell)

    def blank(self):
        return self.blanks.pop(self.rng.randrange(len(self.blanks))) if self.blanks else None

    def position(self, cell):
        return next((k for k, other in enumerate(self.cells) if other is cell), 0)

    def write_a_note(self):
        self.anywhere(note(f"### Exercise 1: {self.word()}"))

    def write_code(self):
        self.anywhere(code(f"print({self.word()})", outputs=SHOWN))

    def type_into_a_cell(self):
        cell = self.rng.choice(self.cells)
        cell["source"] = f"{text(cell)}\n\n# {' '.join(self.word() for _ in range(30))}"

    def change_a_word(self):
        cell = self.rng.choice(self.cells)
        cell["source"] = re.sub(r"\w+\W*$", self.word(), text(cell))

    def replace_a_cell(self):
        self.rng.choice(self.cells)["source"] = self.word()

    def paste_a_picture(self):
        cell = self.rng.choice([cell for cell in self.cells if cell["cell_type"] == "markdown"])
        cell["source"] = f"{text(cell)}![{self.word()}](attachment:a.png)"
        cell["attachments"] = {"a.png": {"image/png": self.word()}}

    def paste_a_copy(self):
        self.anywhere(copy.deepcopy(self.rng.choice(self.cells)))

    def split(self):
        """In JupyterLab the second half keeps the id."""
        position = self.rng.randrange(len(self.cells))
        second = self.cells[position]
        first, _, second["source"] = text(second).rpartition("\n")
        self.cells.insert(position, {**second, "id": note(self.word())["id"], "source": first})

    def join(self):
        position = self.rng.randrange(len(self.cells) - 1)
        self.cells[position]["source"] = "\n\n".join(map(text, self.cells[position : position + 2]))
        del self.cells[position + 1]

    def move(self):
        self.anywhere(self.cells.pop(self.rng.randrange(len(self.cells))))

    def delete(self):
        del self.cells[self.rng.randrange(len(self.cells))]

    def answer_in_place(self):
        if cell := self.blank():
            answer(cell, self.word())

    def answer_inside_the_check(self):
        if cell := self.blank():
            cell["source"] = text(cell).rsplit(",", 1)[0] + f", {self.word()})"

    def answer_in_a_copy_above(self):
        if cell := self.blank():
            self.cells.insert(self.position(cell), answer(copy.deepcopy(cell), self.word()))

    def edit(self, count):
        edits = [self.write_a_note, self.write_code, self.type_into_a_cell, self.change_a_word]
        edits += [self.replace_a_cell, self.paste_a_picture, self.paste_a_copy, self.split]
        edits += [self.join, self.move, self.delete, self.answer_in_place, self.answer_in_place]
        edits += [self.answer_inside_the_check, self.answer_in_a_copy_above]
        for edit in self.rng.choices(edits, k=count):
            edit()


def exercises(cell):
    names = re.findall(r'^[^#\n]*check\("([\w.-]+)",', text(cell), re.M)
    return {id(BANK[name]) for name in names if name in BANK and cell["cell_type"] == "code"}


def broken_promises(handed, theirs, today, updated):
    """Judged from the texts alone, with nothing of the update's own code."""
    before, mine, now, after = (
        Counter(text(cell).strip() for cell in cells) for cells in (handed, theirs, today, updated)
    )
    own = [cell for cell in theirs if text(cell).strip() not in before + now]
    answered = set().union(*map(exercises, own))
    found = set()

    def content(cell):
        return text(cell), cell.get("outputs"), cell.get("attachments")

    if any(content(cell) not in map(content, updated) for cell in own):
        found.add("work is lost")
    if any(after[words] < count - 1 for words, count in mine.items()):
        found.add("a pasted copy is lost")
    if any(after[words] > mine[words] for words in mine) or any(after[w] > 1 for w in now - mine):
        found.add("a cell is doubled")
    if any(after[words] >= mine[words] > 0 for words in before - now):
        found.add("an old cell is left")
    for cell in today:
        is_blank = "exercise" in cell["metadata"].get("tags", [])
        if text(cell).strip() not in after and not is_blank and text(cell).strip() not in before:
            found.add("a correction is missing")
        if text(cell).strip() not in after and mine[text(cell).strip()] and not is_blank:
            found.add("a cell of ours is missing")
        if is_blank and exercises(cell) <= answered and mine[text(cell)] < 2:
            first = next((k for k, c in enumerate(updated) if exercises(c) >= exercises(cell)
                          and text(c) in map(text, own)), 0)  # fmt: skip
            if text(cell) in map(text, updated[first:]):
                found.add("a blank overrides an answer")
    return found


def live_through_an_update(folder, source, lab, seed):
    """Edit each notebook at random, update, and return the promises that were broken."""
    rng, students = random.Random(seed), {}
    for path in sorted(folder.glob("*.ipynb")):
        with editing(path) as cells:
            students[path] = Student(cells, rng)
            students[path].edit(rng.choice([1, 3, 8]))
        if seed % 2:
            clean(path)
    before, found = snapshot(folder), set()
    lab("--update")
    for path, student in students.items():
        if path.read_bytes() != before[path][0]:
            assert before[path][0] in kept(path)
            assert nbformat.validator.isvalid(json.loads(path.read_bytes()))
            assert len({cell["id"] for cell in cells_of(path)}) == len(cells_of(path))
        today = cells_of(source / path.name)
        if list(map(text, today)) != list(map(text, student.handed)):  # else nothing is due
            found |= broken_promises(student.handed, student.cells, today, cells_of(path))
    after = snapshot(folder)
    assert len(lab("--update").splitlines()) == 1 and snapshot(folder) == after
    return found


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.long)])
@pytest.mark.parametrize("release", RELEASES)
def test_random_edits_to_every_release_are_kept(release, seed, tmp_path, lab):
    hand_out(release, tmp_path)
    seed += 2 * RELEASES.index(release)
    assert live_through_an_update(tmp_path, ROOT / "notebooks", lab, seed) == set()


@pytest.mark.parametrize("seed", range(20))
def test_random_edits_are_kept_while_a_lecturer_edits_at_random(seed, tmp_path, lab, fork):
    lab()
    rng = random.Random(-seed)
    for path in sorted(fork.iterdir()):
        with editing(path) as cells:
            lecturer = Student(cells, rng)
            for _ in range(3):
                rng.choice([lecturer.write_a_note, lecturer.delete, lecturer.move])()
                prose = rng.choice([cell for cell in cells if cell["cell_type"] == "markdown"])
                prose["source"] = f"{text(prose)} {lecturer.word()}"
    assert live_through_an_update(tmp_path, fork, lab, seed) == set()


def test_a_broken_promise_is_noticed():
    blank = code('x = ...\ncheck("phases", x)', metadata={"tags": ["exercise"]})
    answered, (old, new, same) = code('check("phases", 1)'), map(note, ("old", "new", "same"))
    theirs = [answered, old, same, note("mine")]
    found = broken_promises([blank, old, same], theirs, [blank, new, same], [answered, blank, old])
    assert len(found) == 5


def test_the_random_edits_find_an_update_that_drops_cells(tmp_path, lab, monkeypatch):
    monkeypatch.setattr(merge.Merge, "cells", lambda self: self.new)
    hand_out(RELEASES[-1], tmp_path, ("00", "03"))
    assert "work is lost" in live_through_an_update(tmp_path, ROOT / "notebooks", lab, 0)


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
            cells[:] = [c for k, cell in enumerate(cells) for c in (cell, note(f"After {k}."))]
        if cleaned:
            clean(path)
    theirs = {path: cells_of(path) for path in paths}
    lab("--update")
    for path, old in theirs.items():
        today, cells = cells_of(ROOT / "notebooks" / path.name), cells_of(path)
        answers = {min(exercises(cell)): text(cell) for cell in old if "'mine'" in text(cell)}
        expected = [answers.pop(min(exercises(cell), default=0), text(cell)) for cell in today]
        rest = [text(cell) for cell in cells if text(cell) not in map(text, old[1::2])]
        assert [words for words in rest if words not in answers.values()] == expected
        assert set(answers.values()) <= set(rest)  # to the exercises that are no longer set
        above = dict(zip(texts(path)[1:], texts(path), strict=False))
        for cell, mine in zip(old[::2], old[1::2], strict=True):
            assert text(cell) not in expected or above[text(mine)] == text(cell)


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
def test_a_cell_that_both_changed_comes_twice_and_its_section_is_named(cleaned, update, lab, fork):
    mine, ours, said = update(
        replacing("(n=96)", "(n=200)"), replacing("(n=96)", "(n=64)"), cleaned
    )
    place = next(k for k, words in enumerate(ours) if "(n=64)" in words) + 1
    assert "(n=200)" in mine.pop(place) and mine == ours
    assert f'{PLAYGROUND}: Under "A walk that does better", we changed a cell that you' in said
    mine, ours, said = update(lambda cells: None)  # a week later, that is no news
    assert "(n=200)" in mine.pop(place) and mine == ours and "Under" not in said


def test_a_changed_copy_is_no_clash(update):
    def copy_and_change(cells):
        place = find(cells, "(n=96)")
        cells.insert(place, {**cells[place], "source": text(cells[place]).replace("96", "200")})

    mine, ours, said = update(copy_and_change, replacing("(n=96)", "(n=64)"))
    place = next(k for k, words in enumerate(ours) if "(n=64)" in words)
    assert "(n=200)" in mine.pop(place) and mine == ours and "Under" not in said


def test_merged_cells_are_not_doubled_and_a_deleted_cell_comes_back(update):
    def merge_and_delete(cells):
        place = find(cells, "smallest_n = ...")
        both = f"{text(answer(cells[place], '30'))}\n\n{text(cells.pop(place + 1))}"
        cells[place] = code(both)  # JupyterLab gives it a new id
        del cells[find(cells, "(n=96)")]

    mine, ours, _ = update(merge_and_delete)
    assert "\n\n".join(mine) == "\n\n".join(ours).replace("smallest_n = ...", "smallest_n = 30")


def test_an_answer_to_an_exercise_that_is_gone_stays_and_is_named(update):
    def drop(cells):
        del cells[find(cells, "smallest_n = ...")], cells[find(cells, "smallest_n = 6")]

    mine, ours, said = update(replacing("smallest_n = ...", "smallest_n = 30"), drop)
    place = next(k for k, words in enumerate(ours) if "### Exercise 1" in words) + 1
    assert mine.pop(place).startswith("smallest_n = 30") and mine == ours
    assert re.search('Under "Exercise 1: .*", an exercise .* is no longer set', said)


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
