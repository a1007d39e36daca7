"""What the browser edition changes, and what it must do without."""

import json
import os
import re
import subprocess
import sys

import pandas as pd
import pytest

import komlos_lib as kl
from tools import lite
from tools.notebooks import NOTEBOOKS, load, restore, tags

CALLS_CLARABEL = re.compile(
    r"clarabel|cvxpy|solve_sdp|algorithm\.|import algorithm|push_the_dual", re.I
)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_only_clarabels_cells_change_and_nothing_else_needs_them(path):
    code = []
    for ours, theirs in zip(load(path).cells, lite.for_browser(path).cells, strict=True):
        if "clarabel" in tags(ours):
            assert ours.source in theirs.source and "needs the installed course" in theirs.source
            assert all(out.get("text", "").strip() in theirs.source for out in ours.outputs)
            assert bool(theirs.attachments) == ("image/png" in json.dumps(ours.outputs))
            assert "exercise" not in tags(ours) and "linalg.svd" not in ours.source
        else:
            assert not ("withheld" in tags(theirs) and theirs.outputs)
            restore(theirs)
            assert theirs == ours
            if ours.cell_type == "code":
                code.append(ours.source)
    assert not CALLS_CLARABEL.search("\n".join(code))
    undefined = [sys.executable, "-m", "ruff", "check", "--isolated", "--select=F821", "-"]
    subprocess.run(undefined, input="\n".join(code).encode(), check=True)


def test_a_wrong_folder_of_pyodide_is_named(tmp_path):
    with pytest.raises(ValueError, match="holds no pyodide-lock.json"):
        lite.build(tmp_path / "site", tmp_path)
    (tmp_path / lite.LOCK).write_text('{"info": {"version": "0.1"}}')
    with pytest.raises(ValueError, match="holds Pyodide 0.1, and the course needs"):
        lite.build(tmp_path / "site", tmp_path)
    assert not (tmp_path / "site").exists()


def test_groups_are_saved_with_no_hard_links(tmp_path, monkeypatch):
    monkeypatch.delattr(os, "link")
    split, path = kl.split(pd.DataFrame({"team": list("aabb")}), seed=0), tmp_path / "groups.csv"
    split.save(path)
    with pytest.raises(ValueError, match="exists"):
        split.save(path)
    assert list(tmp_path.iterdir()) == [path] and len(path.read_text().splitlines()) == 5
