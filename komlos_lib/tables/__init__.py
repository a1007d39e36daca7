"""Users' files in, and their groups out. A file is read rightly, or refused with the cure.

`files` sends a file to its reader. A table goes on through `layout` (its header and its rows),
`columns` (what each one holds) and `frames` (the system).
"""

from .files import read
from .frames import from_table
from .groups import save_groups

__all__ = ["from_table", "read", "save_groups"]
