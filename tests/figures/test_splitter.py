"""Notebook 08's widget: reading a file, choosing columns, and saving the groups."""

import numpy as np
import pandas as pd
import pytest
from helpers.reader import move
from helpers.tables import NAMES, table, workbook

import komlos_lib as kl
from komlos_teaching import nb08_your_own_data as show
from komlos_teaching.live.plots import short_labels
from komlos_teaching.live.style import fonts_for


@pytest.fixture
def widget(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return show.splitter()


def upload(widget, name, content):
    content = content.encode() if isinstance(content, str) else content
    widget.controls["upload"].value = ({"name": name, "content": content},)


def test_a_refusals_flag_can_be_pasted_into_any_box_and_the_groups_are_splits(widget, tmp_path):
    (path := tmp_path / "a.csv").write_text(content := table() + "Highest,,90.5\n")
    upload(widget, "a.csv", content)
    assert "--skip 14" in widget.status.value and widget.save.disabled
    widget.save.click()  # the penguins must not be saved in its place
    assert list(tmp_path.iterdir()) == [path]
    widget.reading["kinds"].value = 'sex=ignore --skip 14 --kinds "mark=measurement"'
    groups = kl.split(path, "mark", skip=14, seed=4, best_of=20)
    assert np.array_equal(move(widget, seed=4, best_of=20).coloring, groups.coloring)


def test_lines_are_skipped_only_in_the_content_and_sheet_that_they_were_typed_for(widget):
    upload(widget, "a.xlsx", workbook(A=table(), B=table()))
    widget.reading["kinds"].value = "sex=exact --skip 2"
    assert widget.system.n == 11
    widget.reading["sheet"].value = "B"
    assert widget.system.n == 12
    widget.reading["skip"].value = "2"
    upload(widget, "a.xlsx", workbook(B=table()))
    assert widget.system.n == 12 and widget.reading["kinds"].value == "sex=exact"
    upload(widget, "sets.txt", "1 2\n2 3 4\n")
    assert widget.error is None and widget.system.n == 4


@pytest.mark.parametrize("first", [["Berg"] * 2 + list("cdefghijkl"), range(1, 13)])
def test_the_screen_says_who_is_in_each_saved_group(widget, first):
    upload(widget, "a.csv", table(name=first, given=["<b>Oak", *NAMES[1:]]))
    widget.save.click()
    for group, rows in pd.read_csv("groups.csv", dtype=str).groupby("group"):
        listed = "; ".join(rows.name + " " + rows.given).replace("<b>", "&lt;b&gt;")
        assert f"{group} (6):</b> {listed}</p>" in widget.members.value


def test_a_double_click_saves_once_under_a_sensible_name_and_replaces_nothing(widget, tmp_path):
    widget.filename.value, downloads = "7b 2026/27", []
    widget.controls["upload"].download = lambda name, content: downloads.append(name)
    for button in (widget.save, widget.save, widget.download, widget.download):
        button.click()
        assert widget.error is None
    (path,) = tmp_path.iterdir()
    assert downloads == [path.name] == ["7b 2026-27.csv"]
    before = path.read_bytes()
    move(widget, seed=1).save.click()
    assert "exists" in widget.status.value and path.read_bytes() == before


def test_a_users_text_is_no_markup_and_no_formula(widget):
    upload(widget, "&lt;.csv", "<i>team;$\\bad$\n" + "red;$\\x{$\nblue;漢\nred;漢\n" * 5)
    assert widget.error is None and move(widget, columns=["<i>team"]).system.m == 3
    assert "&amp;lt;.csv" in widget.about.value  # Windows allows no < in a file's name
    assert "<i>" not in widget.about.value + widget.table.value + widget.status.value


def test_the_ticks_outlast_a_reading_option_and_say_how_each_column_is_read(widget):
    checklist = widget.controls["columns"]
    assert dict(checklist.lines)["year"] == "3 categories; the mean too"
    assert "“best of” may help" in widget.status.value and "--" not in widget.status.value
    move(widget, columns=["sex"]).reading["skip"].value = "2"
    assert checklist.value == ("sex",) and widget.system.n == 343
    checklist.value = []
    assert "Tick at least one" in widget.status.value and widget.download.disabled


def test_nothing_is_saved_while_a_file_is_on_its_way_or_after_it_failed_to_come(widget):
    receive = widget.controls["upload"]._message
    receive(None, {"kind": "start", "name": "a.csv", "size": 9}, [])
    assert move(widget, seed=1).save.disabled and "Receiving" in widget.status.value
    receive(None, {"kind": "end"}, [])
    assert widget.save.disabled and "did not arrive whole" in widget.status.value
    receive(None, {"kind": "start", "name": "a.csv", "size": 50_000_001}, [])
    assert widget.save.disabled and "limit is 50,000,000" in widget.status.value


def test_labels_stay_distinct_and_missing_letters_are_named():
    question = "Which of these statements describes you best, on the whole? = "
    tail = " with the statement as it is given above"
    names = [
        question + "Yes",
        question + "No",
        question + "Agree" + tail,
        question + "Disagree" + tail,
    ]
    assert len(set(short_labels(names))) == 4
    assert fonts_for("Köln") == (["DejaVu Sans"], True) and len(fonts_for("a⌒")[0]) > 1
    for name, noted in (("Köln", False), ("\U000f0042", True)):  # no font has a private letter
        system = kl.SetSystem([[1, 1]], row_names=[name])
        label = show.balance(system, [1, -1]).figure.axes[0].get_xlabel()
        assert ("No installed font" in label) == noted
