"""The parts of an .xlsx file, as XML.

A general library takes four times as long over each cell, which at 100,000 rows is most of a run.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

HEADING_STYLE, FIRST_SHAPE_STYLE = 1, 2
SHEET_PATH = "xl/worksheets/sheet{}.xml"

_MOST_TEXT = 32_767
_FIRST_FREE_FORMAT = 164
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats-officedocument.spreadsheetml"
# What XML cannot hold is written as `_x0007_`, so text that looks like that must be told apart.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


@dataclass(frozen=True)
class Tab:
    """A sheet's name, and the letters and number of its last cell."""

    name: str
    column: str
    row: int


def letters(place: int) -> str:
    """0 is column `A`, and 26 is `AA`."""
    return (letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def text_content(text: str) -> str:
    """A cell of this type is never taken for a formula."""
    text = text.encode(errors="backslashreplace").decode()  # A file's name need not be valid Unicode.
    text = _UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text[:_MOST_TEXT])
    return f' t="inlineStr"><is><t xml:space="preserve">{escape(text, quote=False)}</t></is>'


def sheet_start(widths: Sequence[int]) -> str:
    """The first row and column stay in view."""
    columns = "".join(
        f'<col min="{number}" max="{number}" width="{width + 1}" customWidth="1"/>'
        for number, width in enumerate(widths, 1)
    )
    return (
        f'{_XML}<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">'
        '<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>'
        f"</sheetView></sheetViews><cols>{columns}</cols><sheetData>"
    )


def sheet_end(tab: Tab) -> str:
    """Each heading has a filter."""
    return f'</sheetData><autoFilter ref="A1:{tab.column}{tab.row}"/></worksheet>'


def other_parts(tabs: Sequence[Tab], shapes: Sequence[str]) -> dict[str, str]:
    """All but the sheets, by path. `shapes` are the number formats, from `FIRST_SHAPE_STYLE` on."""
    kinds = {SHEET_PATH.format(number): "worksheet" for number in range(1, len(tabs) + 1)}
    kinds["xl/styles.xml"] = "styles"
    parts = {
        "[Content_Types].xml": _content_types({"xl/workbook.xml": "sheet.main", **kinds}),
        "_rels/.rels": _relations({"xl/workbook.xml": "officeDocument"}),
        "xl/_rels/workbook.xml.rels": _relations({at.removeprefix("xl/"): it for at, it in kinds.items()}),
        "xl/workbook.xml": _contents(tabs),
        "xl/styles.xml": _styles(shapes),
    }
    return {path: _XML + part for path, part in parts.items()}


def _content_types(kinds: dict[str, str]) -> str:
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        + "".join(f'<Override PartName="/{at}" ContentType="{_TYPES}.{it}+xml"/>' for at, it in kinds.items())
        + "</Types>"
    )


def _relations(kinds: dict[str, str]) -> str:
    each = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
        for number, (path, kind) in enumerate(kinds.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{each}</Relationships>'


def _contents(tabs: Sequence[Tab]) -> str:
    sheets = "".join(
        f'<sheet name="{escape(it.name)}" sheetId="{number}" r:id="rId{number}"/>'
        for number, it in enumerate(tabs, 1)
    )
    filters = "".join(
        f'<definedName name="_xlnm._FilterDatabase" localSheetId="{place}" hidden="1">'
        f"'{escape(it.name)}'!$A$1:${it.column}${it.row}</definedName>"
        for place, it in enumerate(tabs)
    )
    return (
        f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{sheets}</sheets><definedNames>{filters}</definedNames></workbook>"
    )


def _styles(shapes: Sequence[str]) -> str:
    numbered = list(enumerate(shapes, _FIRST_FREE_FORMAT))
    font = '<sz val="11"/><name val="Calibri"/><family val="2"/>'
    plain = 'fontId="0" fillId="0" borderId="0"'
    groups = {
        "numFmts": [f'<numFmt numFmtId="{number}" formatCode="{escape(it)}"/>' for number, it in numbered],
        "fonts": [f"<font>{font}</font>", f"<font><b/>{font}</font>"],
        "fills": [f'<fill><patternFill patternType="{it}"/></fill>' for it in ("none", "gray125")],
        "borders": [
            f"<border><left/><right/><top/><bottom{line}/><diagonal/></border>"
            for line in ("", ' style="thin"')
        ],
        "cellStyleXfs": [f'<xf numFmtId="0" {plain}/>'],
        "cellXfs": [
            f'<xf numFmtId="0" {plain} xfId="0"/>',
            '<xf numFmtId="0" fontId="1" fillId="0" borderId="1" xfId="0" applyFont="1" applyBorder="1"'
            ' applyAlignment="1"><alignment wrapText="1"/></xf>',
            *(f'<xf numFmtId="{number}" {plain} xfId="0" applyNumberFormat="1"/>' for number, _ in numbered),
        ],
        "cellStyles": ['<cellStyle name="Normal" xfId="0" builtinId="0"/>'],
    }
    listed = (
        f'<{tag} count="{len(items)}">{"".join(items)}</{tag}>' for tag, items in groups.items() if items
    )
    return f'<styleSheet xmlns="{_MAIN}">{"".join(listed)}</styleSheet>'
