"""Start JupyterLab on a student's folder, with the settings that the live figures need."""

from __future__ import annotations

import json
import os
import re
import shutil
import sys
import tempfile
from importlib import import_module, metadata
from pathlib import Path
from typing import Any
from urllib.parse import quote

from .course import FIRST
from .folder import expanded
from .progress import last_in_use

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
try:
    _LAB_VERSION = tuple(map(int, re.findall(r"\d+", metadata.version("jupyterlab"))))
except metadata.PackageNotFoundError:  # only `launch` needs it
    _LAB_VERSION = ()

SETTINGS = {
    # Some versions run widget callbacks on a second thread, which can corrupt a figure.
    "@jupyterlab/apputils-extension:kernels-settings": {"commsOverSubshells": "disabled"},
    # A class should meet no pop-up and need no network.
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
    # Progress is read from the saved notebooks. By default they are saved every two minutes.
    "@jupyterlab/docmanager-extension:plugin": {"autosaveInterval": 20},
    # Cells scrolled out of view keep their widgets. From 4.5 on, they need not be painted.
    "@jupyterlab/notebook-extension:tracker": {
        "windowingMode": "contentVisibility" if _LAB_VERSION >= (4, 5) else "none"
    },
}


# The tab's icon would be fetched anew twice for every frame of a live figure.
PAGE = {"disabledExtensions": {"@jupyterlab/application-extension:faviconbusy": True}}
PAGE["disabledExtensions"]["@jupyterlite/pyodide-kernel-extension"] = True  # of the "lite" extra


def strip_widgets(notebook: dict[str, Any]) -> None:
    """Keep each live figure's picture and drop its view, which dies with the kernel.

    The reader's own widgets, which have no picture, and any saved widget state are kept.
    """
    for cell in notebook.get("cells", []):
        for output in list(cell.get("outputs", [])):
            data = output.get("data", {})
            if "image/png" in data:
                data.pop(WIDGET_VIEW, None)
            elif WIDGET_VIEW in data and "%|" in "".join(data.get("text/plain", "")):
                cell["outputs"].remove(output)  # all that is left of a progress bar


def pre_save_hook(model: dict[str, Any], **_: Any) -> None:
    """Jupyter's contents manager calls this before it writes a file."""
    if model.get("type") == "notebook" and model.get("content"):
        strip_widgets(model["content"])


def launch(folder: Path, options: list[str]) -> None:
    """Run JupyterLab until it is stopped. It listens on loopback and keeps its token."""
    from jupyterlab.labapp import LabApp

    root = f"--ServerApp.root_dir={expanded(folder).resolve()}"
    opening = f"--LabApp.default_url=/lab/tree/{_opening(folder)}"
    as_root = ["--allow-root"] if _is_root() else []
    _serve(LabApp, ["--ip=127.0.0.1", root, *as_root, opening, *options])


def launch_on_hub(folder: Path, options: list[str]) -> None:
    """The same as one student's server. The hub sets its address, folder and log-in.

    Jupyter's refusal to run as root stays, or a hub's log-in page could give a root shell.
    """
    from jupyterhub.singleuser.extension import JupyterHubSingleUser

    address = os.environ.get("JUPYTERHUB_DEFAULT_URL", "")
    if address.endswith(f"/{FIRST}"):  # any other page is the administrator's choice
        os.environ["JUPYTERHUB_DEFAULT_URL"] = address.removesuffix(FIRST) + _opening(folder)
    _serve(JupyterHubSingleUser, options)


def _opening(folder: Path) -> str:
    """The notebook to open, as the end of an address."""
    return quote(last_in_use(expanded(folder)) or FIRST)


def _serve(application: Any, options: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    # The echo keeps several browser windows on one kernel in step, and slows every slider.
    os.environ.setdefault("JUPYTER_WIDGETS_ECHO", "0")
    configured = LabApp()
    configured.load_config_file()
    with tempfile.TemporaryDirectory() as private:
        settings = Path(private, "settings")  # JupyterLab also reads what lies beside this folder
        _merge_settings(Path(configured.app_settings_dir), settings)
        ours = [f"--LabApp.app_settings_dir={settings}", *_prompt_connection()]
        server = application.initialize_server([*ours, *options])
        server.contents_manager.register_pre_save_hook(pre_save_hook)  # beside any configured one
        server.start()


def _prompt_connection() -> list[str]:
    """The option for our quicker connection, unless the server has moved the class under it."""
    try:
        import_module("komlos_teaching.lab.connection")
    except Exception as error:
        print(f"komlos: Sliders may lag a little on this server ({error}).", file=sys.stderr)
        return []
    name = "komlos_teaching.lab.connection.PromptConnection"
    return [f"--ServerApp.kernel_websocket_connection_class={name}"]


def _merge_settings(theirs: Path, merged: Path) -> None:
    """Ours are only defaults: an administrator's settings win over them, and a user's over both."""
    from jupyterlab_server.config import get_page_config

    if theirs.is_dir():
        shutil.copytree(theirs, merged, copy_function=shutil.copyfile, dirs_exist_ok=True)
    (merged / "overrides.d").mkdir(parents=True, exist_ok=True)
    (merged / "overrides.d" / "00-komlos.json").write_text(json.dumps(SETTINGS))
    page = get_page_config([], str(merged))
    page["disabledExtensions"] = [*page["disabledExtensions"], *PAGE["disabledExtensions"]]
    (merged / "page_config.json5").unlink(missing_ok=True)
    (merged / "page_config.json").write_text(json.dumps(page))


def _is_root() -> bool:
    """Containers often have no other user, and Jupyter refuses root unless told."""
    return hasattr(os, "geteuid") and os.geteuid() == 0
