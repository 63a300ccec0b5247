"""The sheets of an xlsx, xls or ods workbook, as columns of text."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ...diagnostics import Code, InputError, refusal
from .. import arrow
from . import cell_display
from .grid import MERGED, RawColumn, Sheet, letter_of, text_of

MAX_UNPACKED_BYTES = 1_000_000_000


class Workbook:
    """`names` are all its worksheets, and `visible` those that are not hidden."""

    def __init__(self, raw: bytes, file: str) -> None:
        self.file = file
        with self._refusing():
            self._formats = _formats(raw, file)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        sheets = [each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        self.names = [each.name for each in sheets]
        self.visible = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]

    def sheet(self, name: str) -> Sheet:
        with self._refusing():
            shown = self._formats(self.names.index(name), name)
            sheet = self._book.get_sheet_by_name(name)
            grid = sheet.to_python(skip_empty_area=False)
            # One number across several rows may be their total or the value of each.
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
                if top < len(grid) and left < len(grid[top]) and isinstance(grid[top][left], int | float):
                    shown |= {(row, left): MERGED for row in range(top + 1, min(bottom + 1, len(grid)))}
        count = max([len(grid), *(row + 1 for row, _ in shown)])
        width = max([len(grid[0]) if grid else 0, *(column + 1 for _, column in shown)])
        by_column: dict[int, list[tuple[int, str]]] = {}
        for (row, column), format in shown.items():
            by_column.setdefault(column, []).append((row, format))
        columns, rows = [], np.arange(1, count + 1, dtype=np.int32)
        for column in range(width):
            values: list[object] = [row[column] for row in grid] if grid and column < len(grid[0]) else []
            values += [""] * (count - len(values))
            is_typed = any(type(value) is float and not value.is_integer() for value in values)
            for row, format in by_column.get(column, ()):
                values[row] = _as_shown(values[row], format)
            cells = arrow.from_texts(list(map(text_of, values)))
            columns.append(RawColumn(cells, rows, letter=letter_of(column), is_typed=is_typed))
        return Sheet(self.file, tuple(columns), rows, name)

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except PasswordError:
            raise refusal(
                Code.INPUT_FILE, "this workbook has a password", self.file, cure="save a copy without one"
            ) from None
        except (InputError, KeyboardInterrupt, MemoryError):
            raise
        except BaseException as error:  # calamine's panic on a damaged file is not an Exception
            cure = "open it in a spreadsheet, and save it again as xlsx or CSV"
            raise refusal(
                Code.INPUT_FILE, "this workbook is damaged, or is not a workbook", self.file, cure=cure
            ) from error


def _formats(raw: bytes, file: str) -> cell_display.Scanner:
    if not raw.startswith(b"PK"):
        return cell_display.xls(raw)
    archive = zipfile.ZipFile(io.BytesIO(raw))
    unpacked = sum(each.file_size for each in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        message = f"this workbook unpacks to {unpacked:,} bytes, and the limit is {MAX_UNPACKED_BYTES:,}"
        raise refusal(Code.INPUT_FILE, message, file, cure="save the table as CSV")
    # Reading each part through holds it to the size that it declares.
    if archive.testzip():
        raise zipfile.BadZipFile
    return (
        cell_display.ods(archive, file)
        if "content.xml" in archive.namelist()
        else cell_display.xlsx(archive, file)
    )


def _as_shown(value: object, format: str) -> object:
    if format.startswith("#"):
        return format
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    if format == cell_display.PERCENT:
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    return text_of(value).zfill(len(format))
