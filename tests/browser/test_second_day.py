"""Coming back, in real JupyterLab: the place, hints, dead figures and links."""

import pytest
from helpers.in_lab import (
    assert_no_error,
    changes,
    command,
    lesson,
    run_cell,
)
from helpers.student import answer, code, editing, hand_out, tagged, texts

from komlos_teaching.cli import main
from tools import browser as harness
from tools.browser import (
    PANEL,
    open_notebook,
    run_all,
    shut_down_kernels,
    wait_for_figures,
    wait_for_kernel,
)
from tools.editions import RELEASES
from tools.notebooks import ROOT

pytestmark = pytest.mark.long
WALK = "03_sdp_walk.ipynb"


def distance_from_top(page, part):
    window = page.locator(".jp-WindowedPanel-outer:visible").bounding_box()
    return part.bounding_box()["y"] - window["y"]


def test_work_of_one_day_is_in_the_next_days_edition(page, tmp_path):
    hand_out(RELEASES[4], tmp_path / "course")
    with harness.jupyterlab(tmp_path) as server:
        open_notebook(page, server, WALK)
        run_cell(page, "import komlos_lib", "from komlos_teaching import check")
        run_cell(page, "mean = ...", 'mean = 0.8\ncheck("clipping", mean)')
        command(page, "notebook:insert-cell-below")
        page.evaluate(f"{PANEL}.content.activeCell.model.sharedModel.setSource('# my own note')")
        command(page, "docmanager:save")
        page.goto("about:blank")
    with harness.jupyterlab(tmp_path, "komlos_teaching lab course --update") as server:
        page.goto(f"{server.url}/?token={server.token}")
        page.wait_for_function(f"window.jupyterapp && {PANEL}?.context?.path === '{WALK}'")
        wait_for_kernel(page)
        for words in ("How can a step obey the rule?", "Correct.", "# my own note"):
            page.get_by_text(words).first.wait_for(state="attached")
        command(page, "docmanager:open", path="00_playground.ipynb")
        wait_for_kernel(page)
        run_cell(page, "clubs()")
        run_cell(page, "contents()")
        page.get_by_text("done: 2; not begun: 1").wait_for(state="attached")
        assert_no_error(page)


def test_cells_that_jupyterlab_splits_merges_and_pastes_are_carried(page, tmp_path):
    def select(words, source=None):
        script = f"""([words, source]) => {{
            const notebook = {PANEL}.content, text = (cell) => cell.model.sharedModel;
            notebook.activeCellIndex = notebook.widgets.findIndex(
                (cell) => text(cell).source.includes(words));
            if (source) text(notebook.activeCell).setSource(source);
        }}"""
        page.evaluate(script, [words, source])

    (path,) = hand_out(RELEASES[3], tmp_path / "course", "03")
    with harness.jupyterlab(tmp_path) as server:
        open_notebook(page, server, WALK)
        select("mean = ...", 'mean = 0.8\ncheck("clipping", mean)')
        command(page, "notebook:insert-cell-below")
        page.evaluate(f"{PANEL}.content.activeCell.model.sharedModel.setSource('mine = 1')")
        select("mean = 0.8")
        command(page, "notebook:merge-cell-below")
        select("Problem 03.A")
        command(page, "notebook:enter-edit-mode")
        page.locator(".jp-mod-active .cm-content:focus").wait_for()
        page.keyboard.press("Control+End")
        page.keyboard.type("\n\nMy proof.")
        page.keyboard.press("Home")
        command(page, "notebook:split-cell-at-cursor")
        command(page, "notebook:duplicate-below")
        command(page, "docmanager:save")
        page.goto("about:blank")
    assert main(["lab", str(path.parent), "--update", "--copy-only"]) == 0
    mine, ours = texts(path), texts(ROOT / "notebooks" / WALK)
    place = next(k for k, words in enumerate(ours) if "Problem 03.A" in words) + 1
    assert [mine.pop(place), mine.pop(place)] == ["My proof."] * 2
    blank, merged = 'mean = ...\ncheck("clipping", mean)', 'mean = 0.8\ncheck("clipping", mean)'
    assert mine == [words.replace(blank, f"{merged}\n\nmine = 1") for words in ours]


def test_run_all_goes_past_a_carried_cell_that_fails_and_shows_true_progress(page, tmp_path):
    (path,) = hand_out(RELEASES[4], tmp_path / "course", "00")
    with editing(path) as cells:
        first, *_, last = tagged(cells, "exercise")
        cells.insert(cells.index(first), code("a_name_that_is_gone"))
        answer(first, "30", verdict=None), answer(last, "4", verdict=None)
    with harness.jupyterlab(tmp_path, "komlos_teaching lab course --update") as server:
        open_notebook(page, server, path.name)
        run_all(page)
        page.get_by_text("NameError").first.wait_for(state="attached")
        page.get_by_text("done: 1, 3; not begun: 2").wait_for(state="attached")


def test_a_hint_is_folded_until_it_is_asked_for(page, server):
    open_notebook(page, server, "02_barrier.ipynb")
    run_cell(page, "import komlos_lib")
    run_cell(page, "phases = ...", 'check("phases", 12)')
    verdict = page.locator(".jp-OutputArea-output", has_text="Twelve halvings")
    assert "5000 → 2500" not in verdict.inner_text()
    verdict.locator("summary").click()
    assert "5000 → 2500" in verdict.inner_text()
    shut_down_kernels(page)


@pytest.mark.parametrize(
    "figure", [("nb00_playground", "playground()"), ("nb08_your_own_data", "splitter()")]
)
@pytest.mark.parametrize("end", ["restartKernel", "shutdown"])
def test_a_figure_says_that_it_is_dead_and_comes_back_as_it_says(page, show, figure, end):
    widget = show(*lesson(*figure))
    assert widget.locator(".komlos-dead").count() == 0
    page.evaluate(f"{PANEL}.sessionContext.{end}().then(() => 0)")
    notice, handle = widget.get_by_text("This figure is dead"), widget.locator(".noUi-handle").first
    assert "first code cell" in notice.inner_text()
    assert notice.bounding_box()["y"] == pytest.approx(widget.bounding_box()["y"], abs=3)
    assert handle.evaluate("handle => handle.closest('[inert]') !== null")
    if end == "restartKernel":
        wait_for_kernel(page)
        run_cell(page, figure[1])
        notice.wait_for(state="detached")
        wait_for_figures(page, 1)
        changes(page, widget, lambda: handle.press("ArrowRight"))


@pytest.mark.parametrize("place", ["start", "center", "end"])
def test_shift_enter_leaves_the_playgrounds_controls_in_view(page, server, place):
    open_notebook(page, server, "00_playground.ipynb")
    run_cell(page, "clubs()")
    wait_for_figures(page, 1)
    code = page.locator(".jp-CodeCell .cm-content", has_text="playground(n=")
    for _ in range(2):  # cells take their true heights as they come into view
        code.evaluate("(code, block) => code.scrollIntoView({block})", place)
        page.wait_for_timeout(400)
    code.click()
    page.keyboard.press("Shift+Enter")
    wait_for_figures(page, 2)
    page.wait_for_timeout(2000)
    assert 0 <= distance_from_top(page, page.locator(".komlos-figure").nth(1)) < 250
    shut_down_kernels(page)


@pytest.mark.parametrize(
    "name, link, words",
    [
        ("06_termination.ipynb", "Theorem 14", "The tail of a set"),
        ("05_energy_freedman.ipynb", "Lemma 4", "From arrows to variances"),
        ("04_duality.ipynb", "Lemma 6", "Few directions are stretched"),
    ],
)
def test_a_link_to_a_statement_brings_it_into_view(page, server, name, link, words):
    open_notebook(page, server, name)
    # JupyterLab takes a link over a moment after it shows it, and then rewrites its address.
    anchor = words.split("'")[0].replace(" ", "-")
    ready = page.locator(f'a[href*="/files/"][href*="#{anchor}"]', has_text=link).first
    ready.evaluate("link => link.scrollIntoView({block: 'center'})")
    page.wait_for_timeout(1000)  # cells take their true heights as they come into view
    ready.dispatch_event("click")
    heading = page.locator("h2:visible, h3:visible", has_text=words)
    in_view = "heading => Math.abs(heading.getBoundingClientRect().top - 350) < 300"
    page.wait_for_function(in_view, arg=heading.element_handle())
    shut_down_kernels(page)
