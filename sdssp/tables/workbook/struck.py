"""Cells that are struck through, which the workbook reader does not tell. Only xlsx and ods show them."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from xlsxwriter.utility import xl_cell_to_rowcol

from sdssp.common import limits

Places = dict[int, set[int]]  # row -> columns, both from 0


def struck_cells(data: bytes) -> dict[str, Places]:
    """The struck cells of each sheet of a zipped workbook, by the sheet's name."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        if "content.xml" in names:
            return _in_ods(archive)
        return _in_xlsx(archive) if "xl/workbook.xml" in names else {}


def _in_xlsx(archive: zipfile.ZipFile) -> dict[str, Places]:
    styles = _struck_styles(_part(archive, "xl/styles.xml"))
    texts = _struck_texts(_part(archive, "xl/sharedStrings.xml"))
    if not (styles or texts):
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    found = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        part = _part(archive, paths.get(_attribute(sheet, "id"), ""))
        found[sheet.get("name", "")] = _in_xlsx_sheet(part, styles, texts) if part else {}
    return found


def _struck_styles(part: bytes) -> set[str]:
    """The numbers of the cell styles whose font is struck through."""
    if b"strike" not in part:
        return set()
    root = ElementTree.fromstring(part)
    fonts = {str(number) for number, font in enumerate(root.iterfind("{*}fonts/*")) if _has_strike(font)}
    styles = enumerate(root.iterfind("{*}cellXfs/*"))
    return {str(number) for number, style in styles if style.get("fontId") in fonts}


def _struck_texts(part: bytes) -> set[str]:
    """The numbers of the shared texts that are struck through from end to end, piece by piece."""
    if not re.search(rb"<(\w+:)?strike", part):
        return set()
    found = set()
    for number, text in enumerate(_elements(part, "si")):
        pieces = text.findall("{*}r")
        if pieces and all(map(_has_strike, pieces)):
            found.add(str(number))
    return found


def _has_strike(font: Element) -> bool:
    strike = font.find(".//{*}strike")
    return strike is not None and strike.get("val") not in ("0", "false")


def _in_xlsx_sheet(part: bytes, styles: set[str], texts: set[str]) -> Places:
    places: Places = {}
    row = -1
    for cells in _elements(part, "row"):
        row, column = int(cells.get("r", row + 2)) - 1, -1  # a row or cell without a number follows the last
        for cell in cells:
            column = xl_cell_to_rowcol(cell.attrib["r"])[1] if cell.get("r") else column + 1
            if cell.get("s") in styles or (cell.get("t") == "s" and cell.findtext("{*}v") in texts):
                places.setdefault(row, set()).add(column)
    return places


def _in_ods(archive: zipfile.ZipFile) -> dict[str, Places]:
    content = archive.read("content.xml")
    if not re.search(rb'line-through-style="(?!none)', content):
        return {}
    styles = set()
    for style in _elements(content, "style"):
        if any(_attribute(properties, "text-line-through-style") not in ("", "none") for properties in style):
            styles.add(_attribute(style, "name"))
    return {_attribute(sheet, "name"): _in_ods_sheet(sheet, styles) for sheet in _elements(content, "table")}


def _in_ods_sheet(sheet: Element, styles: set[str]) -> Places:
    places: Places = {}
    row = 0
    for cells in sheet.iterfind(".//{*}table-row"):
        struck, column = set[int](), 0
        for cell in cells:
            width = int(_attribute(cell, "number-columns-repeated") or 1)
            if len(cell) and _attribute(cell, "style-name") in styles:
                struck.update(range(column, min(column + width, limits.MAX_COLUMNS)))
            column += width
        height = int(_attribute(cells, "number-rows-repeated") or 1)
        if struck:
            places |= dict.fromkeys(range(row, min(row + height, limits.MAX_ROWS)), struck)
        row += height
    return places


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    return archive.read(name) if name in archive.namelist() else b""


def _elements(part: bytes, tag: str) -> Iterator[Element]:
    """The elements of this name in any namespace. Each is emptied after its turn, to spare memory."""
    for _, element in ElementTree.iterparse(io.BytesIO(part)):
        if element.tag.rpartition("}")[2] == tag:
            yield element
            element.clear()


def _attribute(element: Element, name: str) -> str:
    """The attribute of this name in any namespace, or ""."""
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), "")
