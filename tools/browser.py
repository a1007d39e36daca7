"""Real JupyterLab in a real Chromium, for the browser tests and the benchmark."""

from __future__ import annotations

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, NamedTuple

PANEL = "jupyterapp.shell.currentWidget"
LAPTOP = {"width": 1366, "height": 768}
NO_BROWSER = "no Chromium was found (set KOMLOS_BROWSER to its path)"
NO_PYODIDE = "KOMLOS_PYODIDE does not name a folder with Pyodide"
SERVED: dict[str, int] = {}  # by name, what `static_site` has sent


class Server(NamedTuple):
    """A running JupyterLab. The course is in `home / "course"`."""

    url: str
    token: str
    home: Path
    pid: int = 0


def find_chromium() -> str | None:
    """The browser's path, if there is one."""
    names = (os.environ.get("KOMLOS_BROWSER", "chromium"), "google-chrome", "chromium-browser")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Any]:
    """A headless browser."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=["--disable-quic"])


@contextmanager
def jupyterlab(home: Path, command: str = "komlos_teaching lab course") -> Iterator[Server]:
    """Start `komlos lab` in an empty folder, the way a student does; or another Jupyter."""
    token, log = secrets.token_hex(), home / "log"
    config = {app: {"expose_app_in_browser": True} for app in ("LabApp", "JupyterNotebookApp")}
    (home / "jupyter_config.json").write_text(json.dumps(config))
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port = spare.getsockname()[1]
    environment = {f"JUPYTER_{kind}_DIR": str(home) for kind in ("CONFIG", "DATA", "RUNTIME")}
    with log.open("w") as stream:
        process = subprocess.Popen(
            [sys.executable, "-m", *command.split(), "--no-browser", f"--port={port}"],
            cwd=home,
            env={**os.environ, **environment, "JUPYTER_TOKEN": token},
            stdout=stream,
            stderr=stream,
        )
    try:
        deadline = time.monotonic() + 120
        while "is running at" not in log.read_text():
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"JupyterLab did not start:\n{log.read_text()}")
            time.sleep(0.2)
        yield Server(f"http://127.0.0.1:{port}", token, home, process.pid)
    finally:
        process.terminate()
        try:
            process.wait(15)
        except subprocess.TimeoutExpired:  # it can hang on a kernel that is still starting
            process.kill()


@contextmanager
def static_site(folder: Path) -> Iterator[Server]:
    """Serve a folder on loopback, as any web host would. `SERVED` gets each file's size."""

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_: Any) -> None:
            if (path := Path(self.translate_path(self.path))).is_file():
                SERVED[path.name] = path.stat().st_size

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=str(folder))) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield Server(f"http://127.0.0.1:{server.server_port}", "", folder)
        server.shutdown()


def open_in_lite(page: Any, server: Server, name: str) -> None:
    """Open a notebook of the browser edition. Its kernel may still be loading."""
    page.goto(f"{server.url}/lite/lab/index.html?path={name}")
    page.wait_for_function(f"window.jupyterapp && {PANEL}?.context?.path === '{name}'")
    page.wait_for_function(f"{PANEL}.sessionContext.session?.kernel")
    page.wait_for_selector(".jp-Cell")


def wait_for_kernel(page: Any) -> None:
    """Until the open notebook has a kernel with nothing to do."""
    page.wait_for_function(f"window.jupyterapp && {PANEL}?.sessionContext?.session?.kernel")
    page.wait_for_function(f"{PANEL}.sessionContext.session.kernel.status === 'idle'")


def open_notebook(page: Any, server: Server, name: str) -> None:
    """Open a notebook in a fresh workspace, and run nothing."""
    page.goto(f"{server.url}/lab/tree/{name}?reset&token={server.token}")
    wait_for_kernel(page)
    page.wait_for_selector(".jp-Cell")


def run_all(page: Any) -> float:
    """Run All Cells; return the seconds that it took."""
    script = """async () => {
        const start = performance.now();
        await jupyterapp.commands.execute('notebook:run-all-cells');
        window.seconds = (performance.now() - start) / 1000;
    }"""
    page.evaluate(f"() => {{ window.seconds = 0; ({script})(); }}")
    return float(page.wait_for_function("window.seconds", timeout=300_000).json_value())


def wait_for_figures(page: Any, count: int) -> None:
    """Until this many live figures have their pictures."""
    page.wait_for_function(
        f"document.querySelectorAll('.komlos-screen img[src]').length == {count}"
    )


def shut_down_kernels(page: Any) -> None:
    """Leave no kernel behind."""
    page.evaluate("() => window.jupyterapp?.serviceManager.sessions.shutdownAll()")
