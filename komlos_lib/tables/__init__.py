"""Users' tables and files in, and their groups out.

`files` sends a file to its reader, once `formats` has recognised it; `foreign` refuses the formats
that we do not read. A table then passes through `layout` (its rows), `header`, `nobody` (lines that
must get no group), `columns` (what each one is) and `tables` (the system).
What is surely wrong is refused, and what may be wrong is a doubt. Both name the option to use.
"""

from .files import read
from .formats import FORMATS
from .groups import save_groups
from .tables import from_table

__all__ = ["FORMATS", "from_table", "read", "save_groups"]
