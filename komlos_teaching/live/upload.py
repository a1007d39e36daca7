"""An upload button whose limit is true on any Jupyter server. `upload.js` is its other half."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from komlos_lib.tables.options import LIMITS


class Upload(anywidget.AnyWidget, widgets.FileUpload):
    """`value` holds the file that was chosen last, from the moment of choosing.

    Until the whole of it has come, its entry has no "content", and "trouble" says why.
    """

    _esm = Path(__file__).with_name("upload.js").read_text(encoding="utf-8")
    value: Any = traitlets.Tuple()  # stays in Python
    hint = traitlets.Unicode().tag(sync=True)
    limit = traitlets.Int(LIMITS["bytes"]).tag(sync=True)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._pieces: list[bytes] = []
        self.on_msg(self._message)

    def download(self, name: str, content: bytes) -> None:
        """Hand a file to the browser, wherever the kernel runs."""
        self.send({"name": name}, [content])

    def _message(self, _: Any, message: dict[str, Any], buffers: Any) -> None:
        if message["kind"] == "piece":
            self._pieces.append(bytes(buffers[0]))
            return
        content, self._pieces = b"".join(self._pieces), []
        if message["kind"] == "start":
            entry = {"name": message["name"], "size": message["size"]}
            if entry["size"] > self.limit:
                entry["trouble"] = f"has {entry['size']:,} bytes, and the limit is {self.limit:,}"
        elif len(content) == self.value[0]["size"]:
            entry = {**self.value[0], "content": content}
        else:
            entry = {**self.value[0], "trouble": "did not arrive whole; choose it again"}
        self.value = (entry,)
