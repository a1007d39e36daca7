"""Set systems stored as lists: one set a line, or HIF (the Hypergraph Interchange Format)."""

from __future__ import annotations

import json
import re
from collections import Counter
from itertools import islice
from typing import Any

import numpy as np

from ..systems import SetSystem, System
from . import limits
from .advice import Doubt, Report, lines_note, merges
from .cells import FEWEST
from .delimited import SAMPLE, records
from .matrices import read_rows, rows_of
from .text import content_lines, key, tidy

SHORT_LINE = 4  # names on a line that is one person
FRESH = 0.75  # of a list of people's names, this share occur once
SIZE_DIGITS = 9  # a longer number is no count of rows or entries
_COUNTS = re.compile(
    r"(\s*[%#].*\n)*\s*(?P<sets>\d+)[ \t]+(?P<elements>\d+)(?P<weights>[ \t]+(0|1|10|11))?[ \t]*\n"
)
_NUMBERS = re.compile(r"[\d\s,;]+", re.ASCII)


def read_lines(text: str, report: Report) -> SetSystem:
    """One set a line, optionally after 'its name: '. Numbers are labels, like names."""
    lines = content_lines(text, report)
    worded = [i for i, line in lines.items() if not _NUMBERS.fullmatch(line)]
    if len(lines) >= FEWEST and worded == [min(lines)]:
        report.note("title skipped", lines_note(worded))
        del lines[worded[0]]
    names = [f"line {i}" for i in lines]
    if _has_names(lines):
        names = [tidy(line.split(":", 1)[0]) for line in lines.values()]
        lines = {i: line.split(":", 1)[1] for i, line in lines.items()}
    sets = _split_all(lines)
    report.note("read as", "one set a line; the elements are the labels that occur")
    members = [[_label(word) for word in words] for words in sets]
    return _system(members, names, _spellings(sets, report), report)


def _split_all(lines: dict[int, str]) -> list[list[str]]:
    separator = next((s for s in "\t;," if any(s in line for line in lines.values())), " ")
    sets = [_split(i, line, separator) for i, line in lines.items()]
    limits.require(sum(map(len, sets)), limits.MAX_ENTRIES, "entries")
    known = {_label(word) for words in sets for word in words}
    for i, words in zip(lines, sets, strict=True):
        parts = re.split("[ ,;]+", words[0]) if len(words) == 1 else []
        if len(parts) > 1 and known.issuperset(map(_label, parts)):
            raise ValueError(
                f"Line {i} is ambiguous: is {words[0]!r} one name or several? "
                f"Other lines separate names by {separator!r}; do the same there."
            )
    return sets


def _spellings(sets: list[list[str]], report: Report) -> dict[str, str]:
    """Each element as its first set spells it; numbers come first, in their order."""
    ways: dict[str, list[str]] = {}
    for word in dict.fromkeys(word for words in sets for word in words):
        ways.setdefault(_label(word), []).append(word)
    report.note("merged", "; ".join(merges(ways.values())))
    spelling = {_label(word): word for words in reversed(sets) for word in words}
    order = sorted(ways, key=lambda k: (0, len(k), k) if k.isdecimal() else (1, 0, k))
    return {label: spelling[label] for label in order}


def require_sets(text: str, system: System, suffix: str, report: Report) -> None:
    """Any text can be read as sets, so ask before doing that to what is probably something else."""
    _question_matrix(text, report)
    if suffix == ".hgr" or _starts_with_counts(text, system):
        raise ValueError(
            "The first line seems to hold counts, as in an hMETIS file. Remove it and any weights, "
            "and say --format sets to read each line as a set."
        )
    _question_sizes(text, report)
    if _lists_people(text, system):
        raise ValueError(
            "Few names recur, so each line may be one person. If so, say --format table --header 0 "
            "(or the header's line). If each line is a set, say --format sets."
        )


def _question_matrix(text: str, report: Report) -> None:
    """Equal rows of 0 and ±1 are never taken for sets. Other numbers are, but not in silence."""
    lines = [*islice(content_lines(text, Report()).values(), SAMPLE)]
    try:
        other = read_rows(rows_of("\n".join(lines), None, Report()), None, Report())
        entries = np.round(other.matrix * other.scale, 9)
    except ValueError:
        entries = np.zeros(0)
    if entries.size and np.isin(entries, (-1, 0, 1)).all():
        raise ValueError(
            "Every line has as many entries, all 0 or ±1. For a matrix, use --format matrix. "
            "Only if the elements are really named 0 and 1, use --format sets."
        )
    rows = [re.findall(r"\b\d+\b", line) for line in lines]
    repeating = sum(len(set(row)) < len(row) for row in rows) > len(rows) / 2
    if repeating or (entries != np.abs(entries).round()).any():
        text = "Each line was read as a set's members, but the lines look like rows of a matrix."
        report.doubts.append(Doubt(f"{text} For a matrix:", "--format matrix"))


def _starts_with_counts(text: str, system: System) -> bool:
    found = _COUNTS.match(text)
    if not found or system.m < FEWEST or found["sets"] != str(system.m - 1):
        return False
    return bool(found["weights"]) or found["elements"] == system.element_names[-1]


def _question_sizes(text: str, report: Report) -> None:
    """Some formats are bare numbers under a line of sizes. A set may fit those by chance."""
    lines = content_lines(text, Report())
    top, *rows = (line.split() for line in lines.values())
    if len(rows) < FEWEST or not all(word.isdecimal() and len(word) <= SIZE_DIGITS for word in top):
        return
    sizes = [int(word) for word in top]
    if _sizes_a_graph(sizes, rows):
        what = "a METIS graph"
    elif _sizes_entries(sizes, rows):
        what = "a list of edges or of a matrix's entries"
    else:
        return
    text = (
        f"Line {min(lines)} was read as a set, but may give the sizes of {what}. "
        "If so, convert the file to Matrix Market. If it is a set:"
    )
    report.doubts.append(Doubt(text, "--format sets"))


def _sizes_a_graph(sizes: list[int], rows: list[list[str]]) -> bool:
    """Vertices and edges; then each vertex's neighbours, so that each edge is listed twice."""
    if len(sizes) != 2 or len(rows) > sizes[0] or sum(map(len, rows)) != 2 * sizes[1]:
        return False
    named = Counter(word for row in rows for word in row)  # each as often as it has neighbours
    degrees_agree = sorted(named.values()) == sorted(map(len, rows))
    return degrees_agree and all(_is_index(word, sizes[0]) for word in named)


def _sizes_entries(sizes: list[int], rows: list[list[str]]) -> bool:
    """Rows, perhaps columns, and entries; then each entry's row, column and perhaps value."""
    if len(sizes) not in (2, 3) or sizes[-1] != len(rows):
        return False
    height, width = sizes[0], sizes[-2]
    return all(
        len(row) in (2, 3) and _is_index(row[0], height) and _is_index(row[1], width)
        for row in rows
    )


def _is_index(word: str, size: int) -> bool:
    return word.isdecimal() and len(word) <= SIZE_DIGITS and int(word) <= size


def _lists_people(text: str, system: System) -> bool:
    if system.m < FEWEST or any(map(str.isdecimal, system.element_names)):
        return False
    sizes, named = system.matrix.sum(axis=1), _has_names(content_lines(text, Report()))
    return not named and sizes.mean() < SHORT_LINE and system.n > FRESH * sizes.sum()


def _has_names(lines: dict[int, str]) -> bool:
    return all(re.match(r"[^,:]+:(\s|$)", line) for line in lines.values())


def _split(number: int, line: str, separator: str) -> list[str]:
    if _NUMBERS.fullmatch(line):
        return re.findall(r"\d+", line)
    try:
        cells = [cell for _, record in records(line, separator) for cell in record]
    except ValueError:
        raise ValueError(f"Line {number} has a stray quote.") from None
    return [tidy(cell) for cell in cells if cell.strip()]


def _label(word: str) -> str:
    """007 is 7 and Ann is ann; but single letters are symbols, and a is not A."""
    if word.isdecimal():
        return word.lstrip("0") or "0"
    return key(word) if len(word) > 1 else word


def read_hif(text: str, report: Report) -> SetSystem:
    """Edges are sets and nodes are elements, including those in no incidence."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise ValueError(f"Line {error.lineno} is not valid JSON: {error.msg}.") from None
    except RecursionError:
        raise ValueError("The JSON is nested too deeply to be HIF.") from None
    if not isinstance(document, dict) or "incidences" not in document:
        raise ValueError('This JSON is not HIF: it has no list called "incidences".')

    def ids(section: str, field: str) -> list[Any]:
        entries = document.get(section, [])
        if not isinstance(entries, list):
            raise ValueError(f'In HIF, "{section}" must be a list.')
        for position, entry in enumerate(entries, 1):
            if not isinstance(entry, dict) or type(entry.get(field)) not in (str, int, float):
                raise ValueError(f'Entry {position} of "{section}" needs a "{field}" id.')
        return [entry[field] for entry in entries]

    edges, nodes = ids("incidences", "edge"), ids("incidences", "node")
    sets: dict[Any, list[Any]] = {edge: [] for edge in ids("edges", "edge") + edges}
    for edge, node in zip(edges, nodes, strict=True):
        sets[edge].append(node)
    report.note("read as", "HIF: edges are sets, nodes are elements")
    elements = {node: str(node) for node in ids("nodes", "node") + nodes}
    _note_ignored_weights(document, report)
    return _system(list(sets.values()), list(sets), elements, report)


def _note_ignored_weights(document: dict[str, Any], report: Report) -> None:
    for section in ("incidences", "nodes", "edges"):
        entries = document.get(section, [])
        extras = [e["attrs"] for e in entries if isinstance(e.get("attrs"), dict)]
        if any(e.get("weight", 1) != 1 or "direction" in e for e in entries + extras):
            report.note("ignored", f"the weights or directions of {section}")


def _system(
    sets: list[list[Any]], names: list[Any], elements: dict[Any, str], report: Report
) -> SetSystem:
    if not elements:
        raise ValueError("The file names no elements.")
    limits.require(len(elements), limits.MAX_ELEMENTS, "elements")
    limits.require(len(sets), limits.MAX_SETS, "sets")
    if twice := sum(len(set(members)) < len(members) for members in sets):
        report.note("repeats", f"{twice} of the sets name an element twice; it counts once")
    index = {label: i for i, label in enumerate(elements)}
    return SetSystem.from_sets(
        [{index[label] for label in members} for members in sets],
        len(index),
        row_names=names,
        element_names=list(elements.values()),
    )
