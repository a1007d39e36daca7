"""Re-execute the notebooks and save them clean: `python -m tools.notebooks [00 03 ...]`."""

from __future__ import annotations

import re
import sys
import tempfile
import time
from base64 import b64decode, b64encode
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
from nbclient import NotebookClient

from komlos_teaching.lab import WIDGET_VIEW, copy_course, course, strip_widgets
from komlos_teaching.live.banner import without_banner
from komlos_teaching.nb00_playground import tables

ROOT = Path(__file__).parent.parent
PATTERNS = ("[0-9][0-9]_*.ipynb", "primer_*.ipynb", "proof_map.ipynb", "project_*.ipynb")
NOTEBOOKS = [path for name in PATTERNS for path in sorted((ROOT / "notebooks").glob(name))]
COURSE, FURTHER = (
    " ".join(lesson.file for lesson in part) for part in (course.COURSE, course.FURTHER)
)


def named(starts: str) -> list[Path]:
    """The notebooks whose names start with these words, in that order."""
    return [path for start in starts.split() for path in NOTEBOOKS if path.name.startswith(start)]


def load(path: Path) -> Any:
    """A notebook with attribute access, and with every output in its place."""
    notebook = nbformat.read(path, as_version=4)
    for cell in notebook.cells:
        restore(cell)
    return notebook


def withhold(cell: Any) -> None:
    """Put the outputs where no viewer shows them. Only JupyterLab would hide collapsed ones."""
    cell.metadata["withheld"] = {"outputs": cell.outputs, "execution_count": cell.execution_count}
    cell.outputs, cell.execution_count = [], None


def restore(cell: Any) -> None:
    """Bring withheld outputs back, unless the reader has run the cell and saved their own."""
    withheld = cell.metadata.pop("withheld", {})
    if cell.get("execution_count") is None:
        cell.update(withheld)


def tags(cell: Any) -> list[str]:
    """A cell's tags, if it has any."""
    return list(cell.metadata.get("tags", []))


def anchors(path: Path) -> list[str]:
    """The names that JupyterLab gives to a notebook's headings."""
    text = "\n".join(cell.source for cell in load(path).cells if cell.cell_type == "markdown")
    return [heading.replace(" ", "-") for heading in re.findall(r"^#+ (.*)", text, re.M)]


def hides_output(cell: Any) -> bool:
    """Whether its output answers a prediction, and so is seen only when the cell is run."""
    return "withheld" in tags(cell)


def solutions(path: Path) -> list[str]:
    """The code of each exercise's folded solution."""
    folds = "".join(cell.source for cell in load(path).cells if "solution" in tags(cell))
    return re.findall(r"```python\n(.*?)```", folds, re.S)


def answer_in(code: str) -> tuple[str, Any]:
    """The name and the answer that an exercise's code hands to `check`."""
    calls = []
    exec(code, {"np": np, "check": lambda name, answer: calls.append((name, answer))})
    return calls[0]


def count_live(path: Path) -> int:
    """How many live figures a notebook has."""
    return sum("live" in tags(cell) for cell in load(path).cells)


def remove_banner(cell: Any) -> None:
    """For an edition in which a live figure's cell cannot be run."""
    for data in (output.get("data", {}) for output in cell.get("outputs", [])):
        if "live" in tags(cell) and "image/png" in data:
            data["image/png"] = b64encode(without_banner(b64decode(data["image/png"]))).decode()


def _contents_as_text(cell: Any) -> list[Any]:
    if "contents" not in tags(cell):
        return [cell]
    return [nbformat.v4.new_markdown_cell(text, metadata=cell.metadata) for text in tables({})]


def for_reading(path: Path) -> Any:
    """A notebook less what makes sense only in JupyterLab.

    That is each cell tagged `lab`, each `<span class="lab">`, the exercises' verdicts, and the
    banners that ask for a cell to be run. The contents become text, without the reader's place.
    """
    notebook = load(path)
    kept = [cell for cell in notebook.cells if "lab" not in tags(cell)]
    notebook.cells = [part for cell in kept for part in _contents_as_text(cell)]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r' ?<span class="lab">.*?</span>', "", cell.source, flags=re.S)
        elif "exercise" in tags(cell):
            cell.outputs = []
        else:
            remove_banner(cell)
    return notebook


def tidy(notebook: Any) -> None:
    """Leave nothing that would differ from run to run, and so conflict in a lecturer's merge."""
    strip_widgets(notebook)
    notebook.metadata.pop("widgets", None)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    notebook.metadata.pop("komlos", None)  # only a student's copy has the release's date
    for cell in notebook.cells:
        for part in [cell, *cell.get("outputs", [])]:
            if "execution_count" in part:  # a new cell would shift every later count
                part["execution_count"] = 1  # JupyterLab would save 0 as null, which nbval refuses


def refresh(path: Path) -> None:
    """Run one notebook in a fresh copy of the course. If a cell fails, the file stays as it was."""
    notebook = load(path)
    with tempfile.TemporaryDirectory() as folder:
        copy_course(Path(folder))
        where = {"metadata": {"path": folder}}
        NotebookClient(
            notebook, resources=where, record_timing=False, coalesce_streams=True
        ).execute()
    for cell in notebook.cells:
        shown = [output.get("data", {}) for output in cell.get("outputs", [])]
        names = [tag for tag in tags(cell) if tag != "live"]
        if any("image/png" in data and WIDGET_VIEW in data for data in shown):
            names.append("live")  # the book and the slides draw its frames
        cell.metadata.pop("tags", None)
        if names:
            cell.metadata["tags"] = names
    tidy(notebook)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                cell.metadata["mystnb"] = {"image": {"alt": alt}}  # where the book looks for it
        if hides_output(cell):
            withhold(cell)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for path in NOTEBOOKS:
        if path.name.startswith(tuple(sys.argv[1:]) or ""):
            start = time.perf_counter()
            refresh(path)
            print(f"{path.name}: {time.perf_counter() - start:.0f} s", flush=True)
