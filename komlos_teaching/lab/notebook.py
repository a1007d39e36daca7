"""Read a saved notebook of any edition, and the few things that we need to know of a cell."""

from __future__ import annotations

import hashlib
import json
import re
from functools import cache
from pathlib import Path
from typing import Any

from .exercise_names import NAME_OF_NUMBER
from .renaming import imports, renamed

Notebook = dict[str, Any]
Cell = dict[str, Any]

_CHECK = re.compile(r"^[^#\n]*?\bcheck\(\s*(?:name\s*=\s*)?([^,\n]+),", re.M)
_DEFINITION = re.compile(r"^((?:def (\w+)|([\w, ]+)=).*)", re.M)
_VERDICT = re.compile(r"^(?:. Correct\.|. Not yet\.|. Close, but|Not answered yet\.)", re.M)


def read(path: Path) -> Notebook | None:
    """The notebook, or None if the file is missing or damaged."""
    try:
        return decoded(path.read_bytes())
    except OSError:
        return None


def decoded(content: bytes) -> Notebook | None:
    """The notebook, or None if it is damaged."""
    try:
        notebook = json.loads(content)
        noted(notebook, "edition")
        for cell in notebook["cells"]:  # if these can read a cell, so can everything else here
            fingerprint(cell), tags(cell), verdicts(cell)
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return None
    return notebook if isinstance(notebook["cells"], list) else None


def encoded(notebook: Notebook) -> bytes:
    """As Jupyter writes it. Half of a surrogate pair, which a browser can save, stays escaped."""
    text = json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True) + "\n"
    return text.encode(errors="backslashreplace")


def noted(notebook: Notebook, what: str) -> str:
    """The date of its "edition", or the name of its "cells". An old or cleaned one gives ""."""
    return str(notebook["metadata"].get("komlos", {}).get(what, ""))


def digest(content: bytes) -> str:
    """The same, whichever line ends git or an editor gave it."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:12]


def source(cell: Cell) -> str:
    """Its text or code, less the white space at its ends, which editors do not keep."""
    return "".join(cell.get("source", "")).replace("\r\n", "\n").strip()


def new_code_cell(text: str) -> Cell:
    """One that has not been run."""
    empty: Cell = {"metadata": {}, "outputs": [], "execution_count": None}
    return empty | {"cell_type": "code", "source": text}


def fingerprint(cell: Cell) -> str:
    """Stands for what was typed or pasted into the cell, and for nothing that a tool may change."""
    files = cell.get("attachments") or {}
    pasted = sorted("".join(data) for file in files.values() for data in file.values())
    return digest_of(cell["cell_type"], source(cell), *pasted)


@cache
def digest_of(*parts: str) -> str:
    """Remembered, since an update asks for each fingerprint many times."""
    return digest(json.dumps(parts).encode())


def tags(cell: Cell) -> set[str]:
    """Such as "exercise" or "solution"."""
    return set(cell["metadata"].get("tags", []))


def headings(cell: Cell) -> list[str]:
    """The titles of the sections that it opens."""
    text = re.sub(r"```.*?```", "", source(cell), flags=re.S)
    return re.findall(r"^#+ +(.+)", text, re.M) if cell["cell_type"] == "markdown" else []


def code(cell: Cell) -> str:
    """Its source, if it is a code cell."""
    return source(cell) if cell["cell_type"] == "code" else ""


def with_new_names(cell: Cell, whole: str) -> Cell:
    """`whole` is all the code of its notebook. Prose stays as it is."""
    old = "".join(cell.get("source", ""))
    new = renamed(old, whole) if code(cell) else old
    return cell if new == old else cell | {"source": new.splitlines(keepends=True)}


def code_lines(cell: Cell) -> set[str]:
    """Less comments and imports, which say nothing of where the code came from."""
    return set(re.findall(r"^ *(?!import |from )([^#\s](?:[^#\n]*[^#\s])?)", code(cell), re.M))


def defines(cell: Cell) -> dict[str, str]:
    """The names that its code gives to the cells below, each with the line that does so."""
    found = _DEFINITION.findall(code(cell))
    given = {name: line for line, *names in found for name in re.findall(r"\w+", " ".join(names))}
    return imports(code(cell)) | given


def asked(cell: Cell) -> list[str]:
    """The first argument of each `check` in its code: energy, 04.2 or homework.big_size."""
    arguments = _CHECK.findall(code(cell))
    return [argument.strip("\"' ") for argument in arguments]


def by_name(exercises: list[str]) -> list[str]:
    """A number of an early edition becomes today's name."""
    return [NAME_OF_NUMBER.get(exercise, exercise) for exercise in exercises]


def checks(cell: Cell) -> list[str]:
    """The exercises that its code checks, by today's names."""
    return by_name(asked(cell))


def verdicts(cell: Cell) -> dict[str, bool]:
    """For each exercise with a saved verdict on an answer, whether the verdict is "Correct"."""
    outputs = cell.get("outputs", [])
    texts = [out.get("text") or out.get("data", {}).get("text/plain", "") for out in outputs]
    shown = _VERDICT.findall("\n".join("".join(text) for text in texts))
    # A cell that does not print its verdicts shows only the last, so count from the end.
    pairs = list(zip(reversed(checks(cell)), reversed(shown), strict=False))
    return {
        name: "Correct" in verdict for name, verdict in pairs[::-1] if "answered" not in verdict
    }
