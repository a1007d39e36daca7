"""`komlos lab --update` on a folder: every file stays whole, and a handout stays a handout."""

import errno
import itertools
import json
import os
import re
import subprocess
import sys

import pytest
from helpers.student import (
    answer,
    cells_of,
    clean,
    editing,
    hand_out,
    hand_out_earlier,
    kept,
    needs,
    snapshot,
    solved,
    tagged,
    texts,
)

from komlos_teaching.lab import folder
from komlos_teaching.lab.record import EDITIONS, RECORD
from tools.editions import RELEASES, table
from tools.notebooks import NOTEBOOKS, ROOT

TODAY = {path.name: path for path in NOTEBOOKS}


def test_the_table_of_editions_is_what_the_releases_handed_out(tmp_path):
    for release in RELEASES:
        hand_out(release, tmp_path, "00")  # or skip
    assert EDITIONS.read_text(encoding="utf-8") == table()


@pytest.mark.parametrize("release", RELEASES)
def test_an_untouched_folder_becomes_todays_and_only_on_request(release, tmp_path, lab):
    old = {path: path.read_bytes() for path in hand_out(release, tmp_path)}
    offered = "--update" in lab()
    assert {path: path.read_bytes() for path in old} == old
    said = lab("--update")
    if old.pop(tmp_path / "12_one_stroke.ipynb", None):
        assert "12_one_stroke.ipynb: The course now has 05_energy_freedman.ipynb in its" in said
    assert len([line for line in said.splitlines() if "12_one_stroke" not in line]) == 1 + offered
    for path in old:
        assert texts(path) == texts(TODAY[path.name])
        if path.read_bytes() != old[path]:  # else its text is the same today
            assert cells_of(path) == cells_of(TODAY[path.name]) and kept(path) == [old[path]]
    assert "--update" not in lab()


def test_a_private_file_with_odd_characters_stays_so(tmp_path, lab):
    (path,) = hand_out_earlier(tmp_path, "00")
    with editing(path) as cells:
        cells[2]["source"] = "Half an emoji: \ud83d"
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes())
    path.chmod(0o600)
    assert "Updated 1 notebook" in lab("--update")
    assert cells[2]["source"] in [cell["source"] for cell in cells_of(path)]
    (backup,) = tmp_path.glob("earlier-editions/*")
    assert os.name == "nt" or path.stat().st_mode & 0o777 == backup.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("left", ["the stamp", "the record"])
def test_an_older_package_never_replaces_a_newer_edition(left, tmp_path, lab, fork, monkeypatch):
    path = tmp_path / NOTEBOOKS[0].name
    with monkeypatch.context() as later, editing(fork / path.name) as cells:
        later.setattr(folder, "STAMP", "2999-01-01T00:00")
        lab()
        cells[0]["source"] = "As the older package has it."
    clean(path) if left == "the record" else (tmp_path / RECORD).unlink()
    before = snapshot(tmp_path)
    assert "later release" in lab("--update") and before.items() <= snapshot(tmp_path).items()


@pytest.mark.parametrize("record", ["", "[]", '{"stamp": 1}', "a wrong edition"])
def test_a_damaged_record_loses_nothing_and_is_written_anew(record, tmp_path, lab, fork):
    lab("--no-solutions")
    sound = json.loads((tmp_path / RECORD).read_bytes())
    if record == "a wrong edition":
        record = json.dumps(sound | {"editions": {NOTEBOOKS[0].name: [[[1, 2]]]}})
    (tmp_path / RECORD).write_text(record)
    assert len(lab("--update").splitlines()) == 1
    assert json.loads((tmp_path / RECORD).read_bytes()) | {"times": sound["times"]} == sound


def test_an_old_notebook_that_is_saved_again_replaces_no_earlier_copy(tmp_path, lab):
    saved = []
    for value in ("1", "2"):  # as from a browser tab that stayed open
        (path,) = hand_out(RELEASES[4], tmp_path, "00")[:1]
        with editing(path) as cells:
            answer(tagged(cells, "exercise")[0], value)
        saved.append(path.read_bytes())
        lab("--update")
    assert sorted(kept(path)) == saved


DAMAGE = {
    "cut short": lambda content: content[: len(content) // 2],
    "empty": lambda content: b"",
    "a conflict of git": lambda content: b"<<<<<<< HEAD\n" + content,
    "no list of cells": lambda content: b'{"cells": {}, "metadata": {}}',
    "a number for a source": lambda content: content.replace(b'"source": [', b'"source": [1, ', 1),
    "a number as output": lambda content: content.replace(b'"outputs": [{', b'"outputs": [1, {'),
    "nested too deep": lambda content: b"[" * 100_000,
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_notebook_is_named_and_left_and_the_others_are_updated(damage, tmp_path, lab):
    damaged, sound = hand_out_earlier(tmp_path, "00 01")
    damaged.write_bytes(content := DAMAGE[damage](damaged.read_bytes()))
    assert f"{damaged.name}, which cannot be read" in lab("--update")
    assert damaged.read_bytes() == content and cells_of(sound) == cells_of(TODAY[sound.name])


def two_answered(folder):
    paths = hand_out_earlier(folder, "00 01")
    for path in paths:
        with editing(path) as cells:
            answer(tagged(cells, "exercise")[0], "'mine'")
    return {path: path.read_bytes() for path in paths}


@pytest.mark.parametrize("refusals", [2, 99])
def test_a_locked_notebook_is_tried_again_and_then_named(refusals, tmp_path, lab, monkeypatch):
    (locked, old), (other, _) = two_answered(tmp_path).items()
    turns, replace = itertools.count(), os.replace

    def as_on_windows(draft, target):
        if target.name == locked.name and next(turns) < refusals:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(draft, target)

    monkeypatch.setattr(os, "replace", as_on_windows)
    said = lab("--update")
    assert (f"{locked.name}: Not updated" in said) == (locked.read_bytes() == old) == (refusals > 2)
    assert f"{other.name}: Carried" in said and not list(tmp_path.rglob("*.tmp"))


def test_a_read_only_notebook_does_not_stop_the_start(tmp_path, lab):
    (path, old), _ = two_answered(tmp_path).items()
    path.chmod(0o444)
    assert (f"{path.name}: Not updated" in lab("--update")) == (path.read_bytes() == old)
    assert b"'mine'" in path.read_bytes() and not list(tmp_path.rglob("*.tmp"))


def test_several_updates_at_once_all_succeed(tmp_path):
    before = two_answered(tmp_path)
    command = [sys.executable, "-m", "komlos_teaching", "lab", tmp_path, "--update", "--copy-only"]
    runs = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(2)]
    assert [run.wait() for run in runs] == [0, 0]
    for path, old in before.items():
        assert kept(path) == [old] and b"'mine'" in path.read_bytes() != old


@pytest.mark.parametrize("left", [b"", b'{"cells": [', None])
@pytest.mark.parametrize("flags", [(), ("--update",)])
def test_a_save_that_was_cut_short_is_recovered(left, flags, tmp_path, lab, fork):
    (path, work), _ = two_answered(tmp_path).items()
    hidden = path.rename(path.with_name(f".~{path.name}"))  # as Jupyter has it while it saves
    if left is not None:
        path.write_bytes(left)
    said = lab(*flags)
    assert "Recovered" in said and "rename" not in said and not hidden.exists()
    assert b"'mine'" in path.read_bytes() and work in [path.read_bytes(), *kept(path)]
    assert not left or left in kept(path)


def test_a_copy_that_jupyters_next_save_would_replace_is_kept(tmp_path, lab, fork):
    lab()
    sound, damaged = sorted(tmp_path.glob("*.ipynb"))
    checkpoint = tmp_path / ".ipynb_checkpoints" / f"{damaged.stem}-checkpoint.ipynb"
    checkpoint.parent.mkdir()
    for path in (sound.with_name(f".~{sound.name}"), checkpoint):
        path.write_bytes(work := b'{"cells": [], "metadata": {"mine": 1}}')
    damaged.write_bytes(b"")
    assert lab().count("earlier-editions/") == 2
    assert kept(sound) == kept(damaged) == [work]


def test_an_updated_notebook_is_newer_than_its_jupytext_script_which_is_kept(tmp_path, lab):
    (path,) = hand_out_earlier(tmp_path, "00")
    notebook = json.loads(path.read_bytes())
    notebook["metadata"]["jupytext"] = {"formats": "ipynb,py:percent"}
    path.write_text(json.dumps(notebook))
    path.with_suffix(".py").write_text("# not yet in the notebook")
    os.utime(path, (1000, 1000))
    os.utime(path.with_suffix(".py"), (1001, 1001))
    assert "jupytext --sync" in lab("--update") and path.stat().st_mtime > 1001
    assert b"# not yet in the notebook" in kept(path) and b'"formats"' in path.read_bytes()


@pytest.mark.parametrize("flags", [(), ("--update",)])
@pytest.mark.parametrize("change", ["delete one", "rename all", "only a checkpoint is left"])
def test_a_handout_that_has_no_record_stays_a_handout(change, flags, tmp_path, lab):
    lab("--no-solutions")
    (tmp_path / RECORD).unlink()
    paths = sorted(tmp_path.glob("*.ipynb"))
    (tmp_path / ".ipynb_checkpoints").mkdir()
    paths[3].rename(tmp_path / ".ipynb_checkpoints" / paths[3].name)
    for path in [*paths[:3], *paths[4:]]:
        if change == "rename all":
            path.rename(path.with_name(f"my {path.name}"))
        elif change == "only a checkpoint is left":
            path.unlink()
    assert "copied without solutions" in lab(*flags)
    assert all(path.exists() for path in paths) and solved(tmp_path) == []


def test_an_emptied_handout_stays_a_handout(tmp_path, lab, fork):
    lab("--no-solutions")
    for path in tmp_path.glob("*.ipynb"):
        path.unlink()
    assert "2 notebooks copied without solutions" in lab("--update") and solved(tmp_path) == []


@pytest.mark.parametrize("release", RELEASES[1:])
def test_an_old_handout_is_updated_without_solutions_even_if_cleaned(release, tmp_path, lab):
    first, *others = hand_out(release, tmp_path)  # an earlier run gave the first its solutions
    for path in others:
        with editing(path) as cells:
            cells[:] = [cell for cell in cells if cell not in tagged(cells, "solution")]
        clean(path)
    said = lab("--update")
    assert "Carried" not in said and set(solved(tmp_path)) <= {first.name}


def test_deleting_one_notebooks_solutions_makes_no_handout(tmp_path, lab):
    first, *_ = hand_out(RELEASES[4], tmp_path, ("00", "01", "02"))
    with editing(first) as cells:
        cells[:] = [cell for cell in cells if cell not in tagged(cells, "solution")]
    lab("--update")
    assert set(TODAY) - set(solved(tmp_path)) == {first.name, "proof_map.ipynb"}


@needs("make", "git")
@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_make_lab_updates_a_folder_that_git_ignores():
    plan = subprocess.check_output(["make", "--dry-run", "lab"], cwd=ROOT, text=True)
    (folder,) = re.findall(r"komlos_teaching lab (\S+) --update", plan)
    subprocess.run(["git", "check-ignore", "-q", f"{folder}/a.ipynb"], cwd=ROOT, check=True)
