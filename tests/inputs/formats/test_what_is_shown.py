"""What a sheet shows and its cells do not hold, in each format that can have it."""

import datetime
import io
import re
import struct
import zipfile

import pandas as pd
import pytest
import xlsxwriter
import xlwt
from odf import number, opendocument, style, table, text

FORMULA = "=2*3"


def xlsx(rows, format="General", hidden=None, merged=None, is_1904=False):
    """`format` is that of the numbers, `hidden` a row, and `merged` a column over the rows of data."""
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved, {"date_1904": is_1904}) as book:
        sheet, shown = book.add_worksheet(), book.add_format({"num_format": format})
        if merged is not None:
            sheet.merge_range(1, merged, len(rows) - 1, merged, "")
        for at, row in enumerate(rows):
            sheet.set_row(at, options={"hidden": at == hidden})
            sheet.write_row(at, 0, row, shown)
    return saved.getvalue()


def xls(rows, format="General", hidden=None, merged=None, is_1904=False):
    book, saved = xlwt.Workbook(), io.BytesIO()
    sheet, book.dates_1904 = book.add_sheet("Wells", cell_overwrite_ok=True), is_1904
    if merged is not None:
        sheet.merge(1, len(rows) - 1, merged, merged)
    for at, row in enumerate(rows):
        sheet.row(at).hidden = at == hidden
        for column, cell in enumerate(row):
            sheet.write(
                at,
                column,
                xlwt.Formula(cell[1:]) if cell == FORMULA else cell,
                xlwt.easyxf(num_format_str=format),
            )
    book.save(saved)
    return saved.getvalue()


def ods(rows, format="General", hidden=None, merged=None, is_1904=False):
    book, sheet, saved = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Wells"), io.BytesIO()
    book.styles.addElement(digits := number.NumberStyle(name="N"))
    digits.addElement(number.Number(displayfactor=1000 if format.endswith(",") else 1))
    digits.addElement(number.Text(text="".join(re.findall('"(.*)"', format))))
    book.automaticstyles.addElement(style.Style(name="C", family="table-cell", datastylename="N"))
    book.spreadsheet.addElement(settings := table.CalculationSettings())
    settings.addElement(table.NullDate(datevalue="1904-01-01" if is_1904 else "1899-12-30"))
    for at, cells in enumerate(rows):
        sheet.addElement(row := table.TableRow(visibility="collapse" if at == hidden else "visible"))
        for column, cell in enumerate(cells):
            kind = {"valuetype": "string"} if isinstance(cell, str) else {"valuetype": "float", "value": cell}
            kind = {"formula": f"of:{cell}"} if cell == FORMULA else {} if cell is None else kind
            span = {"numberrowsspanned": len(rows) - 1} if (at, column) == (1, merged) else {}
            row.addElement(element := table.TableCell(stylename="C", **kind, **span))
            element.addElement(text.P(text=cell if kind.get("valuetype") == "string" else ""))
    book.spreadsheet.addElement(sheet)
    book.save(saved)
    return saved.getvalue()


def xlsb(rows, format="General", hidden=None, merged=None, is_1904=False):
    """No library writes one, so this follows [MS-XLSB]."""

    def record(kind, data=b""):
        return b"".join(bytes([n] if n < 128 else [n & 127 | 128, n >> 7]) for n in (kind, len(data))) + data

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    cells = b""
    for at, row in enumerate(rows):
        cells += record(0, struct.pack("<IIHBBBI", at, 0, 300, 0, 0x10 * (at == hidden), 0, 0))
        for column, cell in enumerate(row):
            start = struct.pack("<II", column, 0)
            if cell == FORMULA:
                cells += record(9, start + bytes(18))
            elif cell == "#N/A":
                cells += record(3, start + b"\x2a")
            elif cell is not None:
                cells += (
                    record(6, start + wide(cell))
                    if isinstance(cell, str)
                    else record(5, start + struct.pack("<d", cell))
                )
    size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    merges = b"" if merged is None else record(176, struct.pack("<4I", 1, len(rows) - 1, merged, merged))
    sheets = record(143) + record(156, bytes(8) + wide("rId1") + wide("Wells")) + record(144)
    formats = (
        record(615, struct.pack("<I", 1)) + record(44, struct.pack("<H", 164) + wide(format)) + record(616)
    )
    parts = {
        "_rels/.rels": '<Relationships><Relationship Id="rId1" Target="xl/workbook.bin" Type="http://schemas.'
        'openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>',
        "xl/_rels/workbook.bin.rels": '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin" Type="http://'
        'schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/></Relationships>',
        "xl/workbook.bin": record(153, bytes([is_1904]) + bytes(11))
        + sheets
        + record(157, bytes(24) + b"\1\0")
        + record(132),
        "xl/styles.bin": formats
        + record(617, struct.pack("<I", 1))
        + record(47, struct.pack("<HH", 0, 164) + bytes(12)),
        "xl/worksheets/sheet1.bin": record(129)
        + size
        + record(145)
        + cells
        + record(146)
        + merges
        + record(130),
    }
    return zipped(parts)


def zipped(parts):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return saved.getvalue()


@pytest.fixture(params=[xlsx, xls, ods, xlsb])
def read(request, desk):
    def read(rows, form="", refused=False, **options):
        how = desk.refusal if refused else desk.read
        return how(request.param(rows, **options), form, name=f"t.{request.param.__name__}")

    return read


def test_a_format_that_shows_thousands(read):
    for header in ("capex (M$)", "capex ($)", "capex"):
        assert read([["id", header], ["A", 8_250_000]], format="#,##0,")["capex"] == [8_250_000]
    assert read([["In thousands"], ["id", "capex"], ["A", 8_250_000]], format="#,##0,")["capex"] == [
        8_250_000
    ]
    assert read([["id", "capex (MM$)"], ["A", 8250]], format="0.0,")["capex"] == [8_250_000]


def test_a_format_that_shows_a_unit(read):
    assert read([["id", "capex"], ["A", 8.25]], format='0.0"MM"')["capex"] == [8_250_000]
    assert read([["id", "WI"], ["A", 0.5]], format='0.0"%"')["working_interest"] == [0.005]


def test_a_formula_that_was_never_worked_out(read):
    assert "never worked out" in read([["id", "capex"], ["A", FORMULA]], refused=True)


def test_hidden_rows(desk, read):
    rows = [["id", "capex"], ["A", 10], ["Sold", 50], ["C", 9], ["Total", 19]]
    assert read(rows, hidden=2)["id"] == ["A", "Sold", "C"]
    assert "read all the same: row 3" in desk.warnings and "it leaves out the hidden rows" in desk.warnings
    assert read(rows, 'hidden = "skip"', hidden=2)["id"] == ["A", "C"] and not desk.warnings


def test_merged_cells(read):
    assert read([["id", "category"], ["A", "PUD"], ["B", None]], merged=1)["category"] == ["PUD", "PUD"]
    assert "unmerge" in read([["id", "capex"], ["A", 5], ["B", None]], refused=True, merged=1)


def test_a_count_of_days_in_a_1904_workbook(read):
    days = (datetime.date(2027, 3, 1) - datetime.date(1904, 1, 1)).days
    assert read([["id", "start_date"], ["A", days]], is_1904=True)["start_date"] == ["2027-03-01"]


def test_an_error_in_xlsb_and_in_a_cell_with_no_address(desk):
    rows = [["id", "capex"], ["A", "#N/A"]]
    assert "`#N/A`" in desk.refusal(xlsb(rows), name="t.xlsb")
    archive = zipfile.ZipFile(io.BytesIO(desk.workbook(Wells=rows)))
    parts = {name: re.sub(rb' r="\w+"', b"", archive.read(name)) for name in archive.namelist()}
    assert "row 2, column B" in desk.refusal(zipped(parts), name="t.xlsx")


def test_a_web_page(desk):
    page = (
        "<html><style>td {}</style><table><tr><th>id<th>category<th>capex<tr><td>A&amp;B<td rowspan=2>PUD"
        "<td>1,234<sup>1</sup><tr style='display:none'><td>C<td>5</table>"
    )
    assert desk.read(page, name="t.xls") == {
        "id": ["A&B", "C"],
        "category": ["PUD", "PUD"],
        "capex": [1234, 5],
    }
    assert "hidden" in desk.warnings
    assert "thousand" in desk.refusal(f"<p>In thousands</p>{page}", name="t.html")
    assert "the limit is 2,000" in desk.refusal("<table><tr><td colspan=999999>id", name="t.xls")


@pytest.mark.parametrize(
    ("frequency", "expected"), [("D", "2027-04-05"), ("M", "2027-04-01"), ("Q", "2027-04-01")]
)
def test_pandas_periods(desk, frequency, expected):
    frame = pd.DataFrame({"id": ["A"], "start_date": pd.PeriodIndex(["2027-04-05"], freq=frequency)})
    assert desk.read(frame.to_parquet(), name="t.parquet")["start_date"] == [expected]
