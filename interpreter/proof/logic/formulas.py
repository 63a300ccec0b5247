"""Formulas over exact numbers. Two that are built alike are one object, so `is` tells that they are equal."""

import math
import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias
from weakref import WeakValueDictionary

Operand: TypeAlias = "Formula | float | Fraction"


class Sort(StrEnum):
    TRUTH = "Bool"
    NUMBER = "Real"
    WHOLE = "Int"


@dataclass(eq=False)
class Symbol:
    """An unknown function of some numbers, of which only its `facts` are known.

    Those of one `family` also have facts in pairs, which `beside` gives. `origin` is what made it.
    """

    sort: Sort
    facts: Callable[..., "Formula"] | None = None
    family: object = None
    beside: Callable[..., "Formula"] | None = None
    origin: Any = None

    def __call__(self, *arguments: "Formula") -> "Formula":
        return _made("apply", arguments, self.sort is Sort.TRUTH, self)


@dataclass(eq=False, repr=False, slots=True, weakref_slot=True)
class Formula:
    """`head` is Z3's word for an operator, or else `constant`, `floor`, `apply` or `named`."""

    head: str
    parts: tuple["Formula", ...]
    is_truth: bool
    value: Any

    def __bool__(self) -> bool:
        raise TypeError("only a solver can tell whether a formula holds")

    def __invert__(self) -> "Formula":
        if self.head == "constant":
            return exact(not self.value)
        return self.parts[0] if self.head == "not" else _made("not", (self,), True)

    def __and__(self, other: "Formula") -> "Formula":
        return all_of((self, other))

    def __or__(self, other: "Formula") -> "Formula":
        return some_of((self, other))

    def implies(self, other: "Formula") -> "Formula":
        return ~self | other

    def equals(self, other: Operand) -> "Formula":
        return TRUE if self is exact(other) else _worked("eq", operator.eq, self, other, True)

    def __lt__(self, other: Operand) -> "Formula":
        return ~(self >= other)

    def __le__(self, other: Operand) -> "Formula":
        return _worked("le", operator.le, self, other, True)

    def __gt__(self, other: Operand) -> "Formula":
        return ~(self <= other)

    def __ge__(self, other: Operand) -> "Formula":
        return exact(other) <= self

    def __add__(self, other: Operand) -> "Formula":
        other = exact(other)
        if self is ZERO or other is ZERO:
            return other if self is ZERO else self
        # So that the year before the third is the second, and not a new one.
        if self.head == "add" and self.parts[1].head == other.head == "constant":
            return self.parts[0] + (self.parts[1] + other)
        return _worked("add", operator.add, self, other)

    def __neg__(self) -> "Formula":
        return self * -1

    def __sub__(self, other: Operand) -> "Formula":
        return self + -exact(other)

    def __mul__(self, other: Operand) -> "Formula":
        other = exact(other)
        if self is ZERO or other is ZERO:
            return ZERO
        return other if self is ONE else self if other is ONE else _worked("mul", operator.mul, self, other)

    def __truediv__(self, other: Operand) -> "Formula":
        """It means nothing where the divisor is 0."""
        other = exact(other)
        if other.head == "constant":
            return self * (1 / other.value) if other.value else ZERO
        return _made("div", (self, other), False)

    def __abs__(self) -> "Formula":
        return choose(self >= 0, self, -self)


_MADE: WeakValueDictionary[object, Formula] = WeakValueDictionary()


def _made(head: str, parts: tuple[Formula, ...], is_truth: bool, value: object = None) -> Formula:
    # A formula holds its parts and its symbol, so their addresses last as long as its entry does.
    key = head, is_truth, id(value) if head == "apply" else value, *map(id, parts)
    if (found := _MADE.get(key)) is None:
        found = _MADE[key] = Formula(head, parts, is_truth, value)
    return found


def _worked(
    head: str, work: Callable[[Any, Any], Any], left: Formula, right: Operand, is_truth: bool = False
) -> Formula:
    right = exact(right)
    if left.head == right.head == "constant":
        return exact(work(left.value, right.value))
    return _made(head, (left, right), is_truth)


def exact(value: Operand) -> Formula:
    """A float stands for the number that was meant: 0.1 for a tenth, and 0.08333... for a twelfth."""
    if isinstance(value, Formula):
        return value
    if isinstance(value, bool):
        return _made("constant", (), True, value)
    if isinstance(value, float):
        simple = Fraction(value).limit_denominator(100_000)
        value = simple if math.isclose(simple, value, rel_tol=1e-15) else Fraction(f"{value:.15g}")
    return _made("constant", (), False, Fraction(value))


TRUE, FALSE, ZERO, ONE = exact(True), exact(False), exact(0), exact(1)


def _joined(head: str, parts: Iterable[Formula], idle: Formula, settling: Formula) -> Formula:
    kept: dict[Formula, None] = {}
    for part in parts:
        if part is settling:
            return settling
        if part is not idle:
            kept[part] = None
    if any(part.head == "not" and part.parts[0] in kept for part in kept):
        return settling
    return _made(head, tuple(kept), True) if len(kept) > 1 else next(iter(kept), idle)


def all_of(parts: Iterable[Formula]) -> Formula:
    return _joined("and", parts, TRUE, FALSE)


def some_of(parts: Iterable[Formula]) -> Formula:
    return _joined("or", parts, FALSE, TRUE)


def choose(condition: Formula, then: Operand, otherwise: Operand) -> Formula:
    then, otherwise = exact(then), exact(otherwise)
    if condition.head == "constant" or then is otherwise:
        return otherwise if condition is FALSE else then
    return _made("ite", (condition, then, otherwise), then.is_truth)


def least(*amounts: Formula) -> Formula:
    return reduce(lambda first, second: choose(first <= second, first, second), amounts)


def greatest(*amounts: Formula) -> Formula:
    return reduce(lambda first, second: choose(first >= second, first, second), amounts)


def total(amounts: Iterable[Formula]) -> Formula:
    return sum(amounts, ZERO)


def floor(amount: Formula) -> Formula:
    if amount.head == "constant":
        return exact(math.floor(amount.value))
    return amount if _is_plainly_whole(amount) else _made("floor", (amount,), False)


def is_whole(amount: Formula) -> Formula:
    return floor(amount).equals(amount)


def _is_plainly_whole(amount: Formula, depth: int = 6) -> bool:
    match amount.head:
        case "constant":
            return bool(amount.value.denominator == 1)
        case "apply":
            return amount.value.sort is Sort.WHOLE
        case "add" | "mul" | "named" | "ite" if depth:
            return all(part.is_truth or _is_plainly_whole(part, depth - 1) for part in amount.parts)
    return amount.head == "floor"


def named(formula: Formula) -> Formula:
    """The same value, at which a solver may stop and treat it as unknown."""
    return (
        formula
        if formula.head in ("constant", "apply", "named")
        else _made("named", (formula,), formula.is_truth)
    )


def nearby(formula: Formula, depth: int) -> set[Formula]:
    """The names and the uses of symbols in a formula, and behind so many names."""
    seen: set[Formula] = set()
    pending = [formula]
    for _ in range(depth + 1):
        behind = []
        while pending:
            if (each := pending.pop()) not in seen:
                seen.add(each)
                if each.head == "named":
                    behind.append(each.parts[0])
                elif each.head != "apply":
                    pending += each.parts
        pending = behind
    return {each for each in seen if each.head in ("named", "apply")}
