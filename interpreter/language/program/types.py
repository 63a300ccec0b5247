"""What a figure can be, and how a value of each type is held.

| kind    | held as                                                            |
|---------|--------------------------------------------------------------------|
| number  | float64, in base units                                             |
| yes/no  | bool                                                               |
| date    | float64, days since 1970-01-01                                     |
| period  | float64, year * 100 + month, where month 0 is the whole year       |
| choice  | int16, the index in `Choice.options`; higher on a scale is greater |
| text    | object (str)                                                       |
"""

from dataclasses import field
from enum import StrEnum

from ...frozen import frozen
from . import units
from .units import Unit

Scalar = float | bool | int | str


class Kind(StrEnum):
    NUMBER = "number"
    BOOLEAN = "yes/no"
    DATE = "date"
    PERIOD = "period"
    CHOICE = "choice"
    TEXT = "text"
    NOTHING = "none"


_DTYPES = {Kind.BOOLEAN: "bool", Kind.CHOICE: "int16", Kind.TEXT: "object"}


@frozen
class Choice:
    """A scale is written from the top down, and its `options` run from the bottom up."""

    name: str
    options: tuple[str, ...]
    ordered: bool = False
    aliases: tuple[tuple[str, str], ...] = ()  # (what a file may call it, the option)

    @property
    def as_written(self) -> tuple[str, ...]:
        return self.options[::-1] if self.ordered else self.options


@frozen
class Type:
    """`link` names the table whose id a text must be. What `is_rounded` by a rule is shown in full.

    `thresholds` are the values that the rules hold a figure against, which its printed form must not cross.
    """

    kind: Kind
    unit: Unit = units.NUMBER
    choice: Choice | None = None
    link: str | None = field(default=None, compare=False)
    is_rounded: bool = field(default=False, compare=False)
    thresholds: tuple[float, ...] = field(default=(), compare=False, repr=False)

    def __str__(self) -> str:
        if self.choice:
            return self.choice.name
        return self.unit.name if self.kind is Kind.NUMBER else self.link or self.kind.value

    @property
    def options(self) -> tuple[str, ...]:
        return self.choice.options if self.choice else ()

    @property
    def is_scale(self) -> bool:
        return bool(self.choice and self.choice.ordered)

    @property
    def is_ordered(self) -> bool:
        return self.kind in (Kind.NUMBER, Kind.DATE) or self.is_scale

    @property
    def dtype(self) -> str:
        return _DTYPES.get(self.kind, "float64")

    @property
    def filler(self) -> Scalar:
        """What stands in an array where there is no value."""
        return "" if self.kind is Kind.TEXT else 0


def number(unit: Unit) -> Type:
    return Type(Kind.NUMBER, unit)


NUMBER = number(units.NUMBER)
PERCENT = number(units.PERCENT)
YEAR = number(units.CALENDAR_YEAR)
DURATION = number(units.TIME)
NOTCHES = number(units.NOTCHES)
BOOLEAN = Type(Kind.BOOLEAN)
DATE = Type(Kind.DATE)
PERIOD = Type(Kind.PERIOD)
TEXT = Type(Kind.TEXT)
NOTHING = Type(Kind.NOTHING)

NAMED = {str(each): each for each in (NUMBER, PERCENT, YEAR, BOOLEAN, DATE, PERIOD, TEXT)}
