"""Changes a workbook's named cells, and has the LibreOffice on PATH calculate it afresh."""

import datetime
import os
import shutil
import subprocess

import openpyxl
import pytest
from openpyxl.utils.datetime import to_excel


def soffice():
    if not (found := shutil.which("soffice")):
        give_up = pytest.fail if os.environ.get("WELLCITED_REQUIRE_SPREADSHEET") else pytest.skip
        give_up("there is no LibreOffice on PATH (soffice)")
    return found


def named_cells(book, name):
    ((sheet, address),) = book.defined_names[name].destinations
    found = book[sheet][address.replace("$", "")]
    return [cell for row in found for cell in row] if isinstance(found, tuple) else [found]


def held(cell):
    """A date as its count of days."""
    return to_excel(cell.value) if isinstance(cell.value, datetime.date | datetime.time) else cell.value


def named(book, name):
    return [held(cell) for cell in named_cells(book, name)]


def recalculated(jobs, folder):
    """For each workbook and its changes, the values afterwards. One launch serves them all.

    A change is to every cell of a name, to each in turn if it is a list, or to one cell, as `sheet!A1`.
    """
    program, paths = soffice(), []
    for number, (path, changes) in enumerate(jobs):
        book = openpyxl.load_workbook(path)  # Saving drops the stored values, so none can be passed on.
        for name, value in changes.items():
            sheet, _, address = name.partition("!")
            cells = [book[sheet][address]] if address else named_cells(book, name)
            for cell, each in zip(
                cells, value if isinstance(value, list) else [value] * len(cells), strict=True
            ):
                cell.value = each
        paths.append(folder / f"changed-{number}.xlsx")
        book.save(paths[-1])
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for start in range(0, len(paths), 200):  # It passes over any more files than about 250.
        command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
        subprocess.run([*command, *paths[start : start + 200]], check=True, capture_output=True, timeout=900)
    return [openpyxl.load_workbook(folder / "out" / path.name, data_only=True) for path in paths]


def agree(first, second):
    if isinstance(first, str) or isinstance(second, str) or None in (first, second):
        return first == second
    return float(first) == pytest.approx(float(second), rel=1e-9, abs=1e-9)


def differences(path, calculated):
    """The cells of the workings whose stored values are not what their formulas give."""
    stored = openpyxl.load_workbook(path, data_only=True)
    return [
        (sheet.title, cell.coordinate, sheet.cell(cell.row, 1).value, held(cell), found)
        for sheet in stored
        if sheet.title.startswith("Workings")
        for row in sheet.iter_rows()
        for cell in row
        if not agree(held(cell), found := held(calculated[sheet.title][cell.coordinate]))
    ]
