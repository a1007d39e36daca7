"""Keep a file before it is replaced, and recover a notebook whose saving was cut short."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterator
from pathlib import Path

from komlos_lib._writing import write_whole

from .notebook import read

EARLIER, UNFINISHED = "earlier-editions", ".komlos-unfinished"  # the subfolders for these copies


def keep(path: Path, content: bytes, label: str, mode: int = 0, folder: str = EARLIER) -> str:
    """Put a copy in the subfolder, with the file's permissions, and return where."""
    (path.parent / folder).mkdir(exist_ok=True)
    stem = path.stem + "." + re.sub(r"\W", "-", label)
    for ending in itertools.chain([""], (f".{number}" for number in itertools.count(2))):
        copy = path.parent / folder / f"{stem}{ending}{path.suffix}"
        if not os.path.lexists(copy):  # no earlier copy is replaced
            write_whole(copy, content, mode=mode or path.stat().st_mode)
        if copy.is_file() and copy.read_bytes() == content:
            break
    return f"{folder}/{copy.name}"


def recover(folder: Path) -> Iterator[str]:
    """While Jupyter saves NAME, the last version is in .~NAME. Its next save would delete that."""
    for hidden in sorted(folder.glob(".~*.ipynb")):
        path = hidden.with_name(hidden.name.removeprefix(".~"))
        if read(hidden) is None:
            continue
        if read(path) is not None:
            copy = keep(path, hidden.read_bytes(), "interrupted")
            hidden.unlink()
            yield f"A save of {path.name} was once cut short. The version before it is {copy}."
            continue
        rest = path.read_bytes() if path.is_file() else b""
        where = f" The damaged file is {keep(path, rest, 'damaged')}." if rest else ""
        hidden.replace(path.resolve())
        yield f"A save of {path.name} was cut short. Recovered the version before it.{where}"


def advice_on_damage(path: Path) -> str:
    """Saving a fresh copy would replace Jupyter's checkpoint, which may be all that is left."""
    advice = f"Kept your {path.name}, which cannot be read; rename it to get a fresh copy."
    checkpoint = path.parent / ".ipynb_checkpoints" / f"{path.stem}-checkpoint.ipynb"
    if read(checkpoint) is None:
        return advice
    copy = keep(path, checkpoint.read_bytes(), "checkpoint", checkpoint.stat().st_mode)
    return f"{advice} Jupyter's last checkpoint of it can be read, and is kept as {copy}."
