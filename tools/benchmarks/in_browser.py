"""The live figures as a reader meets them: in JupyterLab, in Chromium, on a laptop's window.

Part of `make bench`. On its own: `python -m tools.benchmarks.in_browser [00 03 ...]`.
"""

from __future__ import annotations

import io
import math
import re
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
import numpy as np
import psutil

from komlos_teaching.live.style import new_figure

from .. import browser
from ..notebooks import NOTEBOOKS, count_live
from .cases import reference, timed

# Notes when a key goes down, and when each new picture is decoded. A sharpened copy is not new.
WATCH = """image => {
    window.watch?.disconnect();
    window.shown = [];
    addEventListener('keydown', () => window.pressed = performance.now(), true);
    window.watch = new MutationObserver(() => {
        image.decode().then(() => shown.push(performance.now()), () => 0);
        window.arrived?.();
    });
    watch.observe(image, {attributeFilter: ['src']});
}"""
HANDLE, ENDS, KEYS = ".noUi-handle", ("min", "now", "max"), ("ArrowRight", "ArrowLeft")
REST = 900  # milliseconds: long enough for the picture before to have been sharpened
OWN_SETS = """
import komlos_lib as kl
from komlos_teaching import playground

by_remainder = {f"{r} mod {d}": range(r, 256, d) for d in (2, 3, 5, 17) for r in range(d)}
playground(system=kl.SetSystem.from_sets(by_remainder))
"""


def bare_redraw() -> float:
    """Seconds to save a plain, unchanged four-panel figure as a PNG."""
    figure = new_figure((11, 5.9), None)
    for seed, axes in enumerate(figure.subplots(2, 2).ravel()):
        axes.plot(np.random.default_rng(seed).standard_normal(200).cumsum())
        axes.set(xlabel="step", ylabel="sum", title="A plain panel")
    return timed(lambda _: figure.savefig(io.BytesIO(), format="png"), 9)


def peak_megabytes(server: browser.Server) -> float:
    """Of the server, its kernel and their workers, added up. Only Linux keeps this figure."""
    family = [server.pid, *(child.pid for child in psutil.Process(server.pid).children(True))]
    records = filter(Path.exists, (Path(f"/proc/{pid}/status") for pid in family))
    peaks = re.findall(r"VmHWM:\s+(\d+)", "".join(map(Path.read_text, records)))
    return sum(map(int, peaks)) / 1000


def _rest(page: Any, image: Any) -> None:
    page.wait_for_timeout(REST)
    browser.wait_for_kernel(page)
    image.evaluate(WATCH)


def _press(page: Any, image: Any, key: str) -> float:
    _rest(page, image)
    page.keyboard.press(key)
    page.wait_for_function("shown.length")
    return float(page.evaluate("(shown[0] - pressed) / 1000"))


def _rate(page: Any) -> float:
    """Pictures a second. The median gap leaves out pauses at positions that change nothing."""
    gaps = np.diff(page.evaluate("shown"))
    return float(1000 / np.median(gaps)) if len(gaps) else math.nan


def _sweep(page: Any, image: Any, slider: Any) -> float:
    """The slider goes on to a new place whenever a picture arrives, so none is from the cache."""
    _rest(page, image)
    script = """async ({noUiSlider: slider}) => {
        const {min, max} = slider.options.range, step = slider.options.step;
        const first = Number(slider.get(true));
        for (let value = min; value <= max && shown.length < 20; value += step) {
            if (Math.abs(value - first) < 1.5 * step) continue;
            await new Promise((wake) => {
                window.arrived = wake;
                setTimeout(wake, 500);
                slider.set(value);
            });
        }
        slider.set(first);
    }"""
    slider.locator(".noUi-target").evaluate(script)
    return _rate(page)


def _drag(page: Any, image: Any) -> float:
    """Pictures a second while the pointer circles in the left panel, or else in the middle."""
    _rest(page, image)
    box, turn = image.bounding_box(), np.linspace(1.5, 20, 70)
    for middle in (0.2, 0.5):
        x = box["x"] + box["width"] * (middle + 0.004 * (turn + 5) * np.cos(turn))
        y = box["y"] + box["height"] * (0.5 + 0.012 * (turn + 5) * np.sin(turn))
        page.mouse.move(x[0], y[0])
        page.mouse.down()
        for place in zip(x, y, strict=True):
            page.mouse.move(*place)
        page.mouse.up()
        if page.evaluate("shown.length") > 5:
            break
    return _rate(page)


def time_figure(page: Any, figure: Any, name: str, found: dict[str, dict[str, float]]) -> None:
    """Add each of its sliders to `found`."""
    image = figure.locator(".komlos-screen img")
    figure.scroll_into_view_if_needed()
    for more in figure.locator(".komlos-more").all():
        more.click()
    image.scroll_into_view_if_needed()
    bare = bare_redraw()  # beside each figure, since the machine's speed drifts
    found["bare"][name] = bare
    if figure.locator("[data-gesture=drag]").count():
        found["rate"][f"{name}, dragging"] = _drag(page, image)
    for slider in figure.locator(".widget-slider").all():
        label, handle = f"{name}, {slider.locator('label').inner_text()}", slider.locator(HANDLE)
        image.scroll_into_view_if_needed()
        handle.focus()
        low, now, high = (float(handle.get_attribute(f"aria-value{k}")) for k in ENDS)
        ways = [KEYS] if now < high else []
        ways += [KEYS[::-1]] if now > low else []
        there, back = zip(*([_press(page, image, key) for key in way] for way in ways), strict=True)
        found["new"][label], found["seen"][label] = max(there) / bare, max(back) / bare
        if "komlos-replay" in slider.get_attribute("class"):
            found["rate"][label] = _sweep(page, image, slider)


def measure(names: tuple[str, ...] = ("",)) -> dict[str, dict[str, float]]:
    """For the notebooks whose names start so: Run All, then each slider a notch either way."""
    kinds = ("run", "bare", "new", "seen", "rate", "MB")
    found: dict[str, dict[str, float]] = {kind: {} for kind in kinds}
    with (
        tempfile.TemporaryDirectory() as home,
        browser.jupyterlab(Path(home)) as server,
        browser.chromium() as chromium,
    ):
        page = chromium.new_page(viewport=browser.LAPTOP)
        for path in NOTEBOOKS:
            if path.name.startswith(names):
                browser.open_notebook(page, server, path.name)
                page.evaluate("jupyterapp.commands.execute('notebook:expand-all-headings')")
                C = reference("CLARABEL")["seconds"]  # beside each notebook, as speed drifts
                found["run"][path.stem] = browser.run_all(page) / C
                browser.wait_for_figures(page, count_live(path))
                page.wait_for_timeout(REST)
                for number, figure in enumerate(page.locator(".komlos-figure").all(), start=1):
                    time_figure(page, figure, f"{path.stem} figure {number}", found)
                found["MB"][path.stem] = peak_megabytes(server)
                browser.shut_down_kernels(page)
    return found


def own_playground() -> dict[str, float]:
    """Each slider of the playground, on a reader's own system of 256 elements, in redraws."""
    found: dict[str, dict[str, float]] = {kind: {} for kind in ("bare", "new", "seen", "rate")}
    cell = nbformat.v4.new_code_cell(OWN_SETS)
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    with (
        tempfile.TemporaryDirectory() as home,
        browser.jupyterlab(Path(home)) as server,
        browser.chromium() as chromium,
    ):
        notebook = nbformat.v4.new_notebook(cells=[cell], metadata=kernel)
        nbformat.write(notebook, server.home / "course" / "own.ipynb")
        page = chromium.new_page(viewport=browser.LAPTOP)
        browser.open_notebook(page, server, "own.ipynb")
        browser.run_all(page)
        browser.wait_for_figures(page, 1)
        time_figure(page, page.locator(".komlos-figure"), "own sets", found)
        browser.shut_down_kernels(page)
    return found["new"]


def report(names: tuple[str, ...] = ("",)) -> None:
    """Print the targets."""
    if not browser.find_chromium():
        print(f"The figures were not timed: {browser.NO_BROWSER}")
        return
    found = measure(names)
    new, seen, run = found["new"], found["seen"], found["run"]
    anew = {name: value for name, value in new.items() if name not in found["rate"]}
    rate = {name: value for name, value in found["rate"].items() if not math.isnan(value)}
    print(f"\nA bare redraw: {statistics.median(found['bare'].values()):.3g} s\n")
    print("| In the browser | Measured | Target | Where | |\n|---|---|---|---|---|")
    for work, figures, pick, unit, target in (
        ("Key press to new picture, median", new, statistics.median_low, "redraws", 0.5),
        ("The same, without replays, median", anew, statistics.median_low, "redraws", 1),
        ("Key press to new picture, slowest", new, max, "redraws", 2),
        ("Your own sets, n = 256, slowest slider", own_playground(), max, "redraws", 2),
        ("Back to a setting already seen, median", seen, statistics.median_low, "redraws", 0.5),
        ("Replays and drags, slowest", rate, min, "frames a second", 20),
        ("Run All, slowest", run, max, "C", 2),
    ):
        value = pick(figures.values())
        where = {v: name for name, v in figures.items()}[value]
        where = f"of {len(figures)} sliders" if "median" in work else where
        side, met = ("at least", value >= target) if pick is min else ("under", value < target)
        verdict = "met" if met else "MISSED"
        print(f"| {work} | {value:.2g} {unit} | {side} {target} | {where} | {verdict} |")
    slowest = sorted(new, key=new.__getitem__)[-5:]
    print("\nThe slowest sliders:", "; ".join(f"{name} {new[name]:.1f}" for name in slowest))
    slow = sum(value < 20 for value in rate.values())
    print(f"\nReplays and drags: {slow} of {len(rate)} are under 20 frames a second;", end=" ")
    print(f"the median is {statistics.median(rate.values()):.0f}")
    if untimed := sorted(found["rate"].keys() - rate.keys()):
        print("Too few new pictures to give a rate:", "; ".join(untimed))
    print("\nRun All, in C:", ", ".join(f"{name} {value:.1f}" for name, value in run.items()))
    print("\nOne student's MB:", ", ".join(f"{name} {mb:.0f}" for name, mb in found["MB"].items()))


if __name__ == "__main__":
    report(tuple(sys.argv[1:]) or ("",))
