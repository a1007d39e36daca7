"""One readable display, as text and as HTML, for systems and results."""

import sys
from html import escape


class Summarised:
    """Shows the title and the (label, value) lines that `_facts` returns."""

    def _facts(self) -> tuple[str, list[tuple[str, str]]]:
        raise NotImplementedError

    def summary(self) -> str:
        """The display as plain text."""
        title, facts = self._facts()
        width = max(len(label) for label, _ in facts)
        lines = [title, *(f"  {label:<{width}}  {value}" for label, value in facts)]
        return printable("\n".join(map(one_line, lines)))

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        title, facts = self._facts()
        left = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {left}>{as_text(label)}</th><td {left}>{as_text(value)}</td></tr>"
            for label, value in facts
        )
        return f"<b>{as_text(title)}</b><table>{rows}</table>"


def as_text(text: str) -> str:
    """HTML that shows `text` as typed. A $ or a backslash in its own element starts no formula."""
    return escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def one_line(text: str) -> str:
    """Users' text must not break a line or steer the terminal."""
    return "".join(c if c.isprintable() else " " for c in text)


def printable(text: str) -> str:
    """With ? for whatever the output's encoding lacks, as a redirected one on Windows may."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "replace").decode(encoding)
