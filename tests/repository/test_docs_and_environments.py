"""The environment files and the docs agree with the code."""

import os
import pkgutil
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
import yaml
from helpers.student import needs

import komlos_lib as kl
from komlos_teaching.cli import main
from tools.notebooks import ROOT, anchors

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_conda_and_pip_agree():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    wanted = {*project["dependencies"], *project["optional-dependencies"]["test"]}
    extra = {"python=3.11", "pip", "-e .", "--constraint constraints.txt"}  # Binder needs a pin
    assert {*conda, *pip["pip"]} == wanted | extra


def test_every_route_pins_what_the_live_figures_lean_on_and_the_package_stays_open():
    pins = re.findall(r"^\w.*", (ROOT / "constraints.txt").read_text(), re.M)
    pinned = {pin.split("==")[0] for pin in pins}
    assert {"matplotlib", "anywidget", "ipywidgets", "jupyterlab"} <= pinned
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    assert settings["tool"]["uv"]["constraint-dependencies"] == pins
    assert not re.search("==|<|~", "".join(settings["project"]["dependencies"]))
    *conda, _ = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert not pinned & {re.split("[>=]", name)[0] for name in conda}  # pip installs these
    pages = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    installs = re.findall(r"^\S*(?:pip| -m pip) install .*", pages, re.M)
    assert installs and all("--constraint constraints.txt" in line for line in installs)


def test_the_workflow_and_the_installing_page_use_the_readmes_commands():
    commands = re.findall(r"^uv run .*", (ROOT / "README.md").read_text(encoding="utf-8"), re.M)[:2]
    jobs = yaml.safe_load((ROOT / ".github/workflows/test.yml").read_text())["jobs"]
    runs = [step["run"] for step in jobs["untried"]["steps"] if "run" in step]
    assert runs == [f"{commands[0]} --copy-only", commands[1]]
    assert "\n".join(commands) in (ROOT / "docs/installing.md").read_text(encoding="utf-8")
    assert " python -m pytest " in commands[1]  # the pytest script breaks if the clone is renamed
    assert all(job["steps"][0]["with"]["fetch-depth"] == 0 for job in jobs.values())
    assert [name for name, job in jobs.items() if "schedule" not in job.get("if", "")] == ["test"]


@needs("make")
def test_make_installs_the_tested_versions_unless_told_otherwise():
    environment = {"PATH": os.environ["PATH"]}
    for target, options in (("lab", []), ("lite", []), ("lite", ["PIP_OPTIONS="])):
        command = ["make", "--dry-run", "--always-make", target, *options]
        plan = subprocess.check_output(command, cwd=ROOT, env=environment, text=True)
        assert ("--constraint constraints.txt" in plan) != bool(options)


def test_the_pages_give_one_way_to_refresh_a_notebook():
    for name in ("development.md", "teaching.md"):
        page = (ROOT / "docs" / name).read_text(encoding="utf-8")
        assert "uv run python -m tools.notebooks 05" in page


@pytest.mark.parametrize("package", ["komlos_lib", "komlos_teaching"])
def test_the_readme_states_the_true_size(package):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    stated = re.search(rf"`{package}`, (?:has|of) about ([\d,]+) lines", readme)[1]
    lines = sum(path.read_bytes().count(b"\n") for path in (ROOT / package).rglob("*.py"))
    assert lines == pytest.approx(int(stated.replace(",", "")), rel=0.05)


def test_the_version_is_the_same_everywhere(capsys):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    with pytest.raises(SystemExit, match="^0$"):
        main(["--version"])
    assert project["version"] == citation["version"] == kl.__version__
    assert capsys.readouterr().out == f"komlos {kl.__version__}\n"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https://)([^)#]*)#?([^)]*)", page.read_text(encoding="utf-8"))
    for name, anchor in links:
        target = page.parent / (name or page.name)
        assert target.exists()
        if anchor and target.suffix == ".ipynb":
            assert anchor in anchors(target)
        elif anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_paper_map_names_a_function_and_a_test_for_each_statement():
    text = (ROOT / "docs" / "paper-map.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| \w+ (\d+) \|.*\| `(\S+)` \| `(\S+)::(\S+)` \|$", text, re.M)
    assert [int(row[0]) for row in rows] == list(range(1, 20))
    for _, function, file, test in rows:
        assert pkgutil.resolve_name(f"komlos_lib.{function}")
        assert f"def {test}(" in (ROOT / "tests" / file).read_text(encoding="utf-8")


@needs("make", "sh")
@pytest.mark.skipif(os.name == "nt", reason="make is for Linux and macOS")
@pytest.mark.parametrize("also", ["", "3.14"])
def test_make_finds_a_supported_python_or_names_the_cure(also, tmp_path):
    for name, version in {"python3": "3.15", f"python{also}": also or "3.10"}.items():
        pretend = (
            f"import sys; sys.version_info = ({version.replace('.', ', ')}); exec(sys.argv[2])"
        )
        run = f'[ "$1" = -m ] || exec "{sys.executable}" -c "{pretend}" "$@"'
        (tmp_path / name).write_text(f"#!/bin/sh\n{run}\n")
        (tmp_path / name).chmod(0o755)
    command = [shutil.which("make"), "VENV=nowhere", "nowhere/bin/python"]
    done = subprocess.run(command, cwd=ROOT, env={"PATH": str(tmp_path)}, capture_output=True)
    assert (b"python3.14 -m venv" in done.stdout) == (done.returncode == 0) == bool(also)
    assert (b"needs Python 3.11 to 3.14" in done.stderr) != bool(also)
