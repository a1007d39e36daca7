"""The wheel and the source distribution, and the course installed from them."""

import os
import shutil
import subprocess
import sys
import tarfile
import venv
import zipfile

import pytest
from helpers.student import needs

from komlos_teaching import lab
from tools.notebooks import NOTEBOOKS, ROOT


def test_the_wheel_and_the_source_distribution_hold_the_course_and_no_users_file(tmp_path):
    source, no_cache = tmp_path / "source", shutil.ignore_patterns("__pycache__")
    for folder in ("komlos_lib", "komlos_teaching", "notebooks", "docs"):
        shutil.copytree(ROOT / folder, source / folder, ignore=no_cache, copy_function=shutil.copy)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    strays = ["notebooks/groups.csv", "notebooks/01_discrepancy-Copy1.ipynb", "private.csv"]
    strays += [f"notebooks/.ipynb_checkpoints/{lab.FIRST}", "notebooks/a.py", "komlos_lib/a.xlsx"]
    for stray in strays:
        (source / stray).parent.mkdir(exist_ok=True)
        (source / stray).write_text("private")
    subprocess.run([sys.executable, "-m", "hatchling", "build"], cwd=source, check=True)
    with (
        zipfile.ZipFile(*source.glob("dist/*.whl")) as wheel,
        tarfile.open(*source.glob("dist/*.gz")) as sdist,
    ):
        listings = {"komlos_teaching/course/": wheel.namelist()}
        listings["notebooks/"] = [name.split("/", 1)[1] for name in sdist.getnames()]
    package = {p.relative_to(source).as_posix() for p in source.glob("komlos_*/**/*.*")}
    for folder, names in listings.items():
        ours = {
            name
            for name in names
            if name.startswith(("komlos_lib/", "komlos_teaching/", "notebooks/"))
        }
        assert ours == package - set(strays) | {folder + path.name for path in NOTEBOOKS}
        assert not any(name.endswith(("exam.md", "marking-scheme.md")) for name in names)
        assert "private.csv" not in names and any(name.endswith("LICENSE") for name in names)


@pytest.fixture(scope="module")
def run_in_new_environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    venv.create(folder / "env", with_pip=True)
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    environment = {**os.environ, "PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}"}
    environment.pop("PYTHONPATH", None)

    def run(program, *args):
        command = [scripts / program, *args]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    build = [sys.executable, "-m", "hatchling", "build", "--target=wheel", f"--directory={folder}"]
    subprocess.run(build, cwd=ROOT, check=True)
    run("python", "-m", "pip", "install", "-q", "--no-compile", *folder.glob("*.whl"))
    return run


def test_the_wheel_runs_a_notebook(run_in_new_environment):
    run = run_in_new_environment
    assert "site-packages" in run("python", "-c", "import komlos_lib; print(komlos_lib.__file__)")
    assert f"{len(NOTEBOOKS)} notebooks copied" in run("komlos", "lab", "from wheel", "--copy-only")
    run("jupyter", "execute", f"from wheel/{lab.FIRST}")


@needs("git")
@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_a_git_url_brings_the_course(run_in_new_environment):
    run = run_in_new_environment
    run(
        "python",
        "-m",
        "pip",
        "install",
        "-q",
        "--no-deps",
        "--force-reinstall",
        f"git+{ROOT.as_uri()}",
    )
    assert f"{len(NOTEBOOKS)} notebooks copied" in run("komlos", "lab", "from git", "--copy-only")
    run("jupyter", "execute", f"from git/{lab.FIRST}")
