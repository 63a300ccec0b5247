"""What an xlsb workbook shows. Its parts are runs of records, which [MS-XLSB] numbers as below."""

import io
import struct
from collections.abc import Iterator
from typing import IO
from zipfile import ZipFile

from ...grid import EXCEL_EPOCH, UNCALCULATED, check_size, check_text_size
from ...loaded_case import Cell
from .sheet_display import (
    BUILT_IN_FORMATS,
    ERROR_CODES,
    MAX_WORKBOOK_CELLS,
    Display,
    NumberFormat,
    epoch_of,
    number_format,
)
from .xml_stream import part_named, related_parts

_ROW, _COLUMNS, _MERGED, _SHARED_TEXT, _TEXT_CELL, _FORMULA = 0, 60, 176, 19, 7, 9
_VALUES, _ERRORS = range(2, 12), (3, 11)
_SHEET, _PROPERTIES, _CALCULATION = 156, 153, 157
_FORMAT, _STYLE, _CELL_STYLES = 44, 47, 617


class XlsbScanner:
    def __init__(self, archive: ZipFile, file: str) -> None:
        self.archive, self.file = archive, file
        self.parts, self.epoch, self.wants_calculating = {}, EXCEL_EPOCH, False
        targets = related_parts(archive, "workbook.bin")
        for kind, data in self._records("xl/workbook.bin"):
            if kind == _SHEET:
                relation, end = _text(data, 8)
                self.parts[_text(data, end)[0]] = targets.get(relation, "")
            elif kind == _PROPERTIES:
                self.epoch = epoch_of(data[0] & 1)
            elif kind == _CALCULATION:
                self.wants_calculating = len(data) > 24 and bool(data[24] & 1)
        self.styles = self._styles()
        texts = self._records("xl/sharedStrings.bin")
        self.lengths = [_number(data, 1) for kind, data in texts if kind == _SHARED_TEXT]

    def scan(self, name: str) -> Display:
        display, place = Display(), Cell(self.file, name)
        row, height, width, text_size = 0, 0, 0, 0
        for kind, data in self._records(self.parts[name]):
            if kind in _VALUES:
                column = _number(data, 0)
                if row >= height or column >= width:
                    height, width = max(height, row + 1), max(width, column + 1)
                    check_size(place, height, width, MAX_WORKBOOK_CELLS)
                if kind in _ERRORS:
                    display.faults[row, column] = ERROR_CODES.get(data[8], "#N/A")
                elif kind == _FORMULA and self.wants_calculating and not any(data[8:16]):
                    display.faults[row, column] = UNCALCULATED
                elif kind == _TEXT_CELL:
                    text_size += self.lengths[_number(data, 8)]
                    check_text_size(place, text_size)
                elif format := self.styles.get(_number(data, 4) & 0xFFFFFF):
                    display.formats[row, column] = format
            elif kind == _ROW:
                row = _number(data, 0)
                display.hidden_rows += [range(row, row + 1)] if data[11] & 0x10 else []
            elif kind == _COLUMNS and data[16] & 1:
                display.hidden_columns.append(range(_number(data, 0), _number(data, 4) + 1))
            elif kind == _MERGED:
                top, bottom, left, right = struct.unpack_from("<4I", data)
                display.merged.append((range(top, bottom + 1), range(left, right + 1)))
        return display

    def _styles(self) -> dict[int, NumberFormat]:
        codes, used, are_for_cells = dict(BUILT_IN_FORMATS), [], False
        for kind, data in self._records("xl/styles.bin"):
            are_for_cells |= kind == _CELL_STYLES
            if kind == _FORMAT:
                codes[int.from_bytes(data[:2], "little")] = _text(data, 2)[0]
            elif kind == _STYLE and are_for_cells:
                used.append(int.from_bytes(data[2:4], "little"))
        formats = (number_format(codes.get(each, "")) for each in used)
        return {index: format for index, format in enumerate(formats) if format}

    def _records(self, part: str) -> Iterator[tuple[int, bytes]]:
        name = part_named(self.archive, part)
        stream = io.BufferedReader(self.archive.open(name)) if name else io.BytesIO()  # type: ignore[type-var]
        while (kind := _seven_bits_a_byte(stream)) is not None:
            yield kind, stream.read(_seven_bits_a_byte(stream) or 0)


def _seven_bits_a_byte(stream: IO[bytes]) -> int | None:
    """None at the end of the stream."""
    number = 0
    for shift in (0, 7, 14, 21):
        if not (byte := stream.read(1)):
            return None
        number |= (byte[0] & 0x7F) << shift
        if byte[0] < 0x80:
            break
    return number


def _number(data: bytes, at: int) -> int:
    return int.from_bytes(data[at : at + 4], "little")


def _text(data: bytes, at: int) -> tuple[str, int]:
    """And where it ends. A length of all ones marks a text that is absent."""
    end = at + 4 + 2 * (_number(data, at) % 0xFFFFFFFF)
    return data[at + 4 : end].decode("utf-16-le", "replace"), end
