"""Files for the first release to record: those that it misread, and sound ones that now draw a warning.

`records/0.1.0-readings.tar.xz` was written once, by running this file with that release and LibreOffice.
"""

import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ARCHIVE = Path(__file__).parent / "records" / "0.1.0-readings.tar.xz"
RULES = """criteria probe "Probe"
  edition 1
choice Grade: sure, likely
  sure also called "firm", "sure firm"
  likely also called "likely firm"
table loan
  id: text
  amount: USD, default $0, also called "GrossAmount" in musd
  grade: Grade, default sure
  due: date, default 2030-01-01
paragraph 1 "Probe"
  loan.counted: USD = if loan.grade is sure and loan.due > 2025-01-01 then loan.amount else $0
"""


def workbook(rows, *, format="General", merge="", hide=0, is_1904=False):
    def save(path):
        import openpyxl

        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.active["B2"].number_format = format
        if merge:
            book.active.merge_cells(merge)
        if hide:
            book.active.row_dimensions[hide].hidden = True
        if is_1904:
            book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
        book.save(path.with_suffix(".xlsx"))
        if path.suffix == ".ods":
            profile = f"-env:UserInstallation={(path.parent / 'office').as_uri()}"
            command = [
                "soffice",
                profile,
                "--headless",
                "--convert-to",
                "ods",
                path.with_suffix(".xlsx").name,
            ]
            subprocess.run(command, cwd=path.parent, check=True, timeout=120)

    return save


def periods(path):
    import pandas

    due = pandas.PeriodIndex(["2027-01-01"], freq="D")
    pandas.DataFrame({"id": ["A"], "amount": [5], "due": due}).to_parquet(path)


TWO = [["id", "amount"], ["A", 5000], ["B", 2000]]
FILES = {
    "scaled.xlsx": workbook([["id", "amount (M$)"], *TWO[1:]], format="#,##0,"),
    "1904.xlsx": workbook([["id", "amount", "due"], ["A", 5, 45000]], is_1904=True),
    "periods.parquet": periods,
    "phdwin.csv": "id,amount,due\nA,5,80996\n",
    "merged.ods": workbook(TWO, merge="B2:B3"),
    "group.csv": ",Gross,Net\nid,amount,amount\nA,5,4\n",
    "class.csv": "id,Class,grade,amount\nA,likely,firm,5\n",
    "units.csv": "id,amount,Units\nA,5,M$\n",
    "subtotal.csv": "id,amount\nA,5\nB,2\nS TOT,7\n",
    "sections.csv": "id,amount\nlikely,\nA,5\n",
    "hidden.xlsx": workbook(TWO, hide=3),
    "untied.csv": "id,amount\nA,5\nB,2\nTotal,9\n",
}

if __name__ == "__main__":
    import wellcited

    if wellcited.__version__ != "0.1.0":
        sys.exit("Only the first release can write these records.")
    with tempfile.TemporaryDirectory() as work, tarfile.open(ARCHIVE, "w:xz") as archive:
        for name, content in FILES.items():
            folder = Path(work, name)
            (folder / "rules").mkdir(parents=True)
            (folder / "rules" / "a.rules").write_text(RULES, "utf-8")
            (folder / "case.toml").write_text(f'criteria = "rules"\nloan = "{name}"\n', "utf-8")
            content(folder / name) if callable(content) else (folder / name).write_text(content, "utf-8")
            wellcited.run(folder / "case.toml").save(folder / "record")
            anonymous = {"uid": 0, "gid": 0, "uname": "", "gname": "", "mtime": 0, "deep": False}
            archive.add(folder / "record", name, filter=lambda it, to=anonymous: it.replace(**to))
