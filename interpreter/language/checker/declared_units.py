"""A rule set's own units: new kinds of quantity, and multiples of those that it knows."""

from collections.abc import Sequence
from fractions import Fraction

from ...diagnostics import BadValue, Code, refusal
from .. import syntax
from ..program import Declared, Dimensions, units


def declare_unit(it: syntax.Unit, declared: Sequence[Declared]) -> Declared:
    name = it.name.text
    if not name.isalpha() or name.lower() in ("thousand", "million", "billion", "x", *syntax.KEYWORDS):
        cure = "choose a word of letters only, that the language does not use"
        raise refusal(Code.BAD_NAME, f"{name} cannot name a unit", it.name.span, cure=cure)
    if units.is_unit(name, tuple(declared)):
        cure = "units are read in any case, singular or plural; use that one, or choose another name"
        raise refusal(Code.DUPLICATE, f"there is already a unit called {name}", it.name.span, cure=cure)
    if not it.size:
        return Declared(name, Fraction(1), ((name, 1),))
    size, dimensions = _size(it.size, tuple(declared))
    if size <= 0 or not dimensions:
        cure = f"write an amount of another unit, as in: unit {name} = 640 acre"
        raise refusal(Code.BAD_LITERAL, f"this does not say how much one {name} is", it.size.span, cure=cure)
    if units.is_currency(name) and len(dimensions) == 1 and (other := _currency(dimensions[0][0])):
        raise refusal(
            Code.WRONG_TYPE,
            f"{name} is a currency of its own, and its rate to {other} is a figure that must be cited",
            it.size.span,
            cure=f"write `unit {name}` alone, and multiply by a fact or parameter in {other}/{name}",
        )
    return Declared(name, size, dimensions)


def _currency(base: str) -> str:
    return "USD" if base == "usd" else base if units.is_currency(base) else ""


def _size(it: syntax.Expression, declared: tuple[Declared, ...]) -> tuple[Fraction, Dimensions]:
    if isinstance(it, syntax.Apply) and it.operator in ("*", "/"):
        (first, ours), (second, theirs) = (_size(each, declared) for each in it.operands)
        power = 1 if it.operator == "*" else -1
        return first * second**power if second else second, units.product(ours, theirs, power)
    if not isinstance(it, syntax.Literal | syntax.Name):
        cure = "write amounts of other units, joined by * or /"
        raise refusal(Code.BAD_LITERAL, "a unit's size is written out", it.span, cure=cure)
    try:
        size, unit = units.parse_quantity(
            f"1 {it.text}" if isinstance(it, syntax.Name) else it.text, declared
        )
    except BadValue as error:
        cure = error.cure or "write an amount, such as 640 acre"
        raise refusal(Code.UNKNOWN_NAME, error.problem, it.span, cure=cure) from None
    return Fraction(size), unit.dimensions
