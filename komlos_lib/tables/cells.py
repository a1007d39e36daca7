"""What a cell means: missing, a number or a date in some spelling, or text."""

from __future__ import annotations

import re
from collections.abc import Iterable

import pandas as pd

FEWEST = 3  # values; fewer show no pattern
CENTURY_FROM = 35  # a two-digit year from this up is in the 1900s
MONTHS = 12
EXCUSED = frozenset(["ex", "excused"])  # a gradebook's words for no mark
ANSWERS = frozenset(["none", "nil", "-", "–"])  # missing among numbers, but answers among words
MISSING = ANSWERS | {"", "na", "n/a", "n.a", "#n/a", "#na", "<na>", "nan", "-nan", "nat", "null"}
MISSING |= {"missing", "\\n", "?", ".", "..", "--", "—"}

_TRIPLE = re.compile(r"(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)(.*)")
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE = re.compile(
    rf"\d{{4}}[./-]\d\d?[./-]\d|{_TRIPLE.pattern}|(.*\b|\d\d?){_MONTH}.*\d{{4}}|\d\d?-{_MONTH}-\d"
)


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    d, group = re.escape(decimal), f"[{thousands} ']"
    whole = rf"(\d+|[1-9]\d{{0,2}}({group}\d{{2,3}})*{group}\d{{3}})"
    return re.compile(rf"[+-]?({whole}({d}\d*)?|{d}\d+)(e[+-]?\d+)?|[+-]?inf(inity)?", re.ASCII)


_PLAIN = re.compile(r"-?\d+(\.\d+)?", re.ASCII)
_AMOUNT = re.compile(
    r"(?!\d+(?:[a-z]|th)$)[\d.,]+ ?(/ ?\d+|(?:m[23]|[^\W\d]|[/°])+)"
)  # not 10th, or form 7a
_SPAN = re.compile(r"(?:(-?\d+) days?,? \+?)?(?:(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)")
_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


def number(cell: str, decimal: str) -> float | None:
    """The value of a lower-case cell under this decimal mark, or None if it is no number."""
    if decimal == "." and _PLAIN.fullmatch(cell):  # the usual case, many times quicker
        return float(cell)
    cell = cell.replace("−", "-")
    if cell.startswith("(") and cell.endswith(")"):  # an accountant's minus
        cell = "-" + cell[1:-1]
    percent = cell.endswith("%")
    cell = re.sub(r" ?[$€£¥] ?| ?%$", "", cell)
    if not _GRAMMARS[decimal].fullmatch(cell):
        return None
    value = float(re.sub(r"[, ']" if decimal == "." else r"[. ']", "", cell).replace(",", "."))
    return value / 100 if percent else value


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return number(cell, ".") is not None or number(cell, ",") is not None


def all_numbers(cells: Iterable[str]) -> bool:
    """True also if there are no cells."""
    return all(map(is_number, cells))


def common_unit(cells: Iterable[str]) -> str:
    """What follows most numbers, as in "50 kg" or "14/20"; empty if two units occur."""
    amounts = [cell for cell in cells if cell[:1].isdigit()]
    found = [_AMOUNT.fullmatch(cell) for cell in amounts if not is_number(cell)]
    units = {amount[1] if amount else "" for amount in found}
    return units.pop() if len(units) == 1 and len(found) > len(amounts) / 2 else ""


def bare(cells: Iterable[str]) -> dict[str, str]:
    """Each amount without the common unit. A time is counted in its last field: 1:02:03 is 3723."""
    plain = {cell: cell for cell in cells}
    unit = common_unit(plain)
    for cell in plain:
        if span := _SPAN.fullmatch(cell):
            d, h, m, s = (float(part.replace(",", ".")) for part in span.groups("0"))
            plain[cell] = f"{((24 * d + h) * 60 + m) * 60 + s:.16e}"  # which has only one reading
        elif _AMOUNT.fullmatch(cell):
            plain[cell] = cell.removesuffix(unit).strip()
    return plain


def evident_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell cannot do without: 3,5 needs a comma, 1,234 does not."""
    marks = set()
    for cell in cells:
        if "," in cell or "." in cell:
            fitting = [mark for mark in _GRAMMARS if number(cell, mark) is not None]
            marks.update(fitting if len(fitting) == 1 else [])
    return marks


def likely_mark(cells: Iterable[str]) -> str:
    """A point, unless the cells show only decimal commas."""
    return "," if evident_marks(cells) == {","} else "."


def is_date(cell: str) -> bool:
    """Whether a lower-case cell is spelled like a date with a year."""
    return bool(_DATE.match(cell))


def days(cells: list[str], order: str) -> list[float] | None:
    """Days since 1970, with NaN for what is no date. None if 01/02/2011 could be either."""
    triples = [found for cell in cells if (found := _TRIPLE.fullmatch(cell))]
    if triples and order not in ("dmy", "mdy"):
        dmy = any(int(found[1]) > MONTHS or found[2] == "." for found in triples)
        if not dmy and all(int(found[3]) <= MONTHS for found in triples):
            return None
        order = "dmy" if dmy else "mdy"

    def spelled(cell: str) -> str:
        if short := re.fullmatch(r"(\d\d?([./-]) ?\w+\2 ?)(\d\d)( .*)?", cell):  # a two-digit year
            century = 19 if int(short[3]) >= CENTURY_FROM else 20
            cell = f"{short[1]}{century}{short[3]}{short[4] or ''}"
        if not (found := _TRIPLE.fullmatch(cell)):
            return cell.upper() if is_date(cell) or re.fullmatch(r"\d{8}", cell) else ""
        day, month = found.group(1, 3) if order == "dmy" else found.group(3, 1)
        return f"{month}/{day}/{found[4]}{found[5].upper()}" if int(month) <= MONTHS else ""

    stamps = pd.to_datetime([*map(spelled, cells)], "coerce", utc=True, format="mixed")
    return list((stamps - pd.Timestamp(0, tz="UTC").as_unit("s")) / pd.Timedelta(days=1))
