"""Text formats that we do not read. Any text can pass for a list of sets, so they are refused."""

from __future__ import annotations

import re
from typing import NamedTuple

from .cells import FEWEST

HEAD = 20_000  # characters in which a format must show itself

_AS_MARKET = "Convert it to Matrix Market (.mtx), as scipy.io.mmwrite writes it."
_AS_EDGES = "Write one edge a line, as the names of its ends, or convert it to Matrix Market."
_AS_SETS = "Write one set a line, or convert its matrix to Matrix Market."
_AS_TABLE = "Save its table as CSV or .xlsx."


class _Format(NamedTuple):
    """What a format is called, what to do about it, and a pattern for the start of its files."""

    name: str
    cure: str
    start: str


# The patterns see lower-case lines, with single spaces and without empty lines or comments.
_FORMATS = (
    _Format(
        "a Rutherford-Boeing or Harwell-Boeing matrix",
        f"{_AS_MARKET} The SuiteSparse collection offers its matrices in that format too.",
        # A title; counts of lines; a type such as "rua" and the size; Fortran's formats.
        r"(.*\n)?\d+( \d+){2,4}\n[rcpiq][suhzr][ae]( \d+){3,4}\n\(",
    ),
    _Format("an MPS linear program", _AS_MARKET, r"(\*.*\n)*name\b.*\n(.*\n){0,4}rows\n[nlge] \S"),
    _Format(
        "an LP linear program",
        _AS_MARKET,
        r"(\\.*\n)*(min|max)(imi[sz]e|imum)?\n(.*\n)*?"
        r"(subject to|such that|s\.t\.|st)\n[^<>=]*[<>=]",
    ),
    _Format("an SMS sparse matrix", _AS_MARKET, r"\d+ \d+ m\n\d+ \d+ -?\d+\n"),
    _Format(
        "a sparse matrix as SciPy or MATLAB prints it",
        _AS_MARKET,
        r"(.*\n){0,3}(\(\d+, ?\d+\) -?[\d.]\S*\n){2}",
    ),
    _Format("a DIMACS formula", _AS_SETS, r"(c( .*)?\n)*p w?cnf \d+ \d+"),
    _Format(
        "a DIMACS graph",
        _AS_EDGES,
        r"(c( .*)?\n)*p (edges?|col|sp|max|min|asn|tw|td|ds|hs) \d+ \d+\n",
    ),
    _Format("a Pajek network", _AS_EDGES, r"(\*network.*\n)?\*vertices \d+"),
    _Format("a GML graph", _AS_EDGES, r"((creator|version) .*\n)*graph\s?\[\s"),
    _Format(
        "a Graphviz (DOT) graph",
        _AS_EDGES,
        r'((//|/?\*).*\n)*(strict )?(di)?graph( \w+| ".*")?\s?\{',
    ),
    _Format("a UCINET (DL) network", _AS_EDGES, r"dl,?\sn[rc]? ?= ?\d"),
    _Format("a LEDA graph", _AS_EDGES, r"leda\.graph\n"),
    _Format("a graph6 or sparse6 graph", _AS_EDGES, r">>((di)?graph|sparse)6<<"),
    _Format("a NetworkX edge list with attributes", _AS_EDGES, r"(\S+ \S+ \{('.*)?\}\n){2}"),
    _Format("a GraphML or GEXF graph", _AS_EDGES, r"(<[?!][^>]*>\s?)*<(graphml|gexf)\b"),
    _Format("XML or HTML", _AS_TABLE, r"<(\?xml|!doctype|html|table)[\s>]"),
    _Format("a TSPLIB instance", _AS_SETS, r"(\w+ ?:.*\n)+(node_coord|edge_\w+)_section"),
    _Format("an ARFF table", _AS_TABLE, r"@relation .*\n@attribute "),
)
_OCTAVE = re.compile(r"^# name: \w+\n# type: sparse ", re.MULTILINE)  # its mark is a comment
_FEATURES = re.compile(r"[+-]?[\d.]+( qid:\d+)?( \d+:[-+.e\d]+)+")  # a label, then index:value
_CLOCK_TIME = re.compile(r"\d\d?:[0-5]\d")


def refuse_other_formats(text: str) -> None:
    """Stop, with the format's name, if the text bears the marks of one."""
    if found := _format_of(text):
        raise ValueError(
            f"This looks like {found.name}, which cannot be read. {found.cure} "
            "Only if each line really is a set, use --format sets."
        )


def _format_of(text: str) -> _Format | None:
    lines = [" ".join(line.split()) for line in text[:HEAD].lower().split("\n")]
    if len(text) > HEAD:
        lines.pop()  # which may be cut short
    lines = [line for line in lines if line and line[0] not in "#%"]
    head = "\n".join(lines) + "\n"
    for known in _FORMATS:
        if re.match(known.start, head):
            return known
    if _OCTAVE.search(text[:HEAD]):
        return _Format("a sparse matrix saved by Octave", _AS_MARKET, "")
    if _lists_features(lines):
        return _Format("a LIBSVM or SVMlight file", _AS_MARKET, "")
    return None


def _lists_features(lines: list[str]) -> bool:
    """Every line is like "+1 3:0.5 7:1". But "1 9:30 10:15" may be a set of times."""
    if len(lines) < FEWEST or not all(map(_FEATURES.fullmatch, lines)):
        return False
    return not all(_CLOCK_TIME.fullmatch(pair) for line in lines for pair in line.split()[1:])
