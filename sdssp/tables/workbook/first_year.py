"""The year from which a workbook's dates count, which the workbook reader does not tell."""

import io
import re
import zipfile

_FROM_1904 = {
    "xl/workbook.xml": rb"""date1904=["'](1|true)""",
    "xl/workbook.bin": rb"(?s)^.{0,400}?\x99\x01.[\x01\x21\x41\x61\x81\xa1\xc1\xe1\x09\x29]",
    "content.xml": rb"null-date[^>]*1904-01-01",
}
_XLS_SHEET = rb"\x09\x08(?:\x10\x00\x00\x06|\x08\x00\x00\x05)[\x10\x20\x40]\x00"


def counts_from_1904(data: bytes) -> bool:
    """Whether the workbook counts its dates from 1904, as those of old Excel for the Mac do."""
    if not zipfile.is_zipfile(io.BytesIO(data)) or data.startswith(b"\xd0"):
        return b"\x22\x00\x02\x00\x01\x00" in re.split(_XLS_SHEET, data, maxsplit=1)[0]
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = set(archive.namelist()) & set(_FROM_1904)
        return any(re.search(_FROM_1904[name], archive.open(name).read(2**20)) for name in names)
