"""An uploaded file, with the options that were typed for reading it."""

from __future__ import annotations

import re
import shlex
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from komlos_lib.systems import System
from komlos_lib.tables import read

MAX_ELEMENTS = 5_000  # beyond this a redraw takes too long for a widget


class ChosenFile(NamedTuple):
    """Two are equal if they would be read alike."""

    name: str
    content: bytes
    options: tuple[tuple[str, str], ...]

    def stale_options(self, earlier: ChosenFile) -> list[str]:
        """The options that stand as they were typed for the earlier file, and do not fit this one.

        Numbers of lines belong to one content and one sheet. The other options also suit a mended
        file of the same name.
        """
        now, before = dict(self.options), dict(earlier.options)
        unchanged = [key for key in now if now[key] == before.get(key)]
        if self.name != earlier.name:
            return unchanged
        same_lines = self.content == earlier.content and now.get("sheet") == before.get("sheet")
        return [] if same_lines else [key for key in unchanged if key in ("skip", "header")]

    def read(self, columns: tuple[str, ...] | None = None) -> System:
        """With these columns, or with all that can be balanced."""
        options: dict[str, Any] = dict(self.options)
        if options.get("header", "").isdecimal():
            options["header"] = int(options["header"])
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, Path(self.name).name)
            path.write_bytes(self.content)
            system = read(path, columns, **options)
        if system.n > MAX_ELEMENTS:
            raise ValueError(
                f"This widget takes up to {MAX_ELEMENTS:,} rows, and the file has {system.n:,}. "
                "Use kl.split in a cell, or the komlos split command."
            )
        return system


def typed_options(boxes: dict[str, str]) -> tuple[tuple[str, str], ...]:
    """A box takes a value, or whole options as a message gives them, or a value and then those."""
    found: dict[str, list[str]] = {name: [] for name in boxes}
    for name, text in boxes.items():
        own, *pasted = re.split(rf"(?:^|\s)--({'|'.join(boxes)}) ", text)
        found[name].append(own.strip())
        for flag, value in zip(pasted[::2], pasted[1::2], strict=True):
            found[flag] += shlex.split(value)
    joined = {name: ",".join(filter(None, values)) for name, values in found.items()}
    return tuple((name, value) for name, value in joined.items() if value)
