"""A web page's tables, which many programs save under the name .xls.

The page is one sheet, as it is to a spreadsheet: its tables one below another, with any text between them.
"""

import re
from html.parser import HTMLParser

from ...grid import Sheet, check_size
from ...loaded_case import Cell
from .sheet_display import MAX_WORKBOOK_CELLS, Display, as_displayed

_BLOCKS = frozenset(("p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"))
_UNSEEN = ("script", "style", "title", "xml")


def is_web_page(text: bytes) -> bool:
    return bool(re.match(rb"\s*<[!?a-zA-Z]", text[:1000]) and re.search(rb"(?i)<t[dh][\s>]", text))


def read_web_page(text: bytes, file: str) -> Sheet:
    page = _Page(file)
    page.feed(text.decode(errors="replace"))
    page.close()
    page.end_text()
    grid = [[row.get(column, "") for column in range(page.width)] for row in page.rows]
    return as_displayed(grid, page.display, Cell(file))


class _Page(HTMLParser):
    """End tags are often left out, so a cell ends where the next thing starts."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.file, self.display = file, Display()
        self.rows: list[dict[int, str]] = []
        self.covered: dict[int, int] = {}  # by column, the first row that no cell above spans
        self.text: list[str] = []
        self.column, self.next, self.width = -1, 0, 1
        self.unseen = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        is_hidden = "hidden" in attributes or re.search(r"(?i)display: *none", attributes.get("style", ""))
        if tag in ("table", "tr", "td", "th"):
            self.end_text()
            self.unseen = ""
        if tag == "table":
            self.covered.clear()
        elif tag == "tr":
            self.add_row()
            self.display.hidden_rows += [range(len(self.rows) - 1, len(self.rows))] if is_hidden else []
        elif tag in ("td", "th"):
            self.add_cell(*(_span(attributes.get(name, "")) for name in ("rowspan", "colspan")))
        elif tag in _UNSEEN or (tag == "span" and is_hidden):
            self.unseen = tag
        elif tag == "sup" and not "".join(self.text[-1:]).endswith(("m", " 10", "(10")):
            self.unseen = tag  # the mark of a footnote, which would join the number before it
        elif tag in _BLOCKS:
            self.end_block()

    def handle_endtag(self, tag: str) -> None:
        if tag == self.unseen:
            self.unseen = ""
        elif tag in ("table", "tr", "td", "th"):
            self.end_text()
        elif tag in _BLOCKS:
            self.end_block()

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            self.text.append(data)

    def add_row(self) -> None:
        self.rows.append({})
        self.next = 0
        check_size(self.file, len(self.rows), self.width, MAX_WORKBOOK_CELLS)

    def add_cell(self, height: int, width: int) -> None:
        if not self.rows:
            self.add_row()
        row = len(self.rows) - 1
        while self.covered.get(self.next, 0) > row:
            self.next += 1
        self.column, self.next = self.next, self.next + width
        self.width = max(self.width, self.next)
        check_size(self.file, len(self.rows), self.width, MAX_WORKBOOK_CELLS)
        if height * width > 1:
            self.display.merged.append((range(row, row + height), range(self.column, self.next)))
            self.covered |= dict.fromkeys(range(self.column, self.next), row + height)

    def end_block(self) -> None:
        if self.column < 0:
            self.end_text()
        else:
            self.text.append(" ")

    def end_text(self) -> None:
        text, self.text = " ".join("".join(self.text).split()), []
        if text and self.column < 0:
            self.add_row()
        if text:
            self.rows[-1][max(self.column, 0)] = text
        self.column = -1


def _span(written: str) -> int:
    return max(1, int(written)) if re.fullmatch("[0-9]{1,9}", written) else 1
