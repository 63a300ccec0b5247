import datetime
import io

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
import xlwt
from odf import opendocument, table, text

from support import CASES
from wellcited.inputs.drafting import workbook_template
from wellcited.inputs.loading import open_case

ROWS = [["id", "start_date", "capex"], [42123456780000, datetime.date(2027, 3, 4), 1.234], ["007", None, 5]]
WELLS = {"id": ["42123456780000", "007"], "start_date": ["2027-03-04", None], "capex": [1.234, 5]}


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xls(rows):
    book = xlwt.Workbook()
    book.add_sheet("Notes").write(0, 0, "Nothing here")
    sheet = book.add_sheet("Wells")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell == "#REF!":
                sheet.row(row).set_cell_error(column, cell)
            elif isinstance(cell, datetime.date):
                sheet.write(row, column, cell, xlwt.easyxf(num_format_str="M/D/YY"))
            else:
                sheet.write(row, column, cell)
    return saved(book)


def ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Wells")
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            if cell == "#REF!":
                kind = {"valuetype": "string", "stringvalue": "", "formula": "of:=[.#REF!]"}
            elif isinstance(cell, datetime.date):
                kind = {"valuetype": "date", "datevalue": cell.isoformat()}
            elif isinstance(cell, str):
                kind = {"valuetype": "string"}
            else:
                kind = (
                    cell if isinstance(cell, dict) else {"valuetype": "float", "value": cell} if cell else {}
                )
            row.addElement(element := table.TableCell(**kind))
            element.addElement(text.P(text=cell if isinstance(cell, str) else ""))
    book.spreadsheet.addElement(sheet)
    return saved(book)


@pytest.mark.parametrize(("write", "name"), [(list, "t.xlsx"), (xls, "t.xls"), (ods, "t.ods")])
def test_each_workbook_format_gives_its_values_and_its_errors(desk, write, name):
    assert desk.read(write([["Reserves"], *ROWS]), name=name) == WELLS
    assert desk.cell("property.capex", 1).row == 4
    said = desk.refusal(write([*ROWS, ["W3", None, "#REF!"]]), name=name)
    assert "capex cannot be `#REF!`" in said and "row 4, column C (capex)" in said


def test_a_formula_with_no_result_is_not_a_blank(desk):
    assert "never worked out" in desk.refusal([["id", "capex"], ["A", "=2*3"]])


def test_a_cell_is_read_as_its_format_shows_it(desk):
    book = desk.workbook({"A2": "00000", "B2": "0.0%"}, Wells=[["id", "WI %"], [7, 0.321], ["B", 50]])
    assert desk.read(book, name="t.xlsx") == {"id": ["00007", "B"], "working_interest": [0.321, 0.5]}
    book = ods([["id", "WI %"], ["A", {"valuetype": "percentage", "value": 0.321}]])
    assert desk.read(book, name="t.ods")["working_interest"] == [0.321]


def test_numbers_saved_as_text_may_have_a_comma_beside_true_numbers(desk):
    read = desk.read([["id", "oil_b", "capex"], ["A", 1.125, "1.234,5"]])
    assert (read["oil_b"], read["capex"]) == ([1.125], [1234.5])
    assert "decimal = " in desk.refusal([["id", "capex"], ["A", "90.000"]])


def test_the_sheet_is_the_only_one_that_fits_or_is_asked_for(desk):
    other = [["id", "capex"], ["Z", 1]]
    assert desk.read(desk.workbook(Cover=[["Reserves"]], Empty=[], Data=ROWS), name="t.xlsx") == WELLS
    assert desk.read(desk.workbook(Old=other, Property=ROWS), name="t.xlsx") == WELLS
    both = desk.workbook(PDP=other, PUD=ROWS)
    assert 'sheet = "PDP"' in desk.refusal(both, name="t.xlsx")
    assert (
        desk.read(both, 'sheet = "pud"', name="t.xlsx")
        == desk.read(both, "sheet = 2", name="t.xlsx")
        == WELLS
    )
    assert "did you mean `PUD`?" in desk.refusal(both, 'sheet = "PUDs"', name="t.xlsx")


def test_what_a_file_holds_decides_how_it_is_read(desk):
    assert desk.read("id\tcapex\nA\t5\n", name="t.XLS")["capex"] == [5]
    whole = desk.workbook(Data=ROWS)
    assert desk.read(whole, name="t.csv") == WELLS
    for name, content in (
        ("t.xlsx", whole[:900]),
        ("t.xls", xls(ROWS)[:900]),
        ("t.parquet", b"PAR1 and no more"),
    ):
        assert "damaged" in desk.refusal(content, name=name)


COLUMNS = {"id": WELLS["id"], "start_date": [datetime.date(2027, 3, 4), None], "capex": [1.234, 5]}


@pytest.mark.parametrize(
    "frame",
    [
        COLUMNS,
        {**COLUMNS, "id": np.array(WELLS["id"]), "capex": np.array([1.234, 5], np.float32)},
        {**COLUMNS, "start_date": np.array(["2027-03-04", "NaT"], "datetime64[ns]")},
        pa.table(COLUMNS),
        pd.DataFrame(COLUMNS),
        pd.DataFrame(COLUMNS).set_index("id"),
        pd.DataFrame(COLUMNS).astype({"id": "category", "start_date": "datetime64[ns]", "capex": "Float64"}),
        pd.DataFrame({**COLUMNS, "capex": ["$1.234", 5]}),
        [dict(zip(COLUMNS, row, strict=True)) for row in zip(*COLUMNS.values(), strict=True)],
    ],
)
def test_a_frame_takes_the_place_of_the_cases_table(desk, frame):
    desk.open('property = "gone.csv"', tables={"property": frame})
    assert desk.columns() == WELLS
    assert str(desk.cell("property.capex", 1)) == "the table property, row 2, capex"


def test_a_frames_nan_is_blank_and_its_columns_are_of_one_length(desk):
    desk.open("", tables={"property": {"id": np.array([1.0, 2.0]), "capex": np.array([np.nan, 5])}})
    assert desk.columns() == {"id": ["1", "2"], "capex": [None, 5]}
    assert "`capex` has 1 values" in desk.case_refusal("", tables={"property": {"id": [1, 2], "capex": [5]}})


def test_parquet(desk):
    file = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(COLUMNS), file)
    assert desk.read(file.getvalue(), name="t.parquet") == WELLS


@pytest.mark.parametrize("case", ["near-term-default", "take-or-pay"])
def test_a_template_reads_back_as_its_rows(desk, recovery, case):
    name = "property"
    desk.case = open_case(CASES / case / "case.toml")[1]
    before, book = desk.columns(name), workbook_template(recovery, name, desk.case.tables[name])
    after = desk.read(book, table=name, name="t.xlsx")
    assert {key: after[key] for key in before} == before and not desk.warnings


def test_a_template_has_units_and_drop_down_lists(recovery):

    sheet, guide = openpyxl.load_workbook(io.BytesIO(workbook_template(recovery, "property")))
    assert {"id", "oil_rate (bbl/day)", "working_interest (%)"} <= {cell.value for cell in sheet[1]}
    (check,) = [each for each in sheet.data_validations.dataValidation if "B2" in each.sqref]
    (options,) = guide[check.formula1.partition("!")[2].replace("$", "")]
    assert [cell.value for cell in options] == [
        "PDP",
        "PDNP",
        "PUD",
        "probable",
        "possible",
        "PD",
        "total_proved",
    ]


def test_a_number_merged_over_several_rows_is_refused(desk):
    book = openpyxl.load_workbook(io.BytesIO(desk.workbook(Wells=[["id", "capex"], ["A", 5], ["B"]])))
    book.active.merge_cells("B2:B3")
    assert "unmerge" in desk.refusal(saved(book), name="t.xlsx")
