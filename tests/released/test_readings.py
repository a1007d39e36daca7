"""What 880461d made of the tests' tables is kept, and so are its seeded splits."""

import base64
import json
import re
from pathlib import Path

import numpy as np
import pytest

import komlos_lib as kl
from komlos_lib.systems import dense

RECORD = Path(__file__).with_name("readings.jsonl")


def reading(path, options):
    """A refusal's line and column; or the system, as a few numbers that any entry would change."""
    try:
        system = kl.read(path, **options)
    except ValueError as error:
        return {"refused": re.findall(r"^\S+ (Lines? \d+(?:, column '.*?')?)", str(error))}
    weights = np.sin(np.arange(system.m))[:, None] + np.cos(np.arange(system.n))
    return {
        "rows": system.row_names,
        "elements": system.element_names,
        "sum": round(float((dense(system.matrix) * weights).sum()), 6),
        "notes": [subject for subject, _ in system.notes],
        "split": "".join("AB"[int(x < 0)] for x in released_split(path, options, system).coloring),
    }


def released_split(path, options, system):
    """Whole numbers now get their mean balanced too, unless they are said to be categories."""
    marks = [f"{c.name}=category" for c in system.columns if getattr(c, "amounts", None)]
    kinds = [*kl.tables.options.listed(options.get("kinds") or []), *marks]
    return kl.split(path, **{**options, "kinds": kinds or None}, seed=1)


@pytest.mark.parametrize("line", range(RECORD.read_bytes().count(b"\n")))
def test_a_released_reading_is_kept(line, tmp_path):
    case = json.loads(RECORD.read_bytes().splitlines()[line])
    path = tmp_path / case["name"]
    path.write_bytes(case["text"].encode() if "text" in case else base64.b64decode(case["bytes"]))
    now, then = reading(path, case["options"]), case["reading"]
    assert sorted(now.pop("notes", [])) == sorted(then.pop("notes", [])) and now == then


def test_marks_get_their_released_split_only_as_categories(tmp_path):
    cases = [json.loads(line) for line in RECORD.read_bytes().splitlines()]
    marks = [case for case in cases if case["name"] == "marks.csv"]
    assert len(marks) == 6
    for case in marks:
        (path := tmp_path / "marks.csv").write_text(case["text"])
        groups = kl.split(path, **case["options"], seed=1)
        assert "the mean too" in str(groups)
        assert "".join("AB"[int(x < 0)] for x in groups.coloring) != case["reading"]["split"]
