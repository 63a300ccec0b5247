"""Units, and quantities as people write them. Every value is held in base units (grammar/units.txt)."""

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cache
from importlib import resources
from typing import Any

from ...diagnostics import BadValue, suggest
from ...storage import cached

MAX_POWER = 8

_BASE_NAMES = {"usd": "USD"}
_MULTIPLES = {"thousand": 3, "million": 6, "billion": 9}
_MONEY_MULTIPLES = {"k": 3, "mm": 6, "bn": 9}
_QUANTITY = re.compile(
    r"(?P<sign>[-+]?) ?(?P<dollar>\$?) ?(?P<inner_sign>-?)"
    r"(?P<digits>(?:[1-9]\d{0,2}(?:,\d{3})+|\d[\d_]*|(?=\.\d))(?:\.\d*)?(?:[eE][-+]?\d{1,3})?)"
    r" *(?P<word>[A-Za-z]*)(?P<rest>.*)",
    re.ASCII | re.DOTALL,
)


@dataclass(frozen=True)
class Unit:
    """Units are equal when they measure the same thing. `factor` takes a number in this one to base units."""

    dimensions: tuple[tuple[str, int], ...]
    name: str = field(compare=False)
    factor: float = field(default=1.0, compare=False)
    is_doubtful: bool = field(default=False, compare=False)

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        """The unit of `self * other ^ power`."""
        if not other.dimensions and not self.dimensions:
            # A share of a plain number is a plain number, and so is any multiple of a calendar year.
            return self if self.is_percent and (other.is_percent or power < 0) else NUMBER
        if not other.dimensions:
            return self
        if not self.dimensions and power == 1:
            return other
        powers = dict(self.dimensions)
        for base, exponent in other.dimensions:
            powers[base] = powers.get(base, 0) + exponent * power
        dimensions = tuple(sorted((base, exponent) for base, exponent in powers.items() if exponent))
        return Unit(dimensions, _base_name(dimensions)) if dimensions else NUMBER

    @property
    def is_percent(self) -> bool:
        return self.name == "percent"

    @property
    def is_calendar_year(self) -> bool:
        return self.name == CALENDAR_YEAR.name


# All three are plain numbers. They differ only in how they are shown.
NUMBER = Unit((), "number")
PERCENT = Unit((), "percent")
CALENDAR_YEAR = Unit((), "year")
# `rate * 2` is shown as a percentage, but it may as well be a share of 2, so a plain number can join it.
MULTIPLE_OF_PERCENT = Unit((), "percent", is_doubtful=True)
TIME = Unit((("year", 1),), "years")
NOTCHES = Unit((("notch", 1),), "notches")


@cache
def _known() -> dict[str, tuple[str, dict[str, int]]]:
    """Each unit's size, as an exact fraction, and the powers of its base units."""
    definitions = resources.files("wellcited.grammar").joinpath("units.txt").read_text("utf-8")

    def resolve() -> bytes:
        # Importing pint takes longer than all the rest of loading, so its answers are kept.
        import pint

        registry: Any = pint.UnitRegistry(definitions.splitlines(), non_int_type=Fraction)
        words = (word for name in list(registry) for word in (name, f"{name}s") if word in registry)
        bases = {word: registry.Quantity(Fraction(1), word).to_root_units() for word in words}
        sizes = {
            word: (str(base.magnitude), {unit: int(power) for unit, power in base.unit_items()})
            for word, base in bases.items()
        }
        return json.dumps(sizes).encode()

    known: dict[str, tuple[str, dict[str, int]]] = json.loads(cached("units", definitions, resolve))
    return known


@cache
def parse_unit(text: str) -> Unit:
    """A unit such as `USD/bbl`, `$/MMBtu` or `bbl per day`. Raises BadValue."""
    name = re.sub(r" ?/ ?| per ", "/", " ".join(text.split())).replace("$", "USD")
    words = name.lower().split("/")
    if len(words) > MAX_POWER:
        raise BadValue(f"a unit has at most {MAX_POWER} parts", "write one such as USD/bbl")
    factor, powers = Fraction(1), Counter[str]()
    for index, word in enumerate(words):
        if word not in _known():
            advice = suggest(word, _known(), "the units are USD, bbl, mcf, mmbtu, boe, years and their kin")
            raise BadValue(f"there is no unit called `{word}`", advice)
        size, bases = _known()[word]
        sign = -1 if index else 1
        factor *= Fraction(size) ** sign
        powers.update({base: power * sign for base, power in bases.items()})
    dimensions = tuple(sorted((base, power) for base, power in powers.items() if power))
    # `1 year` is a length of time, and must not be shown as a calendar year.
    return Unit(dimensions, TIME.name if name == CALENDAR_YEAR.name else name, float(factor))


def parse_quantity(text: str) -> tuple[float, Unit]:
    """`$450 million`, `25%` or `900 bbl/day` in base units. A bare number has the unit NUMBER.

    Raises BadValue.
    """
    found = _QUANTITY.fullmatch(text.strip())
    if not found or len(text) > 200 or (found["sign"] and found["inner_sign"]):
        raise BadValue("this is not a number")
    number = Decimal(found["sign"] + found["inner_sign"] + re.sub("[,_]", "", found["digits"]))
    word, rest = found["word"].lower(), found["rest"].strip()
    if found["dollar"] and word == "m":
        raise BadValue("M is a thousand in this trade and a million elsewhere", "write thousand or million")
    power = _MULTIPLES.get(word) or (_MONEY_MULTIPLES.get(word) if found["dollar"] else None)
    suffix = rest if power else f"{found['word']} {rest}".strip()
    if suffix == "%" and not found["dollar"] and not power:
        return _finite(number.scaleb(-2)), PERCENT
    if suffix.lower() in ("percent", "per cent", "pct"):
        raise BadValue("a percentage is written with its sign", f"write {found['digits']}%")
    written = f"USD {suffix}" if found["dollar"] else suffix
    unit = parse_unit(written) if written else NUMBER
    return _finite(number.scaleb(power or 0) * Decimal(unit.factor)), unit


def _finite(number: Decimal) -> float:
    if abs(number) > Decimal("1e300"):
        raise BadValue("this number is too large")
    return float(number)


def _base_name(dimensions: tuple[tuple[str, int], ...]) -> str:
    if dimensions == TIME.dimensions:
        return TIME.name
    above = [_BASE_NAMES.get(base, base) for base, power in dimensions for _ in range(power)]
    below = [_BASE_NAMES.get(base, base) for base, power in dimensions for _ in range(-power)]
    return "/".join(["*".join(above) or "1", *below])
