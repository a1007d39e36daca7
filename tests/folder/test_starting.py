"""`komlos lab` finds the folder that was meant, and reads JupyterLab's settings."""

import tempfile
from unittest.mock import Mock

import pytest
from jupyterlab_server.config import get_page_config

from komlos_teaching import cli, lab
from komlos_teaching.lab import server


def test_a_quoted_tilde_means_home(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    assert cli.main(["lab", "~/course", "--copy-only"]) == 0
    assert (tmp_path / "home" / "course" / lab.FIRST).exists() and not (tmp_path / "~").exists()


def test_a_tilde_before_no_users_name_gets_a_message(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert cli.main(["lab", "~my-course", "--update"]) == 1 and not list(tmp_path.iterdir())
    assert "Did you mean ~/my-course?" in capsys.readouterr().err


def test_progress_finds_the_readmes_folder(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    assert cli.main(["lab", "~/komlos-course", "--copy-only"]) == cli.main(["progress"]) == 0
    assert f"Your exercises in {tmp_path / 'home' / 'komlos-course'}" in capsys.readouterr().out


@pytest.mark.parametrize("files", [{"json": ""}, {"json5": "{mine: 1, // why\n}", "json": "{}"}])
def test_the_pages_settings_are_read_as_jupyterlab_reads_them(files, tmp_path):
    for ending, content in files.items():
        (tmp_path / f"page_config.{ending}").write_text(content)
    server._merge_settings(tmp_path, merged := tmp_path.with_name(f"{tmp_path.name} merged"))
    page = get_page_config([], str(merged))
    assert set(lab.PAGE["disabledExtensions"]) <= set(page["disabledExtensions"])
    assert ("mine" in page) == ("json5" in files)


def test_a_stray_file_in_the_temporary_folder_does_not_reach_jupyterlab(tmp_path, monkeypatch):
    (tmp_path / "static").mkdir()
    (tmp_path / "static" / "package.json").write_text("{}")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("JUPYTER_WIDGETS_ECHO", "0")

    def initialize_server(options):
        assert get_page_config([], options[0].split("=", 1)[1])
        return Mock()

    server._serve(Mock(initialize_server=initialize_server), [])
    with pytest.raises(KeyError):  # as it would have
        get_page_config([], str(tmp_path / "settings"))
