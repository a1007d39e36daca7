"""A total, a footnote or a second header is nobody, and must get no group."""

from __future__ import annotations

import re
from collections import Counter
from enum import Enum, auto
from typing import NamedTuple

from . import header
from .advice import LISTED, Doubt, Report, lines_note, option, skip_option
from .cells import FEWEST, is_number, likely_mark, number
from .delimited import SAMPLE, Record
from .second_header import second_header
from .text import key

NEAR = 4  # summaries and a gradebook's own lines stand within this many lines of an end
MOST_SUMS = 30  # lines whose sums are checked; each takes a pass over the table
MANY_TERMS = 5  # somebody's number may happen to be the sum or the mean of fewer
LABELLED_TERMS = 3  # enough for a sum, if the line also has a word such as "total"
ROUNDS = 12  # of leaving lines out and looking again; each takes a pass over the table
QUOTED = 60  # characters of a line that a doubt shows
HALF = 0.501  # of the last digit: what rounding can change, and a little for rounding error

_WORD = r"((sub)?total|sum|mean|average|avg|median|overall)s?"
_TOTAL, _WORDED = re.compile(rf"(class |grand )?{_WORD}:?"), re.compile(rf"\b{_WORD}\b")
_STATISTIC = re.compile(r"(max|min)(imum)?|sd|st(an)?d.*|count|n")  # but Max may be somebody
_HEADING = re.compile(r"highest|lowest|count|target|pass mark|sd")
_FOOTNOTE = re.compile(r"(source|notes?|exported|generated|created|printed)\b")
_GRADEBOOK = re.compile(
    r"points( possible)?|(due )?date|(manual|automatic) posting|muted|out of|weight"
    r"|max(imum)? (points|marks?|score)"
)
_NAME = re.compile(r"(?<!user)(?<!user )name$|^(first|last|student)$")
_TEST_STUDENT = (["student", "test"], ["test", "student"])


class Finding(NamedTuple):
    """Some lines, what they seem to be, and what to do if they are something else."""

    lines: list[int]
    verdict: str
    otherwise: str = ""


class Match(Enum):
    """How a cell compares with the sum and the mean of the numbers above it."""

    NO_NUMBER = auto()  # there is nothing to compare
    DIFFERS = auto()  # it is neither
    FITS = auto()  # it is one of them, which may be chance
    TELLING = auto()  # it is one of them, and hardly by chance


class Line(NamedTuple):
    """What the rules know of a line."""

    number: int
    cells: list[str]
    label: str  # its first cell that is filled
    above: int  # how many lines are above it
    below: int
    worded: bool  # its label has a word such as "total"
    rare: bool  # its label is no ordinary value of the first column, as "average" is among ratings
    rated: bool  # the first column repeats, as ratings do
    lacking: bool  # it lacks a cell that most lines have
    own_gaps: list[int]  # the columns in which it alone has no cell
    alone: bool  # it has one cell of several


def question(
    names: list[str], body: list[Record], missing: frozenset[str], skip: set[int], report: Report
) -> None:
    """Stop at lines that are surely nobody, and doubt those that may be. `--skip 0` spares all."""
    report.note("all missing, kept", lines_note(_all_missing(body, missing)))
    if 0 in skip:
        return
    findings, lines = _sift(names, _describe(body), missing)
    nobodies = _lines_in(findings)
    odd = _odd(lines)
    report.note("odd, but kept", lines_note(sorted(odd)))
    # A refusal shows this doubt too, so that the user sees every line in question at once.
    if doubted := _doubted(names, lines, odd, missing):
        report.doubts.append(_doubt(lines, doubted, skip | nobodies))
    if findings:
        raise _refusal(findings, skip | nobodies)


def refused(names: list[str], body: list[Record], missing: frozenset[str]) -> set[int]:
    """The lines at which `question` would stop."""
    findings, _ = _sift(names, _describe(body), missing)
    return _lines_in(findings)


def _sift(
    names: list[str], lines: list[Line], missing: frozenset[str]
) -> tuple[list[Finding], list[Line]]:
    """What is surely nobody, and the lines that are left.

    Leaving out one line can expose another, as a note does that stands under a total. So the
    rules run until they find no more, and one --skip answers them all.
    """
    findings: list[Finding] = []
    for _ in range(ROUNDS):
        known = len(findings)
        for rule in (_header_again, _of_the_gradebook, _under_the_header, _footnote, _summary):
            finding = rule(names, lines, missing)
            if finding.lines:
                findings.append(finding)
                lines = _without(lines, set(finding.lines))
        if len(findings) == known:
            break
    return findings, lines


def _doubted(
    names: list[str], lines: list[Line], odd: set[int], missing: frozenset[str]
) -> set[int]:
    """The lines that may be nobody, with those that would be questioned once they were gone."""
    doubted: set[int] = set()
    for _ in range(ROUNDS):
        rows = _rows(lines)
        found = {*odd, *_all_missing(rows, missing), *second_header(names, rows, missing)}
        if not found:
            break
        findings, lines = _sift(names, _without(lines, found), missing)
        if doubted and not lines:  # advice must leave some rows
            break
        doubted |= found | _lines_in(findings) if lines else found
        odd = _odd(lines)
    return doubted


def _refusal(findings: list[Finding], skip: set[int]) -> ValueError:
    reasons = [f"{lines_note(found.lines).capitalize()} {found.verdict}." for found in findings]
    cure = f"Use {skip_option(skip)}, or --skip 0 to keep every line as a row."
    other_cures = dict.fromkeys(found.otherwise for found in findings)
    return ValueError(" ".join([*reasons, cure]) + "".join(other_cures))


def _doubt(lines: list[Line], doubted: set[int], skip: set[int]) -> Doubt:
    quoted = [repr(",".join(line.cells)[:QUOTED]) for line in lines if line.number in doubted]
    where = f"{lines_note(sorted(doubted)).capitalize()} ({'; '.join(quoted[:LISTED])})"
    text = f"{where} may be a heading, a note or a summary, and no real row. To leave out:"
    return Doubt(text, skip_option(skip | doubted))


def _all_missing(body: list[Record], missing: frozenset[str]) -> list[int]:
    return [line for line, cells in body if all(key(cell) in missing for cell in cells)]


def _odd(lines: list[Line]) -> set[int]:
    """Lone statistics, and lines with an odd label or odd gaps."""
    _, statistics = _summaries(lines)
    body = _rows(lines)
    odd = {line.number for line in lines if _has_odd_label(line) or _has_odd_gaps(line, body)}
    return odd.union(statistics)


def _lines_in(findings: list[Finding]) -> set[int]:
    return {line for finding in findings for line in finding.lines}


def _without(lines: list[Line], gone: set[int]) -> list[Line]:
    """The others, described anew: what is rare, or last, has changed."""
    return _describe([row for row in _rows(lines) if row[0] not in gone])


def _rows(lines: list[Line]) -> list[Record]:
    return [(line.number, line.cells) for line in lines]


def _describe(body: list[Record]) -> list[Line]:
    firsts = Counter(key(cells[0]) for _, cells in body)
    rated = len(firsts) - 1 <= len(body) / 2  # one value more may be a total's
    blanks = Counter(i for _, cells in body for i, cell in enumerate(cells) if not cell.strip())
    lines = []
    for above, (line, cells) in enumerate(body):
        label = key(next(filter(str.strip, cells)))
        gaps = [i for i, cell in enumerate(cells) if not cell.strip()]
        described = Line(
            line,
            cells,
            label,
            above,
            below=len(body) - 1 - above,
            worded=bool(_WORDED.search(label)),
            rare=not rated or firsts[label] <= 1,
            rated=rated,
            lacking=any(blanks[i] < len(body) / 2 for i in gaps),
            own_gaps=[i for i in gaps if blanks[i] == 1],
            alone=len(gaps) == len(cells) - 1 > 0,
        )
        lines.append(described)
    return lines


def _header_again(names: list[str], lines: list[Line], _: frozenset[str]) -> Finding:
    found = header.repeats(names, _rows(lines))
    verdict = "repeat the header" if len(found) > 1 else "repeats the header"
    return Finding(found, verdict, " If there is no header, use --header 0.")


def _of_the_gradebook(names: list[str], lines: list[Line], _: frozenset[str]) -> Finding:
    """Gradebooks put dates and full marks under the header, and exports include test rows."""
    top = [line for line in lines[:NEAR] if line.rare and _GRADEBOOK.fullmatch(line.label)]
    top = [line for line in top if line.lacking or " " in line.label]  # one word may be a surname
    tests = [line for line in lines if _is_a_preview(line) or _is_test_student(names, line)]
    return Finding([x.number for x in top + tests], "may be no real student or respondent")


def _is_a_preview(line: Line) -> bool:
    """In Qualtrics, whose responses have ids such as R_1x."""
    if "preview" in line.cells:
        return any(cell.startswith("R_") for cell in line.cells)
    return "Survey Preview" in line.cells


def _is_test_student(names: list[str], line: Line) -> bool:
    """Canvas's Student View, whose name may take one cell or two."""
    if line.label in ("student, test", "test student"):
        return True
    if "test" not in "".join(line.cells).lower():  # the usual case, many times quicker
        return False
    cells = [key(cell) for cell in line.cells]
    # Elsewhere, "student" may be a role and "test" a condition.
    own_name = [cell for name, cell in zip(names, cells, strict=False) if _NAME.search(key(name))]
    if re.findall(r"\w+", " ".join(own_name)) in _TEST_STUDENT:
        return True
    return cells[:2] in _TEST_STUDENT and not line.rated and line.lacking and not line.below


def _under_the_header(names: list[str], lines: list[Line], missing: frozenset[str]) -> Finding:
    rows = _rows(lines)
    if not (found := header.extra_lines(rows, missing)):
        return Finding([], "")
    export_ids = lines[len(found) - 1].label.startswith("{")
    other = "" if export_ids else f" If the real column names are there, use --header {found[-1]}."
    if len(words := set(header.words_above_numbers(rows, len(found), missing))) == 1:
        in_use = {key(cell) for _, cells in rows for cell in cells} & missing - {""}
        other += f" If it is a row with no value, use {option('missing', *words, *sorted(in_use))}"
    return Finding(found, "may be part of the header", other)


def _footnote(names: list[str], lines: list[Line], _: frozenset[str]) -> Finding:
    found = [line.number for line in lines[-1:] if line.alone and _FOOTNOTE.match(line.label)]
    return Finding(found, "looks like a note under the table")


def _summary(names: list[str], lines: list[Line], _: frozenset[str]) -> Finding:
    """One statistic with no total is only doubted."""
    totals, statistics = _summaries(lines)
    found = sorted(totals + statistics) if totals or len(statistics) > 1 else []
    return Finding(found, "may be a summary, and nobody's row")


def _summaries(lines: list[Line]) -> tuple[list[int], list[int]]:
    """The totals and averages, and the other statistics, such as "SD" or "Highest"."""
    totals: list[int] = []
    statistics: list[int] = []
    section = 0  # where the lines after the latest total start
    worded = [line.number for line in lines if line.worded][:MOST_SUMS]
    for line in lines:
        worth_adding_up = line.number in worded or not line.below
        if _is_labelled_total(line) or (worth_adding_up and _is_total(line, lines, section)):
            totals.append(line.number)
            section = line.above + 1
        elif _is_statistic(line, line.above - section if totals else None):
            statistics.append(line.number)
    return totals, statistics


def _is_total(line: Line, lines: list[Line], section: int) -> bool:
    """A grand total sums up all the lines above it, and a subtotal those of its section."""
    if _sums_up(line, lines[: line.above]):
        return True
    return section > 0 and _sums_up(line, lines[section : line.above])


def _is_labelled_total(line: Line) -> bool:
    """Among ratings, only a last line can be one."""
    if not (line.worded and _TOTAL.fullmatch(line.label)):
        return False
    return not line.rated or (line.rare and not line.below)


def _is_statistic(line: Line, since_total: int | None) -> bool:
    closing = line.lacking and line.below < NEAR
    if _STATISTIC.fullmatch(line.label):
        return closing or since_total is not None
    return closing and since_total is not None and since_total < NEAR


def _has_odd_label(line: Line) -> bool:
    """In the middle of the table, a full line such as Sum Yi's is let be."""
    if _HEADING.fullmatch(line.label) or _GRADEBOOK.fullmatch(line.label):
        return line.rare and (line.lacking or min(line.above, line.below) < NEAR)
    at_an_end = not line.above or line.below < NEAR
    return line.worded and (line.lacking or (line.rare and at_an_end))


def _has_odd_gaps(line: Line, body: list[Record]) -> bool:
    """It has one cell where others have more; or it is at an end, and alone in lacking a word."""
    if line.alone and line.lacking and len(line.cells) >= FEWEST:
        return True
    if line.above and line.below:
        return False
    other = body[len(body) // 2][1]  # a missing number is just somebody's absence
    return any(not is_number(key(other[i])) for i in line.own_gaps)


def _sums_up(line: Line, above: list[Line]) -> bool:
    """Whether each number is the sum or the mean of those above it, which shows in any language."""
    fewest_terms = LABELLED_TERMS if line.worded else MANY_TERMS
    matches = set()
    for i, cell in enumerate(map(key, line.cells)):
        if not re.search(r"\d", cell):
            continue
        column = Counter(key(other.cells[i]) for other in above)
        match = _compare(cell, column, fewest_terms)
        if match is Match.DIFFERS:
            return False
        matches.add(match)
    looks_like_a_total = line.worded and line.rare and (line.lacking or line.below < NEAR)
    return Match.TELLING in matches or (looks_like_a_total and Match.FITS in matches)


def _compare(cell: str, column: Counter[str], fewest_terms: int) -> Match:
    """Compare a cell with the sum and the mean of the column above it."""
    mark = likely_mark([cell, *list(column)[:SAMPLE]])
    value, terms = number(cell, mark), _numbers_in(column, mark)
    if value is None or not terms:
        return Match.NO_NUMBER
    if len(terms) == 1:  # a copy of one number sums nothing up
        return Match.DIFFERS

    places = _decimals(cell, mark)
    is_sum = _rounds_to(sum(terms), value, places)
    is_mean = _rounds_to(sum(terms) / len(terms), value, places)
    if is_sum and _is_long_sum(terms, fewest_terms):
        return Match.TELLING
    # Somebody may be just average, but then has no more decimals than the others.
    if is_mean and len(terms) >= MANY_TERMS and places > _most_decimals(column, mark):
        return Match.TELLING
    return Match.FITS if is_sum or is_mean else Match.DIFFERS


def _numbers_in(column: Counter[str], mark: str) -> list[float]:
    values = (number(cell, mark) for cell in column.elements())
    return [value for value in values if value is not None]


def _rounds_to(exact: float, shown: float, places: int) -> bool:
    return abs(shown - exact) <= HALF * 10.0**-places


def _is_long_sum(terms: list[float], fewest_terms: int) -> bool:
    """Enough positive terms make a sum too large to be somebody's. Negative ones can cancel."""
    return min(terms) >= 0 and sum(term > 0 for term in terms) >= fewest_terms


def _most_decimals(column: Counter[str], mark: str) -> int:
    return max(_decimals(cell, mark) for cell in column)


def _decimals(cell: str, mark: str) -> int:
    """Of the cell's value: 12.5% is 0.125, which has three."""
    found = re.search(rf"[{mark}](\d+)", cell)
    return (len(found[1]) if found else 0) + 2 * cell.count("%")
