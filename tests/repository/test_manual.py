"""The manual's examples run: today's, and the last release's after the changelog's steps."""

import re
import subprocess

import nbformat
import pytest
from helpers.student import needs
from nbclient import NotebookClient

from tools.editions import RELEASES
from tools.notebooks import ROOT

PAGES = ["README.md", "docs/your-own.md"]  # the users' pages that have examples in Python


def shown_by(pages, folder):
    blocks = re.findall(r"```python\n(.*?)```", pages, re.S)
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, blocks)))
    NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    shown = str([cell.outputs for cell in notebook.cells])
    assert "✗" not in shown and "✓ Correct." in shown
    assert "Error" not in shown and "6 mod 7" in shown and "the paper's walk" in shown
    assert b"/Type3" not in (folder / "walk.pdf").read_bytes()
    assert "square(b) <= 1 *" in (folder / "variant.py").read_text("utf-8")
    return shown


def test_todays_examples(tmp_path):
    pages = "".join((ROOT / page).read_text("utf-8") for page in PAGES)
    assert shown_by(pages, tmp_path).count("'image/png': 'iV") >= 3


@pytest.mark.long
@needs("git")
def test_the_last_releases_examples(tmp_path):
    command = ["git", "show", *(f"{RELEASES[-1]}:{page}" for page in PAGES)]
    found = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    if found.returncode:
        pytest.skip("the release comes from git's history, which is not at hand")
    upgraded = found.stdout.replace("komlos_lib.teaching", "komlos_teaching")
    upgraded = upgraded.replace("picture().save(", "picture().savefig(")
    assert shown_by(upgraded, tmp_path).count("'image/png': 'iV") >= 3
