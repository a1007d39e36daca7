"""Break each shortcut, as a dependency's next release might. The plain way must take over."""

import io
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection
from PIL import Image

from komlos_teaching import lab, nb00_playground, nb03_sdp_walk
from komlos_teaching.lab import server
from komlos_teaching.lab.connection import PromptConnection
from komlos_teaching.live import lettering, painter

BREAKAGES = {
    "import": lambda patch: patch.setitem(sys.modules, lettering.__name__, None),
    "lettering": lambda patch: patch.setattr(lettering, "_rendered", None),
    "canvas": lambda patch: patch.setattr(lettering.LetteringCanvas, "__init__", None),
    "background": lambda patch: patch.setattr(lettering.LetteringCanvas, "restore_region", None),
    "overlay": lambda patch: patch.setattr(painter.Figure, "draw_artist", None),
}


def blurred(widget):
    return np.asarray(Image.open(io.BytesIO(widget.image.value)).convert("L").reduce(8), float)


@pytest.mark.parametrize("breakage", BREAKAGES)
@pytest.mark.parametrize(
    "make", [nb00_playground.clubs, nb03_sdp_walk.two_arrows], ids=lambda f: f.__name__
)
def test_a_live_figure_outlives_its_shortcuts(monkeypatch, make, breakage):
    def moved():
        widget = make()
        opening = blurred(widget)
        name, control = next(iter(widget.controls.items()))
        widget.set(**{name: getattr(control, "min", True)})
        assert widget.error is None and "image/png" in widget._repr_mimebundle_()[0]
        return opening, blurred(widget), widget.status.value, widget.painter.plain

    _, quick, remark, plain = moved()
    assert not plain
    BREAKAGES[breakage](monkeypatch)
    opening, slow, slow_remark, plain = moved()
    assert plain and slow_remark == remark
    assert np.abs(slow - quick).mean() < np.abs(slow - opening).mean()


def test_lab_starts_if_the_servers_class_has_moved(monkeypatch, capsys, tmp_path):
    from jupyterlab.labapp import LabApp

    started = []

    def initialize(options):
        hooks = SimpleNamespace(register_pre_save_hook=lambda hook: None)
        return SimpleNamespace(contents_manager=hooks, start=lambda: started.append(options))

    monkeypatch.setattr(LabApp, "initialize_server", initialize)
    monkeypatch.setenv("JUPYTER_WIDGETS_ECHO", "0")
    lab.launch(tmp_path, [])
    monkeypatch.delitem(sys.modules, PromptConnection.__module__)
    monkeypatch.setitem(sys.modules, ZMQChannelsWebsocketConnection.__module__, None)
    lab.launch(tmp_path, [])
    assert ["PromptConnection" in str(options) for options in started] == [True, False]
    assert "may lag" in capsys.readouterr().err


def test_root_is_allowed_on_ones_own_machine_and_never_by_the_hub(monkeypatch, tmp_path):
    pytest.importorskip("jupyterhub")
    from jupyterhub.singleuser.extension import JupyterHubSingleUser
    from jupyterlab.labapp import LabApp

    started, hooks = [], SimpleNamespace(register_pre_save_hook=lambda hook: None)

    def initialize(options):
        return SimpleNamespace(contents_manager=hooks, start=lambda: started.append(options))

    for application in (LabApp, JupyterHubSingleUser):
        monkeypatch.setattr(application, "initialize_server", initialize)
    monkeypatch.setattr(server, "_is_root", lambda: True)
    monkeypatch.setenv("JUPYTER_WIDGETS_ECHO", "0")
    server.launch(tmp_path, [])
    server.launch_on_hub(tmp_path, [])
    assert ["--allow-root" in options for options in started] == [True, False]


def test_a_kernel_connects_if_its_socket_has_changed(monkeypatch):
    monkeypatch.setattr(ZMQChannelsWebsocketConnection, "connect", lambda self: "connected")
    monkeypatch.setattr(PromptConnection, "websocket_handler", object())
    assert PromptConnection().connect() == "connected"


def test_only_the_lab_needs_jupyterlab(tmp_path):
    (tmp_path / "a.csv").write_text("team\nred\nblue\nred\nblue\n")
    script = """
import importlib.metadata as metadata, sys
version = metadata.version
metadata.version = lambda name: version(name.replace("jupyterlab", "no such package"))
sys.modules["jupyterlab"] = sys.modules["jupyter_server"] = None
from komlos_teaching.cli import main
print([main(line.split()) for line in ("split a.csv", "lab --copy-only", "lab")])
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.strip().endswith(b"[0, 0, 1]") and b"jupyterlab" in done.stderr
    assert b"Traceback" not in done.stderr
