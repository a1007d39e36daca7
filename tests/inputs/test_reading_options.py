"""Tables that are easy to misread, and the options that give the user the last word."""

import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import komlos_lib as kl
from komlos_lib.tables import limits

ROSTER = "name,sex,mark\n" + "".join(f"P{i},{'fm'[i % 2]},{50 + 1.5 * i}\n" for i in range(8))


def column(name, cells, **options):
    system = kl.from_table(pd.DataFrame({name: cells}), **options)
    return system, dict(system.notes)


def test_codes_are_categories_and_the_user_can_say_otherwise():
    codes = [200 + i // 3 for i in range(45)]
    for name in ("Clinic", "school no", "zip_code"):
        assert column(name, codes)[1][f"column {name}"] == "15 categories"
    assert "kinds={" in column("class size", codes)[1]["column class size"]
    assert column("place", codes, kinds={"Place": "category"})[0].sizes.tolist() == [3] * 15 + [45]
    assert column("clinic", codes, kinds="clinic=measurement")[0].m == 2
    assert "nothing is balanced" in column("clinic", codes, kinds="clinic=ignore")[1]["warning"]


@pytest.mark.parametrize("name", ["FOLIC ACID", "cell number", "patient id"])
def test_a_chosen_column_of_numbers_is_used(name):
    assert column(name, [17, 4, 99, 23], columns=[name])[0].row_names == [name, "all rows"]


def test_a_chosen_column_is_never_dropped():
    frame = pd.DataFrame({"sex": list("fmfm"), "name": list("abcd"), "notes": None})
    for columns, kinds in (
        (["sex", "name"], None),
        (["sex", "notes"], None),
        (["sex"], "sex=ignore"),
    ):
        with pytest.raises(ValueError, match=f"Column '{columns[-1]}' cannot be balanced"):
            kl.from_table(frame, columns, kinds=kinds)


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        (["1970-01-02", "1970-02-01", "1970-01-13", "-"], None),
        (["2.1.1970", "1.2.1970", "13.1.1970", ""], None),
        (["1/2/1970", "2/1/1970", "1/13/1970", "n/a"], None),
        (["02/01/1970", "01/02/1970", "13/01/1970", ""], "dmy"),
        (["2 Jan 1970", "February 1, 1970", "13-Jan-1970", ""], None),
        (["02JAN1970", "01FEB1970", "13JAN1970", ""], None),
        (["19700102", "19700201", "19700113", ""], "date"),
        (pd.to_datetime(["1970-01-02", "1970-02-01", "1970-01-13", None]), None),
    ],
)
def test_dates_are_measurements(cells, kind):
    system, _ = column("born", cells, columns=["born"], kinds={"born": kind} if kind else None)
    assert system.columns[0].values == pytest.approx([1, 31, 12, np.nan], nan_ok=True)


def test_two_digit_years_are_not_in_the_future():
    system, _ = column("born", ["14/03/55", "13-Jan-70", "22/07/11"], columns=["born"])
    assert (1970 + system.columns[0].values // 365.25).tolist() == [1955, 1970, 2011]


def test_identifiers_percentages_and_numeric_gaps():
    assert "left out" in column("SUBJID", [1001, 2005, 3008, 1002])[1]["column SUBJID"]
    assert column("FOLIC ACID", [3.1, 4.2, 2.5])[0].m == 2
    with pytest.raises(ValueError, match="'85' has no % sign"):
        column("present", ["95%", "85", "0", "70%"])


@pytest.mark.parametrize("word", ["-99", "-99.0", "-99.000", "-99,00"])
@pytest.mark.parametrize(
    "cells", [["5.5", "-99.000", "7.5"], ["5,5", "-99,00", "7,5"], [5.5, -99, 7.5]]
)
def test_a_missing_code_is_a_number_however_it_is_spelled(word, cells):
    system, notes = column("x", cells, missing=[word])
    assert system.columns[0].values == pytest.approx([5.5, np.nan, 7.5], nan_ok=True)
    assert "as missing" in notes["merged in x"]


def test_a_missing_code_is_no_other_number():
    system, _ = column("pay", ["9,000", "1,250.5", "9"], missing="9")
    assert system.columns[0].values == pytest.approx([9000, 1250.5, np.nan], nan_ok=True)


def test_text_does_not_silently_turn_dates_or_amounts_into_categories():
    born = [f"2011-03-{day}" for day in range(10, 28)]
    for gaps in (1, 2):
        with pytest.raises(ValueError, match="Row 18.*'unknown' is no date"):
            column("born", born + ["unknown"] * gaps, columns=["born"])
    weights = [f"{kg} kg" for kg in (50, 50, *range(60, 70))]
    assert "most hold one row" in column("weight", weights, columns=["weight"])[1]["column weight"]


def test_columns_may_be_given_as_on_the_command_line():
    frame = pd.DataFrame({"a": list("xxyy"), "b": list("xyxy"), "b, a": list("xxxx")})
    assert kl.from_table(frame, "a, b").m == 5
    assert kl.from_table(frame, "b, a").row_names == ["b, a = x", "all rows"]


def test_a_named_index_is_saved(tmp_path):
    frame = pd.DataFrame({"a": list("xxyy")}, pd.RangeIndex(101, 105, name="pid"))
    assert pd.read_csv(kl.split(frame).save(tmp_path / "a.csv")).pid.tolist() == [
        101,
        102,
        103,
        104,
    ]


def test_doubtful_dates_ask():
    cells = ["01/02/1970", "01/03/1970", "01/04/1970"]
    with pytest.raises(ValueError, match="dmy or mdy"):
        column("d", cells, columns=["d"])
    assert column("d", cells, kinds="d=mdy")[0].columns[0].values.tolist() == [1, 2, 3]
    for wrong in ("31/02/1970", "soon", "01/25/1970"):
        with pytest.raises(ValueError, match=f"Row 3.*{wrong}.*no date"):
            column("d", [*cells, wrong], kinds="d=dmy")


def test_answers_stay_apart_from_gaps_and_every_merge_is_reported():
    system, notes = column("pet", ["None", "cat", "Cat.", "cat", "", "N/A", "-", "none"])
    sizes = dict(zip(system.row_names, system.sizes, strict=True))
    assert sizes == {
        "pet = cat": 3,
        "pet = -": 1,
        "pet = None": 2,
        "pet is missing": 2,
        "all rows": 8,
    }
    assert notes["merged in pet"] == "'N/A' as missing; 'cat' = 'Cat.'; 'None' = 'none'"
    assert column("pet", ["None", "cat", "cat", ""], missing="none")[0].sizes.tolist() == [2, 2, 4]
    assert column("region", ["NA", "EU", "EU", ""], missing=[])[0].sizes.tolist() == [2, 1, 1, 4]
    assert column("gene", ["Aa", "AA", "aa", "aa"], kinds="gene=exact")[0].m == 4
    assert column("year", ["1", "01", "2", "2"])[1]["merged in year"] == "'1' = '01'"
    assert "'-99' as missing" in column("x", [1.5, -99, 2.5, 4], missing=[-99])[1]["merged in x"]


@pytest.mark.parametrize("step", [1, 5])
def test_one_word_does_not_turn_marks_into_categories(step):
    marks = [str(step * (i % 9)) for i in range(30)] + ["sick"]
    with pytest.raises(ValueError, match="'sick' is text among numbers"):
        column("mark", marks)
    assert column("mark", marks, missing="Sick", kinds="mark=measurement")[0].m == 2
    assert column("mark", marks, kinds="mark=category")[0].m == 11
    assert column("grade", ["K", *"123456"] * 4)[0].m == 8


@pytest.mark.parametrize(
    ("content", "lines"),
    [
        (ROSTER + "Year average,,55.25\n", [10]),
        (ROSTER.replace("P4", "Subtotal,,209\nP4"), [6]),
        (ROSTER.replace("P0", "Your name,Your sex,Points\nP0"), [2]),
        (ROSTER.replace("P0", "Your name,Your sex,Points\nq1_a,q2_a,q3_a\nP0"), [2, 3]),
        (ROSTER + "Mean,all,55.25\nSD,all,3.4\n", [10, 11]),
        (ROSTER + "Max,,60.5\nMin,,50\n", [10, 11]),
        (ROSTER.replace("P4", "Total,x,209\nP4") + "Total,x,233\n", [6, 11]),
        (ROSTER + "Overall average,all,55\n", [10]),
        (ROSTER + "Average mark,,55.3\nHighest mark,,60.5\n", [10, 11]),
        (ROSTER.replace("P4", "7A total,x,209\nP4") + "7B total,x,233\n", [6, 11]),
        (ROSTER + "Summe,alle,442\n", [10]),
        (ROSTER + "Moyenne,tous,55.25\n", [10]),
        (ROSTER.replace(",", ";").replace(".", ",") + ";;442\n", [10]),
        (ROSTER + "Source: the office,,\n", [10]),
    ],
)
def test_a_line_that_is_nobody_is_named_and_can_be_skipped(read, content, lines):
    with pytest.raises(ValueError, match=f"--skip {','.join(map(str, lines))},"):
        read(content, columns=["sex"])
    system = read(content, skip=lines)
    assert np.array_equal(system.matrix, read(ROSTER).matrix)
    assert str(lines[-1]) in dict(system.notes)["skipped as asked"]
    assert read(content, columns=["sex"], skip=0).n == 8 + len(lines)


def test_an_odd_line_is_reported_and_a_rating_is_no_summary(read):
    assert "line 10" in dict(read(ROSTER + "Mittelwert,,55\n").notes)["odd, but kept"]
    assert "line 10" in dict(read(ROSTER + "Median mark,x,54\n").notes)["odd, but kept"]
    assert "line 6" in dict(read(ROSTER.replace("P4", "Class 7B,,\nP4")).notes)["odd, but kept"]
    for somebody in (
        "Sum Yi,f,80",
        "Total hip,f,80",
        "Max,m,",
        "Ben Means,m,",
        "Wing Sum,,80",
        "P8,m,55.2",
    ):
        assert read(f"{ROSTER}{somebody}\n").n == 9
    assert read("rating,sex\naverage,f\ngood,m\ngood,f\naverage,m\n").n == 4
    assert read("rating,mark\n" + "Average,\nAbove average,7\nAverage,7\nPoor,7\n" * 3).n == 12


def test_the_last_row_of_an_ordinary_table_is_not_taken_for_a_total(read):
    rng = np.random.default_rng(0)
    for _ in range(300):
        marks = rng.normal(50, 5, rng.integers(3, 40)).round(rng.integers(3))
        rows = "".join(f"P{i},{mark:g}\n" for i, mark in enumerate(marks))
        assert not read("name,mark\n" + rows, columns=["mark"]).doubts


def test_a_first_row_with_a_missing_word_is_no_header(read):
    with pytest.raises(ValueError, match="Line 1 looks like data"):
        read("Oak,f,sick\nYew,m,55\nBox,m,83\nAsh,f,64\n", missing="sick")
    with pytest.raises(ValueError, match="but line 1 has 1.*--skip"):
        read("A title\nYew,m,55\nBox,m,83\n", header=0)


@pytest.mark.parametrize(
    "content", ["David Oak\nYew\nBox\nAsh\n", "Oak,a@gmail.com\nYew,b@x\nBox,c@x\nAsh,d@x\n"]
)
def test_a_bare_list_loses_nobody(read, content):
    with pytest.raises(ValueError, match="--header 0"):
        read(content)
    assert "nothing is balanced" in dict(read(content, header=0).notes)["warning"]
    assert read(content.replace("Oak", "Full name")).n == 3


@pytest.mark.parametrize(
    ("content", "name", "options", "n"),
    [
        ("Oak Red\nYew Red\nBox De Blue\nAsh Grey\n", "a.txt", {"header": 0}, 4),
        ("Red, Oak\nBlue, Yew\nGrey, Box\n", "a.txt", {"header": 0}, 3),
        (ROSTER.replace(",", "  "), "a.dat", {}, 8),
        ("3 5\n1 2\n2 3 4\n4 5\n", "a.txt", None, 5),
        ("% weighted\n2 4 1\n7 1 2\n7 3 4\n", "a.hgr", None, 5),
    ],
)
def test_other_text_is_not_taken_for_sets(read, content, name, options, n):
    with pytest.raises(ValueError, match="--format"):
        read(content, name)
    assert (
        read(content, name, format="sets" if options is None else "table", **options or {}).n == n
    )


def test_a_header_may_start_with_a_hash(read):
    table = "# of pets,sex\n0,f\n1,m\n0,m\n1,f\n"
    assert (
        read(table).row_names[0] == read("# saved, today\n" + table).row_names[0] == "# of pets = 0"
    )


def test_numbers_are_written_back_as_they_were(read, tmp_path):
    cells = ["-7.5%", "+2%", "-$3.50", "-1 200", "+44 20 7946", "-", "+", "-1-2", "-inf"]
    system = read("x,y\n" + "".join(f"{cell},a\n" for cell in cells), columns=["y"])
    saved = pd.read_csv(kl.save_groups(system, [1] * 9, tmp_path / "out.csv"), dtype=str)
    assert saved.x.tolist() == [*cells[:7], "'-1-2", "'-inf"]


def test_the_row_limit_is_stated_as_it_is(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ELEMENTS", 8)
    assert read("A title\n" + ROSTER).n == 8
    for extra in (1, 500):
        with pytest.raises(ValueError, match=r"Too many rows.* limit is 8\."):
            read(ROSTER + "P9,f,1\n" * extra)


@pytest.mark.parametrize("section", ["nodes", "edges", "incidences"])
@pytest.mark.parametrize("weight", [{"weight": 2}, {"attrs": {"weight": 0.5}}])
def test_hif_weights_are_reported(read, section, weight):
    document = {name: [{"node": 1, "edge": 1}] for name in ("nodes", "edges", "incidences")}
    assert "ignored" not in dict(read(json.dumps(document), "a.json").notes)
    document[section][0] |= weight
    assert section in dict(read(json.dumps(document), "a.json").notes)["ignored"]


def test_matrix_market_entries_are_never_doubled_silently(read):
    text = "%%MatrixMarket matrix coordinate integer symmetric\n2 2 2\n2 1 1\n1 2 1\n"
    with pytest.raises(ValueError, match="Lines 3 and 4 give the same entry"):
        read(text, "a.mtx")
    twice = read(text.replace("symmetric", "general").replace("1 2 1", "2 1 1"), "a.mtx")
    assert dict(twice.notes)["added to an earlier entry"] == "line 4"


@pytest.fixture
def workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.title, book.active["A2"] = "Year 1", "A title"
    for line in ROSTER.splitlines():
        name, sex, mark = line.split(",")
        book.active.append([name, sex, mark if mark == "mark" else float(mark)])
    other = book.create_sheet("Year 2")
    for row in (["born", "x"], *([pd.Timestamp(1970, 1, 2 + i), "#DIV/0!"] for i in range(3))):
        other.append(row)
    book.save(tmp_path / "class.xlsx")
    return tmp_path / "class.xlsx"


def test_a_workbook_reads_like_its_csv(workbook, read):
    system = kl.read(workbook)
    assert np.array_equal(system.matrix, read(ROSTER).matrix)
    assert (
        dict(system.notes)["title skipped"] == "line 2" and "Year 2" in dict(system.notes)["sheet"]
    )
    assert kl.read(workbook, skip="4-5").element_names[0] == "P2"
    for sheet in ("year 2", 2):
        second = kl.read(workbook, sheet=sheet, kinds="born=date")
        assert second.columns[0].values.tolist() == [1, 2, 3] and not second.columns[1].rows


def test_a_workbooks_numbers_keep_their_decimal_point(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet()  # after an empty one
    for row in (["gpa", "rooms"], [3.125, "1,2"], [3, "a"], [2.875, "a"], [4, None]):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    system = kl.read(tmp_path / "a.xlsx")
    assert system.columns[0].values.tolist() == [3.125, 3, 2.875, 4]


def test_merged_cells_reach_each_row_and_hidden_rows_are_reported(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.active
    for row in (["Title"], [], ["form", "mark"], ["7A", 3.5], [None, 4], ["7B", 2], [None, 5]):
        sheet.append(row)
    for area in ("A1:B2", "A4:A5", "A6:A9"):
        sheet.merge_cells(area)
    sheet.row_dimensions[6].hidden = True
    book.save(tmp_path / "a.xlsx")
    system = kl.read(tmp_path / "a.xlsx")
    assert system.table.form.tolist() == ["7A", "7A", "7B", "7B"]
    assert dict(system.notes)["merged cells"] == "copied down to lines 5, 7"
    assert dict(system.notes)["hidden, but kept"] == "line 6"


def test_bad_workbooks(workbook, monkeypatch):
    with pytest.raises(ValueError, match="no sheet 'x'.*'Year 1', 'Year 2'"):
        kl.read(workbook, sheet="x")
    book = openpyxl.load_workbook(workbook)
    book.active["XFD90000"] = 1
    book.save(workbook)
    with pytest.raises(ValueError, match="Too many cells"):
        kl.read(workbook)
    with zipfile.ZipFile(workbook, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(10**6))
    monkeypatch.setattr(limits, "MAX_UNPACKED", 10**6)
    with pytest.raises(ValueError, match="unpacked"):
        kl.read(workbook)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kinds": "sex=colour"}, "A kind is"),
        ({"kinds": {"age": "category"}}, "no column 'age'"),
        ({"kinds": "sex=measurement"}, "Line 2.*text among numbers"),
        ({"skip": "3-2"}, "by number"),
        ({"skip": [40]}, "Line 40 cannot be skipped"),
        ({"header": "1"}, "header must be"),
        ({"sheet": 1}, "Only an .xlsx"),
        ({"skip": 1, "format": "sets"}, "Only a table"),
    ],
)
def test_bad_options(read, options, message):
    with pytest.raises(ValueError, match=message):
        read(ROSTER, **options)
