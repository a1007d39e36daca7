"""Rewrite the names of earlier releases in a student's code: modules, and exercises' numbers.

It works on text, and not on a syntax tree, since a cell may be unfinished or hold a magic.
"""

from __future__ import annotations

import re

from .exercise_names import NAME_OF_NUMBER

# Each name in komlos_teaching, with those in komlos_lib that it replaces. The longest match counts.
# A tilde stands for "teaching.lessons.".
_REPLACES = {
    "": "teaching teaching.lessons",
    ".cli": "cli",
    ".lab": "lab",
    ".exercises": "teaching.exercise_bank",
    ".live.controls": "teaching.controls",
    ".live.explorer": "teaching.explorer",
    ".live.geometry": "teaching.geometry",
    ".live.painter": "teaching.painter",
    ".live.plots": "teaching.plots",
    ".live.style": "style teaching.style",
    ".nb00_playground": "~clubs ~contents ~playground",
    ".nb01_discrepancy": "~cube ~discrepancy",
    ".nb02_barrier": "~barrier",
    ".nb02_barrier.phase_walls": "~cube.phase_walls",
    ".nb03_sdp_walk": "~sdp_walk ~vectors",
    ".nb04_duality": "~duality ~subspaces",
    ".nb05_energy_freedman": "~energy ~one_stroke",
    ".nb06_termination": "~lottery ~termination",
    ".nb07_komlos": "~komlos",
    ".nb08_your_own_data": "~fairness ~own_data",
    ".nb09_since_2016": "~contest ~since_2016",
    ".nb10_choosing_the_step": "~choosing ~leaping",
    ".nb11_komlos_theorem": "~clouds ~pull_back",
    ".nb12_three_bad_events": "~bad_events",
    ".primer_martingales": "~martingale_primer",
    ".primer_sdp": "~sdp_primer",
    ".project_build_the_walk": "~project",
    ".project_build_the_walk.role_of_gamma": "~termination.role_of_gamma",
}
NEW_NAMES = {
    "komlos_lib." + old.replace("~", "teaching.lessons."): "komlos_teaching" + new
    for new, olds in _REPLACES.items()
    for old in olds.split()
}

_OLD = re.compile(rf"\b(?:{'|'.join(map(re.escape, sorted(NEW_NAMES, reverse=True)))})\b")
_NUMBER = re.compile(r"""(\bcheck(?:ed)?\(\s*(?:name\s*=\s*)?["'])(\w+\.\d)(?=["'])""")
_IMPORT = re.compile(
    r"(?:from +(?P<module>[\w.]+) +)?\bimport +"
    r"(?P<names>\((?:[^)#]|#.*\n)*\)|(?:(?:[\w.,* ]|\\\r?\n)*[\w*]))"
)


def renamed(code: str, whole: str = "") -> str:
    """With today's names. For one cell, `whole` is all the code of its notebook."""
    code = _IMPORT.sub(lambda found: _renamed_import(found, whole or code), code)
    code = _NUMBER.sub(lambda found: found[1] + NAME_OF_NUMBER.get(found[2], found[2]), code)
    return _new_name(re.sub(r"-m komlos_lib(?![\w.])", "-m komlos_teaching", code))


def renamed_script(content: bytes) -> bytes:
    """Every other byte stays, whatever the file's encoding and line ends."""
    return renamed(content.decode("latin-1")).encode("latin-1")


def imports(code: str) -> dict[str, str]:
    """The names that its unindented imports give, each with a statement for that name alone."""
    found = {}
    for match in _IMPORT.finditer(code):
        if not _before(match):
            for name, alias in _names(match):
                statement = f"from {match['module']} " if match["module"] else ""
                statement += f"import {_as(name, alias or name)}"
                found[alias or name.partition(".")[0]] = statement
    return found


def _new_name(text: str) -> str:
    return _OLD.sub(lambda found: NEW_NAMES[found[0]], text)


def _renamed_import(found: re.Match[str], whole: str) -> str:
    """Each name stays as the student's code knows it, and comes from where it is now."""
    module = found["module"]
    if not module:
        return found[0]
    new = {alias or name: _new_name(f"{module}.{name}") for name, alias in _names(found)}
    if "cube" in new and "cube.phase_walls" in whole:  # the one module that was cut in two
        new["cube"] = new["cube"].replace("nb01_discrepancy", "nb02_barrier")
    if new == {alias or name: f"{_new_name(module)}.{name}" for name, alias in _names(found)}:
        return found[0]  # a new name for the module is enough, and keeps the layout
    statements = []
    for alias, name in new.items():
        parent, _, last = name.rpartition(".")
        statements.append(f"from {parent} " * bool(parent) + f"import {_as(last, alias)}")
    indent, line_end = _before(found), "\r\n" if "\r\n" in whole else "\n"
    comments = "".join(f"  {comment}" for comment in re.findall(r"#[^\r\n]*", found[0]))
    return ("; " if indent.strip() else line_end + indent).join(statements) + comments


def _names(found: re.Match[str]) -> list[tuple[str, str]]:
    """Each name that the statement imports, and its alias if it has one."""
    return re.findall(r"([\w.]+)(?:\s+as\s+(\w+))?", re.sub("#.*", "", found["names"]))


def _as(name: str, alias: str) -> str:
    return name if name == alias else f"{name} as {alias}"


def _before(found: re.Match[str]) -> str:
    """What stands before the statement on its line."""
    return found.string[found.string.rfind("\n", 0, found.start()) + 1 : found.start()]
