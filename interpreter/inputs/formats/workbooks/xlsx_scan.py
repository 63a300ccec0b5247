"""What an xlsx workbook shows."""

from zipfile import ZipFile

from ...grid import MAX_TEXT_BYTES, UNCALCULATED, cell_range, check_size, check_text_size, index_of
from ...loaded_case import Cell
from .sheet_display import (
    BUILT_IN_FORMATS,
    MAX_WORKBOOK_CELLS,
    Display,
    NumberFormat,
    epoch_of,
    number_format,
)
from .xml_stream import Attributes, XmlScan, elements, local, part_named, related_parts

_TRUE = ("1", "true")
_DIGITS = "0123456789"


class XlsxScanner:
    def __init__(self, archive: ZipFile, file: str) -> None:
        self.archive, self.file = archive, file
        book, targets = elements(archive, "xl/workbook.xml"), related_parts(archive, "workbook.xml")
        self.parts = {
            each["name"]: targets.get(each.get("id", ""), "") for tag, each in book if tag == "sheet"
        }
        self.epoch = epoch_of(any(each.get("date1904") in _TRUE for _, each in book))
        # A program that cannot calculate saves 0 as each result, and leaves the work to the next.
        self.wants_calculating = any(each.get("fullCalcOnLoad") in _TRUE for _, each in book)
        self.styles, self.lengths = _styles(archive), _TextLengths(archive).lengths

    def scan(self, name: str) -> Display:
        part = self.archive.getinfo(part_named(self.archive, self.parts[name]) or "")
        scan = _SheetScan(self, Cell(self.file, name), part.file_size)
        scan.read(self.archive.open(part))
        scan.finish_cell()
        return scan.display


class _SheetScan(XmlScan):
    """A row or a cell need not carry its address. It then follows the one before."""

    def __init__(self, book: XlsxScanner, place: Cell, size: int) -> None:
        self.book, self.place, self.display = book, place, Display()
        self.row, self.column, self.height, self.width, self.text_size = -1, -1, 0, 0, 0
        self.counts_text = max(book.lengths, default=0) * size // len("<c><v>0</v></c>") > MAX_TEXT_BYTES
        self.cell: Attributes = {}
        self.is_formula, self.is_watched, self.value = False, False, ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if ":" in tag:
            tag = "" if tag.startswith("xm:") else local(tag)  # xm:f is a formula, but of no cell
        if tag == "c":
            if self.is_watched:
                self.finish_cell()
            self.cell = attributes
            if address := attributes.get("r"):
                letters = address.rstrip(_DIGITS)
                self.row, self.column = int(address[len(letters) :]) - 1, index_of(letters)
            else:
                self.column += 1
        elif tag in ("v", "is", "f"):
            if self.row >= self.height or self.column >= self.width:
                self.height, self.width = max(self.height, self.row + 1), max(self.width, self.column + 1)
                check_size(self.place, self.height, self.width, MAX_WORKBOOK_CELLS)
            if tag == "f":
                self.is_formula = self.is_watched = True
                return
            if format := self.book.styles.get(self.cell.get("s", "0")):
                self.display.formats[self.row, self.column] = format
            kind = self.cell.get("t")
            if self.is_formula or kind == "e" or (kind == "s" and self.counts_text):
                self.is_watched = True
                self.listening(self.text)
        else:
            self.outside_cells(tag, attributes)

    def outside_cells(self, tag: str, attributes: Attributes) -> None:
        is_hidden = attributes.get("hidden") in _TRUE or "0" in (
            attributes.get("ht"),
            attributes.get("width"),
        )
        if tag == "row":
            self.finish_cell()
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
            if is_hidden:
                self.display.hidden_rows.append(range(self.row, self.row + 1))
        elif tag == "col" and is_hidden:
            self.display.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif tag == "mergeCell" and ":" in attributes["ref"]:
            self.display.merged.append(cell_range(attributes["ref"]))
        elif tag != "t":
            self.listening(None)

    def text(self, text: str) -> None:
        self.value += text[:100]

    def finish_cell(self) -> None:
        if not self.is_watched:
            return
        kind, value, at = self.cell.get("t"), self.value.strip(), (self.row, self.column)
        if kind == "e" and value:
            self.display.faults[at] = f"#{value.lstrip('#')}"
        elif kind == "s" and value.isdecimal() and int(value) < len(self.book.lengths):
            self.text_size += self.book.lengths[int(value)]
            check_text_size(self.place, self.text_size)
        elif kind not in ("str", "inlineStr", "b") and value in (
            "",
            "0" if self.book.wants_calculating else "",
        ):
            self.display.faults[at] = UNCALCULATED
        self.is_formula, self.is_watched, self.value = False, False, ""
        self.listening(None)


class _TextLengths(XmlScan):
    """Those of the texts that cells refer to by number."""

    def __init__(self, archive: ZipFile) -> None:
        self.lengths: list[int] = []
        if part := part_named(archive, "xl/sharedStrings.xml"):
            self.read(archive.open(part))

    def start(self, tag: str, attributes: Attributes) -> None:
        if local(tag) == "si":
            self.lengths.append(0)
            self.listening(self.text)

    def text(self, text: str) -> None:
        self.lengths[-1] += len(text.encode())


def _styles(archive: ZipFile) -> dict[str, NumberFormat]:
    """The formats that matter, by the number of their style."""
    codes, used, section = dict(BUILT_IN_FORMATS), [], ""
    for tag, each in elements(archive, "xl/styles.xml"):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[int(each["numFmtId"])] = each.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            used.append(int(each.get("numFmtId", 0)))
    formats = (number_format(codes.get(each, "")) for each in used)
    return {str(index): format for index, format in enumerate(formats) if format}
