"""The command, run on a file with a given content."""

import json
import shlex

import pytest
from helpers.tables import book

from komlos_teaching.cli import main


@pytest.fixture
def run(tmp_path, capsys):
    """The command's message, if it refuses or doubts; and its JSON, if it gives any."""

    def run(content, typed="", name="a.csv", command="split"):
        path = tmp_path / name
        if isinstance(content, dict):
            path = book(tmp_path / "a.xlsx", **content)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        status = main([command, str(path), "--json", "--seed", "0", *shlex.split(typed)])
        out, err = capsys.readouterr()
        assert bool(status) == (not out)
        return err, out and json.loads(out)

    return run
