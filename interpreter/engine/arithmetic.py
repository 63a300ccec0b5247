"""The operators that work cell by cell. A result that is not finite is unknown, never a figure."""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from ..language.terms import Operation
from ..language.types import DATE, PERIOD, Kind, Type
from . import dates
from .cells import NOWHERE, Cells, Mask, Value, align, any_of, either

# Numbers this close compare as equal, so that 0.1 + 0.2 is 0.3, as it is on paper.
TOLERANCE = 1e-12

_PLAIN: dict[str, Callable[..., Cells]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "negative": np.negative,
    "size": np.abs,
    "not": np.logical_not,
    "lesser": lambda *operands: reduce(np.minimum, operands),
    "greater": lambda *operands: reduce(np.maximum, operands),
}
_ORDER: dict[str, tuple[Callable[..., Cells], int]] = {
    "<": (np.less, -1),
    ">=": (np.greater_equal, -1),
    ">": (np.greater, 1),
    "<=": (np.less_equal, 1),
}


def operate(term: Operation, operands: Sequence[Value]) -> Value:
    arrays = align(*(operand.data for operand in operands))
    unknown = any_of(operand.unknown for operand in operands)
    alarms: list[str] = []
    with np.errstate(all="call", under="ignore", call=lambda kind, _: alarms.append(kind)):
        data = _apply(term, arrays)
    if (alarms and data.dtype == float) or term.type == DATE:
        broken = ~np.isfinite(data)
        data, unknown = np.where(broken, 0.0, data), either(unknown, broken)
    return Value(data, unknown, NOWHERE)


def equal(first: Cells, second: Cells, type: Type) -> Mask:
    first, second = align(first, second)
    if type.kind is Kind.NUMBER and (second.size > 1 or second.any()):
        return np.asarray(np.abs(first - second) <= TOLERANCE * np.abs(second))
    return np.asarray(first == second, bool)


def _apply(term: Operation, arrays: Sequence[Cells]) -> Cells:
    operator, type, first, last = term.operator, term.operands[0].type, arrays[0], arrays[-1]
    match operator:
        case "is" | "one of":
            return any_of(equal(first, other, type) for other in arrays[1:])
        case "is not":
            return ~equal(first, last, type)
        case "<" | "<=" | ">" | ">=":
            compare, side = _ORDER[operator]
            return compare(
                first, last + side * TOLERANCE * np.abs(last) if type.kind is Kind.NUMBER else last
            )
        case "+" | "-" if type.kind is not Kind.NUMBER:
            return _moved(term, first, last, 1 if operator == "+" else -1)
        case "rounded to" | "rounded down to" | "rounded up to":
            if type == DATE:
                return dates.first_day(_rounded(operator, dates.fractional_month(first), np.rint(last * 12)))
            return _rounded(operator, first, np.abs(last))
        case "first_day" | "last_day":
            period = first if type == PERIOD else np.rint(np.clip(first, -1, 10_000)) * 100
            if operator == "first_day":
                return dates.first_day(dates.period_start(period))
            return dates.first_day(dates.period_end(period)) - 1
        case "year" | "month":
            month = dates.period_start(first) if type == PERIOD else dates.month_index(first)
            return np.asarray(month // 12 if operator == "year" else month % 12 + 1, float)
    return _PLAIN[operator](*arrays)


def _moved(term: Operation, start: Cells, by: Cells, sign: int) -> Cells:
    if term.type.is_scale:
        return np.asarray(np.clip(start + sign * np.rint(by), 0, len(term.type.options) - 1), term.type.dtype)
    if term.type == DATE:
        return dates.add(start, sign * by)
    return np.asarray((start - by) / dates.DAYS_A_YEAR)


def _rounded(operator: str, amount: Cells, step: Cells) -> Cells:
    """Halves go away from zero, as in a spreadsheet."""
    steps = amount / step
    slack = TOLERANCE * np.abs(steps)
    if operator == "rounded to":
        whole = np.sign(steps) * np.floor(np.abs(steps) + 0.5 + slack)
    else:
        whole = np.floor(steps + slack) if "down" in operator else np.ceil(steps - slack)
    # 14 / 20 is the float that people write as 0.7, where 14 * 0.05 is not.
    return np.asarray(np.where(step < 1, whole / (1 / step), whole * step))
