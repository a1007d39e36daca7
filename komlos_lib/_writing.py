"""Write a file so that it appears whole or not at all."""

import errno
import os
import stat
import time
import uuid
from pathlib import Path

PAUSES = (0.05, 0.15, 0.3, 0.5)  # seconds between tries


def write_whole(
    target: Path,
    data: bytes,
    overwrite: bool = False,
    old: bytes | None = None,
    mode: int | None = None,
) -> None:
    """`FileExistsError`: the name is taken; or, with `overwrite`, it no longer holds `old`."""
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    if mode is None and overwrite and target.exists():
        mode = target.stat().st_mode  # a private file stays private
    try:
        with draft.open("xb") as stream:
            if mode is not None:
                draft.chmod(mode)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if overwrite:
            _replace(draft, target, old)
            return
        try:
            os.link(draft, target)  # unlike a rename, fails if the name was taken meanwhile
        except (OSError, AttributeError):  # taken; or no hard links, on FAT or in a browser
            if os.path.lexists(target):
                raise FileExistsError(errno.EEXIST, "it exists already", str(target)) from None
            draft.rename(target)
    finally:
        _remove(draft)


def remove_drafts(*folders: Path) -> None:
    """Those that a killed process has left."""
    for folder in folders:
        for draft in folder.glob(f".{'[0-9a-f]' * 32}.tmp"):
            _remove(draft)


def _replace(draft: Path, target: Path, old: bytes | None) -> None:
    """Windows refuses while a virus scanner or a backup reads the target, which soon ends."""
    for pause in (*PAUSES, None):
        if old is not None and target.read_bytes() != old:
            raise FileExistsError(errno.EEXIST, "it was saved meanwhile", str(target))
        try:
            return os.replace(draft, target)
        except PermissionError:
            if pause is None:
                raise
            time.sleep(pause)


def _remove(draft: Path) -> None:
    try:
        draft.unlink(missing_ok=True)
    except PermissionError:  # Windows keeps a file that is read-only
        draft.chmod(stat.S_IWRITE)
        draft.unlink()
