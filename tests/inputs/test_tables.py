"""A table is read rightly, or refused with the line, the cause and the flag that settles it."""

import re
import shlex

import numpy as np
import pandas as pd
import pytest
from helpers.tables import MARKS, NAMES, table, workbook
from hypothesis import given, strategies as st

import komlos_lib as kl
from komlos_lib.tables.options import LIMITS

CLEAN = table(town=["Köln", "Bonn", "Bonn"] * 4)
HEADER, BODY = CLEAN.split("\n", 1)
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def values(system):
    return system.columns[-1].values.tolist()


def test_a_clean_table(read):
    system = read(CLEAN)
    assert system.row_names == [
        "sex = f", "sex = m", "mark", "town = Bonn", "town = Köln", "all rows",
    ]  # fmt: skip
    matrix = system.matrix * system.scale
    assert matrix[2] == pytest.approx((MARKS - np.mean(MARKS)) / np.std(MARKS))
    assert matrix[4] == pytest.approx([1, 0, 0] * 4) and system.element_names == NAMES
    assert read(CLEAN, columns=[" Town", "sex"]).sizes.tolist() == [8, 4, 6, 6, 12]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-32", "cp1252")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",\n", "\n\n", "\n,,,\n")),
        *(CLEAN.replace(",", separator) for separator in ("\t", ";", " , ", "|")),
        *(top + CLEAN for top in ("Class 7b\n", "7b, spring\n\n", ",,7b,\n", "sep=,\n")),
        *(CLEAN.replace(",f,", word, 1) for word in (",F,", ",f.,", ',"f" ,', ",ｆ,")),
        SEMICOLONS,
        "Class 7b, autumn\n"
        + CLEAN.replace(",", ";").replace("e ", "e, ").replace("e;", "e, x;", 1),
        "Class 7b, autumn\n" + SEMICOLONS.replace("Tree ", "Tree, ").replace("name", "Last, first"),
        CLEAN.replace("Köln", "Ko\u0308ln", 1),
        CLEAN.replace("Tree f", "Sum Yi").replace("Tree l", "Max"),
        CLEAN.replace("name,sex,mark", "Pupil,sex,2026"),
        CLEAN + "\x1a",
    ],
)
def test_a_table_as_people_save_it(read, content):
    assert np.array_equal(read(content).matrix, read(CLEAN).matrix)


def test_a_table_in_another_kind_of_file(read):
    for system in (
        read(CLEAN.replace(",", "\t").encode("utf-16"), "a.txt"),
        read(CLEAN.replace(" ", "").replace(",", "  "), "a.dat", format="table", separator="space"),
        read(workbook(A="Class 7b\n\n" + CLEAN, B=table()), "a.xlsx"),
        read(workbook(A=table(), B=CLEAN), "a.xlsx", sheet=2),
    ):
        assert np.array_equal(system.matrix, read(CLEAN).matrix)


@pytest.mark.parametrize(
    ("content", "cause", "advice"),
    [
        (CLEAN + "Highest,,90.5,\n", "Line 14 .* a total", "--skip 14"),
        (CLEAN + "Beste,,90.5,\nLetzte,,39.5,\n", "Line 14 .* a total", "--skip 14,15"),
        (CLEAN.replace("Tree g", "7a total,,395.5,\nTree g"), "Line 8 .* a total", "--skip 8"),
        (CLEAN.replace("Tree g", "Second row,,,\nTree g"), "Line 8 .* a note", "--skip 8"),
        (table(sex=None) + "Median,63.75\n", "Line 14 .* a total", "--skip 14"),
        (table(sex=None) + "Schnitt,63.42\n", "Line 14 .* a mean", "--skip 14"),
        (CLEAN + "Source: the office\n", "Line 14 has 1 cells", "--skip 14"),
        (SEMICOLONS + "Source: the office\n", "Line 14 has 1 cells", "--skip 14"),
        (f"{HEADER}\ntext,f/m,points,place\n{BODY}", "Line 2 .* unlike", "--skip 2"),
        (CLEAN.replace("Tree g", f"{HEADER}\nTree g"), "Line 8 .* second header", "--skip 8"),
        (CLEAN + "tree b,M,48.0,Bonn\n", "Line 14 .* same person", "--skip 14"),
        (CLEAN + "Tree b,m,50,Bonn\n", "Line 14 .* same person", "--skip 14"),
        (table(name=list("ABCDEFGHIJKL")) + "B,m,48.0\n", "Line 14 .* same person", "--skip 14"),
        (table(id=range(5, 41, 3)) + "Oak,f,3,8\n", "Line 14 .* same person", "--skip 14"),
        ("Class 7b,2026-27\n" + table(mark=None), "Line 2 .* unlike", "--header 2"),
        (BODY, "Line 1 may be the header", "--header 0"),
        (CLEAN.replace("77.5", "off sick"), "Line 4, .* text among", '--missing "off sick,na"'),
        (table(x=[f"{m} kg" for m in MARKS]), "Line 2, .* an amount", "--kinds x=measurement"),
        (table(x=[f"{i}/20" for i in range(12)]), "Line 2, .* an amount", "--kinds x=measurement"),
        (table(mark=None, x=["1.200", "950"] * 6).replace(",", ";"), "ambiguous", "--decimal ,"),
        (workbook(Cover="Made by,Oak", Data=CLEAN), "later sheet", "--sheet Data"),
        (
            workbook(lambda s: s.row_dimensions.group(14, hidden=True), A=CLEAN + "Oak,f,3,Bonn"),
            "Line 14 is hidden",
            "--skip 14",
        ),
    ],
    ids=lambda value: "file" if len(value) > 40 else None,
)
def test_the_flag_of_a_refusal_leaves_the_twelve_pupils(read, content, cause, advice):
    name = "a.xlsx" if isinstance(content, bytes) else "a.csv"
    with pytest.raises(ValueError, match=rf"{cause}.*{re.escape(advice)}(?![\w,])"):
        read(content, name)
    keyword, value = shlex.split(advice[2:])
    assert read(content, name, **{keyword: int(value) if value.isdecimal() else value}).n == 12


def test_skip_0_keeps_every_line_and_advice_keeps_the_lines_already_skipped(read):
    assert read(CLEAN + "Highest,,90.5,\n", skip=0).n == 13
    with pytest.raises(ValueError, match="--skip 2,3,14;"):
        read(CLEAN + "Highest,,90.5,\n", skip="2-3")


def test_rows_may_share_a_surname_or_be_alike_if_they_name_nobody(read):
    assert read(table(name=["Berg", "Berg", *"cdefghijkl"])).n == 12
    assert read(table(name=None, mark=[1, 2, 3] * 4)).n == 12


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (CLEAN.replace("Tree c,", "Tree,c,"), {}, "Line 4 has 5 cells"),
        (CLEAN.replace("Tree c", '"Tree c'), {}, "Line 4 has a stray quote"),
        (CLEAN.replace("77.5", "inf"), {}, "Line 4.*infinite"),
        (CLEAN.replace("77.5", '"77,5"'), {}, "Line 4.*decimal mark"),
        (CLEAN.replace("77.5", "77.5%"), {}, "Line 2.*no % sign"),
        (CLEAN.replace("town", "sex"), {}, "2 columns 'sex'"),
        (table(sex=None, mark=None, form="7b"), {}, "Nothing is left to balance"),
        (table(x=[f"{i}/2/2011" for i in range(1, 13)]), {"columns": "x"}, "--kinds x=dmy"),
        (CLEAN, {"columns": ["age"]}, "no column 'age'.*name, sex, mark, town"),
        (CLEAN, {"columns": ["name"]}, "cannot be balanced"),
        (CLEAN, {"kinds": "sex=colour"}, "--kinds takes"),
        (CLEAN, {"skip": "3-2"}, "--skip takes"),
        (CLEAN, {"separator": "::"}, "--separator takes"),
        (CLEAN, {"header": 40}, "Line 40 is no header"),
        (CLEAN, {"name": "a.ods"}, "format is unknown"),
        (CLEAN, {"name": "a.xlsx"}, "no readable .xlsx"),
        (workbook(lambda s: s.cell(3, 3, "=C2"), A=CLEAN), {"name": "a.xlsx"}, "C3 has no stored"),
        ("name,town\nŹ,Źory\n".encode("cp1250"), {}, "--encoding"),
        ("", {}, "no rows"),
    ],
    ids=lambda value: "file" if len(value) > 40 else None,
)
def test_other_refusals_name_the_cause(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


@pytest.mark.parametrize("what", ["bytes", "unpacked bytes", "rows", "columns", "cells"])
def test_limits(read, monkeypatch, what):
    monkeypatch.setitem(LIMITS, what, 3)
    with pytest.raises(ValueError, match=f"Too many {what}: the limit is 3"):
        read(workbook(A=CLEAN), "a.xlsx")


def test_utf_8_is_not_taken_for_a_code_page(read):
    assert read("fee\n€\nfree\nfree\n€\nfree\n").row_names[:2] == ["fee = free", "fee = €"]


def test_the_last_pupil_may_lack_a_value(read):
    assert read(CLEAN + "Oak,,50,Bonn\n").n == 13


def test_a_merged_cell_belongs_to_each_of_its_rows(read):
    system = read(workbook(lambda sheet: sheet.merge_cells("D2:D4"), A=CLEAN), "a.xlsx")
    assert list(system.table.town[:5]) == ["Köln"] * 4 + ["Bonn"]


@pytest.mark.parametrize(
    ("cells", "kind", "expected"),
    [
        (["$1,200.50", "(3)", "−4e1", "n/a"], "measurement", [1200.5, -3, -40, np.nan]),
        (["1.200,5", "1 000", "-", "#DIV/0!"], "measurement", [1200.5, 1000, np.nan, np.nan]),
        (["50 kg", "61.5kg", "7"], "measurement", [50, 61.5, 7]),
        (["1:02:03", "9:41"], "measurement", [3723, 581]),
        (["1970-01-02", "3 Jan 1970", "13/01/70", "14.1.1970"], "date", [1, 2, 12, 13]),
        (["01/02/1970", "31/12/69"], "dmy", [31, -1]),
        (["01/02/1970"], "mdy", [1]),
    ],
)
def test_numbers_and_dates_in_their_usual_spellings(cells, kind, expected):
    system = kl.from_table(pd.DataFrame({"x": cells}), kinds={"x": kind})
    assert values(system) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("name", "cells", "options", "rows"),
    [
        ("x", ["None", "cat", "Cat.", "NA"], {}, ["x = cat", "x = None", "x is missing"]),
        ("x", ["a", "A", "a"], {"kinds": "x=exact"}, ["x = A", "x = a"]),
        ("x", ["7", "07", "7.0", "8"], {"kinds": "x=category"}, ["x = 7", "x = 8"]),
        ("x", ["NA", "EU", "EU", "?"], {"missing": "?"}, ["x = EU", "x = NA", "x is missing"]),
        ("x", ["1", "1", "-99.00"], {"missing": [-99]}, ["x = 1", "x is missing"]),
        ("x", pd.array([1, None, 1, 2], "Int64"), {}, ["x = 1", "x = 2", "x is missing"]),
        ("x", pd.Categorical([2.5, 1.5, 2.5]), {}, ["x = 1.5", "x = 2.5"]),
        ("x", [*range(20)] * 2, {}, ["x"]),
        ("site", [*range(20)] * 2, {}, [f"site = {i}" for i in range(20)]),
        ("pupil id", [17, 4, 99], {}, []),
        ("x", [1, 2, 3], {}, []),
        ("x", ["2011-01-01", "2011-01-02", "2011-03-04"], {}, []),
    ],
)
def test_what_a_column_is_taken_for(name, cells, options, rows):
    system = kl.from_table(pd.DataFrame({name: cells, "y": np.sqrt(range(len(cells)))}), **options)
    assert system.row_names == [*rows, "y", "all rows"]


@given(st.text('ab1,;\t "\n.-{%', max_size=40), st.sampled_from(["csv", "txt", "mtx", "json"]))
def test_any_text_gives_a_system_or_a_refusal(tmp_path_factory, text, suffix):
    path = tmp_path_factory.mktemp("fuzz") / f"a.{suffix}"
    path.write_text(text)
    try:
        assert kl.read(path).n >= 1
    except ValueError as error:
        assert str(error).startswith(path.name)
