"""Shared by all tests. Property-based tests are seeded and quick."""

import gc
import os
import secrets
import shutil
import sys
import zlib

import matplotlib
import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from tools.notebooks import named, restore

pytest.register_assert_rewrite("helpers")
settings.register_profile(
    "course",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("course")
matplotlib.use("agg")  # no test needs a window

# On Windows, xdist's workers would misread a folder's name that has an accent, and fail to start.
if os.name == "nt" and "PYTEST_XDIST_WORKER" not in os.environ:
    os.environ["PYTHONIOENCODING"] = "utf-8"
elif os.name == "nt":
    os.environ.pop("PYTHONIOENCODING", None)  # the commands that tests start must do without it


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a kernel or a costly fixture go to the same process."""
    for item in items:
        shared = {"published", "run_in_new_environment", "walks"} & set(
            getattr(item, "fixturenames", [])
        )
        if item.path.suffix == ".ipynb" or shared:
            item.add_marker(pytest.mark.xdist_group(min(shared, default=item.path.stem)))
        if hasattr(item, "cell"):
            restore(item.cell)  # so that nbval compares withheld outputs too
        if shared & {"published", "run_in_new_environment"}:
            item.add_marker(pytest.mark.long)


def pytest_collection_finish():
    """Each new figure collects garbage. That must not search all the tests and notebooks too."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def no_fresh_seeds(request, monkeypatch):
    """Where the library would draw a fresh seed, a test gets the same ones in every run."""
    default_rng = np.random.default_rng
    fresh = default_rng(zlib.crc32(f"{request.node.path.name} {request.node.name}".encode()))

    def seeded(seed=None):
        return default_rng(fresh.integers(2**63) if seed is None else seed)

    monkeypatch.setattr(np.random, "default_rng", seeded)
    monkeypatch.setattr(secrets, "randbelow", lambda limit: int(fresh.integers(limit)))


@pytest.fixture(autouse=True)
def no_figure_stays_open():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture
def read(tmp_path):
    """Read a file with this content."""
    import komlos_lib as kl

    def read(content, name="data.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return kl.read(path, **options)

    return read


@pytest.fixture
def lab(tmp_path, capsys):
    """Run `komlos lab --copy-only` on `tmp_path`, and return what it said."""
    from komlos_teaching.cli import main

    def lab(*flags, status=0):
        assert status in (main(["lab", str(tmp_path), "--copy-only", *flags]), None)
        return "".join(capsys.readouterr())

    return lab


@pytest.fixture
def fork(tmp_path_factory, monkeypatch):
    """A lecturer's `notebooks` folder, with only 00 and 03. The package hands out from there."""
    folder = tmp_path_factory.mktemp("fork")
    for path in named("00 03"):
        shutil.copy(path, folder)
    monkeypatch.setattr("komlos_teaching.lab.course.course_folder", lambda: folder)
    return folder


@pytest.fixture(scope="session")
def published(tmp_path_factory):
    """A folder with the book and the slides, built once, on a thin grid of frames."""
    pytest.importorskip("myst_nb", reason='the "book" extra is not installed')
    from tools import book, frames, slides

    folder = tmp_path_factory.mktemp("published")
    drawn = frames.build(folder / "frames", thin=True)
    book.build(folder / "book", drawn)
    slides.build(folder / "slides", drawn)
    return folder
