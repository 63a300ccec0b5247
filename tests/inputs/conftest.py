import io

import openpyxl
import pytest

from support import program_of
from wellcited.diagnostics import InputError
from wellcited.inputs.loading import open_case
from wellcited.language import library
from wellcited.language.program.display import plain

PRICES = """
table futures
  month: date, key
  wti: USD/bbl, optional, also called "CL"
  henry_hub: USD/mmbtu, optional, also called "NG"

table spot
  month: date, key, also called "Date"
  price: USD/bbl

table sale
  buyer: text
  amount: USD

fact wells: number, whole
fact growth: percent
fact first_year: year

paragraph 1 "Sales"
  | Adds them up.
  sold: USD = sum of sale.amount

report
  show sold
"""


class Desk:
    """Saves small cases in a folder and reads them, by the recovery criteria unless `program` is changed."""

    def __init__(self, folder, program):
        self.folder, self.program = folder, program

    def save(self, name, content):
        if isinstance(content, list):
            content = self.workbook(Sheet1=content)
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self.folder / name

    def workbook(self, formats=(), **sheets):
        book, saved = openpyxl.Workbook(), io.BytesIO()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
            for cell, format in dict(formats).items():
                sheet[cell].number_format = format
        book.save(saved)
        return saved.getvalue()

    def open(self, text, **options):
        self.case = open_case(self.save("case.toml", text), self.program, **options)[1]
        return self.case

    def read(self, content, form="", table="property", name=None):
        """The table's columns as lists of plain values, with None for a blank."""
        name = name or ("t.xlsx" if isinstance(content, list) else "t.csv")
        self.save(name, content)
        self.open(f'[{table}]\nfile = "{name}"\n{form}' if form else f'{table} = "{name}"')
        return self.columns(table)

    def columns(self, table="property"):
        return {
            name.partition(".")[2]: [
                plain(value, self.program.figures[name].type) if given else None
                for value, given in zip(column.values, column.given, strict=True)
            ]
            for name, column in self.case.tables[table].columns.items()
        }

    def cell(self, name, row):
        return self.case.tables[name.partition(".")[0]].columns[name].cell(row)

    def refusal(self, *arguments, **options):
        with pytest.raises(InputError) as refused:
            self.read(*arguments, **options)
        return str(refused.value)

    def case_refusal(self, text, **options):
        with pytest.raises(InputError) as refused:
            self.open(text, **options)
        return str(refused.value)

    @property
    def warnings(self):
        return "\n".join(map(str, self.case.warnings))

    @property
    def notes(self):
        return "\n".join(f"{note.place}: {note.text}" for note in self.case.notes)


@pytest.fixture(scope="session")
def recovery():
    return library.load("sp-ep-recovery")


@pytest.fixture(scope="session")
def price_rules():
    return program_of(PRICES)


@pytest.fixture
def desk(tmp_path, recovery):
    return Desk(tmp_path, recovery)


@pytest.fixture
def prices(tmp_path, price_rules):
    return Desk(tmp_path, price_rules)
