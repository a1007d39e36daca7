"""The browser edition: real Python in Chromium, served from loopback, with no other host."""

import os
from pathlib import Path

import pytest
from helpers.in_lab import (
    assert_no_error,
    at,
    changes,
    readout,
    run_cell,
    scroll_to,
    wait_for_banners,
)

from tools import browser as harness, lite
from tools.browser import PANEL, open_in_lite, run_all, wait_for_figures
from tools.notebooks import NOTEBOOKS, restore, solutions, tags

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def site(browser, tmp_path_factory):
    if not (folder := os.environ.get("KOMLOS_PYODIDE")):
        pytest.skip(f"the browser edition was not run: {harness.NO_PYODIDE}")
    home = tmp_path_factory.mktemp("site")
    lite.build(home / "lite", Path(folder))
    with harness.static_site(home) as server:
        yield server


def printed(cell):
    """What a code cell says in words, less progress bars. A picture says its alt text."""
    texts = []
    for output in cell.get("outputs", []):
        said = (
            output.get("text") or output.get("data", {}).get("text/plain") or output.get("evalue")
        )
        texts.append("".join(said or ""))
    return "".join(text for text in texts if "%|" not in text).split()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_every_notebook_prints_what_was_saved(page, site, path):
    saved = lite.for_browser(path).cells
    open_in_lite(page, site, path.name)
    print("Run All, with the kernel's start:", run_all(page))
    now = page.evaluate(f"{PANEL}.context.model.sharedModel.toJSON().cells")
    counts = [cell["execution_count"] for cell in now if cell["cell_type"] == "code"]
    assert all(counts) and counts == sorted(set(counts))  # a cell that did not run keeps its 1
    for old, new in zip(saved, now, strict=True):
        restore(old)
        if old.cell_type == "code":
            assert "NBVAL_IGNORE" in old.source or printed(new) == printed(old), old.source
    wait_for_figures(page, sum("live" in tags(cell) for cell in saved))
    assert_no_error(page)


def test_a_first_visit_then_a_slider_an_exercise_and_a_reload(page, site):
    harness.SERVED.clear()
    page.goto(f"{site.url}/lite/")
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Shift+Enter")
    page.get_by_text("Loading Python").wait_for()
    wait_for_figures(page, 1)
    page.get_by_text("saved in this browser only").wait_for()
    assert not [name for name in harness.SERVED if "pandas" in name]

    run_cell(page, "playground(n=")
    wait_for_figures(page, 2)
    scroll_to(page, widget := page.locator(".komlos-figure").nth(1))
    widget.locator(".noUi-handle").first.click()
    changes(page, widget, lambda: page.keyboard.press("ArrowRight"))
    assert readout(widget, "degree t").inner_text() == "4"
    widget.get_by_role("button", name="More controls").click()
    changes(page, widget, lambda: widget.locator("select").select_option(index=1))

    run_cell(page, "load_penguins")
    run_cell(page, "smallest_n = ...", 'smallest_n = 5 * 6\ncheck("smallest-n", smallest_n)')
    page.get_by_text("Correct.").wait_for(state="attached")
    page.wait_for_function(f"!{PANEL}.context.model.dirty")  # it saves by itself

    served = site.home / "lite" / "files" / NOTEBOOKS[0].name  # meanwhile, a newer site is put up
    original = served.read_bytes()
    served.write_bytes(original.replace(b"smallest_n", b"fewest"))
    try:
        page.reload()
        page.get_by_text("Correct.").wait_for(state="attached")
    finally:
        served.write_bytes(original)
    wait_for_banners(page, 2)
    assert_no_error(page)

    page.wait_for_function(f"{PANEL}.sessionContext.session?.kernel")
    run_cell(page, "clubs()")
    run_cell(page, "contents()")
    page.get_by_text("done: 1; not begun: 2, 3").wait_for(state="attached")

    page.get_by_role("link", name="01").last.click()  # the way on, at the foot of the notebook
    page.wait_for_url("**?path=01_discrepancy.ipynb")
    page.goto(f"{site.url}/lite/")  # a later visit
    page.wait_for_function(f"window.jupyterapp && {PANEL}?.context?.path.startsWith('01_')")

    rename = """async (name) => {
        await jupyterapp.serviceManager.contents.rename(name, 'mine.ipynb');
        const source = (path) => jupyterapp.serviceManager.contents.get(path, {content: true});
        return JSON.stringify([await source(name), 'THEN MINE', await source('mine.ipynb')]);
    }"""
    fresh, mine = page.evaluate(rename, NOTEBOOKS[0].name).split("THEN MINE")
    assert "smallest_n = 5 * 6" in mine and "smallest_n = 5 * 6" not in fresh


def test_every_solution_is_called_correct_and_an_endless_loop_is_stopped(page, site):
    open_in_lite(page, site, NOTEBOOKS[0].name)
    code = [
        "import numpy as np, komlos_teaching as teaching",
        "verdicts = []",
        "check = lambda *args: verdicts.append(teaching.check(*args).status)",
        *(solution for path in NOTEBOOKS for solution in solutions(path)),
        "def endless(x):\n    while True: pass",
        "check('energy', endless)",
        "print(verdicts.count('correct'), 'pass; the last is', verdicts[-1])",
    ]
    run_cell(page, "clubs()", "\n".join(code))
    page.get_by_text(f"{len(code) - 6} pass; the last is wrong").wait_for(state="attached")


def test_an_arrow_is_dragged_and_clarabel_says_where_it_runs(page, site):
    open_in_lite(page, site, "03_sdp_walk.ipynb")
    run_cell(page, "import komlos_lib")
    run_cell(page, "two_arrows()")
    wait_for_figures(page, 1)
    scroll_to(page, widget := page.locator(".komlos-figure").first)

    def drag():
        page.mouse.move(*at(widget, 0.3, 0.45))
        page.mouse.down()
        page.mouse.move(*at(widget, 0.12, 0.6), steps=5)
        page.mouse.up()

    changes(page, widget, drag)
    page.evaluate(f"{PANEL}.sessionContext.restartKernel().then(() => 0)")
    widget.get_by_text("This figure is dead").wait_for()
    run_cell(page, "import komlos_lib")
    assert page.locator(".jp-RenderedMarkdown em", has_text="needs the installed").count() == 4
    call = 'kl.solve_step(kl.instances.fano(), [0] * 7, solver="clarabel")'
    run_cell(page, "mean = ...", call)
    page.get_by_text("cvxpy need the installed course").last.wait_for(state="attached")


def test_a_table_is_uploaded_and_its_groups_come_as_a_download(page, site, tmp_path):
    open_in_lite(page, site, "08_your_own_data.ipynb")
    run_cell(page, "import komlos_lib")
    run_cell(page, "splitter()")
    wait_for_figures(page, 1)
    widget, path = page.locator(".komlos-figure").first, tmp_path / "class.xlsx"
    pytest.importorskip("pandas").DataFrame({"team": ["red", "blue"] * 10}).to_excel(path, index=0)
    with page.expect_file_chooser() as chooser:
        widget.locator(".widget-upload").click()
    chooser.value.set_files(path)
    widget.get_by_text("20 elements: 10 in A, 10 in B").wait_for()
    widget.get_by_text("How the file is read").click()
    for lines, count in (("2-3", 18), ("", 20)):
        widget.get_by_label("--skip").fill(lines)
        widget.get_by_label("--skip").press("Enter")
        widget.get_by_text(f"{count} elements").wait_for()
    with page.expect_download() as download:
        widget.get_by_role("button", name="Save groups").click()
    lines = Path(download.value.path()).read_text().splitlines()
    assert download.value.suggested_filename == "groups.csv" and lines[0] == "team,group"
    assert lines.count("red,A") == lines.count("blue,B") == 5
