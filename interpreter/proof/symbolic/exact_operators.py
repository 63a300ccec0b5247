"""The operators on numbers, as engine/columns/arithmetic.py has them, but with no float's error."""

import operator
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce

from ...engine.evaluator import MAX_INTERVAL
from ...language.program import ROUNDINGS, Operation
from ..logic import (
    FALSE,
    ONE,
    ZERO,
    Formula,
    Sort,
    Symbol,
    all_of,
    choose,
    exact,
    floor,
    greatest,
    is_whole,
    least,
    some_of,
)
from .symbolic_cells import Cell

ORDERS: dict[str, Callable[[Formula, Formula], Formula]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_PLAIN: dict[str, Callable[..., Formula]] = {
    **ORDERS,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "negative": operator.neg,
    "size": abs,
    "not": operator.invert,
    "lesser": least,
    "greater": greatest,
    "is not": lambda first, last: ~first.equals(last),
}
_HIGHEST_WRITTEN_POWER = 4


def on_numbers(term: Operation, operands: Sequence[Formula]) -> Cell | None:
    """Of operands that are known. None for an operator that has no model here."""
    first, last = operands[0], operands[-1]
    match term.operator:
        case "is" | "one of":
            return Cell(some_of(map(first.equals, operands[1:])))
        case "+" | "-" if term.type.is_scale:
            moved = _PLAIN[term.operator](first, last)
            return Cell(least(greatest(moved, ZERO), exact(len(term.type.options) - 1)), ~is_whole(last))
        case "/":
            return Cell(first / last, last.equals(0))
        case "^":
            return _power(first, last)
        case way if way in ROUNDINGS:
            return Cell(rounded(way, first, abs(last)), last.equals(0))
    return Cell(_PLAIN[term.operator](*operands)) if term.operator in _PLAIN else None


def rounded(way: str, amount: Formula, step: Formula) -> Formula:
    steps, half = amount / step, exact(Fraction(1, 2))
    if way == "rounded to":
        return choose(steps >= 0, floor(steps + half), -floor(half - steps)) * step
    return (floor(steps) if "down" in way else -floor(-steps)) * step


def _power(base: Formula, exponent: Formula) -> Cell:
    broken = (base.equals(0) & (exponent < 0)) | ((base < 0) & ~is_whole(exponent))
    times = exponent.value if exponent.head == "constant" else None
    most = MAX_INTERVAL if base.head == "constant" else _HIGHEST_WRITTEN_POWER
    if times is not None and times.denominator == 1 and abs(times) <= most:
        product = reduce(operator.mul, [base] * abs(int(times)), ONE)
        return Cell(product if times >= 0 else ONE / product, broken if times < 0 else FALSE)
    return Cell(_POWER(base, exponent), broken)


def _facts_of_power(base: Formula, exponent: Formula) -> Formula:
    power = _POWER(base, exponent)
    return all_of(
        [
            (base > 0).implies(power > 0),
            (base.equals(0) & (exponent > 0)).implies(power.equals(0)),
            (base.equals(1) | exponent.equals(0)).implies(power.equals(1)),
            exponent.equals(1).implies(power.equals(base)),
            ((base > 1) & (exponent > 0)).implies(power > 1),
            ((base > 1) & (exponent < 0)).implies(power < 1),
            ((base > 0) & (base < 1) & (exponent > 0)).implies(power < 1),
            ((base > 0) & (base < 1) & (exponent < 0)).implies(power > 1),
        ]
    )


_POWER = Symbol(Sort.NUMBER, _facts_of_power)
