"""A real Chromium, and a real JupyterLab started the way a student starts it."""

import os

import nbformat
import pytest
from helpers.in_lab import (
    figures,
)

from tools import browser as harness
from tools.browser import (
    open_notebook,
    run_all,
    shut_down_kernels,
)

LOCAL = ("http://127.0.0.1:", "file:", "data:", "blob:")


@pytest.fixture(scope="module")
def browser():
    if not harness.find_chromium():
        stop = pytest.fail if os.environ.get("KOMLOS_REQUIRE_BROWSER") else pytest.skip
        stop(f"browser tests not run: {harness.NO_BROWSER}")
    with harness.chromium() as chromium:
        yield chromium


@pytest.fixture
def page(browser, request):
    """A laptop's window with no network. Asking for anything outside fails the test."""
    scale, outside = getattr(request, "param", 1), []
    page = browser.new_page(viewport=harness.LAPTOP, device_scale_factor=scale)

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    page.context.route(lambda url: not url.startswith(LOCAL), refuse)
    page.set_default_timeout(60_000)
    yield page
    page.close()
    assert outside == []


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with harness.jupyterlab(tmp_path_factory.mktemp("lab")) as running:
        yield running


@pytest.fixture
def show(page, server, request):
    """Run some code in a notebook of its own, and return its widget."""

    def show(*lines):
        name, kernel = f"scratch{abs(hash(request.node.name))}.ipynb", {"name": "python3"}
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("\n".join(lines))])
        notebook.metadata.kernelspec = {**kernel, "display_name": "Python 3"}
        nbformat.write(notebook, server.home / "course" / name)
        open_notebook(page, server, name)
        run_all(page)
        return figures(page)[0]

    yield show
    shut_down_kernels(page)
