"""A deck holds what a lecturer projects, and the rest is notes."""

import re
import statistics

import pytest

from tools import frames
from tools.notebooks import NOTEBOOKS, for_reading, named, tags

pytest.importorskip("myst_nb", reason='the "book" extra is not installed')
slides = pytest.importorskip("tools.slides")


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_deck_shows_each_figure_and_statement_in_few_words_and_no_solution(path, tmp_path):
    deck = slides.slides_of(path, tmp_path)
    shown, notes = "".join(s.shown for s in deck), "".join("".join(s.notes) for s in deck)
    cells = [cell for cell in for_reading(path).cells if not slides.LEFT_OUT & set(tags(cell))]
    assert shown.count("<img") == sum(str(c.get("outputs")).count("'image/png': 'i") for c in cells)
    for cell in cells:
        for statement in re.findall(
            r"^> \*\*((?:Theorem|Lemma|Observation) \d+)", cell.source, re.M
        ):
            assert f"<strong>{statement}" in shown
    assert not re.search("<summary>(Solution|Optional|Hint)|check\\(", shown + notes)
    assert not re.search("What to notice|<em>Proof|Shift\\+Enter", shown) and len(notes) > 500
    words = [len(re.sub("<[^>]*>", " ", f"{s.heading} {s.shown}").split()) for s in deck]
    assert statistics.median(words) < 50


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
