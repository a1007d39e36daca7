"""Where the notebooks state each numbered result, and where they use them."""

import re
from collections import defaultdict

from tools.notebooks import NOTEBOOKS, load, tags

STATEMENT = re.compile(r"^> \*\*(Theorem|Lemma) (\d+)\b", re.M)
# ~ stands for a link's marks.
USE = re.compile(r"\b(Theorem|Lemma)s? \d+(?:~*(?:, | and )~?\d+)*\b")
LINK = re.compile(r"\[([^\]]+)\]\(([^)]+)\)")
# A link cannot stand in a heading, in code or in a formula, and a closed fold would hide it.
# Nor is a number of the paper's one of ours.
OUT_OF_VIEW = re.compile(
    r"^#[^\n]*|<details>.*?</details>|`+[^`]*`+|\$+[^$]*\$+|\([^()]*paper's [^()]*\)", re.M | re.S
)


def stated(text):
    return [f"{kind} {number}" for kind, number in STATEMENT.findall(text)]


def uses(text):
    """Each statement that the text names, the span of its words, and their link's target."""
    shown = OUT_OF_VIEW.sub(lambda hidden: " " * len(hidden[0]), text)
    links = list(LINK.finditer(shown))
    shown = LINK.sub(lambda link: f"~{link[1]}".ljust(len(link[0]), "~"), shown)
    for use in USE.finditer(shown):
        numbers = list(re.compile(r"\d+").finditer(shown, *use.span()))
        names = {number.span(): f"{use[1]} {number[0]}" for number in numbers[1:]}
        names = {(use.start(), numbers[0].end()): f"{use[1]} {numbers[0][0]}"} | names
        for span, name in names.items():
            targets = [link[2] for link in links if link.start() <= span[0] < link.end()]
            yield name, span, "".join(targets)


def _homes():
    homes = defaultdict(list)
    for path in NOTEBOOKS:
        anchor = ""
        for cell in load(path).cells:
            for line in cell.source.splitlines() if cell.cell_type == "markdown" else []:
                if heading := re.match(r"##+ (?!Exercise)(.*)", line):
                    anchor = heading[1].replace(" ", "-")
                for name in stated(line):
                    if f"{path.name}#{anchor}" not in homes[name]:
                        homes[name].append(f"{path.name}#{anchor}")
    return dict(homes)


HOMES = _homes()


def sections(cells):
    """The cells of text under each heading of the second level. The sheet restates all it uses."""
    found = [[]]
    for cell in cells:
        if cell.cell_type == "markdown" and "sheet" not in tags(cell):
            if cell.source.startswith("## "):
                found.append([])
            found[-1].append(cell)
    return found


def unlinked(cells):
    """Each first use in a section, of a statement from elsewhere, that is no link."""
    found = []
    for section in sections(cells):
        seen = {name for cell in section for name in stated(cell.source)}
        for cell in section:
            for name, span, target in uses(cell.source):
                if name not in seen and not target:
                    found.append((cell, span, name))
                seen.add(name)
    return found
