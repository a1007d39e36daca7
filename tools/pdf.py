"""Print the whole course as one PDF, by Chromium: `python -m tools.pdf [--no-solutions]`.

It is printed twice. The first printing tells on which page each chapter and each solution falls.
"""

from __future__ import annotations

import io
import re
import sys
from html import escape, unescape
from pathlib import Path
from typing import Any

from pygments.formatters import HtmlFormatter
from pypdf import PdfReader

from . import browser
from .notebooks import COURSE, FURTHER, ROOT, for_reading, named, tags
from .printing import typeset
from .slides import MARKDOWN, cell_html, with_anchors

TITLE = "Balancing everything at once"
FOOTER = '<div style="margin: auto; font: 9pt serif"><span class="pageNumber"></span></div>'
FRONT = f"""<h1>{TITLE}</h1><p>A course on the algorithm of Bansal, Dadush and Garg for the
Beck–Fiala and Komlós problems.</p><p>On paper, each live figure is shown as it opens, and the box
after it says what moving it would show. Read in the order below. The course ends with the revision
sheet, and the rest is further reading.</p>"""
# Words about the pointer, comments for nbval and IPython, and the call that checks an exercise.
ON_SCREEN = r""" ?<span class="screen">.*?</span>|# NBVAL_\w+\n|  # show\?\?.*|\n+check\(".*"""
FILL_IN = """pages => document.querySelectorAll('a.page').forEach(link => {
    link.textContent = pages[link.hash.slice(1)];
})"""


def _unfolded(html: str) -> str:
    """Paper has no folds, so each becomes a box. Links to notebooks lead to their chapters."""
    html = re.sub(r"<details>\s*<summary>(.*?)</summary>", r'<aside><b class="fold">\1</b>', html)
    html = re.sub(r'href="(\w+)\.ipynb#', r'href="#\1-', html.replace("</details>", "</aside>"))
    return re.sub(r'href="(\w+)\.ipynb"', r'href="#\1"', html)


def _page_of(name: str) -> str:
    """A page number, to be filled in. It has its full width already, so no line will move."""
    return f'<a class="page" href="#{name}">000</a>'


def _chapter(path: Path, answers: list[str] | None) -> str:
    """A notebook as HTML. Its solutions go to `answers`, or nowhere."""
    parts, task = [], ""
    for place, cell in enumerate(for_reading(path).cells):
        cell.source = re.sub(ON_SCREEN, "", cell.source).replace("Predict, then try.", "Predict.")
        html = cell_html(cell, None)
        if heading := re.match(r"### ((Exercise|Problem) .*)", cell.source):
            task = MARKDOWN.renderInline(heading[1])
        if "solution" not in tags(cell):
            parts.append(_unfolded(html))
        elif answers is None:
            parts.append("<hr>")
        else:
            name, body = (
                f"{path.stem}_{place}",
                re.sub(r"</?details>|<summary>.*?</summary>", "", html),
            )
            answers.append(f'<p class="task" id="{name}">{task}</p>{body}')
            parts.append(f'<p class="onward">Solution on page {_page_of(name)}</p><hr>')
    return f'<section id="{path.stem}">{with_anchors("".join(parts), f"{path.stem}-")}</section>'


def chapters(solutions: bool) -> list[str]:
    """Each notebook in reading order, and then all solutions."""
    found, back = [], []
    for path in named(f"{COURSE} {FURTHER}"):
        answers: list[str] = []
        found.append(_chapter(path, answers if solutions else None))
        if answers:
            back.append(f"<h2>For {_title(found[-1])}</h2>{''.join(answers)}")
    if back:
        found.append(f'<section id="solutions"><h1>Solutions</h1>{"".join(back)}</section>')
    return found


def _title(chapter: str) -> str:
    return re.findall(r"<h1>(.*?)</h1>", chapter)[0]


def _name(chapter: str) -> str:
    return re.findall(r'<section id="(\w+)"', chapter)[0]


def _contents(sections: list[str]) -> str:
    lines = [f"<div>{_title(section)} {_page_of(_name(section))}</div>" for section in sections]
    return f"<nav>{''.join(lines)}</nav>"


def _running_head(chapter: str) -> str:
    """The style that puts its title at the top of its pages."""
    name, title = _name(chapter), unescape(_title(chapter))
    head = f'@top-right {{ content: "{title}"; font: italic 9pt serif; color: #555 }}'
    return f'[id="{name}"] {{ page: of_{name} }} @page of_{name} {{ {head} }}'


def _pages(pdf: bytes) -> dict[str, int]:
    """The page of everything that a link leads to."""
    reader = PdfReader(io.BytesIO(pdf))
    return {
        name.lstrip("/"): (reader.get_destination_page_number(place) or 0) + 1
        for name, place in reader.named_destinations.items()
    }


def _print(page: Any) -> bytes:
    frame = {"display_header_footer": True, "header_template": "<p></p>", "footer_template": FOOTER}
    return bytes(page.pdf(format="A4", outline=True, tagged=True, print_background=True, **frame))


def lay_out(page: Any, sections: list[str]) -> None:
    """Fill a browser page with the course. It has no page numbers yet."""
    rules = [HtmlFormatter().get_style_defs("code"), "@page { margin: 18mm }"]
    style = "".join([*rules, *map(_running_head, sections)])
    body = f"<title>{escape(TITLE)}</title><style>{style}</style>{FRONT}{_contents(sections)}"
    typeset(page, "course", body + "".join(sections))


def build(page: Any, destination: Path, solutions: bool = True) -> None:
    """Write the PDF, with the help of this browser page."""
    sections = chapters(solutions)
    lay_out(page, sections)
    page.evaluate(FILL_IN, _pages(_print(page)))
    destination.parent.mkdir(parents=True, exist_ok=True)
    destination.write_bytes(_print(page))


if __name__ == "__main__":
    if not browser.find_chromium():
        sys.exit(f"Nothing was printed: {browser.NO_BROWSER}.")
    with browser.chromium() as chromium:
        build(chromium.new_page(), ROOT / "build" / "course.pdf", "--no-solutions" not in sys.argv)
    print("Wrote build/course.pdf")
