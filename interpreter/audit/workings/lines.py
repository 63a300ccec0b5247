"""A line of cells that share one formula, and how a value stands in a cell.

Until the lines have their places, a formula names other cells by marks, which `Line.at` makes.
"""

import itertools
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import lru_cache
from typing import Any

from ...frozen import frozen
from ...language.program import PAIR, Kind, Term, Type, plain

YEARS = "years"
# No cell is left with an error in it. It says one of these, and a formula that needs its value fails in turn.
NONE, UNKNOWN, LEFT_OUT = "none", "n/a", "\N{EN DASH}"
FAIL = "NA()"

_DAYS_TO_1970 = 25_569
_MISREAD = re.compile(r"^[#'\"\s]|\s$|_x[0-9A-Fa-f]{4}_")

Stored = str | float | bool | None
Index = Mapping[str, int]
Selector = str | range


class Sort(Enum):
    INPUT = auto()
    FORMULA = auto()
    HELD = auto()  # The run's value, for as long as what it rests on is as it was.
    FIXED = auto()


class Part(Enum):
    """Where a line stands in the workbook."""

    RESULTS = auto()
    INPUTS = auto()
    WORKINGS = auto()
    LISTS = auto()
    SAFEGUARDS = auto()


@dataclass(eq=False)
class Line:
    """`axes` are tables or the years, and the last runs across. Its cells count only while `guards` hold."""

    number: int
    label: str
    type: Type
    axes: dict[str, int]
    values: list[Stored]
    sort: Sort = Sort.FORMULA
    part: Part = Part.WORKINGS
    formula: str | Callable[[Index], str] = ""
    name: str = ""
    paragraph: str = ""
    note: str = ""
    heading: str = ""
    is_step: bool = False
    is_sure: bool = False
    may_be_none: bool = True
    guards: list["Line"] = field(default_factory=list)
    recurrence: tuple[str, ...] = ()

    def at(self, *selectors: Selector) -> str:
        """For each axis, a range of places, or the reader's axis to follow. By default, the same one."""
        texts = (it if isinstance(it, str) else f"{it.start}:{it.stop}" for it in selectors or self.axes)
        return f"\0{','.join([str(self.number), *texts])}\0"

    def along(self, axis: str) -> str:
        return self.at(*(range(size) if name == axis else name for name, size in self.axes.items()))

    def whole(self) -> str:
        return self.at(*map(range, self.axes.values()))

    def formula_at(self, index: Index) -> str:
        return self.formula if isinstance(self.formula, str) else self.formula(index)

    def formulas(self) -> set[str]:
        return {self.formula} if isinstance(self.formula, str) else set(map(self.formula, cells(self.axes)))


@frozen
class Mark:
    line: int
    selectors: tuple[Selector, ...]

    def spans(self, index: Index) -> list[range]:
        return [only(index[it]) if isinstance(it, str) else it for it in self.selectors]


@lru_cache(maxsize=1024)
def pieces(formula: str) -> tuple[str | Mark, ...]:
    def mark(text: str) -> Mark:
        line, *selectors = text.split(",")
        return Mark(int(line), tuple(range(*map(int, s.split(":"))) if ":" in s else s for s in selectors))

    return tuple(mark(text) if place % 2 else text for place, text in enumerate(formula.split("\0")))


def marks(formula: str) -> list[Mark]:
    return [each for each in pieces(formula) if isinstance(each, Mark)]


def only(place: int) -> range:
    return range(place, place + 1)


def cells(axes: Mapping[str, int]) -> Iterator[Index]:
    return (dict(zip(axes, it, strict=True)) for it in itertools.product(*map(range, axes.values())))


def axes_of(term: Term) -> list[str]:
    return [*(term.table.split(PAIR) if term.table else ()), *[YEARS] * term.yearly]


def stored(value: Any, type: Type) -> Stored:
    """A held value as a cell has it: an amount in its own unit, a date as a spreadsheet's count of days."""
    if type.kind in (Kind.DATE, Kind.PERIOD):
        return float(value) + _DAYS_TO_1970 * (type.kind is Kind.DATE)
    shown = plain(value, type)
    return as_text(shown) if isinstance(shown, str) else shown


def as_text(text: str) -> str:
    """In quotes, if it could be taken for an error, an empty cell or one of our own words."""
    is_ours = text.lower() in (NONE, UNKNOWN, LEFT_OUT, "")
    if is_ours or _MISREAD.search(text) or not text.isprintable():
        return ascii(text).replace("_x", "\\x5fx")
    return text


@frozen
class Formula:
    """Part of a formula, in base units.

    It fails if any of its `doubts` does. A `soft` one may give `none` or `n/a` in place of failing.
    """

    text: str
    doubts: frozenset[object] = frozenset()
    soft: bool = False
    may_be_none: bool = False
    binding: int = 9  # How tightly it holds together: 0 for a comparison, 1 for a sum, 2 for a product.

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    @property
    def size(self) -> int:
        """Roughly, in the characters of a cell's address."""
        return sum(len(it) if isinstance(it, str) else 6 for it in pieces(self.text))


def made_of(text: str, *parts: Formula, binding: int = 9, may_fail: bool = False) -> Formula:
    doubts = frozenset([text] * may_fail).union(*(each.doubts for each in parts))
    return Formula(text, doubts, binding=binding)


def doubtful(text: str, *, may_be_none: bool = False) -> Formula:
    return Formula(text, frozenset([text]), True, may_be_none)


def numeral(number: float) -> str:
    return repr(float(number) + 0.0).upper().removesuffix(".0")


def scaled(formula: Formula, factor: float) -> Formula:
    """From one unit to another. `none` is still `none`."""
    if factor == 1:
        return formula
    by = f"*{factor:.15G}" if len(f"{factor:.15G}") <= len(f"{1 / factor:.15G}") else f"/{1 / factor:.15G}"
    text = formula.within(2) + by
    if formula.may_be_none:
        return doubtful(f'IF({formula.within(1)}="{NONE}","{NONE}",{text})', may_be_none=True)
    return made_of(text, formula, binding=2)


def factor_of(type: Type) -> float:
    return type.unit.factor if type.kind is Kind.NUMBER else 1.0
