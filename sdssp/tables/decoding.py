"""A text file's bytes, as UTF-8 with one kind of line end. Files that are no table of text are refused."""

import codecs
import re
from collections.abc import Iterable
from typing import NamedTuple

from charset_normalizer import from_bytes

from sdssp.common.errors import InputError, Note, Question

WESTERN = "cp1252"
ENCODINGS = {  # those that are offered. A command takes any that Python knows.
    "utf-8": "Unicode (UTF-8)",
    WESTERN: "Western European",
    "mac_roman": "Western European, from an old Mac",
    "cp850": "Western European, from MS-DOS",
    "cp1250": "Central European",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}
SAVE_AGAIN = "Export the table as CSV or as an Excel workbook (.xlsx)."
_UNICODE = ("utf_8", "utf_16", "utf_32")
_NAMES_SHOWN = 3
_OTHER_FILES = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"{\\rtf": "a text document",
    b"SQLite format": "a database",
}
_MESSAGES = {
    rb"(?m)(MSH|FHS|BHS).\^~\\+&|^\W?(MSH\|\W|PID\|\d*\|.*\^)": "HL7 messages",
    rb'"resourceType"\s*:|hl7\.org/fhir"': "FHIR resources",
    rb"urn:hl7-org:v[23]": "an HL7 document",
    rb"^\W*ISA\W0\d\W": "X12 messages",
}
_REPLACEMENTS = (
    (codecs.BOM_UTF8, b""),  # joined files have one at each join
    (b"\0", b""),  # fixed-width exports pad with it
    (b"\r\n", b"\n"),
    (b"\r\n", b"\n"),  # some writers double the \r
    (b"\r", b"\n"),
)


class Decoded(NamedTuple):
    """A file's text as UTF-8, and whether it was taken for Western European with nobody's word for that."""

    text: bytes
    is_guessed: bool


def decode(data: bytes, encoding: str | None = None, usual_encoding: str | None = None) -> Decoded:
    """Read the bytes in `encoding`. Without one they are Unicode, or else in the hospital's usual one."""
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"This file is {kind}, whatever its name says. {SAVE_AGAIN}")
    if encoding:
        return Decoded(_table_text(_read_as(data, encoding)), is_guessed=False)
    # With the threshold out of reach, the library gives every candidate that can decode the bytes. Its
    # ranking goes by how the text looks, and a table looks odd, so Unicode is put first here.
    candidates = [*_UNICODE, usual_encoding or WESTERN]
    matches = from_bytes(data, cp_isolation=candidates, threshold=100, preemptive_behaviour=False)
    if not matches:
        _refuse_other_text(data)
        raise Question("The file's letters cannot be read. Which alphabet is it in?", "encoding", ENCODINGS)
    found = max(matches, key=lambda match: match.encoding in _UNICODE)
    return Decoded(_table_text(str(found)), found.encoding == WESTERN and not usual_encoding)


def encoding_notes(is_guessed: bool, names: Iterable[str]) -> list[str]:
    """A note with a few of the accented `names`, by which a user can check a guessed encoding.

    `names` must not come from a column that could name a patient.
    """
    if not is_guessed:
        return []
    accented = list(dict.fromkeys(name for name in names if not name.isascii()))
    if not accented:
        return []
    shown = ", ".join(f'"{name[:40]}"' for name in accented[:_NAMES_SHOWN])
    return [
        Note(
            f"The file is read as Western European, which gives names such as {shown}. If these look wrong, "
            "choose another alphabet. An import remembers it.",
            in_command="Add a flag like --encoding cp1250.",
        )
    ]


def refuse_messages(start: bytes) -> None:
    """Refuse messages between systems. They look like tables and name a patient, so nothing is quoted."""
    for pattern, kind in _MESSAGES.items():
        if re.search(pattern, start):
            raise InputError(
                f"This file holds {kind}, as one system sends to another, and not a table. Nothing of it was "
                "kept. Ask the IT department for a report with a row for each case, as CSV or .xlsx."
            )


def _read_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding, errors="replace")
    except (LookupError, ValueError):
        raise InputError(f'"{encoding}" is not a known encoding. Try utf-8 or cp1252.') from None


def _table_text(text: str) -> bytes:
    data = text.encode(errors="replace")
    _refuse_other_text(data)
    for old, new in _REPLACEMENTS:
        if old[:1] in data:  # looking for one byte is much quicker
            data = data.replace(old, new)
    return data.rstrip(b"\x1a")


def _refuse_other_text(data: bytes) -> None:
    start = data[:4096].replace(b"\0", b"")
    refuse_messages(start.replace(b"\r", b"\n"))
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", start)) > len(start) / 50:
        raise InputError(f"This file is not a table of text. {SAVE_AGAIN}")
    if re.match(rb"(\xef\xbb\xbf)?\s*(<(!doctype|html|\?xml|table|meta)|\[?\s*\{\s*\")", start, re.I):
        raise InputError(
            f"This file is a web page, XML or JSON, whatever its name says. {SAVE_AGAIN} "
            "If a spreadsheet opens it, save it from there."
        )
