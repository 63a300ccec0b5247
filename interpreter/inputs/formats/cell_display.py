"""What a workbook's cells show that their values do not.

calamine gives an error, and a formula that was never worked out, as a blank; and 75% as 0.75, which a
header of `WI (%)` would turn into 0.75%. It also sets aside memory for a sheet's whole extent, and for
each repeat of a text. So each sheet is scanned first, for its size and for those cells.
"""

import posixpath
import re
from collections.abc import Callable
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from ..case import Cell
from .grid import MAX_TEXT_BYTES, UNCALCULATED, check_size, check_text_size

MAX_WORKBOOK_CELLS = 20_000_000
PERCENT = "%"

# By row and column from 0: an error (which begins with #), PERCENT, or the zeros that pad a number.
Shown = dict[tuple[int, int], str]
Scanner = Callable[[int, str], Shown]  # given a worksheet's position and name

_CELL = rb"<(?:\w+:)?c (?=[^>]*\br=\"([A-Z]{1,3})(\d+)\")"
_SHARED_TEXT = re.compile(rb"t=[\"']s[\"'][^<]*<(?:\w+:)?v>\s*(\d+)")
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_XLS_SHEET = re.compile(rb"\x09\x08[\x08\x10]\x00\x00[\x05\x06]\x10\x00")
# A BOOLERR record that holds an error, or a FORMULA record whose result is one: row, column and code.
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00(..)(.)\x00..(.)\x01|\x06\x00..(..)(.)\x00..\x02\x00(.)\x00\x00\x00\xff\xff", re.DOTALL
)


def xls(raw: bytes) -> Scanner:
    sheets = _XLS_SHEET.split(raw)[1:]

    def scan(position: int, name: str) -> Shown:
        shown = {}
        for found in _XLS_ERROR.finditer(sheets[position] if position < len(sheets) else b""):
            row, column, code = (int.from_bytes(part, "little") for part in found.groups() if part)
            if code in _XLS_ERRORS:
                shown[row, column] = _XLS_ERRORS[code]
        return shown

    return scan


def xlsx(archive: ZipFile, file: str) -> Scanner:
    targets = {
        each.get("Id"): posixpath.normpath(posixpath.join("/xl", each.get("Target", "")))[1:]
        for each in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    parts = {
        sheet.get("name"): next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet")
    }
    styles, lengths = _xlsx_styles(archive), _xlsx_text_lengths(archive)

    def scan(position: int, name: str) -> Shown:
        xml = archive.read(parts[name])
        letters, last_row = {b"A"}, 0
        for found in re.finditer(rb' r="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</(?:\w+:)?c>)', xml):
            letters.add(found[1])
            last_row = max(last_row, int(found[2]))
        check_size(Cell(file, name), last_row, max(map(_column, letters)) + 1, MAX_WORKBOOK_CELLS)
        if max(lengths, default=0) * xml.count(b"v>") > MAX_TEXT_BYTES:
            used = (int(found[1]) for found in _SHARED_TEXT.finditer(xml))
            check_text_size(Cell(file, name), sum(lengths[each] for each in used if each < len(lengths)))
        shown = {}
        if styles:
            for letter, row, style in re.findall(
                _CELL + rb'[^>]*\bs="(%b)"[^>/]*>(?!</)' % b"|".join(styles), xml
            ):
                shown[int(row) - 1, _column(letter)] = styles[style]
        if re.search(rb"[<:]f[ >]", xml):
            formula = (
                rb'(?![^>]*t="str")[^>]*><(?:\w+:)?f\b[^<]*(?:</(?:\w+:)?f>)?(?:<v ?/>|<v></v>)?</(?:\w+:)?c>'
            )
            for letter, row in re.findall(_CELL + formula, xml):
                shown[int(row) - 1, _column(letter)] = UNCALCULATED
        if b't="e"' in xml:
            for letter, row, error in re.findall(
                _CELL + rb'[^>]*\bt="e"[^>/]*>(?:(?!c>).)*?v>(#[^<]*)', xml, re.S
            ):
                shown[int(row) - 1, _column(letter)] = error.decode()
        return shown

    return scan


def _xlsx_text_lengths(archive: ZipFile) -> list[int]:
    """Those of the texts that cells refer to by number, with their markup."""
    parts = [name for name in archive.namelist() if name.lower() == "xl/sharedstrings.xml"]
    return [len(text) for part in parts for text in re.split(rb"<(?:\w+:)?si\b", archive.read(part))[1:]]


def _xlsx_styles(archive: ZipFile) -> dict[bytes, str]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
    found = {}
    for index, style in enumerate(styles.iterfind("{*}cellXfs/*")):
        code = {"9": PERCENT, "10": PERCENT, **codes}.get(style.get("numFmtId"), "")
        if PERCENT in re.sub(r'"[^"]*"|[\\_*].', "", code):
            found[b"%d" % index] = PERCENT
        elif re.fullmatch("00+", code):
            found[b"%d" % index] = code
    return found


def _column(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def ods(archive: ZipFile, file: str) -> Scanner:
    scan = _OdsScan(file)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler = scan.start, scan.text
    parser.ParseFile(archive.open("content.xml"))
    return lambda position, name: scan.sheets.get(name, {})


class _OdsScan:
    """Rows and cells may each stand for many, so the cell in hand is a range of rows and one of columns."""

    def __init__(self, file: str) -> None:
        self.file, self.name = file, ""
        self.sheets: dict[str, Shown] = {}
        self.rows, self.columns, self.width = range(0), range(0), 0
        self.in_formula, self.text_size = False, 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.name, self.rows, self.width = attributes.get("table:name", ""), range(0), 0
        elif tag == "table:table-row":
            self.rows = _next(self.rows, attributes.get("table:number-rows-repeated"))
            self.columns = range(0)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.columns = _next(self.columns, attributes.get("table:number-columns-repeated"))
            self.in_formula = "table:formula" in attributes
            kind = attributes.get("office:value-type")
            if kind or self.in_formula:
                self.width = max(self.width, self.columns.stop)
                check_size(Cell(self.file, self.name), self.rows.stop, self.width, MAX_WORKBOOK_CELLS)
            if kind == "percentage":
                self.show(PERCENT)
            self.count(len(attributes.get("office:string-value", "")))
        elif tag == "text:s":
            self.count(int(attributes.get("text:c", 1)))

    def count(self, length: int) -> None:
        self.text_size += length * len(self.rows) * len(self.columns)
        check_text_size(self.file, self.text_size)

    def text(self, text: str) -> None:
        self.count(len(text.strip("\n\t ")))
        if self.in_formula and text.startswith(("#", "Err:")) and text.strip("#"):
            self.show(f"#{text.lstrip('#')}")

    def show(self, format: str) -> None:
        cells = ((row, column) for row in self.rows for column in self.columns)
        self.sheets.setdefault(self.name, {}).update(dict.fromkeys(cells, format))


def _next(last: range, repeats: str | None) -> range:
    return range(last.stop, last.stop + int(repeats or 1))
