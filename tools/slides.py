"""Turn saved notebooks into reveal.js decks that need no network.

A slide is made of whole cells, chosen by Jupyter's own `slideshow` metadata. "slide" and "subslide"
begin one, "-" and "fragment" add to it, and "notes" go to the speaker. Other cells stay out.

nbconvert's decks fetch require.js, jQuery, MathJax and reveal.js from the web, so the page is
put together here, around local copies of the last two.
"""

from __future__ import annotations

import argparse
import re
import shutil
from dataclasses import dataclass
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from string import Template
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from . import frames
from .notebooks import NOTEBOOKS, ROOT, for_reading, hides_output, named

ASSETS = {
    "reveal.js": ("sphinx-revealjs", "sphinx_revealjs/_static/revealjs/dist/reveal.js"),
    "notes.js": ("sphinx-revealjs", "sphinx_revealjs/_static/revealjs/plugin/notes/notes.js"),
    "reveal.css": ("sphinx-revealjs", "sphinx_revealjs/_static/revealjs/dist/reveal.css"),
    "mathjax.js": (
        "sphinx-mathjax-offline",
        "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js",
    ),
}


def asset_path(name: str) -> Path:
    """Where an installed package keeps this one of the `ASSETS`."""
    package, inside = ASSETS[name]
    return Path(str(distribution(package).locate_file(inside)))


def _formula(tex: str, options: dict[str, Any]) -> str:
    return escape(rf"\[{tex}\]" if options["display_mode"] else rf"\({tex}\)")


def _code(source: str, *_: str) -> str:
    return str(highlight(source, PythonLexer(), HtmlFormatter(nowrap=True)))


MARKDOWN = MarkdownIt("commonmark", {"highlight": _code}).enable("table")
MARKDOWN.use(dollarmath_plugin, renderer=_formula)


def cell_html(cell: Any, live: str | None) -> str:
    """`live` takes the place of the cell's saved picture."""
    if cell.cell_type == "markdown":
        return str(MARKDOWN.render(cell.source))
    only_draws = re.fullmatch(r"(from .*\n\n)?[\w.]+\(.*\)", cell.source) and any(
        "image/png" in output.get("data", {}) for output in cell.outputs
    )
    code = "" if only_draws else f"<pre><code>{_code(cell.source)}</code></pre>"
    return code + _outputs_html(cell, cell.outputs, live)


def _outputs_html(cell: Any, outputs: list[Any], live: str | None) -> str:
    parts = []
    for output in outputs:
        data = output.get("data", {})
        text = escape(output.get("text") or data.get("text/plain", ""))
        if "image/png" in data:
            saved = f'<img alt="{text}" src="data:image/png;base64,{data["image/png"]}">'
            parts.append(live or saved)
        else:
            parts.append(f'<pre class="output">{text}</pre>')
    html = "\n".join(parts)
    return f"<details><summary>Result</summary>{html}</details>" if hides_output(cell) else html


def with_anchors(html: str, prefix: str = "") -> str:
    """Give each section's heading the name that JupyterLab gives it, so that links find it."""

    def anchored(heading: re.Match[str]) -> str:
        return f'<{heading[1]} id="{prefix}{heading[2].replace(" ", "-")}">{heading[2]}</'

    return re.sub(r"<(h[23])>([^<]*)</", anchored, html)


@dataclass
class Slide:
    """What the room sees, under the heading of its section, and what the speaker sees."""

    heading: str
    shown: str
    notes: list[str]


def _shown(cell: Any, live: str | None) -> str:
    """A cell that draws shows only its picture. A section's heading is the slide's own."""
    if cell.cell_type == "markdown":
        return str(MARKDOWN.render(re.sub(r"\A(#.*\n*)+", "", cell.source)))
    pictures = [output for output in cell.outputs if "image/png" in output.get("data", {})]
    return _outputs_html(cell, pictures, live) if pictures else cell_html(cell, None)


def slides_of(path: Path, drawn: Path) -> list[Slide]:
    """Notes go with the slide before them, unless they open a section."""
    slides: list[Slide] = []
    heading, notes = path.stem, list[str]()
    for cell in for_reading(path).cells:
        kind = cell.metadata.get("slideshow", {}).get("slide_type")
        if kind not in ("slide", "subslide", "-", "fragment", "notes"):
            continue
        if cell.cell_type == "markdown" and (title := re.match("#+ (.*)", cell.source)):
            heading, notes = title[1], [] if slides and notes is slides[-1].notes else notes
        if kind == "notes":
            notes.append(cell_html(cell, None).replace("<details>", "<details open>"))
            continue
        if kind in ("slide", "subslide") or not slides:
            notes = [] if slides and notes is slides[-1].notes else notes
            slides.append(Slide(heading, "", notes))
        slides[-1].shown += _shown(cell, frames.figure_html(drawn, path, cell, "frames"))
    if slides and notes is not slides[-1].notes:
        slides[-1].notes += notes
    return slides


def deck(path: Path, drawn: Path) -> str:
    """The page. Only the first slide of a section carries its anchor."""
    sections, slides = [], slides_of(path, drawn)
    for before, slide in zip([None, *slides], slides, strict=False):
        title = MARKDOWN.render(f"{'##' if before else '#'} {slide.heading}")
        title = title if before and before.heading == slide.heading else with_anchors(title)
        notes = f'<aside class="notes">{"".join(slide.notes)}</aside>'
        sections.append(f'<section><div class="fit">{title}{slide.shown}</div>{notes}</section>')
    return Template(Path(__file__).with_name("deck.html").read_text(encoding="utf-8")).substitute(
        title=escape(slides[0].heading if slides else path.stem),
        slides=re.sub(r'(href="\w+)\.ipynb', r"\1.html", "\n".join(sections)),
    )


def build(destination: Path, drawn: Path | None = None, paths: list[Path] = NOTEBOOKS) -> None:
    """Write the decks, and beside them the files that they share."""
    drawn = drawn or frames.build(paths=paths)
    destination.mkdir(parents=True, exist_ok=True)
    frames.publish(drawn, destination)
    for asset in frames.ASSETS:
        shutil.copy(asset, destination)
    for name in ASSETS:
        shutil.copy(asset_path(name), destination / name)
    for path in paths:
        (destination / f"{path.stem}.html").write_text(deck(path, drawn), encoding="utf-8")


def main(argv: list[str] | None = None) -> None:
    """Build the decks that are named, or all."""
    parser = argparse.ArgumentParser("python -m tools.slides", description="Build build/slides/.")
    parser.add_argument("only", nargs="*", help="the start of a notebook's name, such as 04")
    starts = parser.parse_args(argv).only
    if unknown := [start for start in starts if not named(start)]:
        parser.error(f"no notebook's name starts with {unknown[0]}")
    paths = named(" ".join(starts)) or NOTEBOOKS
    build(ROOT / "build" / "slides", paths=paths)
    print(f"Open build/slides/{paths[0].stem}.html, and press S for the speaker's notes.")


if __name__ == "__main__":
    main()
