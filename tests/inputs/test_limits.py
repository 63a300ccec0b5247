"""Past a limit, a file is refused before the work is done, as a child with capped memory shows."""

import json
import subprocess
import sys
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet
import pytest
import xlsxwriter

from wellcited.inputs import file_store
from wellcited.inputs.case_file import toml_lines
from wellcited.inputs.formats.workbooks import workbook
from wellcited.inputs.grid import sheet as grid

CHILD = """
import json, resource, sys
from wellcited.inputs.loading import open_case
from wellcited.diagnostics import InputError

resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
resource.setrlimit(resource.RLIMIT_DATA, (900_000_000, 900_000_000))
said = {}
for name in sys.argv[1:]:
    try:
        open_case(name if name.endswith(".toml") else {"property": name}, "sp-ep-recovery")
    except InputError as error:
        said[name] = str(error)
print(json.dumps({"said": said, "pandas": "pandas" in sys.modules}))
"""


def write_repeated_text(folder):
    """Small files that store one long text once, for cells that would take a gigabyte between them."""
    text, count = "x" * 32_000, 32_000
    with xlsxwriter.Workbook(folder / "repeats.xlsx") as book:
        book.add_worksheet().write_column(0, 0, [text] * count)
    with zipfile.ZipFile(folder / "repeats.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            f'<table:table><table:table-row table:number-rows-repeated="{count}">'
            f'<table:table-cell office:value-type="string"><text:p>{text}</text:p>'
            "</table:table-cell></table:table-row></table:table>",
        )
    table = pa.table({"id": pa.DictionaryArray.from_arrays([0] * count, [text])})
    pyarrow.parquet.write_table(table, folder / "repeats.parquet", store_schema=False)


def write_oversized(folder):
    """The limit that each file passes."""
    with (folder / "large.csv").open("wb") as file:
        file.truncate(file_store.MAX_FILE_BYTES + 1)
    (folder / "long.csv").write_bytes(b"id,capex\n" + b"\n" * (grid.MAX_ROWS + 1))
    (folder / "wide.csv").write_bytes(b"id" + b",x" * grid.MAX_COLUMNS + b"\n")
    (folder / "vast.csv").write_bytes(b"id" + b",x" * 999 + b"\n" * 200_000)
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ZZ1000000"] = "id", 1
    book.save(folder / "sparse.xlsx")
    with zipfile.ZipFile(folder / "packed.xlsx", "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " ")
        archive.filelist[0].file_size = workbook.MAX_UNPACKED_BYTES + 1
    (folder / "large.toml").write_bytes(b"#" * (toml_lines.MAX_CASE_BYTES + 1))
    (folder / "deep.toml").write_text("acnta = " + "[" * 100_000)
    (folder / "dotted.toml").write_text("a." * 500_000 + "a = 1")
    write_repeated_text(folder)
    return {
        **{f"repeats.{each}": "text, and the limit is 500,000,000" for each in ("xlsx", "ods", "parquet")},
        "large.csv": "the limit is 1,000,000,000",
        "long.csv": "rows, and the limit is 5,000,000",
        "wide.csv": "columns, and the limit is 2,000",
        "vast.csv": "cells, and the limit is 150,000,000",
        "sparse.xlsx": "cells, and the limit is 20,000,000",
        "packed.xlsx": "unpacks to",
        "large.toml": "the limit is 5,000,000",
        "deep.toml": "nests too deeply",
        "dotted.toml": "nests too deeply",
    }


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
def test_oversized_files_are_refused_in_little_memory_and_a_fit_one_needs_no_pandas(desk):
    expected = write_oversized(desk.folder)
    desk.save(
        "fit.csv", 'Title\nWell,category,Capex (M$),start_date\nA,4PUD,"$1,000",Jan 2027\nTotal,,1000,\n'
    )
    command = [sys.executable, "-c", CHILD, *expected, "fit.csv"]
    outcome = json.loads(subprocess.run(command, cwd=desk.folder, capture_output=True, check=True).stdout)
    assert outcome["said"].keys() == expected.keys() and not outcome["pandas"]
    for name, limit in expected.items():
        assert limit in outcome["said"][name]
