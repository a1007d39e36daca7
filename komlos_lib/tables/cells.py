"""What a cell says: a label, a number or a date, in any of its usual spellings."""

import re
import unicodedata

import pandas as pd

ANSWERS = {"none", "nil", "-", "–"}  # missing among numbers, but answers among words
MISSING = ANSWERS | {"", "na", "n/a", "n.a", "#n/a", "#na", "<na>", "nan", "-nan", "nat", "null"}
MISSING |= {"missing", "\\n", "?", ".", "..", "--", "—"}
SHEET_ERROR = re.compile(r"#[¡¿]?[A-ZÀ-ÞА-Я/0]+[!?]|#N/?[VDB]|Err:5\d\d")  # such as #DIV/0!
NUMBER = re.compile(r"[+-]?((\d+|[1-9]\d{0,2}([, ']\d{2,3})*[, ']\d{3})(\.\d*)?|\.\d+)(e[+-]?\d+)?")
AMOUNT = re.compile(r"(?!\d+(?:[a-z]|th)$)([\d.,]+) ?(/ ?\d+|(m[23]|[^\W\d]|[/°])+)")  # not 7b
TIME = re.compile(r"(?:(\d+):)?(\d+):([0-5]\d(?:\.\d+)?)")
MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
SHORT_DATE = r"^(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)"  # 01/02/2011
DATE = re.compile(rf"\d{{4}}[./-]\d\d?[./-]\d|{SHORT_DATE}|(.*\b|\d\d?){MONTH}(.*\d{{4}}|-\d\d)")
SWAP_MARKS = str.maketrans(".,", ",.")


def tidy(cell: object) -> str:
    """As text, without stray spaces or invisible characters."""
    text = unicodedata.normalize("NFC", str(cell)).replace("\u200b", "").replace("\ufeff", "")
    return " ".join(text.split())


def key(cell: object) -> str:
    """What all spellings of one label have in common."""
    text = tidy(cell)
    if SHEET_ERROR.fullmatch(text):
        return "#n/a"
    text = unicodedata.normalize("NFKC", text).replace("’", "'").casefold()
    return text.removesuffix(".") if text[-2:-1].isalpha() else text


def number(cell: str, decimal: str) -> float | None:
    """The value of a cell's key under this decimal mark, or None if it is no number."""
    cell = cell.translate(SWAP_MARKS) if decimal == "," else cell
    if cell.replace(".", "", 1).isdecimal() or cell in ("inf", "-inf", "infinity"):
        return float(cell)
    bare = re.sub(r" ?[$€£¥] ?| ?%$", "", cell).replace("−", "-").replace("–", "-")
    if bare.startswith("(") and bare.endswith(")"):  # an accountant's minus
        bare = "-" + bare[1:-1]
    if not NUMBER.fullmatch(bare):
        return None
    return float(re.sub("[, ']", "", bare)) / (100 if cell.endswith("%") else 1)


def is_number(cell: str) -> bool:
    """Under either decimal mark."""
    return number(cell, ".") is not None or number(cell, ",") is not None


def shown_mark(cell: str) -> str | None:
    """The decimal mark that a cell cannot do without: 3,5 needs a comma, and 1,234 does not."""
    fitting = [mark for mark in ".," if number(cell, mark) is not None]
    return fitting[0] if len(fitting) == 1 else None


def without_unit(cells: list[str]) -> list[str]:
    """'61 kg' as '61', if no other unit occurs. A time counts in its last field: 1:02 is 62."""
    units = {found[2].replace(" ", "") for found in map(AMOUNT.fullmatch, cells) if found}

    def bare(cell: str) -> str:
        if time := TIME.fullmatch(cell):
            hours, minutes, seconds = map(float, time.groups("0"))
            return f"{3600 * hours + 60 * minutes + seconds:.16e}"  # which has only one reading
        amount = AMOUNT.fullmatch(cell)
        return amount[1] if amount and len(units) == 1 else cell

    return [bare(cell) for cell in cells]


def days(cells: pd.Series, order: str) -> pd.Series:
    """Days since 1970, or NaN. `order` is "dmy" or "mdy". The year 35 is 1935, and 34 is 2034."""

    def with_century(found: re.Match[str]) -> str:
        return f"{found[1]}{19 if int(found[3]) >= 35 else 20}{found[3]}"

    cells = cells.where(cells.map(DATE.match).notna() | cells.str.fullmatch(r"\d{8}"), "")
    cells = cells.str.replace(r"^(\d\d?([./-]) ?\w+\2 ?)(\d\d)\b", with_century, regex=True)
    cells = cells.str.replace(
        SHORT_DATE, r"\4-\3-\1" if order == "dmy" else r"\4-\1-\3", regex=True
    )
    stamps = pd.to_datetime(cells.str.upper(), errors="coerce", utc=True, format="mixed")
    return (stamps - pd.Timestamp(0, tz="UTC").as_unit("s")) / pd.Timedelta(days=1)
