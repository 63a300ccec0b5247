"""Cells of a workbook, exactly as they are stored.

The reader of users' tables interprets what it finds, and grows cleverer with each release. A check must not.
"""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Container, Iterator
from pathlib import Path
from xml.etree import ElementTree

MAX_UNPACKED_BYTES = 8_000_000_000
DAMAGE = (zipfile.BadZipFile, zlib.error, SyntaxError, LookupError, ValueError, EOFError, RuntimeError)

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_PART_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"

Stored = str | float | bool | None


def stored_cells(path: Path, wanted: dict[str, set[str]]) -> dict[tuple[str, str], dict[int, Stored]]:
    """Some columns of some sheets, by their letters and rows. Raises one of DAMAGE if it is no workbook."""
    found: dict[tuple[str, str], dict[int, Stored]] = {}
    with zipfile.ZipFile(path) as archive:
        if sum(each.file_size for each in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise ValueError("too large")
        parts = {
            each.get("Id"): posixpath.join("/xl", each.get("Target", ""))[1:]
            for each in ElementTree.parse(archive.open("xl/_rels/workbook.xml.rels")).getroot()
        }
        has_texts = "xl/sharedStrings.xml" in archive.namelist()
        texts = [_text(it) for it in _each(archive, "xl/sharedStrings.xml", "si")] if has_texts else []
        for sheet in ElementTree.parse(archive.open("xl/workbook.xml")).iter(f"{_MAIN}sheet"):
            if (name := sheet.get("name", "")) in wanted:
                for letters, row, value in _cells(archive, parts[sheet.get(_PART_ID)], wanted[name], texts):
                    found.setdefault((name, letters), {})[row] = value
    return found


def _cells(
    archive: zipfile.ZipFile, part: str, columns: Container[str], texts: list[str]
) -> Iterator[tuple[str, int, Stored]]:
    for row in _each(archive, part, "row"):
        for cell in row:
            address = cell.get("r", "")
            if (letters := address.rstrip("0123456789")) in columns:
                yield letters, int(address[len(letters) :]), _value(cell, texts)


def _each(archive: zipfile.ZipFile, part: str, tag: str) -> Iterator[ElementTree.Element]:
    for _, element in ElementTree.iterparse(archive.open(part)):
        if element.tag == _MAIN + tag:
            yield element
            element.clear()


def _value(cell: ElementTree.Element, texts: list[str]) -> Stored:
    """A formula comes as its text, since a spreadsheet may show other than the value kept with it."""
    kind, value = cell.get("t", "n"), cell.findtext(f"{_MAIN}v")
    if (formula := cell.findtext(f"{_MAIN}f")) is not None:
        return f"the formula ={formula}"
    if kind == "inlineStr":
        return _text(cell)
    if not value:
        return None
    return (
        float(value)
        if kind == "n"
        else value == "1"
        if kind == "b"
        else texts[int(value)]
        if kind == "s"
        else value
    )


def _text(element: ElementTree.Element) -> str:
    text = "".join(each.text or "" for each in element.iter(f"{_MAIN}t"))
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda found: chr(int(found[1], 16)), text)
