import re

from support import ROOT
from wellcited.inputs import file_store
from wellcited.inputs.case_file import toml_lines
from wellcited.inputs.case_file.schema import LongForm
from wellcited.inputs.formats import frames
from wellcited.inputs.formats.workbooks import sheet_display, workbook
from wellcited.inputs.grid import sheet as grid
from wellcited.language import library
from wellcited.language.checker import reader, workload
from wellcited.language.parser import bodies, expressions

CASE_FILES = (ROOT / "docs/case-files.md").read_text("utf-8")
READING = (ROOT / "docs/reading-files.md").read_text("utf-8")


def test_the_examples_load(desk):
    first, long_form = re.findall(r"```toml\n(.*?)```", CASE_FILES, re.DOTALL)[:2]
    desk.save("wells.csv", "id,category\nW7,PDP\n")
    assert desk.open(first).judgments[0].ids == ("W7",)
    rows = [
        ["Lease No", "RSV_CAT", "CAPITAL", "SHRINK", "INCLUDE", "County"],
        ["1", "3LOC", 9.5, 80, 1, "Ward"],
    ]
    rows.append(["2", "1PDP", 0, 80, 1, "Ward"])
    desk.save("reserves.xlsx", desk.workbook(Oneline=rows))
    desk.open(long_form)
    assert desk.columns()["capex"] == [9500, 0] and not desk.warnings


def test_every_key_of_the_long_form_is_described():
    assert all(f"| `{key}` |" in CASE_FILES for key in LongForm.model_fields)


def test_the_stated_limits_are_the_real_ones():
    limits = [
        *(toml_lines.MAX_CASE_BYTES, file_store.MAX_FILE_BYTES, frames.MAX_UNPACKED_BYTES),
        *(grid.MAX_ROWS, grid.MAX_COLUMNS, grid.MAX_CELLS, grid.MAX_TEXT_BYTES),
        *(workbook.MAX_UNPACKED_BYTES, sheet_display.MAX_WORKBOOK_CELLS),
        *(library.MAX_FILE_BYTES, library.MAX_FILES, bodies.MAX_LINE, expressions.MAX_NESTING),
        *(reader.MAX_TERMS, reader.MAX_DEPTH, workload.MAX_CHAIN, workload.MAX_DEPTH, workload.MAX_SCENARIOS),
    ]
    assert [limit for limit in limits if f" {limit:,} " not in READING] == []
