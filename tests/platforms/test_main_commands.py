"""The main commands on the main formats. `.ci/floors` and `.ci/windows` run this too."""

import shutil
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pyarrow.parquet
import pypdf
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text
from platforms.sales import ROWS, TAX, as_csv, done, portfolio
from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject

from support import CASES, edit


def as_xlsx(path):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(ROWS):
            sheet.write_row(row, 0, cells)


def as_xls(path):
    sheet = (book := xlwt.Workbook()).add_sheet("Sales")
    for row, cells in enumerate(ROWS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(str(path))


def as_ods(path):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sales")
    for cells in ROWS:
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            kind = {"valuetype": "string"} if isinstance(cell, str) else {"valuetype": "float", "value": cell}
            row.addElement(element := table.TableCell(**kind))
            element.addElement(text.P(text=str(cell)))
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


def as_parquet(path):
    pyarrow.parquet.write_table(pyarrow.table({it[0]: it[1:] for it in zip(*ROWS, strict=True)}), path)


def as_web_page(path):
    rows = "".join(f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>" for cells in ROWS)
    path.write_text(f"<html><table>{rows}</table></html>", "utf-8")


WRITERS = {
    "utf-8.csv": as_csv,
    "cp1252.csv": lambda path: as_csv(path, "cp1252"),
    "utf-16.txt": lambda path: as_csv(path, "utf-16"),
    "sales.xlsx": as_xlsx,
    "sales.xls": as_xls,
    "sales.ods": as_ods,
    "sales.parquet": as_parquet,
    "sales.html": as_web_page,
}


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_is_drafted_run_sealed_and_verified(folder, name):
    WRITERS[name](folder / name)
    assert "barrels" in done("inspect", name, "--criteria", "rules").out
    done("new", "rules", "case", "--from", name)
    result = done("run", "case/case.toml", "--format", "json", "--out", "trail").json
    assert result["figures"]["tax"]["value"] == pytest.approx(TAX)
    assert [row["id"] for row in result["tables"]["sale"]["rows"]] == ["Peña", "B"]
    assert "$20,050 x 25%" in done("explain", "case/case.toml", "tax").out
    assert "Verified" in done("verify", "trail").out


def test_the_shipped_example_as_a_workbook(folder):
    done("new", "sp-ep-recovery", "issuer", "--xlsx")
    assert "Reserve value" in done("run", "issuer/case.toml").out


def test_a_worked_case(folder):
    result = done("run", CASES / "pud-cap" / "case.toml", "--format", "json", "--out", "trail").json
    assert result["figures"]["pud_allowed"]["value"] == pytest.approx(300e6 * 0.25 / 0.75)
    assert "Verified" in done("verify", "trail").out


def test_rules_are_checked_tested_formatted_and_published(folder):
    for command in ("check", "test", "fmt"):
        done(command, "rules")
    done("fmt", "rules", "--check")
    done("book", "rules", "--out", "book")
    assert "Revenue" in (folder / "book" / "index.html").read_text("utf-8")
    assert "sp-ep-recovery" in done("criteria").out
    assert "--out" in done("run", "--help").out


def test_a_portfolio_is_compared_by_two_workers(folder):
    portfolio(folder)
    edit(shutil.copytree("rules", folder / "draft"), "25%", "50%")
    assert "3 cases: 3 done" in done("run", "cases", "--jobs", 2, "--out", "table").out
    done("regress", "cases", "--accept", "--jobs", 2)
    done("regress", "cases", "--jobs", 2)
    done("regress", "cases", "--criteria", "draft", "--jobs", 2, status=1)
    assert "$10,02" in done("diff", "rules", "draft", "cases", "--jobs", 2, "--out", "impact", status=1).out


def test_a_proof(folder):
    done("prove", "rules")
    edit(shutil.copytree("rules", folder / "draft"), "25%", "50%")
    assert "tax" in done("diff", "rules", "draft", "--prove", status=1).out


@pytest.mark.parametrize(("rate", "status"), [(25, 0), (30, 1)])
def test_an_article_in_a_pdf_with_aes(folder, rate, status):
    writer, content = pypdf.PdfWriter(), DecodedStreamObject()
    page = writer.add_blank_page(600, 800)
    font = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Helvetica"}
    font = DictionaryObject({NameObject(key): NameObject(value) for key, value in font.items()})
    fonts = DictionaryObject({NameObject("/F1"): font})
    page[NameObject("/Resources")] = DictionaryObject({NameObject("/Font"): fonts})
    content.set_data(f"BT /F1 10 Tf 50 750 Td (1. We take {rate}% of revenue as tax.) Tj ET".encode())
    page.replace_contents(content)
    writer.encrypt("", "owner", algorithm="AES-256")
    writer.write(folder / "article.pdf")
    done("source", "rules", "article.pdf", status=status)


def test_the_workbench_lists_a_case(folder):
    pytest.importorskip("uvicorn", reason="the workbench extra is not installed")
    portfolio(folder)
    (folder / "cases" / "0.toml").rename(folder / "cases" / "kestrel.toml")
    command = [sys.executable, "-m", "wellcited", "workbench", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
        try:
            address = urlsplit(next(line for line in server.stdout if b"http://" in line).decode().strip())
            with closing(HTTPConnection(address.netloc, timeout=60)) as connection:
                connection.request("GET", f"{address.path}cases")
                page = connection.getresponse()
                assert page.status == 200 and b"kestrel" in page.read()
        finally:
            server.terminate()
