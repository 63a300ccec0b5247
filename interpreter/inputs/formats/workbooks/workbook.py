"""The sheets of an xlsx, xlsb, xls or ods workbook, as columns of text."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ....diagnostics import Code, blame, refusal
from ...grid import Sheet
from ...loaded_case import Cell
from .ods_scan import OdsScanner
from .sheet_display import Scanner, as_displayed
from .xls_scan import XlsScanner
from .xlsb_scan import XlsbScanner
from .xlsx_scan import XlsxScanner
from .xml_stream import part_named

MAX_UNPACKED_BYTES = 1_000_000_000


class Workbook:
    """`names` are all its worksheets, and `visible` those that are not hidden."""

    def __init__(self, raw: bytes, file: str) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum  # Slow to load.

        self.file = file
        with self._refusing():
            self._scanner = _scanner(raw, file)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        sheets = [each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        self.names = [each.name for each in sheets]
        self.visible = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]

    def sheet(self, name: str) -> Sheet:
        with self._refusing():
            display = self._scanner.scan(name)
            grid = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return replace(as_displayed(grid, display, Cell(self.file, name)), epoch=self._scanner.epoch)

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        from python_calamine import PasswordError

        try:
            yield
        except PasswordError:
            raise refusal(
                Code.INPUT_FILE, "this workbook has a password", self.file, cure="save a copy without one"
            ) from None
        except BaseException as error:  # calamine's panic on a damaged file is not an Exception
            cure = "open it in a spreadsheet, and save it again as xlsx or CSV"
            message = "this workbook is damaged, or is not a workbook"
            raise blame(error, self.file, refusal(Code.INPUT_FILE, message, self.file, cure=cure)) from None


def _scanner(raw: bytes, file: str) -> Scanner:
    if not raw.startswith(b"PK"):
        return XlsScanner(raw, file)
    archive = zipfile.ZipFile(io.BytesIO(raw))
    unpacked = sum(each.file_size for each in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        message = f"this workbook unpacks to {unpacked:,} bytes, and the limit is {MAX_UNPACKED_BYTES:,}"
        raise refusal(Code.INPUT_LIMIT, message, file, cure="save the table as CSV")
    # Reading each part through holds it to the size that it declares.
    if archive.testzip():
        raise zipfile.BadZipFile
    if "content.xml" in archive.namelist():
        return OdsScanner(archive, file)
    return (XlsbScanner if part_named(archive, "xl/workbook.bin") else XlsxScanner)(archive, file)
