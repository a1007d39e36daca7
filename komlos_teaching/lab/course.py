"""The course's notebooks, in reading order. Tests hold the README and each "Next" to this list."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from .notebook import Notebook, read

# The release's date, which each copy gets, so that an older package never replaces a newer edition.
STAMP = "2027-01-02T12:00"


class Lesson(NamedTuple):
    """One notebook. In `COURSE`, each needs those before it."""

    file: str
    title: str
    question: str
    hours: float
    needs: str = ""


COURSE = [
    Lesson(
        "00_playground.ipynb", "00 Playground", "Can you split everything evenly at once?", 0.75
    ),
    Lesson("01_discrepancy.ipynb", "01 Discrepancy", "How even can a split be?", 1.5),
    Lesson(
        "02_barrier.ipynb", "02 The barrier", "Why did earlier algorithms stop at √t · log n?", 1.5
    ),
    Lesson("03_sdp_walk.ipynb", "03 The walk", "How can a step obey the rule?", 2.25),
    Lesson("04_duality.ipynb", "04 Duality", "Why is there always a step?", 3.5),
    Lesson("05_energy_freedman.ipynb", "05 Energy", "Why does no set go far?", 4),
    Lesson("06_termination.ipynb", "06 Termination", "Does it end, and what does it buy?", 1.75),
    Lesson("07_komlos.ipynb", "07 Komlós", "What if the entries are real numbers?", 2.5),
    Lesson("proof_map.ipynb", "Revision sheet", "Can you give the whole proof on two pages?", 1),
]
FURTHER = [
    Lesson(
        "08_your_own_data.ipynb",
        "08 Your own data",
        "Can it split my class or my trial?",
        1.5,
        "00; parts need 07",
    ),
    Lesson("09_since_2016.ipynb", "09 Since 2016", "What came next?", 1.5, "01, 05"),
    Lesson(
        "10_choosing_the_step.ipynb",
        "10 Choosing the step",
        "Which of the many steps should we take?",
        4,
        "03 to 07",
    ),
    Lesson(
        "11_komlos_theorem.ipynb",
        "11 The Komlós theorem",
        "Can we prove the conjecture itself?",
        3.5,
        "01",
    ),
    Lesson(
        "primer_sdp.ipynb",
        "Primer: semidefinite programs",
        "How do you prove that a maximum is small?",
        2,
    ),
    Lesson(
        "primer_martingales.ipynb", "Primer: martingales", "Can clever betting beat a fair coin?", 2
    ),
    Lesson(
        "12_three_bad_events.ipynb",
        "12 Three bad events",
        "How does the paper prove the tail?",
        3,
        "05, 07",
    ),
    Lesson(
        "project_build_the_walk.ipynb",
        "Project",
        "Can you build the walk, and predict how it fails?",
        4,
        "03 to 06",
    ),
]
FIRST = COURSE[0].file


def course_folder() -> Path:
    """The notebooks: inside an installed wheel, or beside the package in a checkout."""
    package = Path(__file__).parent.parent
    return package / "course" if (package / "course").is_dir() else package.parent / "notebooks"


def visible(folder: Path, ending: str) -> list[Path]:
    """Less the hidden files, such as those that Jupyter writes while it saves."""
    return sorted(folder.glob(f"[!.]*{ending}"))


def shipped() -> dict[str, Notebook]:
    """Today's notebooks, by file name. In a lecturer's fork, they are the lecturer's."""
    notebooks = {}
    for path in visible(course_folder(), ".ipynb"):
        if (notebook := read(path)) is None:
            raise ValueError(f"The course's own {path} is damaged. Restore it, or install again.")
        notebooks[path.name] = notebook
    return notebooks


def shipped_scripts() -> dict[str, bytes]:
    """The `.py` files beside the notebooks. Any other file there may be private: a class list.

    A script with a notebook's name is left out: it is that notebook as text, solutions and all.
    """
    paths = visible(course_folder(), ".py")
    return {p.name: p.read_bytes() for p in paths if not p.with_suffix(".ipynb").exists()}
