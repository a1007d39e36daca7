"""The two doubts that go by a column's cells; sizes that workbooks declare; advice in Python."""

import re
import subprocess
import sys
import zipfile
from datetime import timedelta

import openpyxl
import pandas as pd
import pytest
from helpers.tables import CANVAS, CLEAN, MARKS, NAMES, book, follow, table, totals
from hypothesis import given, strategies as st

import komlos_lib as kl
from komlos_lib._keywords import worded
from komlos_lib.tables import advice

TIMES = [f"2031-02-03 10:{minute}" for minute in range(20, 32)]


def twice(cells):
    return [*cells[:11], cells[2]]


@pytest.mark.parametrize("header", ["Student Email", "Wie heißen Sie?", "邮箱", "q7"])
@pytest.mark.parametrize("given", ["", "--columns sex,mark"])
@pytest.mark.parametrize(
    "cells",
    [
        [f"p{i}@school.example" for i in range(11)] + ["P2@School.example "],
        twice(NAMES),
        twice([f"s{1000 + 37 * i}" for i in range(11)]),
        twice(range(4100003, 4200000, 8337)),
    ],
)
def test_one_person_twice_is_doubted_under_any_header(run, header, given, cells):
    _, result = run(table(name=None, when=TIMES, **{header: cells}), given)
    (doubt,) = [doubt for doubt in result["doubts"] if "both groups" in doubt["text"]]
    assert repr(header) in doubt["text"] and doubt["option"] == "--skip 13"


def test_a_plain_word_is_one_person_only_if_the_other_words_agree(read):
    words = twice([f"tree{letter}" for letter in "abcdefghijk"])
    for sexes, doubted in (("fm" * 5 + "ff", True), ("fm" * 6, False)):
        doubts = read(table(name=words, sex=list(sexes)), columns="sex").doubts
        assert [doubt.option for doubt in doubts] == ["--skip 13"] * doubted


def test_comments_do_not_tell_two_people_apart(read):
    words, notes = twice([f"tree{c}" for c in "abcdefghijk"]), [f"{n} is in row" for n in NAMES]
    assert [
        d.option for d in read(table(name=words, sex="f", note=notes), columns="sex").doubts
    ] == ["--skip 13"]


@pytest.mark.parametrize("cells", [twice(MARKS), twice(range(100, 900, 70)), twice(TIMES)])
def test_amounts_and_dates_may_repeat(read, cells):
    assert read(table(x=cells), columns="sex").doubts == []


@pytest.mark.parametrize(
    ("header", "cells", "mean"),
    [
        ("Exhaled NO", [mark + 0.25 for mark in MARKS], 761 / 12 + 0.25),
        ("copy number", [f"{i},5" for i in range(12)], 6),
        ("lap", [f"1:{10 + i}:30" for i in range(12)], 3600 + 15.5 * 60 + 30),
        ("lap", [f"{i}:10.125" for i in range(12)], 5.5 * 60 + 10.125),
        ("stay", [str(timedelta(hours=9 * i)) for i in range(12)], 9 * 5.5 * 3600),
        ("BMI", [f"{20 + i} kg/m2" for i in range(12)], 25.5),
        ("heat", [f"{30 + i} °C" for i in range(12)], 35.5),
        ("height", [f"1.{60 + i}m" for i in range(12)], 1.655),
    ],
)
def test_amounts_that_are_left_out_are_doubted_and_the_advice_works(run, header, cells, mean):
    option = advice.option("kinds", f"{header}=measurement")
    result = follow(run, table(**{header: cells}), option)
    assert totals(result)[f"mean of {header}"] == pytest.approx(mean)


@pytest.mark.parametrize("form", ["{} kg", "{}h 5m", "9:{} am", "CHF {}.50", "{}.5 ± 0.2"])
def test_amounts_that_no_option_can_read_are_doubted_too(read, form):
    (doubt,) = read(table(x=["3 lb", *(form.format(10 + i) for i in range(11))])).doubts
    assert "may be a measurement" in doubt.text and not doubt.option


@pytest.mark.parametrize(
    "cells",
    [
        ["van", "2door", "saloon"] * 4,
        ["9:00", "10:30", "13:00"] * 4,
        [f"{i + 3} Long Meadow Road" for i in range(12)],
        [f"555-01{10 + i}" for i in range(12)],
        [f"{100 + i}b" for i in range(12)],
    ],
)
def test_labels_with_digits_raise_no_doubt(read, cells):
    assert read(table(x=cells)).doubts == []


@pytest.mark.parametrize("error", ["#NULL!", "#DIV/0!", "#NAME?", "#WERT!", "#¡VALOR!", "#NV"])
def test_a_spreadsheets_error_is_a_missing_value(read, error):
    assert read(table(mark=[error, *MARKS[1:]], sex=[error, *"mf" * 5, "m"])).row_names == (
        read(table(mark=["", *MARKS[1:]], sex=["", *"mf" * 5, "m"])).row_names
    )


@pytest.mark.parametrize("end", ["\x1a", "\n\x1a", "\x1a\r\n", "\n\x1a\x1a\x00\x00", "\n\x1a,,\n"])
def test_an_old_end_of_file_mark_is_passed_over(read, end):
    assert read(CLEAN.strip() + end).table.equals(read(CLEAN).table)
    with pytest.raises(ValueError, match="control character"):
        read(CLEAN + end + "more")


def declaring(size, path):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    first, tag = "xl/worksheets/sheet1.xml", f'<dimension ref="{size}"/>' if size else ""
    parts[first] = re.sub(rb"<dimension[^>]*>", tag.encode(), parts[first])
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


@pytest.mark.parametrize("size", ["A1", "A1:B3", "A1:XFD1048576", None])
def test_a_sheets_declared_size_is_not_believed(tmp_path, size):
    path = book(tmp_path / "a.xlsx", Empty="", First=CLEAN)
    assert kl.read(declaring(size, path)).n == 12
    path = book(path, First=CLEAN, Second=CLEAN.replace("Tree", "Bush"))
    assert kl.read(declaring(size, path)).element_names == NAMES
    workbook = openpyxl.load_workbook(path)
    workbook.active["Z500000"].number_format = "0.0"  # a stray format is no content
    workbook.save(path)
    assert kl.read(declaring(size, path)).n == 12
    workbook.active["Z500000"] = 1
    workbook.save(path)
    with pytest.raises(ValueError, match="Too many cells"):
        kl.read(declaring(size, path))


def test_json_is_all_that_is_printed(tmp_path):
    script = """
import os, sys, scipy.optimize as optimize
from komlos_teaching.cli import main
milp = optimize.milp
optimize.milp = lambda **problem: os.write(1, b"a line from C") and milp(**problem)
main(["color", sys.argv[1], "--format", "matrix", "--method", "optimum", "--json"])
"""
    for matrix in (b"0 0 0\n0 0 0\n", b"1 1 0\n0 1 1\n"):
        (path := tmp_path / "a.txt").write_bytes(matrix)
        printed = subprocess.check_output([sys.executable, "-c", script, path]).replace(b"\r", b"")
        assert printed.startswith(b'{"n": 3') and printed.endswith(b"}\n")


@pytest.mark.parametrize(
    ("content", "keywords"),
    [
        (CANVAS, "skip='2,3,16'"),
        (CLEAN + "Count,12,12\n", "skip=14"),
        ("Class 7,spring\n" + CLEAN.split("\n", 1)[1], "skip=1, header=0"),
        (table(mark=["absent", *MARKS[1:]]), "missing=['absent']"),
        (
            table(**{"Tom's, kg": [f"{m} kg" for m in MARKS]}),
            """kinds={"Tom's, kg": 'measurement'}""",
        ),
        (table(";", mark=[f"1.{200 + 7 * i}" for i in range(12)]), "decimal=','"),
        ({"Cover": "Class list\nSee the next sheet", "Year 7": CLEAN}, "sheet='Year 7'"),
    ],
)
def test_python_is_advised_a_keyword_that_works(tmp_path, content, keywords):
    if isinstance(content, dict):
        path = book(tmp_path / "a.xlsx", **content)
    else:
        (path := tmp_path / "a.csv").write_text(content)
    try:
        groups = kl.split(path)
        message = str(groups) + groups._repr_html_()
    except ValueError as error:
        message = str(error)
    assert keywords in message and not re.search(r"--[a-z]", message)
    settled = kl.split(path, **eval(f"dict({keywords})"))
    assert settled.sizes == (6, 6) and not settled.system.doubts


def test_a_frames_advice_and_a_users_own_dashes():
    with pytest.raises(ValueError, match=r"'--skip x' is text.*kinds=\{'mark': 'category'\}"):
        kl.from_table(pd.DataFrame({"mark": [*MARKS, "--skip x"]}))
    assert worded("'a --skip 3' or --skip 3") == "'a --skip 3' or skip=3"


@given(
    st.lists(st.text("ab ,\"'$`\\!=é(-", min_size=1).filter(lambda t: t == t.strip()), min_size=1)
)
def test_any_words_survive_as_a_keyword(items):
    assert eval(f"dict({worded(advice.option('missing', *items))})") == {"missing": items}
