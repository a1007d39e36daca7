"""Lists of sets, rows of numbers, Matrix Market and HIF."""

import json

import pytest
from helpers.tables import table, workbook

from komlos_lib.systems import dense

MARKET = "%%MatrixMarket matrix coordinate real general\n"
MATRIX = {"name": "a.txt", "format": "matrix"}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("1,2,10\n2,3\n", {}),
        ("1 2  10\n\n# a comment\n02\t3", {}),
        ("Ann Lee, Bob, Eve\nbob,Cy\n", {}),
        ("red: a b d\nblue: b c\n", {}),
        ("My sets\n1 2 10\n2 3\n", {"skip": 1}),
        ("1 2 10 10\n2 3\n", {"format": "sets"}),
        ("1 1 0 1\n0 1 1 0\n", MATRIX),
        (",a,b,c,d\nred,1,1,0,1\nblue,0,1,1,0\n", {**MATRIX, "header": 1}),
        (workbook(A="1,1,0,1\n0,1,1,0"), {**MATRIX, "name": "a.xlsx"}),
    ],
    ids=range(9),
)
def test_two_sets_in_several_spellings(read, content, options):
    system = read(content, **{"name": "a.txt", **options})
    assert system.matrix.tolist() == [[1, 1, 0, 1], [0, 1, 1, 0]]


def test_matrix_market(read):
    half = "%%MatrixMarket matrix coordinate pattern symmetric\n% note\n3 3 2\n2 1\n3 3"
    assert dense(read(half, "a.mtx").matrix).tolist() == [[0, 1, 0], [1, 0, 0], [0, 0, 1]]
    assert read(MARKET.replace("coordinate", "array") + "2 2\n3\n4\n0\n1\n", "a.mtx").scale == 5
    assert dense(read(MARKET + "1 2 1\n1 2 0.5\n", "a.mtx").matrix).tolist() == [[0, 0.5]]


def test_hif_keeps_names_lone_nodes_and_empty_edges(read):
    incidences = [{"edge": "e", "node": "a"}, {"edge": "e", "node": 7}]
    document = {"nodes": [{"node": "z"}], "edges": [{"edge": "f"}], "incidences": incidences}
    system = read(json.dumps(document), "a.hif.json")
    assert (system.row_names, system.element_names) == (["f", "e"], ["z", "a", "7"])
    assert system.matrix.tolist() == [[0, 0, 0], [0, 1, 1]]


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("1 1 0\n0 1 1\n", "a.txt", "Line 1 lists a member twice.*--format matrix"),
        ("0.5 -1\n2 0.25\n", "a.txt", "Line 1 is no list.*--format matrix"),
        ("p cnf 3 2\n1 3 0\n2 3 0\n", "a.txt", "Line 1 has words.*--skip 1"),
        ("p edge 3 2\ne 1 2\ne 2 3\n", "a.txt", "Line 1 is no list"),
        ("ann,bob\nann bob\n", "a.txt", "Line 2 may be one name or several"),
        (table(mark=None), "a.txt", "Line 1 may begin a table.*--format table"),
        ("[1, 2]", "a.json", "HIF needs"),
        ('{"incidences":\n[{"edge": 1},]}', "a.json", "line 2"),
        (MARKET + "9999999999999 3 1\n1 1 1\n", "a.mtx", "Too many sets"),
        (MARKET.replace("coordinate", "array") + "90000 90000\n", "a.mtx", "Too many cells"),
        (MARKET + "3 3 1\n4 1 1\n", "a.mtx", "Line 3"),
        (MARKET + "3 3 1\n1 1 1,5\n", "a.mtx", "Line 3 is no coordinate real entry"),
        (MARKET.replace("general", "symmetric") + "2 2 2\n1 2 1\n2 1 1\n", "a.mtx", "twice"),
        (MARKET.replace("real", "complex") + "1 1 0\n", "a.mtx", "real, integer or pattern"),
    ],
)
def test_a_refusal_names_the_cause(read, content, name, message):
    with pytest.raises(ValueError, match=message):
        read(content, name)


@pytest.mark.parametrize("second", ["0 1", "0 1 x"])
def test_a_matrix_has_only_numbers_in_rows_of_one_length(read, second):
    with pytest.raises(ValueError, match="Line 2 is no row"):
        read(f"1 0 1\n{second}\n", **MATRIX)
