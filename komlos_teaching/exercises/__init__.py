"""Each exercise's answer and its likely slips, by name. The questions are in the notebooks."""

from .constructions import CONSTRUCTIONS
from .exercise import Exercise
from .functions import FUNCTIONS
from .numbers import NUMBERS

__all__ = ["BANK", "Exercise"]

BANK = NUMBERS | FUNCTIONS | CONSTRUCTIONS
