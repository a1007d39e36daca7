"""A student's folder: what it holds, and giving it the files that it lacks."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from komlos_lib._writing import remove_drafts, write_whole

from . import course
from .backups import EARLIER, UNFINISHED, advice_on_damage, recover
from .course import STAMP, shipped, shipped_scripts, visible
from .editions import Edition, edition_of, is_solution, name_of, without_solutions
from .notebook import Notebook, checks, decoded, digest, encoded, noted, read
from .record import Record, put_first
from .renaming import renamed_script


class Copy(NamedTuple):
    """A notebook of the course, as the student saved it."""

    path: Path
    name: str
    content: bytes  # read once, so that what is kept is what was merged
    notebook: Notebook
    handed: Edition  # what it began as, with solutions only if it has any
    mode: int
    saved_at: int


class Folder:
    """A student's folder beside the course as it is today."""

    def __init__(self, path: Path, solutions: bool = True) -> None:
        self.path, self.record = path, Record.load(path)
        self.notebooks, self.scripts = shipped(), shipped_scripts()
        self.today = {name: edition_of(ours["cells"]) for name, ours in self.notebooks.items()}
        if self.record.handout is None:
            self.record.handout = _looks_like_a_handout(path)
        self.handout = self.record.handout or not solutions
        self.copies = {copy.name: copy for copy in self._load(path)}
        self.drafts = [copy._replace(saved_at=-1) for copy in self._load(path / UNFINISHED)]
        stamps = [noted(copy.notebook, "edition") for copy in self.copies.values()]
        self.is_newer = max([self.record.stamp, *stamps]) > STAMP
        self.outdated = list(filter(self._is_outdated, [*self.scripts, *self.copies]))

    def lacks_solutions(self, name: str) -> bool:
        """Whether this notebook is to go without them. One that has lost them all stays so."""
        had_some = any(mark.solution for edition in self.record.known(name)[:1] for mark in edition)
        lost_all = name in self.copies and had_some and not _is_solved(self.copies[name].notebook)
        return self.handout or lost_all

    def ours(self, name: str) -> Notebook:
        """A notebook as we hand it out."""
        notebook = self.notebooks[name]
        label = {"edition": STAMP, "cells": name_of(self.today[name])}
        cells = [cell for cell in notebook["cells"] if not (self.handout and is_solution(cell))]
        return notebook | {"cells": cells, "metadata": notebook["metadata"] | {"komlos": label}}

    def write(
        self, name: str, new: bytes, old: bytes | None = None, mode: int | None = None
    ) -> None:
        """Write today's edition of a file. `FileExistsError` says that it no longer holds `old`."""
        write_whole((self.path / name).resolve(), new, old is not None, old, mode)
        saved_at = self.copies[name].saved_at if name in self.copies else 0
        self.record.times[name] = ((self.path / name).stat().st_mtime_ns, saved_at)
        self.outdated = [other for other in self.outdated if other != name]

    def save_record(self) -> None:
        """This comes last, so that the record never names an edition that has not arrived."""
        self.record.stamp, self.record.names = STAMP, list(self.notebooks)
        for name in self.today.keys() - self.outdated:
            put_first(self.record.editions, name, self.today[name])
        for name in self.scripts.keys() - self.outdated:
            for content in (
                renamed_script(self.scripts[name]),
                self.scripts[name],
            ):  # both are ours
                put_first(self.record.scripts, name, digest(content))
        with suppress(PermissionError):  # a folder that can only be read may still be opened
            self.record.save(self.path)

    def _load(self, place: Path) -> Iterator[Copy]:
        for file in visible(place, ".ipynb"):
            name = file.name if place == self.path else file.name.rpartition(".draft")[0] + ".ipynb"
            with suppress(OSError):
                is_ours = name in self.today or self.record.known(name)
                if is_ours and (theirs := decoded(content := file.read_bytes())):
                    handed = self.record.began_as(name, theirs, self.today.get(name, []))
                    handed = handed if _is_solved(theirs) else without_solutions(handed)
                    mode, saved_at = stat.S_IMODE(file.stat().st_mode), self.record.saved_at(file)
                    yield Copy(file, name, content, theirs, handed, mode, saved_at)

    def _is_outdated(self, name: str) -> bool:
        """Whether we have another text for this file than was handed out, or none any more."""
        if name in self.scripts:
            path, handed = self.path / name, self.record.scripts.get(name, [])[:1]
            theirs = [digest(path.read_bytes())] if path.is_file() else []
            return bool(theirs) and digest(self.scripts[name]) not in theirs + handed
        shown = without_solutions if self.lacks_solutions(name) else list
        return shown(self.copies[name].handed) != shown(self.today.get(name, []))


@contextmanager
def tidied(path: Path) -> Iterator[list[str]]:
    """Keep other runs out, and clear up after one that was killed. Gives what there is to say."""
    from filelock import FileLock  # the browser edition has none, and needs none

    with ExitStack() as stack:
        with suppress(OSError):  # a folder that can only be read
            stack.enter_context(FileLock(path / ".komlos.lock"))
            remove_drafts(path, path / EARLIER, path / UNFINISHED)
        try:
            yield list(recover(path))
        except OSError as error:
            advice = "Nothing is lost. Mend that, and run the command again."
            raise OSError(f"Cannot write in {path}: {error.strerror}. {advice}") from None


def copy_course(folder: Path, solutions: bool = True) -> list[str]:
    """Copy the files that `folder` lacks, and say what was done. No work is ever replaced."""
    path = expanded(folder)
    if path.exists() and not path.is_dir():
        raise ValueError(f"{path} is a file; name a folder for the course.")
    path.mkdir(parents=True, exist_ok=True)
    if is_the_source(path):
        return [f"{path} is the course's own source; nothing was copied.", *recover(path)]
    with tidied(path) as remarks:
        here = Folder(path, solutions)
        if here.is_newer:
            return [f"{path} is of a later release than this package, and was left alone."]
        copied = [name for name in [*here.scripts, *here.today] if not os.path.lexists(path / name)]
        for name in copied:
            script = here.scripts.get(name)
            here.write(name, encoded(here.ours(name)) if script is None else renamed_script(script))
        remarks += _survey(here)
        here.save_record()
    count = sum(name in here.notebooks for name in copied)
    what = "1 notebook copied" if count == 1 else f"{count} notebooks copied"
    what += " without solutions" if here.handout else ""
    what += "".join(f", and {name}" for name in copied if name in here.scripts)
    return [f"The course is in {path} ({what}).", *remarks]


def expanded(folder: Path) -> Path:
    """With the home folder for ~, which Windows' shells pass on as it is."""
    home = folder.parts[0] if folder.parts else ""
    if home.startswith("~") and home != "~" and not os.path.isdir(os.path.expanduser(home)):
        raise ValueError(f"{home} names no user's home folder. Did you mean ~/{home[1:]}?")
    return Path(os.path.expanduser(folder))


def is_the_source(path: Path) -> bool:
    """An author's `make edit` opens the folder that we copy from."""
    return path.resolve() == course.course_folder().resolve()


def make_private(folder: Path) -> None:
    """On a shared machine: shut others out of the folder, and of all that this process writes."""
    os.umask(0o077)
    with suppress(FileNotFoundError):
        expanded(folder).chmod(0o700)


def _survey(here: Folder) -> Iterator[str]:
    """Say what is amiss with the files that were there."""
    damaged = [here.path / name for name in here.today if not read(here.path / name)]
    yield from map(advice_on_damage, damaged)
    if waiting := sorted({*here.outdated, *(draft.name for draft in here.drafts)}):
        yield f"Kept your {', '.join(waiting)}, but there is a newer edition."
        yield "To get it, with your answers, run the same command with --update"
    solved = [name for name, copy in here.copies.items() if _is_solved(copy.notebook)]
    if here.handout and not here.record.handout and solved:
        yield f"Solutions are still in {', '.join(solved)}. Hand out a new folder instead."
    else:
        here.record.handout = here.handout


def _looks_like_a_handout(path: Path) -> bool:
    """For a folder with no record: whether most notebooks that have exercises lack solutions.

    If none is left to tell, the copies that Jupyter and we keep are asked.
    """
    for place in (path, path / ".ipynb_checkpoints", path / EARLIER):
        notebooks = filter(None, map(read, visible(place, ".ipynb")))
        if votes := [_is_solved(each) for each in notebooks if any(map(checks, each["cells"]))]:
            return votes.count(False) >= votes.count(True)
    return False


def _is_solved(notebook: Notebook) -> bool:
    return any(map(is_solution, notebook["cells"]))
