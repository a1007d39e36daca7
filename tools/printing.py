"""Print the revision sheet or the exam to PDF, by Chromium: `python -m tools.printing sheet`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from . import browser
from .notebooks import ROOT, load, named, tags
from .slides import MARKDOWN, asset_path

STYLE = Path(__file__).with_name("print.css")
PAGE = """<!doctype html><html lang="en"><meta charset="utf-8"><style>{style}</style>
<script>MathJax = {{options: {{menuOptions: {{settings: {{assistiveMml: false}}}}}}}}</script>
<body class="paper {kind}">{body}"""
KEEP_PUNCTUATION = """() => {  // a line must not start with the full stop of the formula before it
    for (const formula of document.querySelectorAll('span.math')) {
        const mark = formula.nextSibling;
        if (!/^[.,;:?)]/.test(mark?.nodeValue ?? '')) continue;
        mark.splitText(1);
        const both = Object.assign(document.createElement('span'), {style: 'white-space: nowrap'});
        formula.before(both);
        both.append(formula, mark);
    }
}"""


def documents(kind: str) -> dict[str, str]:
    """The Markdown of each PDF, by its name."""
    if kind == "sheet":
        (path,) = named("proof_map")
        cells = load(path).cells
        (drawn,) = [output.data for cell in cells for output in cell.get("outputs", [])]
        picture = f"![{drawn['text/plain']}](data:image/png;base64,{drawn['image/png']})"
        proof = [cell.source for cell in cells if "sheet" in tags(cell)]
        return {"sheet": "\n\n".join([picture, *proof])}
    paths = sorted((ROOT / "docs" / "exam").glob("*.md"))
    return {path.stem: path.read_text(encoding="utf-8") for path in paths}


def typeset(page: Any, kind: str, body: str) -> None:
    """Fill a browser page with this HTML, and wait for its formulas."""
    page.set_content(PAGE.format(kind=kind, style=STYLE.read_text("utf-8"), body=body))
    page.add_script_tag(path=asset_path("mathjax.js"))
    page.evaluate("() => MathJax.startup.promise.then(() => 0)")
    page.evaluate(KEEP_PUNCTUATION)


def build(kind: str, destination: Path) -> None:
    """Write A4 files, and say where."""
    if not browser.find_chromium():
        sys.exit(f"Nothing was printed: {browser.NO_BROWSER}.")
    destination.mkdir(parents=True, exist_ok=True)
    with browser.chromium() as chromium:
        for name, text in documents(kind).items():
            page = chromium.new_page()
            typeset(page, kind, MARKDOWN.render(text))
            page.pdf(path=destination / f"{name}.pdf", format="A4")
            print(f"Wrote {destination / name}.pdf")


if __name__ == "__main__":
    build(sys.argv[1], ROOT / "build")
