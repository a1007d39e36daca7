"""Notebook 08's widget: reading a file, choosing columns, and saving the groups."""

import io

import numpy as np
import pandas as pd
import pytest
from helpers.reader import move

import komlos_lib as kl
from komlos_lib._display import short_labels
from komlos_teaching.lessons import own_data
from komlos_teaching.live.style import fonts_for

PUPILS = "".join(f"P{i},{'fm'[i % 2]}\n" for i in range(12))


@pytest.fixture
def widget(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return own_data.splitter()


def upload(widget, name, content):
    content = content.encode() if isinstance(content, str) else content
    widget.controls["upload"].value = ({"name": name, "content": content},)


@pytest.mark.parametrize("box", ["skip", "kinds"])  # a whole option may be pasted into any box
def test_lines_are_skipped_only_in_the_content_that_they_were_typed_for(widget, box):
    widget.reading[box].value = "--skip 2"
    assert widget.system.n == 343
    upload(widget, "class.csv", first := f"name,sex\nPat,f\n{PUPILS}")
    assert widget.system.n == 13 and "cleared: --skip" in widget.about.value
    widget.reading[box].value = "--skip 2 --kinds sex=category"
    upload(widget, "class.csv", first)
    assert widget.system.n == 12 and "Pat" in widget.about.value
    upload(widget, "class.csv", f"name,sex\n{PUPILS}")
    assert widget.system.element_names == [f"P{i}" for i in range(12)]
    assert widget.reading["kinds"].value == "sex=category" and not widget.reading["skip"].value


def test_lines_are_skipped_only_in_the_sheet_that_they_were_typed_for(widget):
    with pd.ExcelWriter(stream := io.BytesIO()) as book:
        for sheet in "AB":
            pd.read_csv(io.StringIO(f"name,sex\n{PUPILS}")).to_excel(
                book, sheet_name=sheet, index=0
            )
    upload(widget, "a.xlsx", stream.getvalue())
    widget.reading["skip"].value = "2"
    assert widget.system.n == 11
    widget.reading["sheet"].value = "B"
    assert widget.system.n == 12
    widget.reading["skip"].value = "2"
    assert widget.system.n == 11


def test_a_double_click_saves_once_as_csv_and_the_screen_lists_the_same_groups(widget, tmp_path):
    upload(widget, "a.csv", f"name,sex\n<b>,f\n{PUPILS}")
    widget.filename.value = "groups"
    widget.save.click()
    widget.save.click()
    assert widget.error is None and [path.name for path in tmp_path.iterdir()] == ["groups.csv"]
    downloads = []
    widget.controls["upload"].download = lambda name, content: downloads.append(name)
    widget.download.click()
    widget.download.click()
    assert downloads == ["groups.csv"]
    for group, names in pd.read_csv("groups.csv").groupby("group").name:
        listed = "; ".join(names).replace("<b>", "&lt;b&gt;")
        assert f"{group} ({len(names)}):</b> {listed}</p>" in widget.members.value


def test_upload_choose_and_save(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    widget = own_data.splitter()
    upload(widget, "mine.csv", "<i>team;$\\bad$\n" + "red;$\\x{$\nblue;漢\nred;漢\n" * 5)
    assert widget.error is None and widget.system.n == 15 and "<i>" not in widget.about.value
    assert move(widget, columns=["<i>team"]).system.m == 3
    widget.save.click()
    saved = pd.read_csv("groups.csv", sep=";")
    assert (saved.group == "A").tolist() == list(widget.coloring > 0)
    move(widget, seed=1).save.click()
    assert "exists" in widget.status.value and pd.read_csv("groups.csv", sep=";").equals(saved)

    upload(widget, "bad.csv", "a,b\n1,x\n2\n3,y\n")
    assert "bad.csv: Line 3" in widget.status.value and widget.save.disabled
    widget.controls["seed"].value, widget.filename.value = 2, "other.csv"
    widget.save.click()  # the table before it must not be saved in its place
    assert widget.save.disabled and not (tmp_path / "other.csv").exists()
    widget.reading["skip"].value = "3"
    assert widget.error is None and widget.system.n == 2 and "skipped" in widget.about.value
    upload(widget, "sets.txt", "1 2\n2 3 4\n")
    assert widget.error is None and widget.system.n == 4 and not widget.save.disabled


def test_the_widget_leads_with_split_and_lets_the_user_overrule_it():
    widget = own_data.splitter()
    assert "172 in A, 172 in B" in widget.status.value and "species = Gentoo" in widget.table.value
    upload(
        widget, "a.csv", "place,dose \\(mg\\)\n" + "".join(f"{i // 2},{i % 2}\n" for i in range(40))
    )
    assert widget.system.m == 4 and "\\(" not in widget.table.value
    widget.reading["kinds"].value = "place=category"
    assert widget.system.m == 23 and widget.coloring.sum() == 0
    upload(widget, "names.csv", "place\nOak\nYew\nBox\nAsh\n")
    widget.reading["header"].value = "1"
    assert "nothing is balanced" in widget.about.value and not widget.save.disabled


def test_the_widget_shows_doubts_takes_their_options_and_agrees_with_split(tmp_path):
    widget, path = own_data.splitter(), tmp_path / "a.csv"
    rows = "".join(f"P{i},{'fm'[i % 2]},{i % 5},{i % 7}/10\n" for i in range(20))
    path.write_text(content := f"name,column sex,mark,<my test>\n{rows}Signed,,3,1/10\n")
    assert not widget.doubts.value
    upload(widget, "a.csv", content)
    assert widget.controls["columns"].value == ("column sex", "mark", "<my test>")
    assert "--skip 22" in widget.doubts.value and "<my" not in widget.doubts.value
    widget.reading["skip"].value = "--skip 22 --header 1"
    widget.reading["kinds"].value = 'name=ignore --kinds "<my test>=measurement"'
    assert widget.error is None and not widget.doubts.value and "mean of mark" in widget.table.value
    groups = kl.split(path, skip=22, kinds={"<my test>": "measurement"}, seed=4, best_of=20)
    assert np.array_equal(move(widget, seed=4, best_of=20).coloring, groups.coloring)


def test_the_ticks_outlast_a_reading_option_and_say_how_each_column_is_read():
    widget = own_data.splitter()
    checklist = widget.controls["columns"]
    assert dict(checklist.lines)["year"] == "3 categories; the mean too"
    assert "“best of” may help" in widget.status.value and "--" not in widget.status.value
    move(widget, columns=["sex"]).reading["skip"].value = "2"
    assert checklist.value == ("sex",) and widget.system.n == 343
    checklist.value = []
    assert "Tick at least one" in widget.status.value and widget.download.disabled


def test_nothing_is_saved_while_a_file_is_on_its_way_or_after_it_failed_to_come():
    widget = own_data.splitter()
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
        label = own_data.balance(system, [1, -1]).figure.axes[0].get_xlabel()
        assert ("No installed font" in label) == noted
