"""Follow a lecturer's file of exercises as it is edited. Python imports a file only once."""

from __future__ import annotations

import runpy
import sys
from pathlib import Path
from typing import Any, NamedTuple


class Origin(NamedTuple):
    """The module that made an exercise, and its file's content at that time."""

    names: dict[str, Any]
    content: bytes

    @classmethod
    def of_caller(cls) -> Origin | None:
        """For `Exercise`'s constructor. A notebook's cell has no file, and ours do not change."""
        names = sys._getframe(2).f_globals
        if "__file__" not in names or names["__name__"].startswith(("__main__", __package__)):
            return None
        return cls(names, Path(names["__file__"]).read_bytes())


def as_saved(exercise: Any) -> Any:
    """The exercise with the same name, as its file has it now."""
    if exercise.origin is None:
        return exercise
    names, content = exercise.origin
    path = Path(names["__file__"])
    if path.read_bytes() == content:
        return exercise
    saved = runpy.run_path(str(path))
    for name, value in names.items():
        if value is exercise and name in saved:
            return saved[name]
    raise ValueError(f"{path.name} has changed since it was imported. Restart the kernel.")
