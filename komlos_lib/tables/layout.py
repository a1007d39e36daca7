"""Find a table's header among a file's lines, and refuse a line that is nobody's row."""

import re
from collections.abc import Iterable
from statistics import mode

import numpy as np
import pandas as pd

from .cells import DATE, is_number, key, number, shown_mark, tidy
from .columns import FEW
from .options import skip_advice, within_limit

SAMPLE = 200  # rows that are enough to show a column's pattern
SUMMARY = (
    r"\b(?:(?:sub)?totals?|sum|count|averages?|avg|mean|median|highest|lowest|m(?:ax|in)imum"
    r"|points|possible)\b"
)
PERSON = r"(pupil|student|patient|participant|subject)[ _.-]?(id)?|id"
YEAR = re.compile(r"(19|20)\d\d$")


def find_table(
    lines: dict[int, list[str]], header: int | None, skip: set[int], gaps: set[str]
) -> pd.DataFrame:
    """The cells as text, under the header's names and indexed by line."""
    top = _header_line(lines) if header is None else header
    rows = {i: cells for i, cells in lines.items() if i > top}
    if not rows or (top and top not in lines):
        raise ValueError(f"Line {top} is no header with rows below it; see --header.")
    names = lines[top] if top else [str(i + 1) for i in range(len(rows[min(rows)]))]
    width = max(_width(names), min(len(names), max(map(_width, rows.values()))))
    within_limit(width, "columns")
    within_limit(len(rows), "rows")
    if ragged := [i for i, cells in rows.items() if not _width(cells) <= width <= len(cells)]:
        raise ValueError(
            f"Line {ragged[0]} has {len(rows[ragged[0]])} cells, but line {top or min(rows)} has "
            f"{width}. Correct it, or use --separator or --header. {skip_advice(skip, ragged)}"
        )
    names, index = [tidy(name).strip("'") for name in names[:width]], pd.Index(rows, name="line")
    table = pd.DataFrame([cells[:width] for cells in rows.values()], index, names, object)
    if header is None and not _is_header(_keys(names, gaps), _sample(table, gaps)):
        cure = f"Use --header {top} or --header 0; or else --separator or --format."
        raise ValueError(f"Line {top} may be the header or the first row. {cure}")
    if 0 not in skip:
        odd = _notes(table, gaps) | _unlike_the_rest(table, gaps)
        if odd := odd | _repeats(table.drop(list(odd)), gaps):
            start = ", ".join(filter(None, map(tidy, rows[min(odd)])))[:40]
            cure = f"{skip_advice(skip, odd)}; if all are rows, --skip 0"
            raise ValueError(f"Line {min(odd)} ({start!r}) {odd[min(odd)]}. {cure}")
    return table


def _width(cells: list[str]) -> int:
    """Without the empty cells that hang at the end."""
    return next(i for i in range(len(cells), 0, -1) if cells[i - 1].strip())


def _header_line(lines: dict[int, list[str]]) -> int:
    """The first that is no title: it spans most of the table."""
    width = mode(_width(cells) for cells in reversed(list(lines.values())[:SAMPLE]))
    for i, cells in lines.items():
        is_lone = width > 2 and sum(map(bool, cells)) == 1
        if len(cells) >= width and 2 * _width(cells) > width and not is_lone:
            return i
    return min(lines)


def _keys(cells: Iterable[str], gaps: set[str]) -> list[str]:
    return ["" if cell in gaps else cell for cell in map(key, cells)]


def _sample(rows: pd.DataFrame, gaps: set[str]) -> list[list[str]]:
    """For each column, the keys of its first cells that have a value."""
    return [[*filter(None, _keys(column, gaps))] for column in rows.head(SAMPLE).to_numpy().T]


def _is_figure(cell: str) -> bool:
    return is_number(cell) or bool(DATE.match(cell))


def _fits(cells: list[str], columns: list[list[str]]) -> tuple[list[bool], list[bool]]:
    """Whether each cell is like its column: for those of figures, and for those of categories."""
    figures, categories = [], []
    for cell, column in filter(all, zip(cells, columns, strict=True)):
        if sum(map(_is_figure, column)) >= 0.8 * len(column):
            figures.append(_is_figure(cell) or column.count(cell) > 1)  # as K among grades
        elif len(set(column)) <= min(FEW, 2 * len(column) / 3):
            categories.append(cell in column)
    return figures, categories


def _is_header(names: list[str], columns: list[list[str]]) -> bool:
    """It has "name", or years or a word above figures, or else few of its columns' categories."""
    figures, categories = _fits(names, columns)
    if re.fullmatch(rf"(\w+ |sur)?name|{PERSON}", names[0]) and names[0] not in columns[0]:
        return True
    if figures:
        has_years = all(map(YEAR.match, names[-2:])) and not any(map(YEAR.match, columns[-1]))
        return has_years or not all(figures)
    return 2 * sum(categories) < len(categories) or max(map(len, columns)) < 3


def _notes(table: pd.DataFrame, gaps: set[str]) -> dict[int, str]:
    """Lines with a label such as Total, with one cell, or at an end with no word but a label."""
    cells, filled = table.to_numpy(), table.map(str.strip).to_numpy() != ""
    first = pd.Series(cells[np.arange(len(table)), filled.argmax(axis=1)]).str.strip()
    # In a full row, "Sum Yi" is a name, and "Average" among few values is a rating.
    odd = first.str.contains(SUMMARY, case=False).to_numpy() & ~filled.all(axis=1)
    if first.nunique() > min(FEW, len(table) / 2):
        odd |= first.str.fullmatch(rf"(?:\w+ )?{SUMMARY}(?: score| mark)?\W*", case=False)
    odd |= (cells == table.columns.to_numpy()).all(axis=1) & (table.shape[1] > 1)
    odd |= (filled.sum(axis=1) == 1) & (np.median(filled.sum(axis=1)) > 2)
    words = filled[:, [not any(map(_is_figure, column)) for column in _sample(table, gaps)]]
    for has_word in words.T:
        only_ends_lack = (np.diff(np.flatnonzero(has_word)) == 1).all()
        if only_ends_lack and (~has_word).sum() <= min(5, len(table) / 3):
            odd |= ~has_word & (words.sum(axis=1) < 2)
    return dict.fromkeys(table.index[odd], "may be a total, a note or a second header")


def _unlike_the_rest(table: pd.DataFrame, gaps: set[str]) -> dict[int, str]:
    """First lines that fit no column, such as units; and a last one that sums up the others."""
    odd = {}
    for at, line in enumerate(table.index[: min(3, max(0, len(table) - 3))]):
        figures, categories = _fits(_keys(table.loc[line], gaps), _sample(table[at + 1 :], gaps))
        if any(figures + categories) or not figures + categories:
            break
        odd[line] = f"is unlike the rows below it. If it is the header, use --header {line}"
    last = _keys(table.iloc[-1], gaps)
    if len(table) > 3 and not any(_fits(last, _sample(table[:-1], gaps))[1]):
        numbers = [table.iloc[:, i] for i, cell in enumerate(last) if is_number(cell)]
        if numbers and all(map(_sums_up, numbers)):
            odd[table.index[-1]] = "may be a total or a mean of the lines above it"
    return odd


def _sums_up(column: pd.Series) -> bool:
    values = column.map(key).map(lambda cell: number(cell, shown_mark(cell) or ".")).astype(float)
    above, last = values.iloc[:-1], values.iloc[-1]
    # A rounded mean shows by its extra digits. An ordinary mark is often as near by chance.
    slack = 1e-2 if column.str.len().argmax() == len(above) else 1e-9
    is_near = np.isclose(last, [above.sum(), above.mean()], slack, 0).any()
    return bool(is_near) and last not in above.to_numpy()


def _repeats(table: pd.DataFrame, gaps: set[str]) -> dict[int, str]:
    """Lines that repeat an id, or all that tells an earlier line from the others."""
    head, twice = table.head(SAMPLE).map(key).drop_duplicates(), pd.Series(False, table.index)
    who = pd.Series("", table.index)
    for i, column in enumerate(_sample(head, gaps)):
        is_id = re.fullmatch(PERSON, key(table.columns[i])) and re.search(r"\d", "".join(column))
        telling = len(set(column)) > max(3, 0.7 * len(head), 0.45 * min(len(table), SAMPLE))
        if is_id or (telling and not all(map(_is_figure, column))):
            keys = pd.Series(_keys(table.iloc[:, i], gaps), table.index)
            twice |= keys.duplicated() & (keys != "") & bool(is_id and keys.nunique() > 2)
            who = (who + " " + keys).str.strip()
    shared = who[who.duplicated(keep=False) & (who != "")]
    # Many people share one plain word, such as a surname. Then the other cells must agree too.
    same = table.loc[shared.index].map(key).duplicated() | shared.str.contains(r"[ \d@]")
    lines = [*table.index[twice], *shared.index[shared.duplicated() & same]]
    return dict.fromkeys(lines, "may be the same person as an earlier line")
