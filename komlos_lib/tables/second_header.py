"""Lines under the header that may continue it: a survey's questions, or a line of units.

`header.extra_lines` knows those that surely do, by their words above every column of numbers.
Here the signs are weaker, so they give only a doubt.
"""

from __future__ import annotations

import re
from collections import Counter
from enum import Enum, auto

from .cells import EXCUSED, FEWEST, all_numbers, is_number
from .delimited import Record
from .header import EXTRA_LINES, columns_of
from .text import key

ENOUGH = 2  # columns whose pattern the line must break; somebody may well be unusual in one
LONE_SHARE = 0.1  # if more of a column's cells have a value of their own, one more is no surprise
_PROMPT = re.compile(r"(open-ended )?response|other \(please specify\)|.*\w ?\?")
_DIGIT = re.compile(r"\d")


class _Sign(Enum):
    """What one cell says about its line."""

    NONE = auto()
    ROW = auto()  # it is like the cells below it
    GAP = auto()  # it is empty, and they never are
    STRANGER = auto()  # it is a word that breaks their pattern
    HEADING = auto()  # it reads like a column's name


def second_header(names: list[str], body: list[Record], missing: frozenset[str]) -> list[int]:
    """The numbers of the first lines, if each is unlike the rows that follow."""
    if not names:
        return []
    most = min(EXTRA_LINES, len(body) - FEWEST)
    for count in range(most, 0, -1):
        columns = columns_of(body[count:])
        if all(_is_heading(names, cells, columns, missing) for _, cells in body[:count]):
            return [line for line, _ in body[:count]]
    return []


def _is_heading(
    names: list[str], cells: list[str], columns: list[list[str]], missing: frozenset[str]
) -> bool:
    """No cell is like those below it, and one reads like a name or several break a pattern."""
    signs = Counter(
        _sign(key(name), key(cell), below, missing)
        for name, cell, below in zip(names, cells, columns, strict=True)
    )
    if signs[_Sign.ROW]:
        return False
    if signs[_Sign.HEADING]:
        return True
    strangers = signs[_Sign.STRANGER]
    return strangers > 0 and strangers + signs[_Sign.GAP] >= ENOUGH  # gaps alone are an absence


def _sign(name: str, cell: str, below: list[str], missing: frozenset[str]) -> _Sign:
    values = Counter(other for other in below if other not in missing)
    always_filled = values.total() == len(below)
    if cell in missing:
        return _Sign.GAP if always_filled else _Sign.NONE
    if cell in values:
        # SurveyMonkey heads a checkbox's column with the one answer that it can hold.
        is_checkbox = len(values) == 1 and not always_filled
        return _Sign.NONE if is_checkbox else _Sign.ROW
    if is_number(cell) or cell in EXCUSED:
        return _Sign.ROW
    if cell == name or (_PROMPT.fullmatch(cell) and not any(map(_PROMPT.fullmatch, values))):
        return _Sign.HEADING
    return _sign_of_new_word(cell, values)


def _sign_of_new_word(word: str, values: Counter[str]) -> _Sign:
    """It is a stranger among numbers, among dates or ids, and among a few settled answers."""
    if values.total() < FEWEST:
        return _Sign.NONE
    if all_numbers(values):
        return _Sign.STRANGER
    lone = sum(count == 1 for count in values.values())
    if lone <= LONE_SHARE * values.total():
        return _Sign.STRANGER
    if all(map(_DIGIT.search, values)):
        return _Sign.ROW if _DIGIT.search(word) else _Sign.STRANGER
    return _Sign.NONE
