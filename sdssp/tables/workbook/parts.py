"""What the workbook reader does not tell: cells that hold an error, and the year from which dates count."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator

ERROR = "#VALUE!"  # stands for any error whose own text is not at hand
_FROM_1904 = {
    "xl/workbook.xml": rb"""date1904=["'](1|true)""",
    "xl/workbook.bin": rb"(?s)^.{0,400}?\x99\x01.[\x01\x21\x41\x61\x81\xa1\xc1\xe1\x09\x29]",
    "content.xml": rb"null-date[^>]*1904-01-01",
}
_XLSB_HEAD = re.compile(rb"([\x80-\xff]?[\x00-\x7f])([\x80-\xff]{0,3}[\x00-\x7f])")
_XLSB_ERRORS, _XLSB_TEXT = (3, 11), 6  # the types of record
_XLS_SHEET = rb"\x09\x08(?:\x10\x00\x00\x06|\x08\x00\x00\x05)[\x10\x20\x40]\x00"
_XLS_ERROR = (  # a typed error, or a formula's
    rb"(?s)\x05\x02\x08\x00(....)..[\x00\x07\x0f\x17\x1d\x24\x2a]\x01"
    rb"|\x06\x00..(....)..\x02.[\x00\x07\x0f\x17\x1d\x24\x2a]...\xff\xff"
)


def counts_from_1904(data: bytes) -> bool:
    """Whether the workbook counts its dates from 1904, as those of old Excel for the Mac do."""
    if not zipfile.is_zipfile(io.BytesIO(data)) or data.startswith(b"\xd0"):
        return b"\x22\x00\x02\x00\x01\x00" in re.split(_XLS_SHEET, data, maxsplit=1)[0]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = set(archive.namelist()) & set(_FROM_1904)
        return any(re.search(_FROM_1904[name], archive.open(name).read(2**20)) for name in names)


def errors_as_text(data: bytes) -> bytes:
    """A zipped workbook in which an error is a text. The reader would take it for an empty cell."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    mended = {name: _as_text(name, part) for name, part in parts.items()}
    if mended == parts:
        return data
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, part in mended.items():
            archive.writestr(name, part)
    return file.getvalue()


def errors_in_xls(data: bytes) -> list[set[tuple[int, int]]]:
    """For each sheet of an old Excel file, the rows and columns that seem to hold an error."""
    found = []
    for sheet in re.split(_XLS_SHEET, data)[1:]:
        found.append(
            {struct.unpack("<HH", typed or formula) for typed, formula in re.findall(_XLS_ERROR, sheet)}
        )
    return found


def _as_text(name: str, part: bytes) -> bytes:
    if name == "content.xml" and b'value-type="error"' in part:
        part = re.sub(rb' office:string-value=""(?=[^<>]*value-type="error")', b"", part)
        return part.replace(b'value-type="error"', b'value-type="string"')
    if re.fullmatch(r"xl/worksheets/[^/]+\.bin", name):
        return b"".join(_xlsb_records(part))
    if name.endswith(".xml") and (b' t="e"' in part or b" t='e'" in part):
        return re.sub(rb""" t=["']e["'](?=[^<>]*>)""", b' t="str"', part)
    return part


def _xlsb_records(part: bytes) -> Iterator[bytes]:
    """The pieces of a binary sheet, with a text in place of each error.

    A record is its type and its size, in bytes of seven bits each, and then its content.
    """
    position = copied = 0
    while record := _XLSB_HEAD.match(part, position):
        size = sum((byte & 127) << (7 * place) for place, byte in enumerate(record[2]))
        position = record.end() + size
        if record[1][0] in _XLSB_ERRORS:
            column_and_style = part[record.end() : record.end() + 8]
            cell = column_and_style + struct.pack("<I", len(ERROR)) + ERROR.encode("utf-16-le")
            yield part[copied : record.start()] + bytes([_XLSB_TEXT, len(cell)]) + cell
            copied = position
    yield part[copied:]
