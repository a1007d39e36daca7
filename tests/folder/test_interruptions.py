"""An update that is cut short loses nothing, and the next one finishes it."""

import errno
import itertools
import os
import random
import shutil
import subprocess
import sys

import pytest
from helpers.random_edits import Lecturer
from helpers.student import answer, editing, kept, note, tagged, texts

STEPS = ["fsync", "replace", "link", "unlink"]  # every way in which an update changes the disk


def copy_folder(source, target):
    """By `copy`, since Wine lacks the call behind the default, `copy2`."""
    return shutil.copytree(source, target, copy_function=shutil.copy, dirs_exist_ok=True)


def state(folder):
    return {path.name: texts(path) for path in folder.glob("*.ipynb")}


def litter(folder):
    return [*folder.rglob("*.tmp"), *folder.glob(".komlos-unfinished/*")]


@pytest.fixture
def before(fork, tmp_path, tmp_path_factory, lab):
    """A copy of an answered folder. Since then, two notebooks have traded cells, and one is new."""
    lecturer = Lecturer(fork, random.Random(0))
    lecturer.write_a_small_course()
    lab()
    for path in tmp_path.glob("*.ipynb"):
        with editing(path) as cells:
            for k, cell in enumerate(tagged(cells, "exercise")):
                answer(cell, f"'mine in {path.name}, {k}'")
            cells += [note("The same note."), note("The same note.")]
    first, second, third = lecturer.course.values()
    first[4:], second[4:] = second[4:], first[4:]
    first += third[:4]
    lecturer.course["new.ipynb"] = lecturer.course.pop("2.ipynb")[4:]
    lecturer.save()
    return copy_folder(tmp_path, tmp_path_factory.mktemp("before"))


@pytest.fixture
def afresh(before, tmp_path, lab):
    """Gives what an undisturbed update makes of the folder, and puts the folder back."""

    def afresh():
        shutil.rmtree(tmp_path)
        copy_folder(before, tmp_path)
        return expected

    lab("--update")
    expected = state(tmp_path)
    assert str(expected).count("mine in") == 9 and str(expected).count("same note") == 6
    return afresh


def at_step(step, action, patch, calls=STEPS):
    """Do this just before that change to the disk. The list says whether it came to that."""
    turns, done = itertools.count(), []

    def stepping(real):
        def call(*args, **named):
            if next(turns) == step:
                done.append(True)
                action()
            return real(*args, **named)

        return call

    for name in calls:
        patch.setattr(os, name, stepping(getattr(os, name)))
    return done


@pytest.mark.parametrize("plain_start", [False, True])
def test_a_full_disk_at_any_step(plain_start, afresh, before, tmp_path, lab, monkeypatch):
    def fail():
        raise OSError(errno.ENOSPC, "No space left")

    for step in itertools.count():
        expected = afresh()
        with monkeypatch.context() as patch:
            done = at_step(step, fail, patch)
            said = lab("--update", status=None)
        if not done:
            break
        assert "No space left" in said or state(tmp_path) == expected
        if plain_start:
            lab()
        lab("--update")
        assert state(tmp_path) == expected and not litter(tmp_path), step
        assert all(old.read_bytes() in kept(tmp_path / old.name) for old in before.glob("*.ipynb"))
    assert step > 30


@pytest.mark.parametrize("name", ["0.ipynb", "2.ipynb"], ids=["updated", "retired"])
def test_a_save_at_any_step(name, afresh, before, tmp_path, lab, monkeypatch):
    def save():  # from a tab that still shows the old edition
        with editing(shutil.copyfile(before / name, tmp_path / name)) as cells:
            cells.append(note("Saved late."))

    for step in itertools.count():
        expected = afresh()
        with monkeypatch.context() as patch:
            done = at_step(step, save, patch, ["fsync", "link"])
            lab("--update")
        if not done:
            break
        lab("--update")
        found = state(tmp_path)
        assert str(found).count("Saved late.") == 1, step
        for cells in found.values():
            cells[:] = [words for words in cells if words != "Saved late."]
        assert found == expected and not litter(tmp_path), step
    assert step > 10


@pytest.mark.parametrize("write", [0, 4, 8])
def test_a_kill_in_the_midst_of_a_write(write, afresh, fork, tmp_path, lab):
    script = f"""
import itertools, os, pathlib, sys
from komlos_teaching.lab import course, update
course.course_folder, turns = lambda: pathlib.Path(sys.argv[2]), itertools.count()
os.fsync = lambda file: next(turns) == {write} and (os.ftruncate(file, 100), os._exit(9))
list(update.update_course(pathlib.Path(sys.argv[1])))
"""
    expected = afresh()
    assert subprocess.run([sys.executable, "-c", script, tmp_path, fork]).returncode == 9
    assert list(tmp_path.rglob("*.tmp"))
    lab("--update")
    assert state(tmp_path) == expected and not litter(tmp_path)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions")
def test_cells_of_a_private_notebook_stay_private_wherever_they_go(before, tmp_path, lab):
    (tmp_path / "2.ipynb").chmod(0o600)
    lab("--update")
    having = [path for path in tmp_path.rglob("*.ipynb") if "mine in 2" in path.read_text()]
    assert [path.stat().st_mode & 0o777 for path in having] == [0o600] * 3
