"""Every notebook in real JupyterLab."""

import json
import shutil
import subprocess
import sys

import nbformat
import pytest
from helpers.in_lab import (
    PICTURE,
    assert_no_error,
    at,
    changes,
    command,
    figures,
    lesson,
    readout,
    scroll_to,
    wait_for_banners,
)

from komlos_teaching.nb10_choosing_the_step import CASES, history
from tools.browser import (
    LAPTOP,
    PANEL,
    open_notebook,
    run_all,
    shut_down_kernels,
    wait_for_kernel,
)
from tools.notebooks import NOTEBOOKS, ROOT, count_live


@pytest.fixture
def run(page, server):
    """Open a notebook, run all its cells, and return its widgets."""
    for path in NOTEBOOKS:  # an earlier test may have unfolded one, and JupyterLab saved that
        shutil.copy(path, server.home / "course")

    def run(name):
        open_notebook(page, server, name)
        page.wait_for_selector(".jp-RenderedImage img", state="attached")  # pictures before running
        command(page, "notebook:expand-all-headings")
        run_all(page)
        return figures(page, count_live(ROOT / "notebooks" / name))

    yield run
    shut_down_kernels(page)


def count_frames(widget):
    widget.locator(PICTURE).evaluate("""image => {
        window.drawn = 0;
        new MutationObserver(() => drawn++).observe(image, {attributeFilter: ['src']});
    }""")


def drag(page, slider, share, steps=3):
    handle, track = slider.locator(".noUi-handle"), slider.locator(".noUi-base")
    handle.hover()
    box = track.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + share * box["width"], box["y"], steps=steps)
    page.mouse.up()


@pytest.mark.long
@pytest.mark.parametrize("name", [path.name for path in NOTEBOOKS])
def test_run_all_and_move_every_control(page, run, name):
    for widget in run(name):
        scroll_to(page, widget)
        for more in widget.locator(".komlos-more").all():
            more.click()
        for slider in widget.locator(".widget-slider").all():
            handle = slider.locator(".noUi-handle")
            low, now, high = (
                float(handle.get_attribute(f"aria-value{k}")) for k in ("min", "now", "max")
            )
            share = 0.25 if now > low + 0.65 * (high - low) else 0.9
            print("dragging", slider.inner_text().split(), "to", share)
            changes(page, widget, lambda s=slider, to=share: drag(page, s, to))
        for menu in widget.locator(".widget-dropdown select").all():
            other = menu.evaluate("menu => (menu.selectedIndex + 1) % menu.length")
            changes(page, widget, lambda m=menu, i=other: m.select_option(index=i))
        switches = ".widget-toggle-button:not(.komlos-more), .komlos-checklist label:first-child"
        for button in widget.locator(switches).all():
            changes(page, widget, button.click)


@pytest.mark.long
def test_no_formula_is_cut_off_on_a_laptop_at_double_size(page, server, run):
    gathered = nbformat.read(NOTEBOOKS[0], 4)  # every cell with a displayed formula, on one page
    texts = [cell.source for path in NOTEBOOKS for cell in nbformat.read(path, 4).cells]
    gathered.cells = [nbformat.v4.new_markdown_cell(text) for text in texts if "$$" in text]
    nbformat.write(gathered, server.home / "course" / "formulas.ipynb")
    count = sum(text.count("$$") for text in texts) // 2
    page.set_viewport_size({"width": LAPTOP["width"] // 2, "height": LAPTOP["height"] // 2})
    open_notebook(page, server, "formulas.ipynb")
    page.evaluate("jupyterapp.shell.collapseLeft()")
    formulas = "mjx-container[display] > mjx-math"
    page.wait_for_function(f"document.querySelectorAll('{formulas}').length == {count}")
    page.evaluate("document.querySelectorAll('details').forEach(fold => fold.open = true)")
    page.evaluate("document.fonts.ready")
    too_wide = """formulas => formulas
        .filter(f => f.getBoundingClientRect().width > f.parentNode.clientWidth)
        .map(f => f.parentNode.textContent)"""
    assert page.locator(formulas).evaluate_all(too_wide) == []


@pytest.mark.long
def test_one_shift_enter_brings_the_clubs_alive_on_the_first_screen(page, server, run):
    open_notebook(page, server, NOTEBOOKS[0].name)
    wait_for_banners(page, 2)
    assert page.locator(".komlos-figure").count() == 0  # nothing runs by itself
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Shift+Enter")
    (widget,) = figures(page)
    wait_for_banners(page, 1)
    page.wait_for_timeout(1000)
    window = page.locator(".jp-Notebook").first.bounding_box()
    for part in (page.locator(".jp-Notebook h1").first, widget):
        box = part.bounding_box()
        assert (
            window["y"] <= box["y"] and box["y"] + box["height"] <= window["y"] + window["height"]
        )
    changes(page, widget, lambda: page.mouse.click(*at(widget, 0.142, 0.23)))
    assert "mod-active" in widget.get_by_role("button", name="move 0").get_attribute("class")


@pytest.mark.long
def test_the_playground_comes_second_with_four_sliders_in_view(page, run):
    playground = run(NOTEBOOKS[0].name)[1]
    scroll_to(page, playground)
    labels = playground.locator(".widget-label:visible").all_inner_texts()
    assert labels == ["degree t", "elements n", "step γ", "replay %"]


def test_play_a_fast_drag_and_a_click_on_a_trajectory(page, show):
    widget = show(*lesson("nb00_playground", "playground()"))
    widget.locator(".komlos-more").click()
    changes(page, widget, lambda: page.mouse.click(*at(widget, 0.15, 0.72)))
    assert int(readout(widget, "follow set").inner_text()) >= 8  # the first eight are big

    count_frames(widget)
    play = widget.locator(".widget-play button").first
    play.click()
    page.wait_for_function("drawn >= 5")
    play.click()
    assert 0 < float(readout(widget, "replay").inner_text()) < 100

    # A hundred positions at once: the first is drawn, and the rest collapse into the last.
    page.wait_for_timeout(1000)
    widget.locator(".komlos-replay .noUi-target").first.evaluate("""slider => {
        window.drawn = 0;
        for (let p = 0; p <= 99; p++) slider.noUiSlider.set(p);
    }""")
    page.wait_for_function("drawn >= 2")
    page.wait_for_timeout(1500)
    assert page.evaluate("drawn") <= 3
    assert_no_error(page)


@pytest.mark.long
def test_play_reaches_the_end_of_a_slider_whose_range_follows_a_menu(page, show):
    widget = show(*lesson("nb10_choosing_the_step", "construction()"))
    handle = widget.locator(".noUi-handle").element_handle()
    widget.locator(".widget-play button").first.click()
    page.wait_for_function("h => h.ariaValueNow === h.ariaValueMax", arg=handle, timeout=30_000)
    assert int(readout(widget, "lowering").inner_text()) == len(history(next(iter(CASES)))) - 1
    assert_no_error(page)


@pytest.mark.long
def test_the_picture_stays_put_while_a_drag_makes_its_remark_longer(page, show):
    page.set_viewport_size({"width": 1000, "height": 900})  # here the long remark takes two lines
    widget = show(*lesson("nb12_three_bad_events", "plane()"))
    remark, places, heights = widget.locator(".komlos-remark"), [], set()
    page.mouse.move(*at(widget, 0.1, 0.4))
    page.mouse.down()
    for across, down, words in ((0.1, 0.4, "Good"), (0.3, 0.2, "event 3"), (0.45, 0.7, "event 2")):
        page.mouse.move(*at(widget, across, down), steps=5)
        remark.filter(has_text=words).wait_for()
        places.append(widget.locator(PICTURE).bounding_box())
        heights.add(remark.bounding_box()["height"])
    page.mouse.up()
    assert len(heights) > 1 and places == [places[0]] * 3


@pytest.mark.parametrize("page", [2], indirect=True)
@pytest.mark.long
def test_a_click_flips_a_fano_point_and_the_picture_sharpens(page, show):
    widget = show(*lesson("nb01_discrepancy", "fano_by_hand()"))
    top = widget.get_by_role("button", name="flip 0")
    assert "mod-active" not in top.get_attribute("class")
    changes(page, widget, lambda: page.mouse.click(*at(widget, 0.2, 0.14)))
    assert "mod-active" in top.get_attribute("class")
    sharp = "image => image.naturalWidth >= 2 * image.clientWidth"
    page.wait_for_function(sharp, arg=widget.locator(PICTURE).element_handle())
    changes(page, widget, lambda: top.press("Space"))
    assert "Fano" in widget.locator(PICTURE).get_attribute("alt")


@pytest.mark.long
def test_a_slow_drag_says_that_it_is_working_and_skips_stale_positions(page, show):
    widget = show(
        "import time",
        "from komlos_teaching import Explorer, slider",
        "def draw(figure, k):",
        "    figure.add_axes((0, 0, 1, 1), xlim=(0, 100)).axvline(k)",
        "    time.sleep(0.7)",
        "figure = Explorer(draw, 'A line.', layout=None, k=slider('place', 0, 100, 0))",
        "figure.on_touch(lambda press: lambda touch: {'k': touch.x}, drags=True)",
    )
    count_frames(widget)
    page.mouse.move(*at(widget, 0.1, 0.5))
    page.mouse.down()
    notice = widget.get_by_role("status", include_hidden=True).element_handle()
    page.wait_for_function("n => getComputedStyle(n).visibility === 'visible'", arg=notice)
    box = widget.locator(PICTURE).bounding_box()
    page.mouse.move(box["x"] + 0.8 * box["width"], box["y"] - 30, steps=40)  # off the picture
    page.mouse.up()
    readout(widget, "place").filter(has_text="80").wait_for()
    widget.get_by_text("Working").wait_for(state="hidden")
    wait_for_kernel(page)
    assert page.evaluate("drawn") <= 10
    handle = widget.locator(".noUi-handle")
    changes(page, widget, lambda: handle.press("ArrowRight"))
    assert readout(widget, "place").inner_text() == "81"


@pytest.mark.long
def test_a_long_walk_shows_a_bar_and_can_be_interrupted(page, show):
    show("import komlos_lib as kl", *lesson("nb01_discrepancy", "fano_by_hand()"))
    command(page, "notebook:insert-cell-below")
    code = "kl.color(kl.instances.random_sets(48, 2, 0), 'paper', trace=False)"
    page.evaluate(f"code => {PANEL}.content.activeCell.model.sharedModel.setSource(code)", code)
    page.evaluate("() => { jupyterapp.commands.execute('notebook:run-cell') }")
    page.wait_for_selector(".widget-hprogress", state="attached")
    command(page, "notebook:interrupt-kernel")
    page.get_by_text("KeyboardInterrupt").first.wait_for(state="attached")
    wait_for_kernel(page)
    assert page.get_by_text("with every element frozen").count() == 0


@pytest.mark.long
def test_upload_and_save_groups(page, show, server, tmp_path):
    widget = show(*lesson("nb08_your_own_data", "splitter()"))
    path, save = (
        tmp_path / "class.csv",
        widget.get_by_role("button", name="Save groups", include_hidden=True),
    )
    errors = []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    assert "up to 50 MB" in widget.inner_text()

    def upload():
        with page.expect_file_chooser() as chooser:
            widget.locator(".widget-upload").click()
        chooser.value.set_files(path)

    path.write_bytes(bytes(50_000_001))
    upload()
    widget.get_by_text("the limit is 50,000,000").wait_for()
    assert save.is_disabled()

    essay = "word " * 6000  # 12 MB in all, which is over a server's limit on one message
    rows = "".join(
        f"{row};{essay}\n" for row in ("red;11,5", "blue;12,25", "Red;13", "blue;9") * 50
    )
    path.write_text("Class list\nteam;dose \\(mg\\);essay\n" + rows, "utf-16")
    upload()
    widget.get_by_text("200 elements: 100 in A, 100 in B").wait_for()
    changes(page, widget, widget.get_by_label("dose \\(mg\\)").uncheck)
    widget.get_by_text("How the file is read").click()
    widget.get_by_label("--skip").fill("3-4")
    widget.get_by_label("--skip").press("Enter")
    widget.get_by_text("198 elements").wait_for()
    save.click()
    widget.get_by_text("Saved 198 rows").wait_for()
    assert len((server.home / "course" / "groups.csv").read_text().splitlines()) == 199
    assert widget.locator("mjx-container").count() == 0 and errors == []


@pytest.mark.long
def test_save_and_reopen_with_a_new_kernel(page, run, server):
    name = NOTEBOOKS[1].name
    widgets, path = len(run(name)), server.home / "course" / name
    before = path.stat().st_mtime_ns
    command(page, "docmanager:save")
    assert path.stat().st_mtime_ns != before and "jupyter.widget" not in path.read_text("utf-8")
    shut_down_kernels(page)
    open_notebook(page, server, name)
    page.locator(".jp-RenderedImage img").nth(widgets).wait_for(state="attached")
    assert_no_error(page)


@pytest.mark.long
def test_a_notebook_that_was_only_opened_and_saved_passes_nbval(page, run, server):
    source = NOTEBOOKS[1]  # it has a withheld cell
    path = server.home / "course" / source.name
    open_notebook(page, server, source.name)
    command(page, "docmanager:save")
    shut_down_kernels(page)
    assert path.read_bytes() != source.read_bytes()
    cells = sum(cell.cell_type == "code" for cell in nbformat.read(source, 4).cells)
    as_in_the_clone = ["-p", "conftest", "--nbval-current-env", "-o", f"pythonpath='{ROOT}'"]
    for options in ([], as_in_the_clone):
        test = [sys.executable, "-m", "pytest", "--nbval", *options, path.name]
        done = subprocess.run(test, cwd=path.parent, capture_output=True, text=True)
        assert done.returncode == 0 and f"{cells} passed" in done.stdout, done.stdout + done.stderr


@pytest.mark.long
def test_lab_opens_the_first_notebook_on_loopback_behind_its_token(page, server):
    (record,) = server.home.glob("jpserver-*.json")
    assert json.loads(record.read_text())["hostname"] == "127.0.0.1"
    assert page.request.get(f"{server.url}/api/contents").status == 403
    page.goto(f"{server.url}/?token={server.token}")
    page.wait_for_function(f"window.jupyterapp && {PANEL}?.context?.path === '{NOTEBOOKS[0].name}'")
    wait_for_kernel(page)
    shut_down_kernels(page)


@pytest.mark.long
def test_the_fade_follows_the_error_and_the_controls_are_named_and_grouped(page, show):
    widget = show(
        "import komlos_lib as kl",
        "from komlos_teaching import playground",
        "playground(lambda n, t, seed: kl.instances.cycle(n // (t % 2)), n=16)",
    )
    expect = pytest.importorskip("playwright.sync_api").expect
    degree = widget.locator(".noUi-handle").first
    for key, opacity in (("ArrowRight", "0.25"), ("ArrowRight", "1"), ("ArrowLeft", "0.25")):
        degree.press(key)
        expect(widget.locator(PICTURE)).to_have_css("opacity", opacity, timeout=60_000)
    for name in ("Play or pause", "Stop and rewind"):
        assert widget.get_by_role("button", name=name).count() == 1
    ink = """element => {
        const range = new Range();
        range.selectNodeContents(element);
        return range.getBoundingClientRect().toJSON();
    }"""
    track, value = widget.locator(".noUi-target").first.bounding_box(), readout(widget, "degree")
    value, following = value.evaluate(ink), widget.get_by_text("elements n").evaluate(ink)
    assert 2 * (value["left"] - track["x"] - track["width"]) < following["left"] - value["right"]


@pytest.mark.long
def test_a_zoomed_projector_shows_all_controls_and_the_whole_picture(page, show):
    page.set_viewport_size({"width": 853, "height": 480})  # 1280 × 720, at 150%
    widget = show(
        "import komlos_lib as kl",
        "from komlos_teaching import playground",
        "playground(kl.instances.random_vectors(12, 128, 0))",
    )
    command(page, "application:toggle-left-area")
    widget.locator(".komlos-more").click()
    page.wait_for_timeout(1000)
    top, picture = widget.bounding_box()["y"], widget.locator(".komlos-screen").bounding_box()
    room = page.locator(".jp-WindowedPanel-outer:visible").bounding_box()["height"]
    assert picture["y"] + picture["height"] - top < room - 12
