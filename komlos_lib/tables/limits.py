"""The largest inputs that the readers take."""

MAX_BYTES = 50_000_000
MAX_UNPACKED = 100_000_000  # bytes inside a workbook
MAX_ELEMENTS = 100_000
MAX_SETS = 1_000_000
MAX_COLUMNS = 2_000  # of a table
MAX_ENTRIES = 10_000_000  # cells of a table, stored entries of a matrix


class Refusal(ValueError):
    """Our own objection, as opposed to one from a library that reads the file."""


def require(count: int, limit: int, what: str) -> None:
    """Refuse a count above its limit."""
    if count > limit:
        raise Refusal(f"Too many {what}: {count:,}, and the limit is {limit:,}.")
