"""The browser edition, on loopback and from a cold start. It needs `KOMLOS_PYODIDE`.

Part of `make bench`. On its own: `python -m tools.benchmarks.in_lite [00 03 ...]`.
"""

from __future__ import annotations

import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from .. import browser, lite
from ..notebooks import NOTEBOOKS, load
from .cases import reference
from .in_browser import time_figure


def _row(work: str, value: float, unit: str, target: float) -> None:
    verdict = "met" if value < target else "MISSED"
    print(f"| {work} | {value:.2g} {unit} | under {target} | {verdict} |", flush=True)


def _megabytes() -> float:
    return sum(browser.SERVED.values()) / 1e6


def _first_visit(page: Any, site: browser.Server) -> None:
    C, start = reference("CLARABEL")["seconds"], time.perf_counter()
    browser.open_in_lite(page, site, NOTEBOOKS[0].name)
    page.locator(".jp-CodeCell .cm-content").first.click()
    page.keyboard.press("Shift+Enter")
    browser.wait_for_figures(page, 1)
    seconds = time.perf_counter() - start
    _row(f"First figure: {seconds:.0f} s and {_megabytes():.0f} MB", seconds / C, "C", 10)
    place = [cell.source.endswith("playground(n=96)") for cell in load(NOTEBOOKS[0]).cells].index(
        True
    )
    page.evaluate(f"{browser.PANEL}.content.activeCellIndex = {place}")
    page.evaluate("jupyterapp.commands.execute('notebook:run-cell').then(() => 0)")
    browser.wait_for_figures(page, 2)
    found: dict[str, dict[str, float]] = {k: {} for k in ("bare", "new", "seen", "rate")}
    time_figure(page, page.locator(".komlos-figure").nth(1), "playground", found)
    slowest = max(found["new"], key=found["new"].__getitem__)
    _row(f"Slowest slider: {slowest}", found["new"][slowest], "redraws", 2)


def report(names: tuple[str, ...] = ("",)) -> None:
    """Print the targets. Run All is timed once the kernel has started."""
    if not (pyodide := os.environ.get("KOMLOS_PYODIDE")) or not browser.find_chromium():
        print(f"The browser edition was not timed: {browser.NO_PYODIDE}, or there is no Chromium")
        return
    with tempfile.TemporaryDirectory() as home, browser.chromium() as chromium:
        lite.build(Path(home, "lite"), Path(pyodide))
        with browser.static_site(Path(home)) as site:
            print("\n| In the browser edition | Measured | Target | |\n|---|---|---|---|")
            for path in [None, *(path for path in NOTEBOOKS if path.name.startswith(names))]:
                page = chromium.new_page(viewport=browser.LAPTOP)  # with an empty cache
                page.set_default_timeout(300_000)
                if path is None:
                    _first_visit(page, site)
                else:
                    browser.open_in_lite(page, site, path.name)
                    kernel = f"{browser.PANEL}.sessionContext.session.kernel"
                    page.evaluate(f"{kernel}.requestExecute({{code: '0'}}).done.then(() => 0)")
                    C = reference("CLARABEL")["seconds"]
                    _row(f"Run All: {path.stem}", browser.run_all(page) / C, "C", 2)
                page.close()
    print(f"\nFetched in all, with pandas and these notebooks: {_megabytes():.0f} MB")


if __name__ == "__main__":
    report(tuple(sys.argv[1:]) or ("",))
