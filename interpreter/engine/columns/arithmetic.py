"""The operators that work cell by cell. A result that is not finite is unknown, never a figure."""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ...language.program import DATE, PERIOD, ROUNDINGS, Kind, Operation
from . import calendar
from .cells import NOWHERE, Cells, Value, align, any_of, either, simplest
from .closeness import equal, is_whole, slack, without_residue

_SIZE = attrgetter("size")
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
_NEUTRAL = {"+": 0, "-": 0, "*": 1, "/": 1}
_ORDER: dict[str, tuple[Callable[..., Cells], int]] = {
    "<": (np.less, -1),
    ">=": (np.greater_equal, -1),
    ">": (np.greater, 1),
    "<=": (np.less_equal, 1),
}


def operate(term: Operation, operands: Sequence[Value]) -> Value:
    arrays = align(*[operand.data for operand in operands])
    unknown = any_of([operand.unknown for operand in operands])
    alarms: list[str] = []
    with np.errstate(all="call", under="ignore", call=lambda kind, _: alarms.append(kind)):
        data = _apply(term, arrays)
        if counted := whole_operand(term):
            count = arrays[counted.operand] * counted.per_unit
            unknown = either(unknown, simplest(~is_whole(count)))
    if (alarms and data.dtype == float) or term.type.kind is Kind.DATE:
        broken = ~np.isfinite(data)
        data, unknown = np.where(broken, 0.0, data), either(unknown, broken)
    return Value(data, unknown, NOWHERE)


def on_numbers(operator: str, amounts: Sequence[Cells]) -> Cells:
    """An operator that takes numbers and gives one."""
    if operator in ROUNDINGS:
        return _rounded(operator, amounts[0], np.abs(amounts[1]))
    if operator in _NEUTRAL and amounts[1].size == 1 and amounts[1].item() == _NEUTRAL[operator]:
        return amounts[0]  # Many a share or a charge is left at its default.
    result = np.asarray(_PLAIN[operator](*amounts))
    return without_residue(result, min(amounts, key=_SIZE)) if operator in ("+", "-") else result


class Counted(NamedTuple):
    """An operand that must be a whole number of `what`, of which `per_unit` make its base unit."""

    operand: int
    what: str
    per_unit: int = 1


def whole_operand(term: Operation) -> Counted | None:
    if term.operator in ("+", "-") and term.type.is_scale:
        return Counted(1, "notches")
    if term.operator in ROUNDINGS and term.type == DATE:
        return Counted(1, "months", 12)
    if term.operator in ("first_day", "last_day") and term.operands[0].type != PERIOD:
        return Counted(0, "years")
    return Counted(1, "years") if term.operator == "in" else None


def _apply(term: Operation, arrays: Sequence[Cells]) -> Cells:
    operator, type, first, last = term.operator, term.operands[0].type, arrays[0], arrays[-1]
    match operator:
        case "is" | "one of":
            return any_of(equal(first, other, type) for other in arrays[1:])
        case "is not":
            return ~equal(first, last, type)
        case "<" | "<=" | ">" | ">=":
            compare, side = _ORDER[operator]
            return compare(first, last + side * slack(last) if type.kind is Kind.NUMBER else last)
        case "+" | "-" if type.kind is not Kind.NUMBER:
            return _moved(term, arrays, 1 if operator == "+" else -1)
        case "rounded to" | "rounded down to" | "rounded up to" if type == DATE:
            return calendar.first_day(
                _rounded(operator, calendar.fractional_month(first), np.rint(last * 12))
            )
        case "first_day" | "last_day":
            period = first if type == PERIOD else np.rint(np.clip(first, -1, 10_000)) * 100
            if operator == "first_day":
                return calendar.first_day(calendar.period_start(period))
            return calendar.first_day(calendar.period_end(period)) - 1
        case "year" | "month":
            month = calendar.period_start(first) if type == PERIOD else calendar.month_index(first)
            return np.asarray(month // 12 if operator == "year" else month % 12 + 1, float)
    return on_numbers(operator, arrays)


def _moved(term: Operation, arrays: Sequence[Cells], sign: int) -> Cells:
    """A date comes with a third array: the part of the length that is counted in days."""
    start, by = arrays[:2]
    if term.type.is_scale:
        return np.asarray(np.clip(start + sign * np.rint(by), 0, len(term.type.options) - 1), term.type.dtype)
    if term.type == DATE:
        return calendar.add(start, sign * by, sign * arrays[2])
    return np.asarray((start - by) / (1.0 if term.operands[0].type.is_scale else calendar.DAYS_A_YEAR))


def _rounded(operator: str, amount: Cells, step: Cells) -> Cells:
    """Halves go away from zero, as in a spreadsheet."""
    steps = amount / step
    if operator == "rounded to":
        whole = np.sign(steps) * np.floor(np.abs(steps) + 0.5 + slack(steps, 1e-6, 2))
    else:
        whole = np.floor(steps) if "down" in operator else np.ceil(steps)
    whole = np.where(is_whole(steps), np.rint(steps), whole)
    # 14 / 20 is the float that people write as 0.7, where 14 * 0.05 is not.
    return np.asarray(np.where(step < 1, whole / (1 / step), whole * step))
