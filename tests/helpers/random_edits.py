"""A student who edits notebooks at random, and a lecturer who rearranges the course at random."""

import copy
import json
import re

from .student import answer, cells_of, code, note, tagged, text

SHOWN = [{"output_type": "stream", "name": "stdout", "text": "my result"}]


class Student:
    """Edits one notebook. What they type is a word that no edition has."""

    def __init__(self, cells, rng):
        self.cells, self.rng, self.blanks = cells, rng, tagged(cells, "exercise")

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

    def write_a_note(self):
        self.anywhere(note(f"### Exercise 1: {self.word()}"))

    def write_code(self):
        self.anywhere(code(f"print('{self.word()}')", outputs=SHOWN))

    def use_a_name_from_above(self):
        position = self.rng.randrange(len(self.cells))
        above = "\n".join(text(c) for c in self.cells[:position] if c["cell_type"] == "code")
        if names := re.findall(r"^(\w+) = ", above, re.M):
            self.cells.insert(position, code(f"'{self.word()}', {self.rng.choice(names)}"))

    def add_a_comment(self):
        cell = self.rng.choice(self.cells)
        cell["source"] = f"{text(cell)}  # {self.word()}"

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
            verdict = self.rng.choice(["✓ Correct.", "✗ Not yet.", None])
            answer(cell, f"'{self.word()}'", verdict)

    def answer_inside_the_check(self):
        if cell := self.blank():
            cell["source"] = text(cell).rsplit(",", 1)[0] + f", '{self.word()}')"

    def answer_in_a_copy_above(self):
        if cell := self.blank():
            position = next((k for k, other in enumerate(self.cells) if other is cell), 0)
            self.cells.insert(position, answer(copy.deepcopy(cell), f"'{self.word()}'"))

    def edit(self, count, wildly):
        """A wild student also cuts up our cells, so that their notebook need no longer run."""
        edits = [self.write_a_note, self.write_code, self.use_a_name_from_above, self.add_a_comment]
        edits += [self.type_into_a_cell, self.paste_a_picture, self.answer_in_place]
        edits += [self.answer_in_place, self.answer_inside_the_check, self.answer_in_a_copy_above]
        if wildly:
            edits += [self.change_a_word, self.replace_a_cell, self.paste_a_copy, self.split]
            edits += [self.join, self.move, self.delete]
        for edit in self.rng.choices(edits, k=count):
            edit()


class Lecturer:
    """Changes the notebooks in a folder. `save` writes them."""

    def __init__(self, folder, rng):
        self.folder, self.rng = folder, rng
        self.course = {path.name: cells_of(path) for path in sorted(folder.glob("*.ipynb"))}

    def word(self):
        return f"ours_{self.rng.getrandbits(40)}"

    def some(self, count=1):
        """The names of notebooks. The first is not empty."""
        first = self.rng.choice([name for name in self.course if self.course[name]])
        return [first, *self.rng.sample(sorted(self.course.keys() - {first}), count - 1)]

    def any_cell(self, kind):
        cells = [cell for cells in self.course.values() for cell in cells]
        return self.rng.choice([cell for cell in cells if cell["cell_type"] == kind])

    def rename(self):
        self.course[f"{self.word()}.ipynb"] = self.course.pop(*self.some())

    def merge(self):
        if len(self.course) > 2:
            first, second = self.some(2)
            self.course[first] += self.course.pop(second)

    def split(self):
        cells = self.course[self.some()[0]]
        cut = self.rng.randrange(len(cells))
        self.course[f"{self.word()}.ipynb"], cells[cut:] = cells[cut:], []

    def swap(self):
        first, second = self.some(2)
        self.course[first], self.course[second] = self.course[second], self.course[first]

    def move(self):
        cells, others = (self.course[name] for name in self.some(2))
        start, place = self.rng.randrange(len(cells)), self.rng.randint(0, len(others))
        stretch = slice(start, start + self.rng.choice([1, 3, 9]))
        others[place:place], cells[stretch] = cells[stretch], []

    def cut(self):
        cells = self.course[self.some()[0]]
        del cells[self.rng.randrange(len(cells))]

    def reword(self):
        cell = self.any_cell("markdown")
        cell["source"] = f"{text(cell)} {self.word()}"

    def correct(self):
        cell = self.any_cell("code")
        cell["source"] = re.sub(r"(?<== )\d+", str(self.rng.getrandbits(20)), text(cell), count=1)

    def collapse(self):
        cells = self.course[self.some()[0]]
        heading = note(f"## {self.word()}", metadata={"jp-MarkdownHeadingCollapsed": True})
        cells.insert(self.rng.randrange(len(cells)), heading)

    def rearrange(self, count):
        changes = [self.rename, self.merge, self.split, self.swap, self.move, self.move]
        for change in self.rng.choices(changes, k=count):
            change()
            for small in (self.cut, self.reword, self.correct, self.correct, self.collapse):
                small()
        self.save()

    def save(self):
        for path in self.folder.glob("*.ipynb"):
            path.unlink()
        for name, cells in self.course.items():
            notebook = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
            (self.folder / name).write_text(json.dumps(notebook))

    def write_a_small_course(self):
        """Three notebooks whose cells run in any order, in no time."""
        self.course = {f"{k}.ipynb": [note(f"# {self.word()}")] for k in range(3)}
        for cells in [*self.course.values()] * 3:
            name, task = self.word(), self.word()
            blank = f"{task} = ...\ncheck('{task}', {task})"
            cells.append(note(f"## {self.word()}\n\nHere is {self.word()}, and {self.word()}."))
            cells.append(code(f"{name} = {self.rng.getrandbits(20)}\nprint({name})"))
            cells.append(code(blank, metadata={"tags": ["exercise"]}))
        self.save()
