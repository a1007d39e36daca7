"""A deck holds what a lecturer projects, and the rest is notes."""

import itertools
import re

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell, new_notebook

from tools import frames
from tools.notebooks import NOTEBOOKS, for_reading, named, tags

pytest.importorskip("myst_nb", reason='the "book" extra is not installed')
slides = pytest.importorskip("tools.slides")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_deck_has_whole_statements_each_figure_with_its_question_and_no_solution(path, tmp_path):
    deck = slides.slides_of(path, tmp_path)
    shown, notes = "".join(s.shown for s in deck), "".join("".join(s.notes) for s in deck)
    cells = [cell for cell in for_reading(path).cells if "optional" not in tags(cell)]
    assert shown.count("<img") == sum(str(c.get("outputs")).count("'image/png': 'i") for c in cells)
    for cell, following in itertools.pairwise(cells):
        if cell.source.startswith("> "):
            assert slides.MARKDOWN.render(cell.source) in shown
        if cell.source.startswith("**Predict") and "live" in tags(following):
            (slide,) = [s for s in deck if slides.MARKDOWN.render(cell.source) in s.shown]
            assert "<img" in slide.shown
    assert not re.search("<summary>(Solution|Optional|Hint)|check\\(", shown + notes)
    assert not re.search("What to notice|Shift\\+Enter", shown) and len(notes) > 500


def test_the_metadata_alone_decides(tmp_path):
    kinds = {"# Title": "slide", "a": "-", "b": None, "c": "notes", "## Two\n\nd": "notes"}
    kinds |= {"e": "subslide", "f": "fragment", "> g": "skip"}
    cells = [
        new_markdown_cell(text, metadata={"slideshow": {"slide_type": kind}} if kind else {})
        for text, kind in kinds.items()
    ]
    nbformat.write(new_notebook(cells=cells), tmp_path / "a.ipynb")
    deck = slides.slides_of(tmp_path / "a.ipynb", tmp_path)
    found = [re.sub(r"<.*?>|\s", "", f"{s.heading}:{s.shown}:{''.join(s.notes)}") for s in deck]
    assert found == ["Title:a:c", "Two:ef:Twod"]


def test_one_deck_is_built_alone_and_help_builds_none(tmp_path, monkeypatch, capsys):
    built = []
    monkeypatch.setattr(slides, "build", lambda folder, paths: built.append(paths))
    for words, status in ((["--help"], "0"), (["99"], "2")):
        with pytest.raises(SystemExit, match=status):
            slides.main(words)
    slides.main(["04"])
    assert built == [named("04")] and "starts with 99" in capsys.readouterr().err


@pytest.mark.long
def test_only_the_named_notebooks_frames_are_drawn_and_only_once(tmp_path):
    frames.build(tmp_path, thin=True, paths=named("12"))
    drawn = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.webp")}
    assert drawn and all(path.parent.name.startswith("12_") for path in drawn)
    frames.build(tmp_path, thin=True, paths=named("12 primer_sdp"))
    assert drawn.items() < {p: p.stat().st_mtime_ns for p in tmp_path.rglob("*.webp")}.items()
