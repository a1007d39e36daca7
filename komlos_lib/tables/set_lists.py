"""Set systems as lists: one set a line, or HIF (the Hypergraph Interchange Format)."""

import csv
import json
import re
from collections import Counter
from statistics import mode
from typing import Any

from ..systems import SetSystem
from .cells import is_number, key, tidy
from .options import skip_advice, within_limit


def _members(lines: dict[int, str]) -> dict[int, list[str]]:
    """Cut at tabs, semicolons or commas, whichever the file has; numbers also at spaces."""
    mark = next((mark for mark in "\t;," if any(mark in line for line in lines.values())), " ")
    members = {}
    for i, line in lines.items():
        if re.fullmatch(r"[\d\s,;]+", line):
            members[i] = re.findall(r"\d+", line)
        else:
            cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
            members[i] = [tidy(cell) for cell in cells if cell.strip()]
    return members


def _resembles_table(sets: list[list[str]]) -> bool:
    """Lines of one length, with a header of words found nowhere else, or each with its own name."""
    width = mode(map(len, reversed(sets)))
    rows = [words for words in sets if len(words) == width]
    if len(rows) < max(3, 0.6 * len(sets)) or (width > 1 and all(map(is_number, rows[0]))):
        return False
    counts = Counter(word for words in rows for word in words)
    return all(counts[w] == 1 for w in rows[0]) or all(counts[words[0]] == 1 for words in rows)


def is_tabbed_table(text: str) -> bool:
    return "\t" in text and _resembles_table(
        [line.split("\t") for line in text.split("\n") if line]
    )


def read_sets(text: str, skip: set[int], is_sure: bool) -> SetSystem:
    """One set a line, perhaps after 'its name: '. Unless `is_sure`, it may be another format."""
    within_limit(text.count("\n"), "sets")
    lines = {i: line.strip() for i, line in enumerate(text.split("\n"), 1) if i not in skip}
    lines = {
        i: line for i, line in lines.items() if tidy(line).strip(",; ") and line[0] not in "#%"
    }
    if not lines:
        raise ValueError("There are no sets.")
    names = [f"line {i}" for i in lines]
    if has_names := all(re.match(r"[^,:]+:(\s|$)", line) for line in lines.values()):
        names = [tidy(line.partition(":")[0]) for line in lines.values()]
        lines = {i: line.partition(":")[2] for i, line in lines.items()}
    sets = _members(lines)
    spelling = {_label(word): word for words in reversed(sets.values()) for word in words}
    worded = [i for i, members in sets.items() if not all(map(str.isdecimal, members))]
    if worded == [min(sets)] and len(sets) > 2 and 0 not in skip:
        cure = f"{skip_advice(skip, worded)}; if it is a set, --skip 0"
        raise ValueError(f"Line {worded[0]} has words, and all others have numbers. {cure}")
    if not is_sure:
        if not has_names and _resembles_table(list(sets.values())):
            raise ValueError(
                f"Line {min(sets)} may begin a table. Use --format table or --format sets"
            )
        _require_sets(sets, set(spelling))
    order = sorted(spelling, key=lambda k: (0, len(k), k) if k.isdecimal() else (1, 0, k))
    labelled = [[_label(word) for word in members] for members in sets.values()]
    return _system(labelled, names, {label: spelling[label] for label in order})


def _require_sets(sets: dict[int, list[str]], labels: set[str]) -> None:
    """Any text can be read as sets, so refuse what is more likely a matrix or another format."""
    numbered = 3 * sum(map(is_number, labels)) > len(labels)
    for i, members in sets.items():
        parts = [_label(part) for word in members for part in re.split("[ ,;]+", word)]
        if len(set(map(_label, members))) < len(members):
            trouble = "lists a member twice"
        elif re.search(r"[][{}<>=:]", "".join(parts)) or (
            numbered and not "".join(parts).isdecimal()
        ):
            trouble = "is no list of names, or of whole numbers"
        elif len(parts) > len(members) == 1 and labels.issuperset(parts):
            trouble = "may be one name or several"
        else:
            continue
        raise ValueError(f"Line {i} {trouble}. Correct it, or use --format matrix or --format sets")


def _label(word: str) -> str:
    """007 is 7 and Ann is ann; but single letters are symbols, and a is not A."""
    if word.isdecimal():
        return word.lstrip("0") or "0"
    return key(word) if len(word) > 1 else word


def read_hif(text: str) -> SetSystem:
    """Edges are sets and nodes are elements, including those in no incidence."""
    try:
        hif = json.loads(text)
        pairs = [(entry["edge"], entry["node"]) for entry in hif["incidences"]]
        sets: dict[Any, list[Any]] = {entry["edge"]: [] for entry in hif.get("edges", [])}
        nodes = {entry["node"]: entry["node"] for entry in hif.get("nodes", [])}
        for edge, node in pairs:
            sets.setdefault(edge, []).append(nodes.setdefault(node, node))
    except (KeyError, TypeError, RecursionError):
        raise ValueError('HIF needs "incidences", each with an "edge" and a "node".') from None
    return _system(list(sets.values()), list(sets), nodes)


def _system(sets: list[list[Any]], names: list[Any], elements: dict[Any, Any]) -> SetSystem:
    within_limit(len(elements), "elements")
    within_limit(len(sets), "sets")
    within_limit(sum(map(len, sets)), "cells")
    place = {label: i for i, label in enumerate(elements)}
    numbered = [{place[label] for label in members} for members in sets]
    system = SetSystem.from_sets(numbered, row_names=names, element_names=list(elements.values()))
    system.notes = [("read as", "lists of members, with no weights or directions")]
    return system
