"""What an OpenDocument spreadsheet shows."""

import datetime
import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from zipfile import ZipFile

from ...grid import EXCEL_EPOCH, UNCALCULATED, check_size, check_text_size
from ...loaded_case import Cell
from .sheet_display import MAX_WORKBOOK_CELLS, Display, NumberFormat
from .xml_stream import Attributes, XmlScan, part_named

_CELLS = ("table:table-cell", "table:covered-table-cell")


class OdsScanner(XmlScan):
    """Rows and cells may each stand for many, so the cell in hand is a range of rows and one of columns."""

    def __init__(self, archive: ZipFile, file: str) -> None:
        self.file, self.name, self.epoch = file, "", EXCEL_EPOCH
        self.sheets: dict[str, Display] = {}
        self.display, self.styles = Display(), _Styles()
        self.rows, self.columns, self.width = range(0), range(0), 0
        self.column_styles: list[tuple[range, str]] = []
        self.in_formula, self.text_size = False, 0
        for part in filter(None, (part_named(archive, name) for name in ("styles.xml", "content.xml"))):
            self.read(archive.open(part))

    def scan(self, name: str) -> Display:
        return self.sheets.get(name, Display())

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in _CELLS:
            self.cell(attributes)
        elif tag == "text:s":
            self.count(int(attributes.get("text:c", 1)))
        elif tag == "table:table-row":
            self.rows, self.columns = _next(self.rows, attributes.get("table:number-rows-repeated")), range(0)
            if attributes.get("table:visibility", "visible") != "visible":
                self.display.hidden_rows.append(self.rows)
        elif tag == "table:table-column":
            self.columns = _next(self.columns, attributes.get("table:number-columns-repeated"))
            if self.styles.format(style := attributes.get("table:default-cell-style-name", "")):
                self.column_styles.append((self.columns, style))
            if attributes.get("table:visibility", "visible") != "visible":
                self.display.hidden_columns.append(self.columns)
        elif tag == "table:table":
            self.name, self.rows, self.columns = attributes.get("table:name", ""), range(0), range(0)
            self.display = self.sheets[self.name] = Display()
            self.width, self.column_styles = 0, []
            self.listening(self.text)
        elif tag == "table:null-date":
            self.epoch = datetime.date.fromisoformat(
                attributes.get("table:date-value", str(EXCEL_EPOCH))[:10]
            )
        elif not self.sheets:
            self.listening(self.styles.start(tag, attributes))

    def cell(self, attributes: Attributes) -> None:
        self.columns = _next(self.columns, attributes.get("table:number-columns-repeated"))
        self.in_formula, kind = "table:formula" in attributes, attributes.get("office:value-type")
        if kind or self.in_formula:
            self.width = max(self.width, self.columns.stop)
            check_size(Cell(self.file, self.name), self.rows.stop, self.width, MAX_WORKBOOK_CELLS)
        height, width = (
            int(attributes.get(f"table:number-{each}-spanned", 1)) for each in ("rows", "columns")
        )
        if height * width > 1:
            top, left = self.rows.start, self.columns.start
            self.display.merged.append((range(top, top + height), range(left, left + width)))
        if kind == "percentage":
            self.display.formats |= dict.fromkeys(self.cells(), NumberFormat(is_percent=True))
        elif kind in ("float", "currency"):
            inherited = (style for columns, style in self.column_styles if self.columns.start in columns)
            if format := self.styles.format(attributes.get("table:style-name") or next(inherited, "")):
                self.display.formats |= dict.fromkeys(self.cells(), format)
        # A result is saved with the text that shows it, which takes this mark off again.
        is_number = kind in (None, "float", "currency", "percentage")
        if self.in_formula and is_number and not float(attributes.get("office:value") or 0):
            self.display.faults |= dict.fromkeys(self.cells(), UNCALCULATED)
        self.count(len(attributes.get("office:string-value", "")))

    def cells(self) -> Iterator[tuple[int, int]]:
        return itertools.product(self.rows, self.columns)

    def count(self, length: int) -> None:
        self.text_size += length * len(self.rows) * len(self.columns)
        check_text_size(self.file, self.text_size)

    def text(self, text: str) -> None:
        self.count(len(text := text.strip("\n\t ")))
        if self.in_formula and text.startswith(("#", "Err:")) and text.strip("#"):
            self.display.faults |= dict.fromkeys(self.cells(), f"#{text.lstrip('#')}")
        elif self.in_formula and text and not text.startswith(("=", "of:")):
            for cell in self.cells():
                self.display.faults.pop(cell, None)


class _Styles:
    """A cell's style names a style of number, or a parent that does."""

    def __init__(self) -> None:
        self.numbers: dict[str, NumberFormat] = {}
        self.refers_to: dict[str, str] = {}
        self.name = ""

    def start(self, tag: str, attributes: Attributes) -> Callable[[str], None] | None:
        """Gives what is to hear the element's text."""
        if tag in ("number:number-style", "number:currency-style"):
            self.name = attributes.get("style:name", "")
            self.numbers[self.name] = NumberFormat()
        elif tag.endswith("-style") or tag == "style:style":
            parent = attributes.get("style:data-style-name") or attributes.get("style:parent-style-name", "")
            self.name, self.refers_to[attributes.get("style:name", "")] = "", parent
        elif self.name and tag == "number:number":
            digits = int(attributes.get("number:min-integer-digits", 1))
            power = round(math.log10(float(attributes.get("number:display-factor", 1))))
            self.numbers[self.name] = replace(
                self.numbers[self.name], digits=digits * (digits > 1), power=power
            )
        elif self.name and tag in ("number:text", "number:currency-symbol"):
            return self.text
        return None

    def text(self, text: str) -> None:
        if (words := text.strip("()-+ \n\t")) not in ("", "$"):
            before = self.numbers[self.name]
            self.numbers[self.name] = replace(before, unit=f"{before.unit} {words}".strip()[:100])

    def format(self, name: str) -> NumberFormat | None:
        for _ in range(10):
            if name in self.numbers or not name:
                break
            name = self.refers_to.get(name, "")
        found = self.numbers.get(name)
        return None if found == NumberFormat() else found


def _next(last: range, repeats: str | None) -> range:
    return range(last.stop, last.stop + int(repeats or 1))
