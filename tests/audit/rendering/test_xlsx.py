import datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.escape import unescape

from wellcited.audit.rendering import sheet_rows, xlsx
from wellcited.audit.rendering.xlsx import Column, Shaped, workbook

TEXTS = st.text(min_size=1) | st.sampled_from(["=1+1", "_x0041_", " a\r\nb ", "]]>&amp;", "#N/A"])
NUMBERS = st.floats(-1e300, 1e300).map(lambda number: float(f"{number:.15g}")) | st.integers(
    -(10**15), 10**15
)
DATES = st.dates(min_value=datetime.date(1900, 3, 1))


either_way = pytest.mark.parametrize("by_column", [False, True])


def written(path, columns, rows, name="Rows", by_column=False):
    with workbook(path) as book:
        if by_column:
            book.add_table(name, columns, [[row[place] for row in rows] for place in range(len(columns))])
        else:
            book.add_sheet(name, columns, rows)
    return openpyxl.load_workbook(path)


def read(cell):
    if cell.data_type == "s":
        return unescape(cell.value)
    return cell.value.date() if cell.is_date and cell.value else cell.value


@either_way
@settings(max_examples=25)
@given(st.lists(st.tuples(TEXTS | NUMBERS | st.booleans() | st.none(), NUMBERS, DATES | st.none()).map(list)))
def test_another_library_reads_back_exactly_what_was_written(tmp_path_factory, by_column, rows):
    sheet = written(
        tmp_path_factory.mktemp("book") / "a.xlsx",
        [Column("x"), Column("y"), Column("z", "yyyy-mm-dd")],
        rows,
        by_column=by_column,
    ).active
    found = [[read(sheet.cell(line + 2, place)) for place in (1, 2, 3)] for line in range(len(rows))]
    assert found == rows


def test_headings_stay_in_view_and_filter_and_numbers_have_their_shapes(tmp_path):
    columns = [Column("Sum", "#,##0"), Column("Mixed")]
    sheet = written(tmp_path / "a.xlsx", columns, [[1234.5, Shaped(0.25, "0.00%")]], 'R&D "<1>"')['R&D "<1>"']
    assert (sheet.freeze_panes, sheet.auto_filter.ref, sheet["A1"].font.b) == ("B2", "A1:B2", True)
    assert [cell.number_format for cell in sheet[2]] == ["#,##0", "0.00%"]


@either_way
def test_what_a_spreadsheet_cannot_hold_is_written_as_text(tmp_path, by_column):
    sheet = written(
        tmp_path / "a.xlsx", [Column("x")], [[datetime.date(1859, 8, 27)]], by_column=by_column
    ).active
    assert sheet["A2"].value == "1859-08-27"


@either_way
def test_a_sheet_that_is_just_full_has_no_empty_sequel(tmp_path, monkeypatch, by_column):
    monkeypatch.setattr(xlsx, "MOST_ROWS", 3)
    assert written(tmp_path / "a.xlsx", [Column("x")], [[1], [2]], by_column=by_column).sheetnames == ["Rows"]


def test_a_long_table_keeps_its_order_and_shapes_from_sheet_to_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx, "MOST_ROWS", 6)
    monkeypatch.setattr(sheet_rows, "_AT_A_TIME", 2)
    columns = [Column("Sum", "#,##0"), Column("Again", "#,##0"), Column("Share", "0.00%")]
    rows = [[n / 3, None, 1e-7 * n] for n in range(7)]
    first, second = written(tmp_path / "a.xlsx", columns, rows, by_column=True)
    assert [list(row) for sheet in (first, second) for row in list(sheet.values)[1:]] == rows
    assert (first["A6"].number_format, second["C3"].number_format) == ("#,##0", "0.00%")
    assert (first.auto_filter.ref, second.auto_filter.ref, second.title) == ("A1:C6", "A1:C3", "Rows (2)")
