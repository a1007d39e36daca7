"""hub/jupyterhub_config.py on a real hub, on loopback, with two accounts."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import time

import pytest
from helpers.in_lab import (
    assert_no_error,
    at,
    changes,
    command,
    run_cell,
)
from helpers.student import answer, editing, hand_out, tagged

from tools.browser import PANEL, wait_for_figures, wait_for_kernel
from tools.editions import RELEASES
from tools.notebooks import NOTEBOOKS, ROOT

pytestmark = pytest.mark.long

# Only what a test cannot have is changed: real accounts, and fixed ports.
ON_LOOPBACK = """
load_subconfig({recipe!r})
c.JupyterHub.authenticator_class = "shared-password"
c.SharedPasswordAuthenticator.allow_all = True
c.SharedPasswordAuthenticator.user_password = {password!r}
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {home!r}
c.JupyterHub.ip = "127.0.0.1"
c.JupyterHub.port = {0}
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{1}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{2}"
c.Spawner.args.append("--LabApp.expose_app_in_browser=True")
c.Spawner.args.append("--allow-root")  # this spawner runs as the tests do, perhaps as root
"""


def spare_port():
    with socket.create_server(("127.0.0.1", 0)) as spare:
        return spare.getsockname()[1]


@pytest.fixture
def hub(browser, tmp_path):
    pytest.importorskip("jupyterhub", reason='no hub was run: the "hub" extra is not installed')
    proxy = shutil.which("configurable-http-proxy")
    if not proxy or subprocess.run([proxy, "--version"], capture_output=True).returncode:
        pytest.skip("no hub was run: there is no working configurable-http-proxy on the path")
    ports, password, log = [spare_port() for _ in range(3)], secrets.token_hex(), tmp_path / "log"
    recipe, home = str(ROOT / "hub" / "jupyterhub_config.py"), str(tmp_path / "{username}")
    settings = ON_LOOPBACK.format(*ports, recipe=recipe, password=password, home=home)
    (tmp_path / "jupyterhub_config.py").write_text(settings)
    # As under a service manager, the hub's path lacks the course's environment.
    folders = [f for f in os.get_exec_path() if not shutil.which("komlos", path=f)]
    environment = {**os.environ, "PATH": os.pathsep.join([*folders, os.path.dirname(proxy)])}
    environment["KOMLOS_HUB_STATE"] = str(tmp_path / "state")
    with log.open("w") as stream:
        start = [sys.executable, "-m", "jupyterhub"]
        process = subprocess.Popen(start, cwd=tmp_path, env=environment, stderr=stream)
    try:
        deadline = time.monotonic() + 120
        while "is now running" not in log.read_text():
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield f"http://127.0.0.1:{ports[0]}", password
    finally:
        process.terminate()
        process.wait(60)


def log_in(page, hub, name):
    page.goto("about:blank")
    page.context.clear_cookies()
    page.goto(hub[0])
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(hub[1])
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url(f"**/user/{name}/lab/**")
    page.wait_for_function(f"window.jupyterapp && {PANEL}?.context?.path.endsWith('.ipynb')")
    wait_for_kernel(page)


def test_two_students_each_get_a_working_course(page, hub, tmp_path):
    mine = tmp_path / "second" / "komlos-course" / NOTEBOOKS[1].name
    mine.parent.mkdir(parents=True)
    mine.write_text("my work")
    for name, rows in (("first", 20), ("second", 30)):
        log_in(page, hub, name)
        course = tmp_path / name / "komlos-course"
        assert sorted(course.glob("*.ipynb")) == sorted(course / path.name for path in NOTEBOOKS)
        try_a_figure_and_save(page, course)
        try_the_settings(page, course.parent)
        try_upload_and_download(page, tmp_path / "class.csv", rows)
        assert len((course / "groups.csv").read_text().splitlines()) == rows + 1
        assert course.stat().st_mode & 0o077 == (course / "groups.csv").stat().st_mode & 0o077 == 0
    assert mine.read_text() == "my work"
    assert {"cookie_secret", "hub.sqlite"} <= {path.name for path in (tmp_path / "state").iterdir()}
    assert not list(tmp_path.glob("jupyterhub[_.-][!c]*")) + list(tmp_path.glob("*secret"))


def test_a_returning_student_gets_the_new_edition_at_their_place(page, hub, tmp_path):
    (tmp_path / "first").mkdir()
    (path,) = hand_out(RELEASES[4], tmp_path / "first" / "komlos-course", "03")
    with editing(path) as cells:
        answer(tagged(cells, "exercise")[0], "12345")
    log_in(page, hub, "first")
    assert page.evaluate(f"{PANEL}.context.path") == f"komlos-course/{path.name}"
    assert "12345" in path.read_text("utf-8") and "obey the rule?" in path.read_text("utf-8")


def try_a_figure_and_save(page, course):
    run_cell(page, "clubs()")
    wait_for_figures(page, 1)
    widget, path = page.locator(".komlos-figure"), course / NOTEBOOKS[0].name
    changes(page, widget, lambda: page.mouse.click(*at(widget, 0.142, 0.23)))
    command(page, "docmanager:save")
    assert path.read_bytes() != NOTEBOOKS[0].read_bytes()
    assert "jupyter.widget" not in path.read_text("utf-8")


def try_the_settings(page, home):
    plugin = "@jupyterlab/apputils-extension:notification"
    script = "id => jupyterapp.serviceManager.settings.fetch(id).then(s => s.schema.properties)"
    assert page.evaluate(script, plugin)["fetchNews"]["default"] == "false"
    command(page, "terminal:create-new")
    page.locator(".xterm-screen").click()
    page.keyboard.type("echo $(komlos --version) $LOKY_MAX_CPU_COUNT $JUPYTER_WIDGETS_ECHO > ~/a")
    page.keyboard.type(" && mv ~/a ~/seen\n")
    for _ in range(300):
        if not (home / "seen").exists():
            page.wait_for_timeout(200)
    program, _, cores, echo = (home / "seen").read_text().split()
    assert (program, cores, echo) == ("komlos", "2", "0")


def try_upload_and_download(page, table, rows):
    command(page, "docmanager:open", path="komlos-course/08_your_own_data.ipynb")
    page.wait_for_function(f"{PANEL}.context?.path.includes('08_')")
    wait_for_kernel(page)
    run_cell(page, "import komlos_lib")
    run_cell(page, "splitter()")
    widget = page.locator(".komlos-figure", has_text="1. The file")
    table.write_text("team\n" + "red\nblue\n" * (rows // 2))
    with page.expect_file_chooser() as chooser:
        widget.locator(".widget-upload").click()
    chooser.value.set_files(table)
    widget.get_by_text(f"{rows} elements").wait_for()
    with page.expect_download() as download:
        widget.get_by_role("button", name="Download").click()
    assert download.value.path().read_text().count(",A") == rows // 2
    widget.get_by_role("button", name="Save groups").click()
    widget.get_by_text("rows to groups.csv").wait_for()
    assert_no_error(page)
