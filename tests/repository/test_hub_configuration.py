"""Where hub/jupyterhub_config.py would listen. It is only loaded, so nothing is bound."""

import os

import pytest

from tools.notebooks import ROOT

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the hub is for Linux")


@pytest.fixture
def configured(tmp_path, monkeypatch):
    app = pytest.importorskip("jupyterhub.app", reason='the "hub" extra is not installed')
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("KOMLOS_HUB_STATE", str(tmp_path / "state"))
    for name in ("cert.pem", "key.pem"):
        (tmp_path / name).touch()

    def configured(*options, **files):
        for kind in ("CERT", "KEY"):
            monkeypatch.setenv(f"KOMLOS_HUB_{kind}", files.get(kind, ""))
        hub = app.JupyterHub()
        hub.parse_command_line(list(options))
        hub.load_config_file(str(ROOT / "hub" / "jupyterhub_config.py"))
        return hub

    return configured


@pytest.mark.parametrize(("options", "port"), [([], 8000), (["--port=9000"], 9000)])
def test_without_a_certificate_the_hub_keeps_to_loopback(configured, options, port):
    hub = configured(*options)
    assert hub.bind_url.rstrip("/") == f"http://127.0.0.1:{port}" and hub.hub_ip == "127.0.0.1"


@pytest.mark.parametrize(("options", "port"), [([], 8000), (["--port=443"], 443)])
def test_with_a_certificate_it_serves_https_to_all(configured, options, port):
    hub = configured(*options, CERT="cert.pem", KEY="key.pem")
    assert hub.bind_url.rstrip("/").endswith(f"://:{port}") and hub.hub_ip == "127.0.0.1"
    assert (hub.ssl_cert, hub.ssl_key) == ("cert.pem", "key.pem")


@pytest.mark.parametrize(
    "files", [{"CERT": "cert.pem"}, {"KEY": "key.pem"}, {"CERT": "gone.pem", "KEY": "key.pem"}]
)
def test_half_a_certificate_stops_the_hub(configured, files):
    with pytest.raises(SystemExit, match="KOMLOS_HUB_CERT and KOMLOS_HUB_KEY"):
        configured(**files)
