"""A total, a footnote or a second header is nobody, and must get no group."""

from __future__ import annotations

import re
from collections import Counter
from typing import NamedTuple

from . import header
from .advice import LISTED, Doubt, Report, lines_note, option, skip_option
from .cells import FEWEST, is_number, likely_mark, number
from .delimited import SAMPLE, Record
from .text import key

NEAR = 4  # summaries and a gradebook's own lines stand within this many lines of an end
MOST_SUMS = 30  # lines whose sums are checked; each takes a pass over the table
MANY_TERMS = 5  # somebody's number may happen to be the sum or the mean of fewer
LABELLED_TERMS = 3  # enough for a sum, if the line also has a word such as "total"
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


class Finding(NamedTuple):
    """Some lines, what they seem to be, and what to do if they are something else."""

    lines: list[int]
    verdict: str
    otherwise: str = ""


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
    blank = [line for line, cells in body if all(key(cell) in missing for cell in cells)]
    report.note("all missing, kept", lines_note(blank))
    if 0 in skip:
        return
    lines = _describe(body)
    _stop(names, lines, missing, skip)
    _, odd = _summaries(lines)
    odd += [line.number for line in lines if _has_odd_label(line) or _has_odd_gaps(line, body)]
    report.note("odd, but kept", lines_note(sorted(set(odd))))
    if doubted := sorted({*blank, *odd}):
        rows = dict(body)
        shown = "; ".join(repr(",".join(rows[line])[:QUOTED]) for line in doubted[:LISTED])
        text = f"{lines_note(doubted).capitalize()} ({shown}) may be nobody."
        report.doubts.append(Doubt(f"{text} To leave out:", skip_option([*skip, *doubted])))


def _stop(names: list[str], lines: list[Line], missing: frozenset[str], skip: set[int]) -> None:
    """Each rule sees what the earlier ones left, so that one --skip answers them all."""
    reasons, nobodies, others = "", set(), ""
    for rule in (_header_again, _of_the_gradebook, _under_the_header, _footnote, _summary):
        found, verdict, otherwise = rule(names, lines, missing)
        if found:
            reasons += f"{lines_note(found).capitalize()} {verdict}. "
            others += otherwise
            nobodies.update(found)
            lines = _describe([row for row in _rows(lines) if row[0] not in nobodies])
    if nobodies:
        cure = f"Use {skip_option(skip | nobodies)}, or --skip 0 to keep every line as a row."
        raise ValueError(reasons + cure + others)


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
    tests = [line for line in lines if _is_a_test(line)]
    return Finding([x.number for x in top + tests], "may be no real student or respondent")


def _is_a_test(line: Line) -> bool:
    """Canvas's Student View, or a preview in Qualtrics, whose responses have ids such as R_1x."""
    if "preview" in line.cells:
        return any(cell.startswith("R_") for cell in line.cells)
    return line.label in ("student, test", "test student") or "Survey Preview" in line.cells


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
    statistics, start = [], 0  # a subtotal sums the lines from `start`
    worded = [line.number for line in lines if line.worded][:MOST_SUMS]
    for line in lines:
        firsts = {0, start} if line.number in worded or not line.below else set()
        if _is_labelled_total(line) or any(_sums_up(line, lines[i : line.above]) for i in firsts):
            totals.append(line.number)
            start = line.above + 1
        elif _is_statistic(line, line.above - start if totals else None):
            statistics.append(line.number)
    return totals, statistics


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
    likely = line.worded and line.rare and (line.lacking or line.below < NEAR)
    fewest = LABELLED_TERMS if line.worded else MANY_TERMS
    verdicts = set()
    for i, cell in enumerate(map(key, line.cells)):
        if re.search(r"\d", cell):
            verdicts.add(_compare(cell, Counter(key(other.cells[i]) for other in above), fewest))
            if "differs" in verdicts:
                return False
    return "telling" in verdicts or (likely and "fits" in verdicts)


def _compare(cell: str, column: Counter[str], fewest: int) -> str:
    """Somebody may be average, so a mean is telling only with more decimals than its terms."""
    mark = likely_mark([cell, *list(column)[:SAMPLE]])
    terms = [x for text in column.elements() if (x := number(text, mark)) is not None]
    if (value := number(cell, mark)) is None or not terms:
        return "no number"
    places = _decimals(cell, mark)
    rounding = HALF * 10.0**-places
    is_sum = abs(value - sum(terms)) <= rounding
    is_mean = abs(value - sum(terms) / len(terms)) <= rounding
    if len(terms) < 2 or not (is_sum or is_mean):
        return "differs"
    long_sum = min(terms) >= 0 and len(terms) - terms.count(0) >= fewest
    finer = len(terms) >= MANY_TERMS and places > max(_decimals(text, mark) for text in column)
    if is_sum and long_sum:
        return "telling"
    return "telling" if is_mean and finer else "fits"


def _decimals(cell: str, mark: str) -> int:
    found = re.search(rf"[{mark}](\d+)", cell)
    return (len(found[1]) if found else 0) + 2 * cell.count("%")
