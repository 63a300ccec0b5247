"""What a workbook's cells show that their values do not.

calamine gives an error, and a formula that was never worked out, as a blank; and 75% as 0.75, which a
header of `WI (%)` would turn into 0.75%. It also sets aside memory for a sheet's whole extent, and for
each repeat of a text. So each sheet is scanned first, for its size and for those cells.
"""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache
from typing import Protocol

import numpy as np

from ....frozen import frozen
from ...grid import EXCEL_EPOCH, Origin, RawColumn, Sheet, arrow, letter_of, text_of
from ...loaded_case import Cell

MAX_WORKBOOK_CELLS = 20_000_000
BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([€£¥])')


@frozen
class NumberFormat:
    """A number is shown over ten to the `power`, padded to `digits`, and with the words `unit` beside it."""

    is_percent: bool = False
    digits: int = 0
    power: int = 0
    unit: str = ""


@dataclass
class Display:
    """Rows and columns count from 0. `faults` are errors and formulas with no result, and begin with #."""

    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    formats: dict[tuple[int, int], NumberFormat] = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    merged: list[tuple[range, range]] = field(default_factory=list)


class Scanner(Protocol):
    """One workbook. A date that is saved as a number counts its days from `epoch`."""

    epoch: datetime.date

    def scan(self, name: str) -> Display: ...


def epoch_of(is_1904: object) -> datetime.date:
    return datetime.date(1904, 1, 1) if is_1904 else EXCEL_EPOCH


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat | None:
    """None for a format that leaves a number's meaning alone. That of positive numbers stands for all."""
    literals: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if ";" not in _LITERAL.sub("", code[: found.start()]):
            literals.append("".join(filter(None, found.groups())))
        return ""

    code = code[:255]
    digits = _LITERAL.sub(set_aside, code).partition(";")[0]
    if not re.search("[0#?]", digits) or re.search("(?i)[dyhs]", digits):
        return None
    commas = re.search(r"[0#?.](,+)(?:\.[0#?]*)?[^0#?]*$", digits)
    unit = " ".join("".join([*literals, *re.findall("[kKMB]+", digits)]).strip("()-+ ").split())
    found = NumberFormat(
        "%" in digits,
        len(digits) if re.fullmatch("00+", digits) else 0,
        3 * len(commas[1]) if commas else 0,
        "" if unit == "$" else unit,
    )
    return None if found == NumberFormat() else found


def as_displayed(grid: Sequence[Sequence[object]], display: Display, place: Cell) -> Sheet:
    """`grid` has the values, in rows of one length."""
    count = max([len(grid), *(row + 1 for row, _ in display.faults)])
    width = max([len(grid[0]) if grid else 0, *(column + 1 for _, column in display.faults)])
    by_column: dict[int, list[tuple[int, str | NumberFormat]]] = {}
    for (row, column), shown in (display.formats | display.faults).items():
        by_column.setdefault(column, []).append((row, shown))
    columns, rows = [], np.arange(1, count + 1, dtype=np.int32)
    for column in range(width):
        values = [row[column] for row in grid] if grid and column < len(grid[0]) else []
        values += [""] * (count - len(values))
        is_typed = any(type(value) is float and not value.is_integer() for value in values)
        origins, origin_of = {(0, ""): 0}, np.zeros(count, np.int32)
        for row, shown in by_column.get(column, ()):
            if isinstance(shown, str):
                values[row] = shown
            elif row < count and type(values[row]) in (int, float):
                values[row] = _formatted(values[row], shown)
                if not shown.is_percent and shown.unit != "%":
                    origin_of[row] = origins.setdefault((shown.power, shown.unit), len(origins))
        raw = RawColumn(arrow.from_texts(list(map(text_of, values))), rows, "", letter_of(column), is_typed)
        if len(origins) > 1:
            raw = replace(raw, origins=tuple(Origin("", "", *each) for each in origins), origin_of=origin_of)
        columns.append(raw)
    return Sheet(
        place.file,
        tuple(columns),
        rows,
        place.sheet,
        merged=tuple(display.merged),
        hidden_rows=tuple(display.hidden_rows),
        hidden_columns=tuple(display.hidden_columns),
    )


def _formatted(number: object, format: NumberFormat) -> str:
    if format.is_percent:
        return f"{Decimal(repr(number)).scaleb(2):f}%"
    # A quoted % only stands beside the number, so 0.5 is then shown as 0.5%.
    return text_of(number).zfill(format.digits) + "%" * (format.unit == "%")
