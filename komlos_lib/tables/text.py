"""Bytes to text, and text to comparable labels."""

from __future__ import annotations

import codecs
import re
import unicodedata
from pathlib import Path

from .advice import Report, lines_note
from .limits import MAX_BYTES, MAX_SETS, require

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {ord("’"): ord("'")}  # ａ is a
_ERROR = re.compile(r" *(#[¡¿]?[A-ZÀ-ÞА-Я/0]+[!?]|#N/?[VDB]|Err:5\d\d) *")  # #NULL!, #WERT!, #NV
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save the sheet as .xlsx or CSV",
    b"\x1f\x8b": "compressed; unpack it first",
    b"%PDF": "a PDF; export the data as CSV",
}


def load(path: Path) -> bytes:
    """The file's content."""
    try:
        require(path.stat().st_size, MAX_BYTES, "bytes")
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)  # a pipe reports no size
    except OSError as error:
        raise ValueError(f"Cannot open the file: {error.strerror}.") from None
    require(len(data), MAX_BYTES, "bytes")
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise ValueError(f"The file is {what}.")
    return data


def decode(data: bytes, encoding: str | None, report: Report) -> str:
    """The text, with plain newlines."""
    chosen = encoding or _guess_encoding(data)
    try:
        text = data.decode(chosen)
    except LookupError:
        raise ValueError(f"Unknown encoding {chosen!r}; try utf-8 or cp1252.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cure = "Name its encoding, as in --encoding cp1250."
        raise ValueError(f"Line {line} is not {chosen} text. {cure}") from None
    if chosen == "cp1252" and not encoding:
        report.note("encoding", "not UTF-8, so read as Windows-1252")
    text = re.sub("\r+\n|\r", "\n", text).replace("\ufeff", "")
    end = len(text.rstrip("\x1a\x00\n\t ,;"))  # old programs end a file with Ctrl-Z, or pad it
    text = text[:end] + re.split("[\x1a\x00]", text[end:], maxsplit=1)[0]
    if control := re.search("[\x00-\x08\x0e-\x1f]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise ValueError(f"Line {line} holds a control character; this is not a text file.")
    if not text.strip():
        raise ValueError("The file is empty.")
    return text


def _guess_encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:2000]
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):  # ASCII leaves every other byte 0
        if head[offset::2].count(0) > len(head) / 4:
            return name
    stray = re.search("[\udc80-\udcff]", text := data.decode("utf-8", "surrogateescape"))
    if stray and re.search("[\xc0-\u017f]", text):
        line = text.count("\n", 0, stray.start()) + 1
        raise ValueError(f"Line {line} is not UTF-8, though others are; save the file as UTF-8.")
    return "cp1252" if stray else "utf-8"


def content_lines(text: str, report: Report) -> dict[int, str]:
    """By number, the lines that are neither empty nor comments."""
    require(text.count("\n"), MAX_SETS, "lines")
    lines = dict(enumerate(map(str.strip, text.rstrip().split("\n")), 1))
    kept = {i: line for i, line in lines.items() if line.strip(",; \t") and line[0] not in "#%"}
    report.note("empty or comment", lines_note(sorted(lines.keys() - kept.keys())))
    if not kept:
        raise ValueError("The file holds no sets.")
    return kept


def tidy(cell: str) -> str:
    """Without stray spaces or invisible characters."""
    return " ".join(unicodedata.normalize("NFC", cell).replace("\u200b", "").split())


def key(cell: str) -> str:
    """What two spellings of one label have in common."""
    folded = "#n/a" if _ERROR.fullmatch(cell) else tidy(cell).translate(_PLAIN).casefold()
    return folded[:-1] if folded.endswith(".") and folded[-2:-1].isalpha() else folded
