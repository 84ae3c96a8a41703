"""Bytes of unknown encoding, as UTF-8 with one kind of line end."""

import codecs
import re
from itertools import pairwise

from sdssp.common.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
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
_WESTERN = ("cp1252", "cp1250", "mac_roman", "cp850")  # the likeliest first
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "cp949", "big5"]
_SAMPLE = 2**20
SAVE_AGAIN = "Export the table as CSV or as an Excel workbook (.xlsx)."


def as_utf8(data: bytes, encoding: str | None = None) -> bytes:
    _refuse_other_files(data)
    encoding = encoding or _wide_encoding(data)
    if encoding:
        try:
            data = data.decode(encoding, errors="replace").encode(errors="replace")
        except (LookupError, ValueError):
            raise InputError(f'"{encoding}" is not a known encoding. Try utf-8 or cp1252.') from None
    elif not data.isascii():
        data = _from_narrow(data)
    start = data[:4096].replace(b"\0", b"")
    refuse_messages(start.replace(b"\r", b"\n"))
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", start)) > len(start) / 50:
        raise InputError(f"This file is not a table of text. {SAVE_AGAIN}")
    if re.match(rb"(\xef\xbb\xbf)?\s*(<(!doctype|html|\?xml|table|meta)|\[?\s*\{\s*\")", start, re.I):
        raise InputError(
            f"This file is a web page, XML or JSON, whatever its name says. {SAVE_AGAIN} "
            "If a spreadsheet opens it, save it from there."
        )
    # Joined files have a byte-order mark at each join, and fixed-width exports pad with NUL.
    for old, new in (
        (codecs.BOM_UTF8, b""),
        (b"\0", b""),
        (b"\r\n", b"\n"),
        (b"\r\n", b"\n"),  # some writers double the \r
        (b"\r", b"\n"),
    ):
        if old[:1] in data:
            data = data.replace(old, new)
    return data.rstrip(b"\x1a")


def refuse_messages(start: bytes) -> None:
    """These look like tables, and name a patient in their first lines. So nothing of them is quoted."""
    for pattern, kind in _MESSAGES.items():
        if re.search(pattern, start):
            raise InputError(
                f"This file holds {kind}, as one system sends to another, and not a table. Nothing of it was "
                "kept. Ask the IT department for a report with a row for each case, as CSV or .xlsx."
            )


def _refuse_other_files(data: bytes) -> None:
    for start, kind in _OTHER_FILES.items():
        if data.startswith(start):
            raise InputError(f"This file is {kind}, whatever its name says. {SAVE_AGAIN}")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _from_narrow(data: bytes) -> bytes:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        sample = data[max(0, error.start - 100) : error.start + _SAMPLE]
    else:
        return data
    words = set(re.findall(rb"[A-Za-z\x80-\xff]+", sample))
    encoding = _legacy_encoding(sorted(word for word in words if not _is_utf8(word)))
    if encoding not in _WESTERN or data.decode(errors="ignore").isascii():
        return data.decode(encoding, errors="replace").encode()
    # Line by line, because an export that was added to in another program mixes two encodings.
    return b"".join(
        line if _is_utf8(line) else line.decode(encoding, errors="replace").encode()
        for line in data.splitlines(keepends=True)
    )


def _is_utf8(data: bytes) -> bool:
    return data.isascii() or data.decode(errors="ignore").encode() == data


def _legacy_encoding(words: list[bytes]) -> str:
    """The likeliest old encoding, judged on the words that are not ASCII. The rest fit any."""
    sample = b" ".join(words[:2000])
    if sum(byte > 127 for byte in sample) > len(sample) / 2 and re.search(rb"[\x80-\xff]{4}", sample):
        from charset_normalizer import from_bytes

        if best := from_bytes(b" ".join([sample] * 4), cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    return min(_WESTERN, key=lambda encoding: _oddities(sample.decode(encoding, errors="replace")))


def _oddities(text: str) -> int:
    """Symbols and capitals in the middle of words, which is how a wrong code page looks."""
    return text.count("\ufffd") + sum(
        before.islower() and not (letter.islower() or letter in "’–—\xa0®™…”")
        for before, letter in pairwise(text)
        if not letter.isascii()
    )
