"""Second headers are doubted, and one --skip leaves out all that it must."""

import re

import numpy as np
import pytest
from helpers.tables import BODY, CLEAN, MARKS, NAMES, table, under_header

IDS = [703, 711, 726, 734, 748, 752, 769, 775, 781, 797, 804, 818]
SURVEY = table(name=None, mark=None, Entry=IDS, Lunch=["hot", "cold", "none"] * 4)
MONKEY = table(name=None, mark=None, ID=IDS, Clubs=["Art", ""] * 6, Other=["", "", "Go"] * 4)
REDCAP = table(name=None, mark=None, record_id=[f"A-{i}" for i in IDS], arm=list("xyz" * 4))


@pytest.mark.parametrize(
    ("content", "lines"),
    [
        (SURVEY, ["Choice,,Choice"]),
        (SURVEY, ["Geschlecht,,Mittagessen"]),
        (SURVEY, ["What is your sex?,,"]),
        (SURVEY, ["Your sex,,Your lunch", "q1,,q2"]),
        (MONKEY, ["Response,,Art,Go"]),
        (REDCAP, ["Sex at birth,Record ID,Study arm"]),
        (table(name=None, sex=None, mark=None, a=list("xy" * 6), b=list("uvw" * 4)), ["A1,B1"]),
        (table(mark=[1, 2, 3] * 4, year=[7, 8] * 6), [",,(points),"]),
        (table(mark=[1, 2, 3] * 4, year=[7, 8] * 6), [",,1-3,7 or 8"]),
    ],
)
def test_a_second_header_is_doubted(read, content, lines):
    skip = ",".join(str(2 + i) for i in range(len(lines)))
    doubts = read(under_header(content, *lines)).doubts
    assert f"--skip {skip}" in [doubt.option for doubt in doubts]
    system = read(under_header(content, *lines), skip=skip)
    assert np.array_equal(system.matrix, read(content).matrix) and not system.doubts
    kept = read(under_header(content, *lines), skip=0)
    assert kept.n == 12 + len(lines) and not any("heading" in doubt.text for doubt in kept.doubts)


def test_a_refusal_of_a_unit_among_numbers_advises_to_skip_its_line(read):
    with pytest.raises(ValueError, match="--skip 2$"):
        read(under_header(table(ID=IDS), "name,,kg,"))


@pytest.mark.parametrize(
    "content",
    [
        under_header(SURVEY, "x,699,packed"),
        under_header(SURVEY, "f,,packed"),
        under_header(table(mark=None), "Oak,x"),
        under_header(table(sex=None, town=NAMES, quiz=MARKS), "Oak,,Bonn,"),
        under_header(table(sex=None, quiz=MARKS, lab=MARKS), "Oak,EX,,"),
        under_header(table(mark=None, town=NAMES, pet=NAMES), "Oak,x,Bonn,cat"),
    ],
)
def test_an_unusual_first_person_is_no_second_header(read, content):
    system = read(content)
    assert system.n == 13 and not system.doubts


def test_random_surveys_raise_no_doubt(read):
    rng = np.random.default_rng(0)
    for _ in range(100):
        answers = rng.choice(list("wxyz"), (rng.integers(8, 30), 3), p=[0.5, 0.3, 0.15, 0.05])
        content = "q1,q2,q3\n" + "".join(",".join(row) + "\n" for row in answers)
        assert not read(content).doubts


def gradebook(names, test_student):
    """With the name in two columns."""
    rows = "".join(f"{NAMES[i]},Ann {i},{IDS[i]},{MARKS[i]}\n" for i in range(12))
    top = f"{names},ID,Quiz\n,,,Manual Posting\n  Points Possible,,,100\n"
    return f"{top}{rows}{test_student},999,0\n"


def advised(read, content, skip):
    """The last --skip that the reader advises, in a refusal or a doubt."""
    try:
        message = " ".join(doubt.option for doubt in read(content, skip=skip).doubts)
    except ValueError as error:
        message = str(error)
    return re.findall(r"--skip (?!0 )([\d,-]*\d)", message)[-1]


@pytest.mark.parametrize(
    ("content", "given", "skip"),
    [
        (gradebook("LastName,FirstName", "Student,Test"), None, "2,3,16"),
        (gradebook("First name,Surname", "Test,Student"), None, "2,3,16"),
        (gradebook("Nachname,Vorname", "Student,Test"), None, "2,3,16"),
        (CLEAN + "Source: the office,,\nNotes: none,,\n", None, "14,15"),
        (CLEAN + "Summe,alle,761\nSigned,,\n", None, "14,15"),
        (CLEAN + "Total,,761\nPrinted today\n", None, "14,15"),
        (under_header(CLEAN, "Max points,all,100") + "Signed,,3\n", None, "2,15"),
        (under_header(CLEAN, "Max points,all,100") + "Tree c,f,77.5\n", 2, "2,15"),
        (under_header(CLEAN, "Max points,all,100") + "Signed,,3\n", 2, "2,15"),
    ],
)
def test_one_skip_is_enough(read, content, given, skip):
    assert advised(read, content, given) == skip
    system = read(content, skip=skip)
    assert system.n == 12 and not system.doubts


def test_advice_about_a_title_keeps_the_lines_that_were_skipped(read):
    assert advised(read, f"Class 7,spring\n{BODY}Signed,,\n", 14) == "1,14"


def test_a_student_in_the_test_condition_is_somebody(read):
    content = table(role=["staff"] * 11 + ["student"], condition=["control", "test"] * 6)
    assert not read(content).doubts
    assert not read("role,condition\n" + "staff,control\nstudent,test\n" * 4).doubts


def test_no_skip_is_advised_that_would_not_be_enough(read):
    with pytest.raises(ValueError, match="missing separator.$"):
        read("name,mark\n" + "Oak,3\n" * 300 + "Yew,4,5\n" * 101)
