"""Each library that the source imports is declared, and none's failure is put down to the user's file."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pyarrow as pa
import pyarrow.parquet
import pypdf
import pytest
import xlsxwriter

from support import ROOT, cli, rules_folder

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
FOR_USERS = [
    *PROJECT["dependencies"],
    *(each for extra in EXTRAS.keys() - {"test", "lint", "bench"} for each in EXTRAS[extra]),
]
RULES = """
table sale
  amount: USD

paragraph 1 "Sales"
  | Adds them up.
  sold: USD = sum of sale.amount

report
  show sold
"""


def normal(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def imported():
    for file in (ROOT / "interpreter").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (each.name.partition(".")[0] for each in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_every_imported_package_is_declared_with_a_floor():
    declared, providers = {normal(each) for each in FOR_USERS if ">=" in each}, packages_distributions()
    foreign = set(imported()) - sys.stdlib_module_names - {"wellcited"}
    assert len(foreign) > 15
    assert [name for name in foreign if not declared & set(map(normal, providers.get(name, [name])))] == []


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    rules_folder(folder / "rules", RULES)
    for kind in ("xlsx", "parquet"):
        (folder / kind).mkdir()
        (folder / kind / "case.toml").write_text(f'criteria = "../rules"\nsale = "sales.{kind}"', "utf-8")
    pyarrow.parquet.write_table(pa.table({"amount": [5]}), folder / "parquet" / "sales.parquet")
    with xlsxwriter.Workbook(folder / "xlsx" / "sales.xlsx") as book:
        book.add_worksheet().write_column(0, 0, ["amount", 5])
    (folder / "a.pdf").write_bytes(b"%PDF-1.7")
    assert cli("run", folder / "xlsx" / "case.toml", "--out", folder / "trail").status == 0
    return folder


CALAMINE = "python_calamine.CalamineWorkbook.from_filelike"
CHANGED = [TypeError("no such argument"), AttributeError("no such member"), ImportError("no such module")]


@pytest.mark.parametrize(
    ("call", "command", "error"),
    [
        *((CALAMINE, "run xlsx/case.toml", error) for error in CHANGED),
        *((CALAMINE, "run xlsx --jobs 1", error) for error in CHANGED),
        *((CALAMINE, "verify trail", error) for error in CHANGED),
        *(("pypdf.PdfReader", "source rules a.pdf", error) for error in CHANGED),
        ("pypdf.PdfReader", "source rules a.pdf", pypdf.errors.DependencyError("AES needs more")),
        ("pyarrow.parquet.ParquetFile", "run parquet/case.toml", pa.ArrowNotImplementedError("no codec")),
    ],
)
def test_a_librarys_failure_is_not_called_damage(files, monkeypatch, call, command, error):
    def fail(*_, **__):
        raise error

    monkeypatch.chdir(files)
    monkeypatch.setattr(call, fail)
    outcome = cli(*command.split())
    said = outcome.out + outcome.err
    assert outcome.status == 2
    assert str(error) in said and "install wellcited again" in said
    assert not re.search("damaged|encrypted|Traceback", said)
