import datetime

import openpyxl
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.escape import unescape

from wellcited.audit.rendering import xlsx
from wellcited.audit.rendering.xlsx import Column, Shaped, workbook

TEXTS = st.text(min_size=1) | st.sampled_from(["=1+1", "_x0041_", " a\r\nb ", "]]>&amp;", "#N/A"])
NUMBERS = st.floats(-1e300, 1e300).map(lambda number: float(f"{number:.15g}")) | st.integers(
    -(10**15), 10**15
)
DATES = st.dates(min_value=datetime.date(1900, 3, 1))


def written(path, columns, rows, name="Rows"):
    with workbook(path) as book:
        book.add_sheet(name, columns, rows)
    return openpyxl.load_workbook(path)


def read(cell):
    if cell.data_type == "s":
        return unescape(cell.value)
    return cell.value.date() if cell.is_date else cell.value


@settings(max_examples=40, deadline=None)
@given(st.lists(st.lists(TEXTS | NUMBERS | DATES | st.booleans() | st.none(), min_size=3, max_size=3)))
def test_another_library_reads_back_exactly_what_was_written(tmp_path_factory, rows):
    sheet = written(tmp_path_factory.mktemp("book") / "a.xlsx", [Column("x")] * 3, rows).active
    found = [[read(sheet.cell(line + 2, place)) for place in (1, 2, 3)] for line in range(len(rows))]
    assert found == rows


def test_headings_stay_in_view_and_filter_and_numbers_have_their_shapes(tmp_path):
    columns = [Column("Sum", "#,##0"), Column("Mixed")]
    sheet = written(tmp_path / "a.xlsx", columns, [[1234.5, Shaped(0.25, "0.00%")]], 'R&D "<1>"')['R&D "<1>"']
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet["A1"].font.b) == ("B2", "A1:B2", True)
    assert [cell.number_format for cell in sheet[2]] == ["#,##0", "0.00%"]


def test_what_a_spreadsheet_cannot_hold_is_written_as_text(tmp_path):
    sheet = written(tmp_path / "a.xlsx", [Column("x")], [[datetime.date(1859, 8, 27)]]).active
    assert sheet["A2"].value == "1859-08-27"


def test_a_sheet_that_is_just_full_has_no_empty_sequel(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "MOST_ROWS", 3)
    assert written(tmp_path / "a.xlsx", [Column("x")], [[1], [2]]).sheetnames == ["Rows"]
