"""The book, its frames, and the README's figures."""

import math
import re

import pytest
from PIL import Image

from komlos_teaching.live.controls import role
from tools import figures, frames
from tools.notebooks import (
    COURSE,
    FURTHER,
    NOTEBOOKS,
    ROOT,
    hides_output,
    load,
    named,
    tags,
)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_book_holds_every_picture_and_solution(published, path):
    source = path.read_text(encoding="utf-8")
    pictures = len(re.findall(r'"image/png": "', source))
    html = (published / "book" / "notebooks" / f"{path.stem}.html").read_text(encoding="utf-8")
    assert len(re.findall(r'<img alt="\w+[ :,][^"]+" [^>]*src=', html)) == pictures
    live = sum("live" in tags(cell) and "splitter" not in cell.source for cell in load(path).cells)
    assert html.count('<div class="live"') == html.count("frames are precomputed") == live
    for words in (
        "Shift+Enter",
        "Run All",
        "run the cell",
        "Run the cell",
        "More controls",
        "Upload",
    ):
        assert words not in html
    assert html.count("<summary>Solution") == source.count("<summary>Solution")
    for fold in ("<summary>What to notice", "<summary>Optional"):
        assert html.count(fold) == source.count(fold)
    hidden = html.count("<summary>Result") + html.count('<details class="admonition hide')
    assert hidden == sum(map(hides_output, load(path).cells))
    assert not re.search(r'<(script|link|img)[^>]*(src|href)="(https?:)?//', html)


def test_every_setting_of_a_grid_has_its_frame(published):
    pages = list((published / "frames").glob("*/figure.html"))
    assert len(pages) > 30
    for page in pages:
        html, counts = page.read_text(encoding="utf-8"), {"still": 1, "moving": 1}
        for layer, rest in re.findall(
            r'data-layer="(\w+)"(.*?)</label>', re.sub(r'<input[^>]*"hidden"[^>]*>', "", html)
        ):
            top = re.search(r'max="(\d+)"', rest)
            counts[layer] *= int(top[1]) + 1 if top else rest.count("<option") or 2
        overlays = counts["moving"] * ('<img alt=""' in html)
        assert len(list(page.parent.glob("*.webp"))) == counts["still"] * (1 + overlays), page


def test_every_control_of_the_book_changes_some_frame(published):
    idle = []
    for page in sorted((published / "frames").glob("*/figure.html")):
        # A frame's name holds each control's place in its list. The thin grid has places 0 and 1.
        paths = page.parent.glob("*.webp")
        drawn = {tuple(re.findall(r"\d+", path.stem)): path.read_bytes() for path in paths}
        moved, changed = set(), set()
        for places, picture in drawn.items():
            for i in (i for i, place in enumerate(places) if place == "1"):
                moved.add(i)
                if picture != drawn[*places[:i], "0", *places[i + 1 :]]:
                    changed.add(i)
        idle += [(page.parent.name, i) for i in moved - changed]
    assert idle == []


@pytest.mark.long
def test_the_full_grids_are_small_enough_and_every_control_offered_is_real():
    total = 0
    for path in NOTEBOOKS:
        for explorer in frames.explorers(path).values():
            if "upload" not in explorer.controls:
                grid = frames.grid_of(explorer)
                for name, control in explorer.controls.items():
                    assert set(role(control).book or ()) <= {value for _, value in grid[name]}
                total += math.prod(map(len, grid.values()))
    assert 1000 < total < 7000  # a frame takes about 10 kB, and the book is held to 100 MB


def test_the_books_contents_keep_the_reading_order_and_leave_out_the_exam(published):
    html = (published / "book" / "index.html").read_text(encoding="utf-8")
    listed = re.findall(r'class="toctree-l1"><a [^>]*href="notebooks/(\w+)', html)
    assert listed == [path.stem for path in named(f"{COURSE} {FURTHER}")]
    assert not [path for name in ("*exam*", "*marking*") for path in published.rglob(name)]


def test_the_book_greets_a_student_and_links_to_the_live_notebooks(published):
    front = (published / "book" / "index.html").read_text(encoding="utf-8")
    assert "make " not in re.sub(r"<[^>]*>", "", front) and "How to study" in front
    for path in NOTEBOOKS:
        html = (published / "book" / "notebooks" / f"{path.stem}.html").read_text(encoding="utf-8")
        assert f'href="../../lite/lab/index.html?path={path.name}"' in html


def test_the_book_has_an_api_reference(published):
    html = (published / "book" / "api.html").read_text(encoding="utf-8")
    for name in ("color", "read", "Trace", "baselines.optimum", "sdp.duality.quiet_subspace"):
        assert f'id="komlos_lib.{name}"' in html


@pytest.mark.long
def test_figures_are_all_rebuilt(tmp_path):
    figures.build(tmp_path)
    assert {p.name for p in tmp_path.iterdir()} == {p.name for p in (ROOT / "figures").iterdir()}
    with Image.open(tmp_path / "walk.gif") as animation:
        assert animation.n_frames > 20
