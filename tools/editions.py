"""Write the table of the released editions: `python -m tools.editions`. It needs git's history.

With it, an update knows our cells in a folder that has no record, or has lost it.
"""

from __future__ import annotations

import io
import json
import subprocess
import tarfile

from komlos_teaching.lab.editions import Edition, edition_of
from komlos_teaching.lab.record import EDITIONS, to_json

from .notebooks import ROOT

RELEASES = ["2f48a3f", "880461d", "1235105", "ab57f82", "d8bbe89", "97b489b"]  # 0.1.0 to 0.6.0


def notebooks_at(commit: str) -> dict[str, bytes]:
    """The files of `notebooks/` at that commit."""
    command = ["git", "archive", f"{commit}:notebooks"]
    packed = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
        files = {entry.name: archive.extractfile(entry) for entry in archive}
        return {name: file.read() for name, file in files.items() if file}


def table() -> str:
    """As JSON, with a line for each edition of a notebook, the newest first."""
    editions: dict[str, list[Edition]] = {}
    for commit in reversed(RELEASES):
        for name, content in notebooks_at(commit).items():
            edition = edition_of(json.loads(content)["cells"])
            if edition not in editions.setdefault(name, []):
                editions[name].append(edition)
    entries = []
    for name, known in editions.items():
        lines = ",\n".join(json.dumps(to_json(edition)) for edition in known)
        entries.append(f'"{name}": [\n{lines}\n]')
    return "{\n" + ",\n".join(entries) + "\n}\n"


if __name__ == "__main__":
    EDITIONS.write_text(table(), encoding="utf-8", newline="\n")
