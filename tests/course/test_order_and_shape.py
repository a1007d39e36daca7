"""The course's shape: one order, in which each notebook is read whole."""

import re

import pytest
from helpers.references import HOMES, stated, unlinked, uses
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools.notebooks import (
    COURSE,
    FURTHER,
    NOTEBOOKS,
    ROOT,
    anchors,
    for_reading,
    load,
    named,
    tags,
)

ORDER = named(f"{COURSE} {FURTHER}")
PROOF = named("00 01 02 03 04 05 06 07")
FOLD = re.compile(r"<details>.*?</details>", re.S)
OPTIONAL = "## Optional"


def main_line(cells):
    return [cell for cell in cells if "optional" not in tags(cell)]


def faults(cells):
    found = set()
    start = next((i for i, c in enumerate(cells) if c.source.startswith(OPTIONAL)), len(cells))
    # Optional code comes after all other code, so the main line runs without it.
    for cell in cells[:start]:
        if "optional" in tags(cell) and FOLD.sub("", cell.source):
            found.add("aside in plain view")
    if main_line(cells[start:]):
        found.add("main line after the optional part")
    if cells[start:] and not cells[start].metadata.get("jp-MarkdownHeadingCollapsed"):
        found.add("optional part is open")
    for i, cell in enumerate(cells):
        if "**Predict, then try.**" in cell.source:
            texts = (c for c in cells[i + 1 :] if c.cell_type == "markdown")
            verdict = next(c for c in texts if "jp-MarkdownHeadingCollapsed" not in c.metadata)
            if not verdict.source.startswith("<details>\n<summary>What to notice</summary>"):
                found.add("verdict in plain view")
    return found


def text_of(path):
    return "\n".join(cell.source for cell in load(path).cells)


def linked(text):
    return [ROOT / "notebooks" / name for name in re.findall(r"(\w+\.ipynb)\)", text)]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_asides_and_verdicts_are_out_of_the_way(path):
    assert faults(load(path).cells) == set()


def test_faults_of_shape_are_noticed():
    text, optional = new_markdown_cell, {"tags": ["optional"]}
    cells = [text("**Predict, then try.** Can you?"), new_code_cell("x = 1", metadata=optional)]
    cells += [text("You cannot."), text(OPTIONAL, metadata=optional), new_code_cell("x")]
    assert len(faults(cells)) == 4


def test_some_problems_ask_for_the_error():
    cells = [c for path in PROOF for c in load(path).cells if "find-the-error" in tags(c)]
    assert len(cells) >= 4
    assert all("problem" in tags(cell) and "*False proof.*" in cell.source for cell in cells)


def test_every_list_and_every_next_keeps_the_one_order():
    assert sorted(ORDER) == sorted(NOTEBOOKS)
    first = "\n".join(cell.source for cell in for_reading(ORDER[0]).cells)
    hours = []
    for text in (first, (ROOT / "README.md").read_text(encoding="utf-8")):
        rows = re.findall(r"^\| \[.*\.ipynb\) \|.*\| ([\d.]+) \|$", text, re.M)
        table = re.findall(r"^\| \[.*\.ipynb\)", text, re.M)
        assert linked("".join(table)) == ORDER
        hours.append(list(map(float, rows)))
    assert hours[0] == hours[1] and f"about {sum(hours[0][:7]):.0f} hours" in text
    for path, following in zip(ORDER, ORDER[1:], strict=False):
        assert linked("".join(re.findall("Next: .*", text_of(path)))) == [following]


@pytest.mark.parametrize("path", ORDER[1:], ids=lambda path: path.stem)
def test_a_notebook_needs_only_earlier_ones(path):
    (needs,) = re.findall(r"\bNeeds\b.*", load(path).cells[0].source)
    assert set(linked(needs)) <= set(ORDER[: ORDER.index(path)])


def stray_links(cells):
    found = [use for cell in cells if cell.cell_type == "markdown" for use in uses(cell.source)]
    return [(name, target) for name, _, target in found if target not in ["", *HOMES[name]]]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_sections_first_use_of_a_statement_is_a_link_that_lands_on_it(path):
    assert unlinked(load(path).cells) == [] and stray_links(load(path).cells) == []


def test_a_missing_link_and_a_stray_one_are_noticed():
    right, wrong = HOMES["Lemma 3"][0], HOMES["Lemma 6"][0]
    cells = [new_markdown_cell(f"## A\nBy [Lemma 3]({right}) and Lemma 3 (the paper's Lemma 9).")]
    cells += [new_markdown_cell(f"## B\nBy Lemma 3, and [Theorems 7]({wrong}) and 9.")]
    assert [name for *_, name in unlinked(cells)] == ["Lemma 3", "Theorem 9"]
    assert stray_links(cells) == [("Theorem 7", wrong)]


def test_the_sheet_has_every_statement_of_the_course():
    (path,) = named("proof_map")
    sheet = " ".join(cell.source for cell in load(path).cells if "sheet" in tags(cell))
    numbers = re.findall(r"\*\*(?:Theorem|Lemma) (\d+)", sheet)
    assert sorted(map(int, numbers)) == list(range(1, 19))


def test_the_marking_scheme_matches_the_exam():
    exam, scheme = (
        (ROOT / "docs" / "exam" / name).read_text(encoding="utf-8").split("\n## ")[1:]
        for name in ("exam.md", "marking-scheme.md")
    )
    totals = []
    for question, answer in zip(exam, scheme, strict=True):
        asked = [int(marks) for marks in re.findall(r"\*\*\[(\d+)\]\*\*", question)]
        parts = re.split(r"^\| \(\w\) ", answer, flags=re.M)[1:]
        assert [sum(map(int, re.findall(r"\| (\d+) \|$", part, re.M))) for part in parts] == asked
        assert all(f"({sum(asked)} marks)" in text for text in (question, answer))
        totals.append(sum(asked))
    assert sum(totals) == 100
    text = (ROOT / "docs" / "exam" / "marking-scheme.md").read_text(encoding="utf-8")
    copied = sum(map(int, re.findall(r"†.*\| (\d+) \|$", text, re.M)))
    assert f"carry {copied} marks" in text and copied <= 25


def test_every_row_of_every_lecture_plan_links_to_its_section():
    text = (ROOT / "docs" / "teaching.md").read_text("utf-8")
    rows = re.findall(r"^\| \d+ \| (.*?) \|", text, re.M)
    assert rows
    for row in rows:
        ((name, anchor),) = re.findall(r"^\[.+\]\(\.\./notebooks/(\w+\.ipynb)#?(.*)\)$", row)
        assert anchor in anchors(ROOT / "notebooks" / name) or (name, anchor) == (ORDER[0].name, "")


def test_each_lecture_fits_and_the_homework_exists():
    text = (ROOT / "docs" / "teaching.md").read_text("utf-8")
    lectures = re.split(r"\n### \d\. ", text)[1:]
    minutes = [sum(map(int, re.findall(r"^\| (\d+) \| \[", each, re.M))) for each in lectures]
    assert len(minutes) == 7 and all(60 <= total <= 70 for total in minutes)
    course = "\n".join(cell.source for path in NOTEBOOKS for cell in load(path).cells)
    assert set(re.findall(r"\b\d\d\.[A-E]\b", text + course)) <= set(
        re.findall(r"### Problem (\S+)", course)
    )


@pytest.mark.parametrize("path", PROOF, ids=lambda path: path.stem)
def test_a_notebook_of_the_course_has_nothing_to_skip_and_draws_a_figure_in_a_cell(path):
    cells = load(path).cells
    assert main_line(cells) == cells
    assert any(re.search(r"plt\.subplots|def draw", cell.source) for cell in cells)


def test_the_course_numbers_its_statements_in_order_and_uses_none_before_its_time():
    known = []
    for cell in (cell for path in PROOF for cell in load(path).cells):
        if cell.cell_type == "markdown":
            known += [name for name in stated(cell.source) if name not in known]
            assert {name for name, *_ in uses(cell.source)} <= set(known), cell.source
    assert [int(name.split()[1]) for name in known] == list(range(1, 19))


def test_the_paper_map_finds_each_of_the_papers_statements():
    text = (ROOT / "docs" / "paper-map.md").read_text("utf-8")
    rows = re.findall(
        r"^\| \w+ (\d+) \|.*\[(.*)\]\(\.\./notebooks/(\w+\.ipynb)#(.*?)\) \|", text, re.M
    )
    assert [int(number) for number, *_ in rows] == list(range(1, 20))
    for _, ours, name, anchor in rows:
        assert anchor in anchors(ROOT / "notebooks" / name)
        assert ours.startswith("Notebook") or f"{name}#{anchor}" in HOMES[ours]
