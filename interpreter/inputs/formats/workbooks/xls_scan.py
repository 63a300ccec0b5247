"""What an old xls workbook shows, as xlrd reads it."""

import io
import struct
from typing import Any

from ...grid import UNCALCULATED, check_text_size
from ...loaded_case import Cell
from .sheet_display import BUILT_IN_FORMATS, ERROR_CODES, Display, epoch_of, number_format

_TEXT, _ERROR = 1, 5  # xlrd's kinds of cell
_FORMULA = 0x06
_EMPTY_RESULT = b"\x03\0\0\0\0\0\xff\xff"
_EMPTY_LITERAL = b"\x17\0"  # "" in a formula, which may then be empty on purpose
_CALCULATE_ON_LOAD = 0x02


class XlsScanner:
    def __init__(self, raw: bytes, file: str) -> None:
        import xlrd  # Few workbooks are of this kind.

        self.file = file
        self.book = xlrd.open_workbook(
            file_contents=raw,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),
        )
        self.epoch = epoch_of(self.book.datemode)
        codes = BUILT_IN_FORMATS | {key: each.format_str or "" for key, each in self.book.format_map.items()}
        formats = (number_format(codes.get(style.format_key, "")) for style in self.book.xf_list)
        self.styles = {index: format for index, format in enumerate(formats) if format}

    def scan(self, name: str) -> Display:
        sheet, formulas = self._read(name)
        display, text_size = Display(), 0
        for row in range(sheet.nrows):
            kinds, values = sheet.row_types(row), sheet.row_values(row)
            for column, kind in enumerate(kinds):
                if kind == _TEXT:
                    text_size += len(values[column])
                elif kind == _ERROR:
                    display.faults[row, column] = ERROR_CODES.get(values[column], "#N/A")
                elif self.styles and (format := self.styles.get(sheet.cell_xf_index(row, column))):
                    display.formats[row, column] = format
        check_text_size(Cell(self.file, name), text_size)
        # The format has no mark for a formula that was never worked out. It shows in none having a result.
        if all(formulas.values()):
            display.faults |= dict.fromkeys(formulas, UNCALCULATED)
        display.hidden_rows = [range(at, at + 1) for at, each in sheet.rowinfo_map.items() if each.hidden]
        display.hidden_columns = [range(at, at + 1) for at, each in sheet.colinfo_map.items() if each.hidden]
        display.merged = [(range(*each[:2]), range(*each[2:])) for each in sheet.merged_cells]
        self.book.unload_sheet(name)
        return display

    def _read(self, name: str) -> tuple[Any, dict[tuple[int, int], bool]]:
        """The sheet, and whether each formula lacks a result. xlrd keeps results only, so this looks on."""
        formulas = {}
        next_record = self.book.get_record_parts

        def noting_formulas() -> tuple[int, int, bytes]:
            kind, length, data = next_record()
            if kind == _FORMULA:
                row, column, _, result, flags = struct.unpack_from("<HHH8sH", data)
                is_empty = result == _EMPTY_RESULT and _EMPTY_LITERAL not in data[22:]
                formulas[row, column] = is_empty or (not any(result) and bool(flags & _CALCULATE_ON_LOAD))
            return kind, length, data

        self.book.get_record_parts = noting_formulas
        try:
            return self.book.sheet_by_name(name), formulas
        finally:
            del self.book.get_record_parts
