"""Cut text into cells: CSV, TSV and their relatives."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
SAMPLE = 200  # lines that are enough to judge a file's shape
SAMPLE_CHARACTERS = 200_000
Record = tuple[int, list[str]]  # the line on which a row starts, and its cells


def records(text: str, separator: str) -> Iterator[Record]:
    """The tokenizer behind pandas' Python engine; used directly, as it alone knows the lines."""
    text = re.sub(f'(?<=") +(?={re.escape(separator)}|$)', "", text, flags=re.MULTILINE)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for record in reader:
            yield line, record
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"Line {line} has a stray quote or an overlong cell ({error}).") from None


def find_separator(text: str) -> str:
    """The one that cuts the most lines into the same number of cells, two or more."""

    def agreement(separator: str) -> tuple[float, bool, int]:
        widths = []
        try:
            for _, record in islice(records(text[:SAMPLE_CHARACTERS], separator), SAMPLE):
                widths += [len(record)] if any(map(str.strip, record)) else []
        except ValueError:
            widths.append(0)  # the lines up to the trouble still count
        width, lines = max(Counter(widths).items(), key=lambda item: item[::-1], default=(0, 0))
        # On a tie, commas lose: they also stand inside names and numbers.
        return (lines if width > 1 else 0), separator != ",", width

    best = max(SEPARATORS, key=agreement)
    return best if agreement(best)[0] else ","
