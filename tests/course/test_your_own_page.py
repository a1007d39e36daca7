"""docs/your-own.md runs as it is written."""

import re

import nbformat
from nbclient import NotebookClient

from tools.notebooks import ROOT


def test_the_page_runs_as_written(tmp_path):
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/your-own.md").read_text("utf-8"), re.S
    )
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, blocks)))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = str([cell.outputs for cell in notebook.cells])
    assert shown.count("'image/png': 'iV") == 3 and "✗" not in shown and "✓ Correct." in shown
    assert "Error" not in shown and "6 mod 7" in shown
    assert b"/Type3" not in (tmp_path / "walk.pdf").read_bytes()
    assert "square(b) <= 1 *" in (tmp_path / "variant.py").read_text("utf-8")
