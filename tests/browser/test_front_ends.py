"""Jupyter as it comes, with none of the settings of `komlos lab`; and small or touched screens."""

import json
import re

import nbformat
import pytest
from helpers.in_lab import (
    PICTURE,
    assert_no_error,
    at,
    changes,
    command,
    lesson,
    readout,
    wait_for_banners,
)

from tools import browser as harness
from tools.browser import PANEL, run_all, shut_down_kernels, wait_for_figures, wait_for_kernel

pytestmark = pytest.mark.long


@pytest.mark.parametrize(("app", "route"), [("jupyterlab", "lab/tree"), ("notebook", "notebooks")])
def test_a_saved_notebook_reopens_with_its_picture(page, tmp_path, app, route):
    pytest.importorskip(app)
    cell = nbformat.v4.new_code_cell("\n".join(lesson("nb00_playground", "clubs()")))
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata=kernel), tmp_path / "a.ipynb")
    quiet = tmp_path / "labconfig" / "default_setting_overrides.json"  # no news from the web
    quiet.parent.mkdir()
    news = {"fetchNews": "false", "checkForUpdates": False}
    quiet.write_text(json.dumps({"@jupyterlab/apputils-extension:notification": news}))
    with harness.jupyterlab(tmp_path, f"{app} --allow-root --ip=127.0.0.1") as server:
        page.goto(f"{server.url}/{route}/a.ipynb?token={server.token}")
        wait_for_kernel(page)
        run_all(page)
        wait_for_figures(page, 1)
        command(page, "docmanager:save")
        page.wait_for_function(f"!{PANEL}.context.model.dirty")
        wait_for_figures(page, 1)  # it is still alive
        assert "jupyter.widget" not in (tmp_path / "a.ipynb").read_text("utf-8")
        shut_down_kernels(page)
        page.reload()
        wait_for_banners(page, 1)
        assert_no_error(page)


def test_an_administrators_settings_and_save_hook_are_kept(page, tmp_path):
    theirs, tracker = tmp_path / "settings", "@jupyterlab/notebook-extension:tracker"
    theirs.mkdir()
    (theirs / "overrides.json").write_text(json.dumps({tracker: {"windowingMode": "defer"}}))
    (theirs / "page_config.json").write_text(
        '{"disabledExtensions": ["@jupyterlab/toc-extension"]}'
    )
    (tmp_path / "jupyter_config.py").write_text(
        f"c.LabApp.app_settings_dir = {str(theirs)!r}\n"
        "c.FileContentsManager.pre_save_hook = lambda **_: open('hooked', 'w').close()\n"
    )
    with harness.jupyterlab(tmp_path) as server:

        def get(path):
            return page.request.get(f"{server.url}/{path}?token={server.token}")

        def default(plugin, name):
            return get(f"lab/api/settings/{plugin}").json()["schema"]["properties"][name]["default"]

        assert default(tracker, "windowingMode") == "defer"
        assert default("@jupyterlab/apputils-extension:notification", "fetchNews") == "false"
        assert "toc-extension" in get("lab").text() and "faviconbusy" in get("lab").text()
        view = {"application/vnd.jupyter.widget-view+json": {}, "image/png": ""}
        cell = nbformat.v4.new_code_cell(outputs=[nbformat.v4.new_output("display_data", view)])
        saved = {"type": "notebook", "content": nbformat.v4.new_notebook(cells=[cell])}
        page.request.put(f"{server.url}/api/contents/a.ipynb?token={server.token}", data=saved)
    assert (tmp_path / "hooked").exists()
    assert "jupyter.widget" not in (tmp_path / "course" / "a.ipynb").read_text("utf-8")


def touch(page, start, *way):
    """One finger, through the browser's own handling of gestures."""
    screen = page.context.new_cdp_session(page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    for kind, (x, y) in (("touchStart", start), *(("touchMove", place) for place in way)):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        page.wait_for_timeout(30)
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_timeout(700)


@pytest.mark.parametrize(
    ("figure", "place"),
    [
        (("nb00_playground", "clubs()"), (0.142, 0.23)),
        (("nb05_energy_freedman", "energy_circle()"), (0.25, 0.5)),
    ],
    ids=["click", "drag"],
)
def test_a_swipe_scrolls_and_a_tap_presses(page, show, figure, place):
    widget = show('print("\\n" * 12)', *lesson(*figure))
    for _ in range(8):
        command(page, "notebook:insert-cell-below")

    def state():
        return widget.inner_text(), widget.locator(".mod-active").count()

    (x, y), before = at(widget, *place), state()
    top = widget.bounding_box()["y"]
    touch(page, (x, y), *((x, y + 12 * i) for i in range(1, 7)))
    assert state() == before and widget.bounding_box()["y"] > top
    changes(page, widget, lambda: touch(page, at(widget, *place)))
    assert state() != before


def test_a_finger_that_sets_off_sideways_drags(page, show):
    widget = show(*lesson("nb05_energy_freedman", "energy_circle()"))
    x, y = at(widget, 0.3, 0.5)
    way = [(x - 15 * i, y) for i in range(1, 4)] + [(x - 45, y - 25 * i) for i in range(1, 5)]
    changes(page, widget, lambda: touch(page, (x, y), *way))
    assert float(readout(widget, "x(1) after").inner_text()) > 0.5


def test_the_playground_is_cut_into_strips_in_half_a_window(page, show):
    widget = show(*lesson("nb00_playground", "playground()"))
    strips = widget.locator(".komlos-strips > div")
    assert strips.first.is_hidden()
    page.set_viewport_size({"width": 683, "height": 768})
    strips.first.wait_for()
    boxes = [strip.bounding_box() for strip in strips.all()]
    assert boxes[2]["y"] > boxes[0]["y"] and min(box["height"] for box in boxes) > 220
    widget.locator(".komlos-more").click()
    before = widget.locator(PICTURE).get_attribute("src")
    strips.last.click(position={"x": 0.9 * boxes[2]["width"], "y": 0.75 * boxes[2]["height"]})
    page.wait_for_function(
        "([i, old]) => i.src != old", arg=[widget.locator(PICTURE).element_handle(), before]
    )
    readout(widget, "follow set").filter(has_not_text=re.compile("^0$")).wait_for()
