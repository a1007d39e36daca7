"""Files in formats that we do not read are named and refused. Lists of sets are still read."""

import io

import numpy as np
import pytest
from scipy import sparse
from scipy.io import hb_write

RUTHERFORD = """\
A small pattern                                                         tiny
             2             1             1             0
pra                        3             4             6             0
(16I5)          (16I5)
    1    3    4    6    7
    1    2    2    1    3    3
"""
HARWELL = """\
1A symmetric matrix, with a right-hand side                             TINY
             5             1             1             1             1
RSA                        2             2             3             0
(16I5)          (16I5)          (4E20.12)           (4E20.12)
F                          1             0
    1    3    4
    1    2    2
  2.000000000000E+00 -1.000000000000E+00  2.000000000000E+00
  1.000000000000E+00  1.000000000000E+00
"""
OTHERS = [
    ("MPS", "* a comment\nNAME  TINY\nROWS\n N  COST\n L  LIM\nCOLUMNS\n X COST 1 LIM 1\nENDATA\n"),
    ("LP", "\\ tiny\nMaximize\n obj: x + y\nSubject To\n c1: x + 2 y <= 4\nEnd\n"),
    ("SMS", "2 3 M\n1 1 4\n2 3 -1\n0 0 0\n"),
    ("SciPy", str(sparse.csr_array(np.eye(3)))),
    ("MATLAB", "A =\n\n   (1,1)        2\n   (3,2)       -1\n"),
    ("Octave", "# Created by Octave\n# name: A\n# type: sparse matrix\n# nnz: 2\n1 1 4\n2 3 5\n"),
    ("LIBSVM", "+1 1:1 3:0.5\n-1 2:1\n+1 1:2 2:1\n"),
    ("DIMACS formula", "c tiny\nc\np cnf 3 2\n1 -3 0\n2 3 -1 0\n"),
    ("DIMACS graph", "c tiny\np edge 3 2\ne 1 2\ne 2 3\n"),
    ("Pajek", '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Edges\n1 2\n2 3\n'),
    ("GML", 'Creator "me"\ngraph\n[\n  node [\n    id 1\n  ]\n]\n'),
    ("DOT", "// tiny\nstrict graph G {\n  a -- b;\n  b -- c;\n}\n"),
    ("UCINET", "DL n=3\nformat = edgelist1\ndata:\n1 2\n2 3\n"),
    ("LEDA", "#header\nLEDA.GRAPH\nvoid\nvoid\n-2\n2\n|{}|\n|{}|\n1\n1 2 0 |{}|\n"),
    ("graph6", ">>graph6<<A_\n"),
    ("NetworkX", "0 1 {}\n1 2 {'weight': 3}\n"),
    ("GraphML", "<?xml version='1.0'?>\n<graphml>\n<node id='a'/>\n</graphml>\n"),
    ("HTML", "<html>\n<table><tr><td>1</td></tr></table>\n</html>\n"),
    ("TSPLIB", "NAME : tiny\nDIMENSION : 2\nNODE_COORD_SECTION\n1 0 5\n2 7 3\nEOF\n"),
    ("ARFF", "% tiny\n@RELATION pets\n\n@ATTRIBUTE legs NUMERIC\n@DATA\n4\n2\n"),
]


def written_by_scipy():
    hb_write(stream := io.StringIO(), sparse.csc_array(np.array([[1.5, 0], [2, 3]])))
    return stream.getvalue()


@pytest.mark.parametrize("name", ["a.rb", "a.rsa", "a.txt", "a", "a.csv", "a.mtx"])
@pytest.mark.parametrize(
    "content",
    [
        RUTHERFORD,
        RUTHERFORD.replace("\n", "\r\n"),
        "\n" + RUTHERFORD.split("\n", 1)[1],
        "% " + RUTHERFORD,
        HARWELL,
        written_by_scipy(),
    ],
)
def test_a_boeing_matrix_is_refused_whatever_its_name(read, content, name):
    with pytest.raises(ValueError, match="Rutherford-Boeing or Harwell-Boeing.*Matrix Market"):
        read(content, name)


@pytest.mark.parametrize(("name", "content"), [("Boeing", RUTHERFORD), *OTHERS])
def test_another_format_is_named_and_the_user_can_overrule(read, name, content):
    with pytest.raises(ValueError, match=f"This looks like [^.]*{name}.*--format sets"):
        read(content, "a.txt")
    assert read(content, "a.txt", format="sets").m


def test_a_table_can_still_be_cut_out_of_another_format(read):
    content = "@relation pets\n@attribute legs numeric\n@data\n4,cat\n2,hen\n4,cat\n2,hen\n"
    assert read(content, "a.arff", skip="1-3", header=0).n == 4


@pytest.mark.parametrize(
    ("content", "what"),
    [
        ("4 3\n2 3\n1\n1 4\n3\n", "METIS"),
        ("% no banner\n4 5 3\n1 2\n2 5\n4 1\n", "entries"),
        ("5 4\n1 2\n2 3\n3 4\n1 3\n", "edges"),
    ],
)
def test_a_line_of_sizes_is_doubted(read, content, what):
    (doubt,) = read(content, "a.txt").doubts
    assert what in doubt.text and doubt.option == "--format sets"
    assert not read(content, "a.txt", format="sets").doubts


@pytest.mark.parametrize(
    "content",
    [
        "1 2 3\n1 4 5\n1 6 7\n2 4 6\n2 5 7\n3 4 7\n3 5 6\n",
        "1 2 3\n1 2 4\n1 3 4\n2 3 4\n",
        "1 2\n2 3\n3 4\n4 1\n",
        "c a b\np q a b\nc p q\n",
        "graph tree path\ntree path\ngraph path cycle tree\n",
        "max\nmax min st\nst\nmin max\n",
        "ann bo cy\n1 2 3 4\nria 1 2 3 4\nann 2\n",
        "1 9:30 10:15\n2 9:30\n3 10:15 11:00\n",
    ],
)
def test_sets_that_resemble_another_format_are_read(read, content):
    system = read(content, "a.txt")
    assert system.m == content.count("\n") and not system.doubts
