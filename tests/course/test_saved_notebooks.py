"""The saved notebooks: clean, linked, and with exercises whose checks work."""

import copy
import io
import json
import re
import subprocess
import sys
from base64 import b64decode
from pathlib import Path

import nbformat
import numpy as np
import pytest
from PIL import Image

from komlos_teaching.lab.editions import edition_of
from komlos_teaching.live import banner
from tools import lite
from tools.notebooks import (
    NOTEBOOKS,
    ROOT,
    anchors,
    for_reading,
    load,
    refresh,
    solutions,
    tags,
    withhold,
)


def leads_somewhere(path, anchor):
    return path.is_file() and (not anchor or anchor in anchors(path))


def how_to_refresh(path):
    """With this environment's Python, the command works however the course was installed."""
    python = Path(sys.executable)
    python = python.relative_to(ROOT) if python.is_relative_to(ROOT) else python
    return f"If you ran or added cells, refresh it: {python} -m tools.notebooks {path.stem}"


def faults(notebook):
    found = {"widget state"} if "widgets" in notebook.metadata else set()
    for cell in notebook.cells:
        if ("exercise" in tags(cell)) != bool(edition_of([cell])[0].asked and "..." in cell.source):
            found.add("an exercise with no tag, check or dots")
        for output in cell.get("outputs", []):
            if any("jupyter.widget" in kind for kind in output.get("data", {})):
                found.add("widget state")
            if output.output_type == "error" or output.get("name") == "stderr":
                found.add("error")
            if "image/png" in output.get("data", {}) and "mystnb" not in cell.metadata:
                found.add("no alt text")
        if cell.cell_type == "code" and cell.execution_count != 1:
            found.add("not refreshed")
        if cell.cell_type == "markdown":
            for target, anchor in re.findall(r"\]\((?!https://)([^)#]+)#?([^)]*)", cell.source):
                if not leads_somewhere(ROOT / "notebooks" / target, anchor):
                    found.add("broken link")
            # Some renderer gets $$ wrong, unless it is alone on its line or a quoted line is whole.
            lines = [line for line in cell.source.splitlines() if "$$" in line]
            if not all(re.fullmatch(r"\$\$|> \$\$[^$]+\$\$", line) for line in lines):
                found.add("misplaced $$")
            if re.search(r"^> .*\n\n\$\$", cell.source, re.M):
                found.add("a box ends before its formula")
            if cell.source.count("<details") != cell.source.count("</details"):
                found.add("open fold")
            if re.search(r'(<span class="lab">|<summary>)[^<]*\$', cell.source):
                found.add("formula in HTML")  # VS Code leaves it raw
    return found


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_saved_clean_with_pictures(path):
    text = path.read_text(encoding="utf-8")
    assert faults(load(path)) == set(), how_to_refresh(path)
    assert "image/png" in text and path.stat().st_size < 2e6
    assert text.count("NBVAL_") <= 1  # only a table of running times may be ignored
    # A stamp would conflict in a lecturer's merge.
    assert "komlos" not in load(path).metadata, how_to_refresh(path)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_problem_has_a_folded_hint_and_solution(path):
    cells = load(path).cells
    places = [i for i, cell in enumerate(cells) if "problem" in tags(cell)]
    assert len(places) >= 2 or path.stem[:2] in ("00", "08", "09") or path.stem == "proof_map"
    for i in places:
        for cell, kind in zip(cells[i + 1 : i + 3], ("Hint", "Solution"), strict=True):
            assert tags(cell) == [kind.lower()]
            assert cell.source.startswith(f"<details>\n<summary>{kind}</summary>")


def test_faults_are_noticed():
    notebook = copy.deepcopy(load(NOTEBOOKS[0]))
    notebook.cells[0].source += "\n[gone](99_gone.ipynb)\n> $$\n<details><summary>$t$"
    first, second = [o for cell in notebook.cells for o in cell.get("outputs", [])][:2]
    first.data["application/vnd.jupyter.widget-view+json"] = {}
    second.output_type = "error"
    in_text = {"broken link", "misplaced $$", "open fold", "formula in HTML"}
    assert faults(notebook) == in_text | {"widget state", "error"}


def test_a_typo_needs_no_refresh_and_a_run_is_told_the_command_that_mends_it(tmp_path):
    path = tmp_path / "proof_map.ipynb"
    notebook = load(ROOT / "notebooks" / path.name)
    notebook.cells[0].source += " Mended."
    nbformat.write(notebook, path)
    test_saved_clean_with_pictures(path)
    next(cell for cell in notebook.cells if cell.cell_type == "code").execution_count = 2
    nbformat.write(notebook, path)
    with pytest.raises(AssertionError, match="-m tools.notebooks proof_map"):
        test_saved_clean_with_pictures(path)
    refresh(path)
    test_saved_clean_with_pictures(path)
    assert load(path).cells[0].source.endswith(" Mended.")


def banners(cell):
    """Which of a cell's pictures begin with a banner. A figure's own corner is white."""
    shown = [output.get("data", {}) for output in cell.get("outputs", [])]
    shown += cell.get("attachments", {}).values()
    pngs = [b64decode(data["image/png"]) for data in shown if "image/png" in data]
    return [Image.open(io.BytesIO(png)).convert("RGB").getpixel((0, 0))[2] < 230 for png in pngs]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_saved_picture_asks_to_be_run_just_where_that_would_bring_it_to_life(path):
    for cell in [*load(path).cells, *lite.for_browser(path).cells]:
        assert sum(banners(cell)) == ("live" in tags(cell))
    assert not any(any(banners(cell)) for cell in for_reading(path).cells)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_only_the_first_cell_imports_from_the_course_and_show_is_the_notebooks_module(path):
    first, *later = [cell.source for cell in load(path).cells if cell.cell_type == "code"]
    ours = re.findall(r"^(?:from|import) komlos.*", first, re.M)
    assert ours[:-1] in ([], ["import komlos_lib as kl"])
    assert re.match(rf"from komlos_teaching import (\w+, )*(nb)?{path.stem} as show\b", ours[-1])
    assert not any("komlos_teaching" in source for source in later)


def undefined_names(folder, scripts):
    for name, script in scripts.items():
        (folder / f"{name}.py").write_text(script, encoding="utf-8")
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--select=F821", "-q", folder]
    return subprocess.run(command, capture_output=True, text=True).stdout


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_exercise_and_live_figure_needs_only_the_first_code_cell(path, tmp_path):
    first, *code = [cell for cell in load(path).cells if cell.cell_type == "code"]
    alone = [cell.source for cell in code if {"live", "exercise"} & set(tags(cell))]
    scripts = {f"cell{k}": f"{first.source}\n{cell}" for k, cell in enumerate(alone)}
    assert undefined_names(tmp_path, scripts) == ""
    assert "check" in undefined_names(tmp_path, {"without_it": 'check("energy", ...)'})
    opening = {}
    exec(first.source, opening)
    for solution in solutions(path):
        *answer, call = solution.splitlines()
        exec("\n".join(answer), names := dict(opening))
        assert eval(call, names).status == "correct" and names.get("np", np) is np


def test_only_the_first_notebook_says_how_to_resume_and_as_the_banner_does():
    texts = ["\n".join(cell.source for cell in load(path).cells) for path in NOTEBOOKS]
    (line,), *others = [re.findall(r"\*\*Coming back\?\*\*.*", text) for text in texts]
    assert banner.THE_REST.split("first choose ")[1] in line and "first code cell" in line
    assert "stops at the first error" in line and not any(others)


def test_no_viewer_can_show_what_is_to_be_predicted():
    cells = [(path, cell) for path in NOTEBOOKS for cell in json.loads(path.read_bytes())["cells"]]
    withheld = [pair for pair in cells if "withheld" in pair[1]["metadata"].get("tags", [])]
    assert len(withheld) >= 3
    for path, cell in withheld:
        assert not cell["outputs"], how_to_refresh(path)
    assert not any("jupyter" in cell["metadata"] for _, cell in cells)  # only JupyterLab obeys that


def test_nbval_compares_withheld_outputs(tmp_path):
    v4 = nbformat.v4
    printed = v4.new_output("stream", text="1\n")
    cells = [v4.new_code_cell(f"print({k})", execution_count=1, outputs=[printed]) for k in (1, 2)]
    for cell in cells:
        withhold(cell)
    nbformat.write(v4.new_notebook(cells=cells), tmp_path / "a.ipynb")
    options = ["-p", "conftest", "--nbval", "--nbval-current-env", "-q", "-rf", str(tmp_path)]
    command = [sys.executable, "-m", "pytest", *options, "-o", "pythonpath=. tests"]
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert "1 failed, 1 passed" in report and re.search("FAILED .*Cell 1", report)
