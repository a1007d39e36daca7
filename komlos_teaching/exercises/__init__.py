"""Each exercise's answer and its likely slips, by name. The questions are in the notebooks."""

from ..lab.exercise_names import NAME_OF_NUMBER
from .constructions import CONSTRUCTIONS
from .exercise import Exercise
from .functions import FUNCTIONS
from .numbers import NUMBERS

__all__ = ["BANK", "Exercise"]

BANK = NUMBERS | FUNCTIONS | CONSTRUCTIONS
BANK |= {number: BANK[name] for number, name in NAME_OF_NUMBER.items()}
