"""Build the static web book from the saved notebooks and the docs: `python -m tools.book`."""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat

from . import frames, printing
from .notebooks import COURSE, FURTHER, NOTEBOOKS, ROOT, for_reading, hides_output, named, tags

RUN_LIVE = (
    '<p class="run-live"><a href="../../lite/lab/index.html?path={}">Open this page as a live '
    "notebook</a>, with nothing to install.</p>"
)


def _contents() -> str:
    """The sidebar, in reading order."""
    parts = {
        "The course": [f"notebooks/{path.stem}" for path in named(COURSE)],
        "Further reading": [f"notebooks/{path.stem}" for path in named(FURTHER)],
        "Reference": ["docs/*", "api"],
    }
    return "".join(
        f"\n```{{toctree}}\n:caption: {caption}\n:hidden:\n:glob:\n\n"
        + "\n".join(pages)
        + "\n```\n"
        for caption, pages in parts.items()
    )


def _with_book_anchors(text: str) -> str:
    """JupyterLab's name for a heading keeps its capitals and punctuation. The book's does not."""
    return re.sub(r"(?<=\.ipynb#)[^)]+", lambda name: re.sub(r"[^\w-]", "", name[0]).lower(), text)


def _page(path: Path, drawn: Path) -> Any:
    """A notebook with each live figure's controls in place of its saved picture."""
    notebook = for_reading(path)
    title, rest = notebook.cells[0].source.split("\n", 1)
    notebook.cells[0].source = f"{title}\n\n{RUN_LIVE.format(path.name)}\n{rest}"
    for cell in notebook.cells:
        cell.source = _with_book_anchors(cell.source)
        if hides_output(cell):
            cell.metadata["tags"] = [*tags(cell), "hide-output"]
        if html := frames.figure_html(drawn, path, cell, "../frames"):
            cell.outputs[-1] = nbformat.v4.new_output("display_data", {"text/html": html})
        elif "live" in tags(cell):
            note = {"text/html": "<p>This figure reads files, so here it is a fixed picture.</p>"}
            cell.outputs.append(nbformat.v4.new_output("display_data", note))
    return notebook


def build(destination: Path, drawn: Path | None = None) -> None:
    """Any warning is an error. The pages link to the browser edition, in `../lite`.

    `drawn` is a folder made by `frames.build`; by default the full grids are drawn.
    """
    drawn = drawn or frames.build()
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "source")
        shutil.copytree(ROOT / "docs" / "book", source)
        for name, paths in (
            ("docs", (ROOT / "docs").glob("*.md")),
            ("figures", (ROOT / "figures").iterdir()),
            ("_static", [*frames.ASSETS, printing.STYLE]),
            ("notebooks", ()),
        ):
            (source / name).mkdir()
            for path in paths:
                shutil.copy(path, source / name)
        for page in (source / "docs").iterdir():
            page.write_text(_with_book_anchors(page.read_text("utf-8")), "utf-8")
        for path in NOTEBOOKS:
            nbformat.write(_page(path, drawn), source / "notebooks" / path.name)
        front = (source / "index.md").read_text(encoding="utf-8") + _contents()
        (source / "index.md").write_text(front, encoding="utf-8")
        site = Path(folder, "site")
        options = ["-W", "--keep-going", "-q", "-d", str(Path(folder, "trees"))]
        subprocess.run([sys.executable, "-m", "sphinx", *options, source, site], check=True)
        for path in NOTEBOOKS:  # the download button gives the notebook itself
            shutil.copy(path, site / "_sources" / "notebooks")
        for bundle in (site / "_static" / "mathjax").glob("*-*.js"):
            if bundle.name != "tex-chtml.js":  # 14 MB for other inputs and outputs
                bundle.unlink()
        shutil.copytree(site, destination, dirs_exist_ok=True)
    frames.publish(drawn, destination)


if __name__ == "__main__":
    build(ROOT / "build" / "book")
    print("Open build/book/index.html")
