"""The README's route, with real uv in a copy of the repository. This needs the package index."""

import os
import re
import shlex
import shutil
import subprocess
import sys

import nbformat
import pytest

from tools.notebooks import ROOT

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("uv")]


@pytest.fixture(scope="module")
def uv(tmp_path_factory):
    home = tmp_path_factory.mktemp("uv")
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "-t", home, "uv"], check=True)
    program = shutil.which("uv", path=os.pathsep.join([str(home / "bin"), str(home / "Scripts")]))
    # Or the environment that runs these tests could stand in for the one under test.
    folders = [folder for folder in os.get_exec_path() if not shutil.which("pytest", path=folder)]
    environment = {
        **os.environ,
        "PATH": os.pathsep.join(folders),
        "UV_PYTHON": sys._base_executable,
    }
    for name in ("PYTHONPATH", "VIRTUAL_ENV", "UV_PROJECT_ENVIRONMENT"):
        environment.pop(name, None)

    def uv(folder, *args):
        options = {"cwd": folder, "env": environment, "capture_output": True, "encoding": "utf-8"}
        done = subprocess.run([program, *args], **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout + done.stderr

    return uv


@pytest.fixture
def clone(tmp_path):
    folder, no_cache = tmp_path / "clone", shutil.ignore_patterns("__pycache__")
    for name in ("komlos_lib", "komlos_teaching", "notebooks", "tools"):
        shutil.copytree(ROOT / name, folder / name, ignore=no_cache, copy_function=shutil.copy)
    for name in ("pyproject.toml", "README.md", "conftest.py"):
        shutil.copy(ROOT / name, folder)
    return folder


def test_an_intel_mac_gets_wheels_and_holds_back_no_other_system(uv, clone):
    uv(clone, "lock")
    plan = ["sync", "--frozen", "--dry-run", "--no-build", "--no-install-project", "--all-extras"]
    intel, apple = (
        re.findall(r"scs==\S+", uv(clone, *plan, f"--python-platform={chip}-apple-darwin"))
        for chip in ("x86_64", "aarch64")
    )
    assert intel and apple and intel != apple


def test_a_package_added_in_a_notebook_stays(uv, clone):
    cells = [nbformat.v4.new_code_cell("%pip install seaborn")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), clone / "mine.ipynb")
    uv(clone, "run", "jupyter", "execute", "mine.ipynb")
    assert ".venv" in uv(clone, "run", "python", "-c", "import seaborn; print(seaborn.__file__)")


def test_the_readmes_test_command_works_after_the_clone_is_renamed(uv, clone):
    line = re.search("^uv (.*pytest.*)", (clone / "README.md").read_text(encoding="utf-8"), re.M)[1]
    uv(clone, "sync", "--extra", "test")
    renamed = clone.rename(clone.with_name("renamed"))
    assert "1 passed" in uv(renamed, *shlex.split(line), "notebooks/proof_map.ipynb")
