"""What a student does to a folder of notebooks, without a browser."""

import json
import shutil
import subprocess
import uuid
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import pytest

from komlos_teaching.lab.editions import edition_of
from komlos_teaching.lab.record import Record
from tools.editions import notebooks_at
from tools.notebooks import named


def needs(*programs):
    """Skip a test where one of them is not installed."""
    missing = [program for program in programs if not shutil.which(program)]
    return pytest.mark.skipif(bool(missing), reason=f"it needs {' and '.join(missing)}")


@cache
def _editions(commit):
    try:
        return notebooks_at(commit)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"the release {commit} comes from git's history, which is not at hand")


def hand_out(commit, folder, starts=""):
    """That release's notebooks, or those whose names start so."""
    folder.mkdir(exist_ok=True)
    for name, content in _editions(commit).items():
        if name.startswith(starts):
            (folder / name).write_bytes(content)
    return sorted(folder.glob("*.ipynb"))


def hand_out_earlier(folder, starts):
    """As a recorded edition whose titles were other than today's. This needs no git."""
    record = Record(handout=False)
    for source in named(starts):
        with editing(Path(shutil.copy(source, folder))) as cells:
            cells[0]["source"] = "# An earlier title"
        record.editions[source.name] = [edition_of(cells)]
    record.save(folder)
    return sorted(folder.glob("*.ipynb"))


def cells_of(path):
    return json.loads(path.read_bytes())["cells"]


@contextmanager
def editing(path):
    notebook = json.loads(path.read_bytes())
    yield notebook["cells"]
    path.write_text(json.dumps(notebook))


def text(cell):
    return "".join(cell["source"])


def tagged(cells, tag):
    return [cell for cell in cells if tag in cell["metadata"].get("tags", [])]


def answer(cell, value, verdict="✓ Correct. Well done."):
    cell["source"] = text(cell).replace("...", value)
    shown = {"output_type": "execute_result", "execution_count": 7, "metadata": {}}
    cell["outputs"] = [{**shown, "data": {"text/plain": [verdict]}}] if verdict else []
    return cell


def note(words, **fields):
    """A new cell, as JupyterLab makes it."""
    name = str(uuid.uuid5(uuid.NAMESPACE_OID, ascii(words)))
    return {"cell_type": "markdown", "id": name, "metadata": {}, "source": words, **fields}


def code(words, **fields):
    return note(words, **{"cell_type": "code", "outputs": [], "execution_count": None, **fields})


def texts(path):
    return [text(cell) for cell in cells_of(path)]


def find(cells, words):
    """The position of the first cell that has these words."""
    return next(k for k, cell in enumerate(cells) if words in text(cell))


def clean(path):
    """As the cleaners do at their most thorough: no metadata, and ids that only count."""
    notebook = json.loads(path.read_bytes())
    notebook["metadata"] = {}
    for k, cell in enumerate(notebook["cells"]):
        cell.update(id=str(k), metadata={})
    path.write_text(json.dumps(notebook))


def kept(path):
    """The copies of a file in earlier-editions."""
    return [copy.read_bytes() for copy in path.parent.glob(f"earlier-editions/{path.stem}.*")]


def solved(folder):
    paths = folder.glob("*.ipynb")
    return sorted(path.name for path in paths if b"<summary>Solution" in path.read_bytes())


def snapshot(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}
