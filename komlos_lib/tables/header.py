"""Is this line a table's header? No other module decides which line that is."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise, zip_longest

from .advice import skip_option
from .cells import FEWEST, MISSING, all_numbers, is_number
from .delimited import SAMPLE, Record
from .text import key

TITLE_LINES = 20  # the most that may stand above a header
EXTRA_LINES = 3  # the most that may stand between the header and the rows
UNLIKE = 0.9  # with this share of different cells, a table is a bare list, and may have no header
UNLIKE_FIRST_NAMES, MANY_NAMES = 0.6, 10  # in one column of this many, names may well repeat
_YEAR = re.compile(r"(19|20)\d\d")
_FIRST_COLUMN = re.compile(
    r"((first|last|full|student|pupil) ?)?(name|id)|student|pupil|participant"
)
_PEOPLE = re.compile(
    r"(?!.*[\d@]).*(name|\b(first|last|student|pupil|child|person|participant|subject|patient"
    r"|member|e-?mail|id)s?\b)"
)


def columns_of(rows: list[Record]) -> list[list[str]]:
    """The first rows, column by column, as comparable labels."""
    columns = zip_longest(*(cells for _, cells in rows[:SAMPLE]))
    return [[key(cell) for cell in column if cell is not None] for column in columns]


def looks_like_data(top: list[str], below: list[Record], missing: frozenset[str] = MISSING) -> bool:
    """The first rule that applies decides.

    1. Above a column of numbers, a word makes it a header.
    2. So do years, or question numbers, if no cell of the line recurs below it.
    3. Above columns of numbers, other numbers make it data.
    4. It is data if its cell recurs in half of the columns that have repeats.
    """
    above_numbers, recurs = [], []
    for name, cells in zip(map(key, top), columns_of(below), strict=False):
        values = set(cells) - missing
        if not values or name in missing:
            continue
        if all_numbers(values):
            above_numbers.append(name)
        elif name in values or len(set(cells)) < len(cells):
            recurs.append(name in values)
    if not all_numbers(above_numbers):
        return False
    if above_numbers:
        return any(recurs) or not _numbers_are_names(top, below)
    return any(recurs) and 2 * sum(recurs) >= len(recurs)


def _numbers_are_names(top: list[str], below: list[Record]) -> bool:
    """A run of years is enough. One year, or 1, 2, 3, needs a word such as "name" in front."""
    columns = dict(zip(map(key, top), columns_of(below), strict=False))
    numbers = [name for name in map(key, top) if is_number(name)]
    if not all(map(str.isdecimal, numbers)):
        return False
    under = [cell for name in numbers for cell in columns.get(name, [])]
    years = all(map(_YEAR.fullmatch, numbers)) and not any(map(_YEAR.fullmatch, under))
    run = {int(b) - int(a) for a, b in pairwise(numbers)} == {1}
    return (years or run) if _FIRST_COLUMN.fullmatch(key(top[0])) else (years and run)


def stands_apart(top: list[str], below: list[Record]) -> bool:
    """A stricter test, for a file that need not be a table: no cell recurs in any column."""
    names = {key(cell) for cell in top} - {""}
    if any(names & set(cells) for cells in columns_of(below)):
        return False
    return not any(map(is_number, names)) or _numbers_are_names(top, below)


def position(rows: list[Record], skip: Collection[int] = ()) -> int:
    """Of the first line that is no title: it has nearly the table's width."""
    widths = Counter(_filled(cells) for _, cells in rows[:SAMPLE])
    width = max(widths, key=lambda w: (widths[w], w))
    for at, (line, cells) in enumerate(rows[:TITLE_LINES]):
        filled, below = _filled(cells), rows[at + 1 :]
        if _is_title(cells, width, below):
            continue
        mostly_named = filled > (width + 1) / 2 and len(cells) >= width
        one_name_short = filled == width - 1 and filled > 1
        if filled >= width or mostly_named:
            return at
        if one_name_short and not _starts_with_header(below):
            raise ValueError(
                f"Line {line} has {filled} names for rows of {width} cells. Add the missing name. "
                "If it is a title, and there is no header, use "
                f"{skip_option([*skip, *dict(rows[: at + 1])])} --header 0."
            )
    return 0


def _filled(cells: list[str]) -> int:
    """The width, less what hangs empty at the end."""
    return max(i + 1 for i, cell in enumerate(cells) if cell.strip())


def _is_title(cells: list[str], width: int, below: list[Record]) -> bool:
    """A comment, or a lone cell. But "# of siblings" may start a header, and pandas writes ",x"."""
    if cells[0].startswith("# ") and (_filled(cells) != width or _starts_with_header(below)):
        return True
    unnamed_index = width == 2 and not cells[0].strip()
    return width > 1 and is_lone(cells) and not unnamed_index


def is_lone(cells: list[str]) -> bool:
    """Whether just one cell is filled."""
    return len([*filter(str.strip, cells)]) == 1


def _starts_with_header(rows: list[Record]) -> bool:
    return len(rows) > 1 and not looks_like_data(rows[0][1], rows[1:])


def require_header(
    line: int, names: list[str], body: list[Record], missing: frozenset[str]
) -> None:
    """Stop if the line is data, or if nothing shows that it is not."""
    joined = repeats(names, body) if len(names) > 1 else []  # one word may just recur
    others = {*joined, *extra_lines(body, missing)}
    body = [row for row in body if row[0] not in others]
    if looks_like_data(names, body, missing | MISSING):
        other = "For one set a line, use --format sets (members) or --format matrix (numbers)."
        if {*map(key, names[1:] or names)} <= {"0", "1", "-1", "+1"}:
            other = "For a matrix in which each line is a set, use --format matrix."
        raise ValueError(
            f"Line {line} looks like data, not column names. If there is no header, use "
            f"--header 0, or if this is the header, --header {line}. {other}"
        )
    if _is_bare_list(body) and not any(_PEOPLE.match(key(name)) for name in names):
        raise ValueError(
            f"Line {line} ({names[0]!r}) could be the header or the first row. "
            f"Say --header {line} if it is the header, or --header 0 if there is none."
        )


def _is_bare_list(body: list[Record]) -> bool:
    """Words that hardly repeat, as in a list of names."""
    cells = [cell for column in columns_of(body) for cell in column]
    first_names = len(cells) == len(body[:SAMPLE]) >= MANY_NAMES
    unlike = len(set(cells)) > (UNLIKE_FIRST_NAMES if first_names else UNLIKE) * len(cells)
    return len(body) >= FEWEST and unlike and not any(map(is_number, cells))


def extra_lines(body: list[Record], missing: frozenset[str]) -> list[int]:
    """Surveys and instruments put questions, units or export ids below the column names."""
    for count in range(min(EXTRA_LINES, len(body) - 1), 0, -1):
        from_qualtrics = '"importid"' in key(body[count - 1][1][0])
        words = words_above_numbers(body, count, missing)
        wordy = not any(word in missing or re.match(r"\W*\d", word) for word in words)
        if from_qualtrics or (wordy and len(set(words)) >= count):  # not "absent" on two lines
            return [line for line, _ in body[:count]]
    return []


def words_above_numbers(body: list[Record], count: int, missing: frozenset[str]) -> list[str]:
    """The first `count` cells of each column in which different numbers follow."""
    columns = [(cells[:count], set(cells[count:]) - missing) for cells in columns_of(body)]
    return [cell for top, rest in columns if len(rest) > 1 and all_numbers(rest) for cell in top]


def repeats(names: list[str], body: list[Record]) -> list[int]:
    """The lines that are the header again, as where two files were joined."""
    same = [key(name) for name in names]
    return [
        line for line, cells in body if [key(cells[0])] == same[:1] and [*map(key, cells)] == same
    ]
