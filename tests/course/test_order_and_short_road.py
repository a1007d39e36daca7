"""The course's shape: one order, and a main line and a short road that each stand alone."""

import re

import pytest
from helpers.references import HOMES, unlinked, uses
from nbformat.v4 import new_code_cell, new_markdown_cell

from komlos_teaching.lab import course
from tools.notebooks import BEYOND, CORE, NOTEBOOKS, ROOT, anchors, for_reading, load, named, tags

ORDER = named(f"{CORE} {BEYOND}")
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
        assert f"about {sum(hours[-1][: len(named(CORE))]):g} " in text
    assert hours[0] == hours[1]
    for path, following in zip(ORDER, ORDER[1:], strict=False):
        assert linked(main_line(load(path).cells)[-1].source.split("Next: ")[1]) == [following]


@pytest.mark.parametrize("path", ORDER[1:], ids=lambda path: path.stem)
def test_a_notebook_needs_only_earlier_ones(path):
    (needs,) = re.findall(r"\bNeeds\b.*?About", load(path).cells[0].source)
    assert set(linked(needs)) <= set(ORDER[: ORDER.index(path)])


def stray_links(cells):
    found = [use for cell in cells if cell.cell_type == "markdown" for use in uses(cell.source)]
    return [(name, target) for name, _, target in found if target not in ["", *HOMES[name]]]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_sections_first_use_of_a_statement_is_a_link_that_lands_on_it(path):
    assert unlinked(load(path).cells) == [] and stray_links(load(path).cells) == []


def test_a_missing_link_and_a_stray_one_are_noticed():
    right, wrong = HOMES["Lemma 3"][0], HOMES["Lemma 7"][0]
    cells = [new_markdown_cell(f"## A\nBy [Lemma 3]({right}), Lemma 3 and wishes 2 and 3.")]
    cells += [new_markdown_cell(f"## B\nBy Lemma 3, and [Observations 4]({wrong}) and 13.")]
    assert [name for *_, name in unlinked(cells)] == ["wish", "Lemma 3", "Observation 13"]
    assert stray_links(cells) == [("Observation 4", wrong)]


def test_the_sheet_has_every_statement_of_the_paper():
    (path,) = named("proof_map")
    sheet = " ".join(cell.source for cell in load(path).cells if "sheet" in tags(cell))
    numbers = re.findall(r"\*\*(?:Theorem|Lemma|Observation) (\d+)", sheet)
    assert sorted(map(int, numbers)) == list(range(1, 20))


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
    assert sum(totals[:5]) == 100  # the sixth question is for the short road
    text = (ROOT / "docs" / "exam" / "marking-scheme.md").read_text(encoding="utf-8")
    listed = re.search(r"short road, set (.*?), which carry 100 marks", text, re.S)[1]
    marks = 0
    for number, part in re.findall(r"(\d)(?:\((\w)\))?", listed):
        asked = list(map(int, re.findall(r"\*\*\[(\d+)\]\*\*", exam[int(number) - 1])))
        marks += asked["abcde".index(part)] if part else sum(asked)
    assert marks == 100
    copied = sum(map(int, re.findall(r"†.*\| (\d+) \|$", text, re.M)))
    assert f"carry {copied} marks" in text and copied <= 25


def test_every_row_of_every_lecture_plan_links_to_its_section():
    text = (ROOT / "docs" / "teaching.md").read_text("utf-8")
    rows = re.findall(r"^\| \d+ \| (.*?) \|", text, re.M)
    assert rows
    for row in rows:
        ((name, anchor),) = re.findall(r"^\[.+\]\(\.\./notebooks/(\w+\.ipynb)#?(.*)\)$", row)
        assert anchor in anchors(ROOT / "notebooks" / name) or (name, anchor) == (ORDER[0].name, "")


def test_each_lecture_fits_and_the_short_plan_keeps_the_long_plans_pace():
    text = (ROOT / "docs" / "teaching.md").read_text("utf-8")
    pace, short = {}, {}
    for lecture in text.split("\n### ")[1:]:
        rows = {
            link: int(k) for k, link in re.findall(r"^\| (\d+) \| .*?\]\((.*?)\) \|", lecture, re.M)
        }
        assert sum(rows.values()) <= 70
        if lecture[0].isdigit():
            pace |= rows
        elif re.match(r"[A-D]\.", lecture):
            short |= rows
    assert len(short) > 15 and "What-was-known" in next(iter(short))
    assert [link for link in short if short[link] < pace.get(link, 0)] == []


def short_road(text):
    """Each stop's notebook, its last section if it has one, and its hours."""
    stops = []
    for read, hours in re.findall(r"^\| \d \| (.*) \| ([\d.]+) \|$", text, re.M):
        name, anchor = [(ORDER[0].name, ""), *re.findall(r"(\w+\.ipynb)#?([^)]*)", read)][-1]
        stops.append((ROOT / "notebooks" / name, anchor, float(hours)))
    return stops


ROAD = short_road("\n".join(cell.source for cell in load(ORDER[0]).cells))


def on_the_road(path):
    """Each stop starts at the top, so no cell on it can need the code of a skipped one."""
    cells = main_line(load(path).cells)
    forks = [place for place, cell in enumerate(cells) if "fork" in tags(cell)]
    return cells[: forks[0] + 1] if forks else cells


def test_the_short_road_is_the_same_everywhere_and_each_stop_leads_to_the_next():
    readme = (ROOT / "README.md").read_text("utf-8")
    stops = re.findall(r"^\| \[.*/(\w+\.ipynb)\) \|.*\| (\d) \| [\d.]+ \|$", readme, re.M)
    assert [name for name, _ in sorted(stops, key=lambda stop: stop[1])] == course.ROAD
    assert [path.name for path, *_ in ROAD] == course.ROAD
    assert 0 < sum(hours for *_, hours in ROAD) <= 16
    for (path, anchor, _), following in zip(ROAD, [*ROAD[1:], None], strict=True):
        *cells, last = on_the_road(path)
        sections = re.findall(r"^## (.*)", "\n".join(cell.source for cell in cells), re.M)
        assert anchor == (sections[-1].replace(" ", "-") if "fork" in tags(last) else "")
        assert following is None or linked(last.source)[-1] == following[0]


def test_the_short_road_states_what_its_proof_uses_and_uses_nothing_that_it_skips():
    text = "\n".join(cell.source for path, *_ in ROAD[2:] for cell in on_the_road(path)[1:])
    text = re.sub(r"<details>.*?</details>|`.*?`", "", text, flags=re.S)
    statement = r"(?:Theorem|Lemma|Observation) \d+"
    stated = set(re.findall(rf"^> \*\*({statement})", text, re.M))
    assert set(re.findall(statement, text)) == stated >= {"Theorem 1", "Theorem 11", "Theorem 17"}
    assert not re.search(r"Freedman|ledger|predictable|bad event", text)


def test_the_road_says_what_is_at_stake_before_the_algorithm():
    text = "\n".join(cell.source for cell in on_the_road(ROAD[1][0]))
    rows = re.findall(r"^\| (Coins|Beck and Fiala|Partial coloring|Banaszczyk) \|", text, re.M)
    assert len(rows) == 4 and "> **Theorem 1.**" in text and "forced_herd" in text
