"""Bring a student's whole folder to today's edition, and lose nothing.

Each old notebook is first kept whole. A notebook that gets cells from another is then drafted in a
hidden folder, and the draft stays until the notebook is in its place. The next run takes whatever
is left there for one more old notebook, and so finishes an update that was cut short.
"""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from komlos_lib._writing import write_whole

from .backups import EARLIER, UNFINISHED, keep
from .carrying import Carried, OldNotebook
from .course import visible
from .editions import prints
from .folder import Copy, Folder, expanded, is_the_source, tidied
from .matching import Course
from .merge import RENAMED, Merge
from .notebook import code, decoded, digest, encoded, fingerprint, noted, with_new_names
from .renaming import renamed_script

# A folder with one of these is an environment or a project, whose code is not ours to rewrite.
FOREIGN = {"pyvenv.cfg", "conda-meta", "pyproject.toml", "komlos_lib"}


def update_course(folder: Path, solutions: bool = True) -> Iterator[str]:
    """Update each outdated file, and say what was done. With none, nothing is said."""
    path = expanded(folder)
    if not path.is_dir() or is_the_source(path):
        return
    with tidied(path) as remarks:
        yield from remarks
        here = Folder(path, solutions)
        if here.is_newer:
            return
        try:
            for name in sorted(here.scripts.keys() & here.outdated):
                yield _update_script(here, name)
            if here.outdated or here.drafts:
                yield from Update(here).run()
            for file in _code_files(path):
                yield from _rename_in(here, file)
        except (PermissionError, FileExistsError):  # the course can still start
            yield f"{path}: Not updated, since it or its folder is read-only or in use."


class Update:
    """Of the outdated notebooks, and of those that get cells from them."""

    def __init__(self, here: Folder) -> None:
        self.here, self.old, course = here, dict[OldNotebook, Copy](), Course(here.notebooks)
        self.arrivals = defaultdict[str, list[Carried]](list)
        waiting = here.drafts + [here.copies[name] for name in here.outdated if name in here.copies]
        while waiting:
            for copy in waiting:
                old = OldNotebook(copy.name, copy.notebook["cells"], copy.handed, course)
                self.old[old] = copy
                for carried in old.carried():
                    self.arrivals[carried.place.name].append(carried)
            getting = filter(None, map(here.copies.get, self.arrivals))
            waiting = [copy for copy in getting if copy not in self.old.values()]

    def run(self) -> Iterator[str]:
        """Write the backups, then the drafts, and only then the notebooks."""
        here, written = self.here, 0
        kept = {copy.name: _keep(copy) for copy in self.old.values() if copy not in here.drafts}
        due = [name for name in here.today if name in kept or self.arrivals[name]]
        new = {name: self._merged(name) for name in due}
        drafts = {
            name: here.path / keep(here.path / name, content, "draft", mode | 0o600, UNFINISHED)
            for name, (content, mode, _) in new.items()
            if any(self.old[each.origin].path.name != name for each in self.arrivals[name])
        }
        for old, copy in self.old.items():
            if copy in here.drafts and copy.path not in drafts.values():
                copy.path.unlink()
            elif copy.name not in here.today and copy.path.read_bytes() == copy.content:
                copy.path.unlink()
                yield f"{copy.name}: The course now has {old.home} in its place."
                yield f"{copy.name}: Moved to {kept[copy.name]}."
        for name, (content, mode, remarks) in new.items():
            try:
                here.write(name, content, here.copies[name].content if name in kept else None, mode)
            except (PermissionError, FileExistsError):
                drafts.pop(name, None)
                yield f"{name}: Not updated, since it is in use, read-only or damaged. Try again."
            else:
                written += 1
                yield from (f"{name}: {remark}" for remark in remarks)
        here.save_record()
        for name, draft in drafts.items():
            if (here.path / name).read_bytes() == new[name][0]:  # else a tab has saved over it
                draft.unlink()
        if written:
            count = "1 notebook" if written == 1 else f"{written} notebooks"
            yield f"Updated {count}. What was here before is kept whole in {here.path / EARLIER}."

    def _merged(self, name: str) -> tuple[bytes, int, list[str]]:
        """The new notebook's content and permissions, and what to say of it."""
        here, ours, copy = self.here, self.here.ours(name), self.here.copies.get(name)
        # Of two answers to one exercise, the one that was saved later comes last, and so counts.
        arrivals = sorted(self.arrivals[name], key=lambda each: self.old[each.origin].saved_at)
        merge = Merge(here.notebooks[name]["cells"], arrivals, here.lacks_solutions(name))
        # Their choice of kernel stays, and so does what other tools have noted there.
        theirs = copy.notebook["metadata"] if copy else {}
        metadata = ours["metadata"] | theirs | {"komlos": ours["metadata"]["komlos"]}
        if "jupytext" in theirs:
            merge.remarks.append("If it is paired with a script, run jupytext --sync on it now.")
        mode = copy.mode if copy else 0o644
        for each in arrivals:  # what was private stays so
            mode &= self.old[each.origin].mode | 0o700
        notebook = {"cells": merge.cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
        return encoded(notebook), mode, merge.remarks


def _keep(copy: Copy) -> str:
    """Also what jupytext pairs with it, which may hold work that the notebook lacks."""
    label = noted(copy.notebook, "edition")[:10] or "first"
    for file in visible(copy.path.parent, "") if "jupytext" in copy.notebook["metadata"] else []:
        if file.stem == copy.path.stem and file.is_file():
            keep(file, file.read_bytes(), label)
    return keep(copy.path, copy.content, label)


def _update_script(here: Folder, name: str) -> str:
    """The notebooks import it, so ours must have the name, even if the student has changed it."""
    content, said = (here.path / name).read_bytes(), f"{name}: Updated."
    if digest(content) not in here.record.scripts.get(name, []):
        copy = keep(here.path / name, content, "yours")
        said += f" The file that was here may hold work of yours, and is kept as {copy}."
    here.write(name, renamed_script(here.scripts[name]), old=content)
    return said


def _code_files(folder: Path) -> Iterator[Path]:
    """The scripts and the notebooks, in subfolders too, but not our copies of them."""
    for place, folders, files in os.walk(folder):
        is_foreign = FOREIGN.intersection(folders + files)
        wanted = sorted(name for name in folders if name[0] != "." and name != EARLIER)
        folders[:] = [] if is_foreign else wanted
        if Path(place) == folder or not is_foreign:
            yield from visible(Path(place), ".py") + visible(Path(place), ".ipynb")


def _rename_in(here: Folder, file: Path) -> Iterator[str]:
    """Rewrite old names in a file that has no new edition, such as one that the student made."""
    name = file.relative_to(here.path).as_posix()
    if name in here.outdated or not file.is_file() or not os.access(file, os.R_OK):
        return  # in a file that still waits for its update, our old cells must stay ours
    old, status = file.read_bytes(), file.stat()
    ours = prints(here.today.get(name, []))
    new = renamed_script(old) if file.suffix == ".py" else _renamed_notebook(old, ours)
    if new == old:
        return
    try:
        copy = file.parent.relative_to(here.path) / keep(file, old, "old names")
        write_whole(file.resolve(), new, overwrite=True, old=old)
    except (PermissionError, FileExistsError):
        yield f"{name}: It has old names of ours, but is in use or read-only. Try again."
        return
    # By this time we find the notebook that was saved last, and jupytext the newer of a pair.
    os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))
    yield f"{name}: {RENAMED} The file as it was is {copy.as_posix()}."


def _renamed_notebook(content: bytes, ours: set[str]) -> bytes:
    """The very same bytes, if it has no old name or cannot be read."""
    notebook = decoded(content) or {"cells": []}
    old, whole = notebook["cells"], "\n".join(map(code, notebook["cells"]))
    new = [cell if fingerprint(cell) in ours else with_new_names(cell, whole) for cell in old]
    return content if new == old else encoded(notebook | {"cells": new})
