"""`komlos color` and `komlos split`."""

import csv
import json
import os
import re
import signal
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import komlos_lib as kl
from komlos_lib.comparison import METHODS
from komlos_teaching.cli import main


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "class.csv"
    path.write_text("code,sex\n" + "".join(f"{i:03},{'mf'[i % 3 > 0]}\n" for i in range(40)))
    return path


def color(*args):
    return main(["color", *map(str, args)])


@pytest.mark.parametrize("method", METHODS)
def test_json(table, method, capsys):
    assert color(table, "--method", method, "--json") == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["n"], result["m"]) == (40, 3)
    assert result["discrepancy"] == kl.read(table).discrepancy(result["coloring"])
    color(table, "--method", method, "--json", "--seed", result["seed"])
    assert json.loads(capsys.readouterr().out) == result


def test_report(table, tmp_path, capsys):
    color(table, "--columns", "sex", "--seed", 5)
    out = capsys.readouterr().out
    assert all(part in out for part in ("2 categories", "a random split", "sex = f", "Seed: 5"))
    assert "No row is big" not in out
    (tmp_path / "sets.txt").write_text("1 2\n2 3\n")
    color(tmp_path / "sets.txt")
    assert "No row is big" in capsys.readouterr().out
    color(tmp_path / "sets.txt", "--json")
    assert "random split" in json.loads(capsys.readouterr().out)["warnings"][0]


def test_output_keeps_rows_and_replaces_only_when_told(table, tmp_path):
    out, original = tmp_path / "out.csv", table.read_bytes()
    assert color(table, "--output", out, "--seed", 1) == 0
    saved = pd.read_csv(out, dtype=str)
    assert saved.drop(columns="group").equals(pd.read_csv(table, dtype=str))
    assert (saved.group == "A").tolist() == list(kl.color(kl.read(table), seed=1).coloring > 0)
    first = out.read_bytes()
    assert color(table, "--output", out, "--seed", 2) == 1 and out.read_bytes() == first
    assert color(table, "--output", out, "--seed", 2, "--force") == 0 and out.read_bytes() != first
    assert color(table, "--output", table, "--force") == 1 and table.read_bytes() == original


def test_output_holds_no_formula(tmp_path):
    cells = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t1+1", "a;=1", "-3.5"]
    system = kl.from_table(pd.DataFrame({"=head": cells, "group": list("éa" * 4)}))
    path = kl.save_groups(system, [1, -1] * 4, tmp_path / "out.csv")
    rows = list(csv.reader(path.read_text("utf-8-sig").splitlines()))
    assert rows[0] == ["'=head", "group", "new_group"]
    assert [row[0] for row in rows[1:]] == [*("'" + c for c in cells[:6]), "a;'=1", "-3.5"]


def test_a_failed_write_leaves_the_old_file(table, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (out := tmp_path / "out.csv").write_text("mine")
    monkeypatch.setattr(os, "fsync", full)
    assert color(table, "--output", out, "--force") == 1
    assert out.read_text() == "mine" and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    "extra",
    [["--columns", "a\nb"], ["--seed", -1], ["--output", "no/such/folder.csv"], ["--method", "x"]],
)
def test_errors_are_one_line(table, extra, capsys):
    try:
        status = color(table, *extra)
    except SystemExit as stop:
        status = stop.code
    out, err = capsys.readouterr()
    assert status and not out and err.startswith("komlos: ") and err.count("\n") == 1


def test_color_points_to_split(tmp_path, capsys, monkeypatch, table):
    for coloring, points in (([1] * 25 + [-1] * 15, True), ([1, -1] * 20, False)):
        monkeypatch.setattr(kl.comparison, "run", lambda *_, x=coloring: (np.array(x), False))
        assert color(table) == 0 and ("komlos split" in capsys.readouterr().out) == points
    monkeypatch.undo()
    monkeypatch.setattr(kl.baselines.geometry, "MAX_WORK", 1)
    assert color(table, "--method", "gsw") == 1 and "komlos split" in capsys.readouterr().err


def test_reading_options_may_be_repeated(table, capsys):
    options = ["--kinds", "code=measurement", "--kinds", "sex=ignore", "--skip", "2-3", "--skip", 9]
    assert color(table, *options, "--missing", "-9,004", "--json") == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["n"], result["m"]) == (37, 2)
    assert "1 missing" in dict(result["notes"])["column code"]


def test_the_input_is_never_the_output_under_another_spelling(table, monkeypatch, capsys):
    before = table.read_bytes()
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(table.parent))
    assert main(["split", "~/class.csv", "--output", str(table), "--force"]) == 1
    assert "names the input" in capsys.readouterr().err and table.read_bytes() == before
    assert main(["split", "~$class.csv"]) == 1 and "Cannot open" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["split", "color"])
def test_repeated_columns_add_up(table, command, capsys):
    table.write_text(table.read_text().replace(",", ":"))
    flags = ["--columns", "code", "--columns", "sex", "--separator", ":", "--json"]
    assert main([command, str(table), *flags]) == 0
    assert {"column code", "column sex"} < dict(json.loads(capsys.readouterr().out)["notes"]).keys()


@pytest.mark.parametrize("encoding", ["cp1250", "utf-8-sig"])
def test_names_and_separators_come_back_as_they_were(table, encoding, tmp_path):
    table.write_bytes("name;sex\r\nŁucja;f\r\nMichał;m\r\nBożena;f\r\nStaś;m\r\n".encode(encoding))
    assert main(["split", str(table), "--output", str(out := tmp_path / "out.csv")]) == 0
    assert re.sub(rb";(group|A|B)\r", b"\r", out.read_bytes()) == table.read_bytes()


def test_results_print_under_cp1252():
    code = """import komlos_lib as kl, pandas as pd
from komlos_teaching import check
table, vectors = pd.DataFrame({"城": ["北", "南"] * 2}), kl.instances.random_vectors(2, 9, 0)
walk, groups = kl.color(vectors, seed=0), kl.split(table, seed=0)
print(walk, walk.trace, vectors, kl.from_table(table), groups, check("halved-step", 4))"""
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    assert b"gamma = 0.05" in subprocess.check_output([sys.executable, "-c", code], env=environment)


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_stops_the_integer_program(tmp_path):
    pd.DataFrame(np.random.default_rng(0).random((150, 40))).add_prefix("x").to_csv(
        tmp_path / "a.csv"
    )
    code = """import signal, sys, scipy.optimize as optimize
from komlos_teaching.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
milp = optimize.milp
optimize.milp = lambda **program: print(flush=True) or milp(**program)
sys.exit(main(["color", "a.csv", "--method", "optimum", "--time-limit", "600"]))"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", code], cwd=tmp_path, **pipes) as process:
        try:
            process.stdout.readline()
            time.sleep(1)  # into the solver's own code
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130 and b"Interrupted" in process.stderr.read()
        finally:
            process.kill()


def test_missing_file(tmp_path, capsys):
    assert color(tmp_path / "absent.csv") == 1 and "Cannot open" in capsys.readouterr().err
