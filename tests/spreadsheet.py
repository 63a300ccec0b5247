"""Changes a workbook's named cells, and has the LibreOffice on PATH calculate it afresh."""

import datetime
import os
import re
import shutil
import subprocess
import zipfile
from functools import cached_property
from xml.etree import ElementTree
from xml.sax.saxutils import escape

import pytest
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.datetime import to_excel
from python_calamine import CalamineWorkbook


def soffice():
    if not (found := shutil.which("soffice")):
        give_up = pytest.fail if os.environ.get("WELLCITED_REQUIRE_SPREADSHEET") else pytest.skip
        give_up("there is no LibreOffice on PATH (soffice)")
    return found


class Book:
    """A workbook's stored values, by name or as `sheet!A1`. openpyxl takes seconds to load each."""

    def __init__(self, path):
        with zipfile.ZipFile(path) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist()}
        index = ElementTree.fromstring(self.parts["xl/workbook.xml"])
        self.names = {it.get("name"): it.text for it in index.iterfind(".//{*}definedName")}
        self.titles = [it.get("name") for it in index.iterfind(".//{*}sheet")]
        self.path = path

    @cached_property
    def sheets(self):
        book = CalamineWorkbook.from_path(self.path)
        return {it: book.get_sheet_by_name(it).to_python(skip_empty_area=False) for it in self.titles}

    @property
    def has_errors(self):
        return any(b' t="e"' in part for name, part in self.parts.items() if "worksheets/" in name)

    def places(self, name):
        """Each cell's sheet, row and column, from 1."""
        sheet, _, address = self.names.get(name, name).rpartition("!")
        left, top, right, bottom = range_boundaries(address)
        rows, columns = range(top, bottom + 1), range(left, right + 1)
        return [(sheet.strip("'"), row, column) for row in rows for column in columns]

    def at(self, sheet, row, column):
        """A date as its count of days."""
        (line,) = self.sheets[sheet][row - 1 : row] or [[]]
        (value,) = line[column - 1 : column] or [""]
        return to_excel(value) if isinstance(value, datetime.date | datetime.time) else value

    def __getitem__(self, name):
        return [self.at(*place) for place in self.places(name)]

    def save_changed(self, changes, path):
        """Formulas lose their stored values, so none can be passed on."""
        parts = {name: re.sub(rb"</f><v>[^<]*</v>", b"</f>", part) for name, part in self.parts.items()}
        for name, value in changes.items():
            for sheet, row, column in self.places(name):
                part, address = (
                    f"xl/worksheets/sheet{self.titles.index(sheet) + 1}.xml",
                    f"{get_column_letter(column)}{row}",
                )
                cell = rf'(<c r="{address}"(?: s="\d+")?)[^>]*?(/>|>.*?</c>)'
                text, count = re.subn(cell, rf"\1{_typed(value)}</c>", parts[part].decode())
                assert count == 1, f"{sheet} has no cell {address}"
                parts[part] = text.encode()
        with zipfile.ZipFile(path, "w") as archive:
            for name, part in parts.items():
                archive.writestr(name, part)


def _typed(value):
    if isinstance(value, str):
        return f' t="inlineStr"><is><t>{escape(value)}</t></is>'
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v>'
    return (
        ">" if value is None else f"><v>{to_excel(value) if isinstance(value, datetime.date) else value}</v>"
    )


def recalculated(jobs, folder):
    """For each workbook and its changes, to every cell of a name, the values afterwards."""
    program, paths = soffice(), []
    for number, (path, changes) in enumerate(jobs):
        paths.append(folder / f"changed-{number}.xlsx")
        Book(path).save_changed(changes, paths[-1])
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for start in range(0, len(paths), 200):  # It passes over any more files than about 250.
        command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out"]
        subprocess.run([*command, *paths[start : start + 200]], check=True, capture_output=True, timeout=900)
    return [Book(folder / "out" / path.name) for path in paths]


def agree(first, second):
    if isinstance(first, str) or isinstance(second, str) or None in (first, second):
        return first == second
    return first == second or float(first) == pytest.approx(float(second), rel=1e-9, abs=1e-9)


def differences(path, calculated):
    """The cells of the workings whose stored values are not what their formulas give."""
    stored = Book(path)
    return [
        (sheet, f"{get_column_letter(column)}{row}", line[0], ours, found)
        for sheet, lines in stored.sheets.items()
        if sheet.startswith("Workings")
        for row, line in enumerate(lines, 1)
        for column in range(1, len(line) + 1)
        if not agree(ours := stored.at(sheet, row, column), found := calculated.at(sheet, row, column))
    ]
