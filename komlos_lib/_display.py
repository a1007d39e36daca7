"""One readable display, as text and as HTML, for systems and results."""

from __future__ import annotations

import sys
from collections import Counter
from html import escape
from typing import Any

from ._keywords import worded

DOUBTS = "Doubts: check these before you use the result"


class Summarised:
    """Shows the title and the (label, value) lines that `_facts` returns, and last any doubts."""

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        raise NotImplementedError

    def _doubts(self) -> list[Any]:
        return []

    def _text(self) -> str:
        title, facts = self._facts()
        width = max(len(label) for label, _ in facts)
        lines = [title, *(f"  {label:<{width}}  {value}" for label, value in facts)]
        return printable("\n".join(map(one_line, lines)))

    def summary(self, doubts: bool = True) -> str:
        """The display as plain text, with or without its doubts."""
        return self._text() + (doubts_text(self._doubts()) if doubts else "")

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return self._html() + doubts_html(self._doubts())

    def _html(self) -> str:
        title, facts = self._facts()
        left = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {left}>{as_text(label)}</th><td {left}>{as_text(value)}</td></tr>"
            for label, value in facts
        )
        return f"<b>{as_text(title)}</b><table>{rows}</table>"


def doubts_text(doubts: list[Any]) -> str:
    """To go last, under a heading of their own; nothing if there are none."""
    items = "".join(f"\n  - {one_line(str(doubt))}" for doubt in doubts)
    return printable(f"\n\n{DOUBTS}{items}") if doubts else ""


def doubts_html(doubts: list[Any]) -> str:
    """The same, in a box."""
    items = "".join(
        f"<li>{as_text(text)} <code>{as_text(worded(cure))}</code></li>" for text, cure in doubts
    )
    box = "border:2px solid #d55e00;padding:0.4em 0.8em;line-height:1.4"
    return (
        f'<div role="alert" style="{box}"><b>{DOUBTS}</b><ul>{items}</ul></div>' if doubts else ""
    )


def as_text(text: str) -> str:
    """HTML that shows `text` as typed. A $ or a backslash in its own element starts no formula."""
    return escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def one_line(text: str) -> str:
    """Users' text must not break a line or steer the terminal."""
    return "".join(c if c.isprintable() else " " for c in text)


def short_labels(names: list[str], width: int = 38) -> list[str]:
    """Cut in the middle, since a long question ends in its answer. Twins are numbered."""
    head = 2 * width // 5
    tail = width - head - 1
    cut = [name if len(name) <= width else f"{name[:head]}…{name[-tail:]}" for name in names]
    twins = Counter(cut)
    return [name if twins[name] == 1 else f"{name} ({i})" for i, name in enumerate(cut, 1)]


def printable(text: str) -> str:
    """With ? for whatever the output's encoding lacks, as a redirected one on Windows may."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "replace").decode(encoding)
