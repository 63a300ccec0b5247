"""Units, and quantities as people write them. Every value is held in base units (grammar/units.txt)."""

import json
import re
from collections import Counter
from dataclasses import field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from importlib import resources
from typing import Any

from ...diagnostics import BadValue, nearest
from ...frozen import frozen
from ...storage import cached

MAX_POWER = 8

_BASE_NAMES = {"usd": "USD"}
_CURRENCIES = frozenset(
    "AED ARS AUD BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR JPY KRW KWD KZT MXN "  # noqa: SIM905
    "MYR NGN NOK NZD PEN PHP PLN QAR RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR".split()
)
CURRENCY_SIGNS = {"$": "USD", "\N{EURO SIGN}": "EUR", "\N{POUND SIGN}": "GBP"}
_MULTIPLES = {"thousand": 3, "million": 6, "billion": 9}
_MONEY_MULTIPLES = {"k": 3, "mm": 6, "bn": 9}
_QUANTITY = re.compile(
    r"(?P<sign>[-+]?) ?(?P<symbol>[$\u20ac\xa3]?) ?(?P<inner_sign>-?)"
    r"(?P<digits>(?:[1-9]\d{0,2}(?:,\d{3})+|\d[\d_]*|(?=\.\d))(?:\.\d*)?(?:[eE][-+]?\d{1,3})?)"
    r" *(?P<word>[A-Za-z]*)(?P<rest>.*)",
    re.ASCII | re.DOTALL,
)


Dimensions = tuple[tuple[str, int], ...]


@frozen
class Declared:
    """A unit that a rule set adds: a new kind of quantity, or `size` of some others."""

    name: str
    size: Fraction
    dimensions: Dimensions


@frozen
class Unit:
    """Units are equal when they measure the same thing. `factor` takes a number in this one to base units.

    `declared` are its rule set's own units, which it can read. `share_of` is for a percentage that may as
    well be a share of that plain number, as in `rate * 2`.
    """

    dimensions: Dimensions
    name: str = field(compare=False)
    factor: float = field(default=1.0, compare=False)
    declared: tuple[Declared, ...] = field(default=(), compare=False, repr=False)
    share_of: float = field(default=0.0, compare=False, repr=False)

    def parse(self, text: str) -> "Unit":
        return parse_unit(text, self.declared)

    def quantity(self, text: str) -> tuple[float, "Unit"]:
        return parse_quantity(text, self.declared)

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        """The unit of `self * other ^ power`."""
        if not other.dimensions and not self.dimensions:
            if MULTIPLE.name in (self.name, other.name):
                return MULTIPLE if power > 0 or other.name != MULTIPLE.name else NUMBER
            # A share of a plain number is a plain number, and so is any multiple of a calendar year.
            return self if self.is_percent and (other.is_percent or power < 0) else NUMBER
        if not other.dimensions:
            return self
        if not self.dimensions and power == 1:
            return other
        dimensions, declared = (
            product(self.dimensions, other.dimensions, power),
            self.declared or other.declared,
        )
        if not dimensions:
            return NUMBER
        compound = (each for each in declared if each.dimensions == dimensions and len(dimensions) > 1)
        if named := next(compound, None):
            return parse_unit(named.name, declared)
        return Unit(dimensions, _base_name(dimensions), declared=declared)

    @property
    def is_percent(self) -> bool:
        return self.name == "percent"

    @property
    def is_calendar_year(self) -> bool:
        return self.name == CALENDAR_YEAR.name

    @property
    def is_money(self) -> bool:
        """Whether it is whole dollars, or another currency by its three-letter code."""
        return self.dimensions in ((("usd", 1),), ((self.name, 1),)) and is_currency(self.name)


# All four are plain numbers. They differ only in how they are shown.
NUMBER = Unit((), "number")
PERCENT = Unit((), "percent")
CALENDAR_YEAR = Unit((), "year")
MULTIPLE = Unit((), "x")
TIME = Unit((("year", 1),), "years")
NOTCHES = Unit((("notch", 1),), "notches")


def is_currency(name: str) -> bool:
    return name in _CURRENCIES


def is_unit(word: str, declared: tuple[Declared, ...] = ()) -> bool:
    return word.lower() in _sizes(declared)


def product(first: Dimensions, second: Dimensions, power: int = 1) -> Dimensions:
    powers = Counter(dict(first))
    powers.update({base: exponent * power for base, exponent in second})
    return tuple(sorted((base, exponent) for base, exponent in powers.items() if exponent))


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
def _sizes(declared: tuple[Declared, ...]) -> dict[str, tuple[Fraction | str, Dimensions]]:
    """By the word in small letters, singular or plural."""
    plurals = {f"{each.name.lower()}s": (each.size, each.dimensions) for each in declared}
    built_in = {word: (size, tuple(bases.items())) for word, (size, bases) in _known().items()}
    return {**plurals, **built_in, **{each.name.lower(): (each.size, each.dimensions) for each in declared}}


@cache
def parse_unit(text: str, declared: tuple[Declared, ...] = ()) -> Unit:
    """A unit such as `USD/bbl`, `$/MMBtu` or `bbl per day`. Raises BadValue."""
    name = re.sub(r" ?/ ?| per ", "/", " ".join(text.split())).translate(str.maketrans(CURRENCY_SIGNS))
    if name in (MULTIPLE.name, "multiple") and not is_unit(name, declared):
        return replace(MULTIPLE, declared=declared)
    words = name.split("/")
    if len(words) > MAX_POWER:
        raise BadValue(f"a unit has at most {MAX_POWER} parts", "write one such as USD/bbl")
    factor, dimensions = Fraction(1), NUMBER.dimensions
    for index, word in enumerate(words):
        if not is_unit(word, declared):
            raise BadValue(f"there is no unit called `{word}`", _unit_advice(word, declared))
        size, bases = _sizes(declared)[word.lower()]
        factor *= Fraction(size) ** (-1 if index else 1)
        dimensions = product(dimensions, bases, -1 if index else 1)
    spelt = {each.name.lower(): each.name for each in declared}
    name = "/".join(spelt.get(word.lower(), word) for word in words)
    # `1 year` is a length of time, and must not be shown as a calendar year.
    return Unit(dimensions, TIME.name if name == CALENDAR_YEAR.name else name, float(factor), declared)


def _unit_advice(word: str, declared: tuple[Declared, ...]) -> str:
    """A near spelling is offered only if it cannot differ by a prefix, which might be a thousand."""
    if is_currency(word):
        return f"the rules can declare it: unit {word}"
    close = nearest(word, _sizes(declared))
    if close and close[0] == word[:1].lower() and close[:2].count("m") == word[:2].lower().count("m"):
        return f"did you mean {close}?"
    own = "".join(f"{each.name}, " for each in declared)
    return f"the units are {own}USD, bbl, mcf, mmbtu, boe, years and their kin; rules add others with `unit`"


@lru_cache(maxsize=4096)
def parse_quantity(text: str, declared: tuple[Declared, ...] = ()) -> tuple[float, Unit]:
    """`$450 million`, `25%` or `900 bbl/day` in base units. A bare number has the unit NUMBER.

    Raises BadValue.
    """
    found = _QUANTITY.fullmatch(text.strip())
    if not found or len(text) > 200 or (found["sign"] and found["inner_sign"]):
        raise BadValue("this is not a number")
    number = Decimal(found["sign"] + found["inner_sign"] + re.sub("[,_]", "", found["digits"]))
    word, rest, currency = found["word"].lower(), found["rest"].strip(), CURRENCY_SIGNS.get(found["symbol"])
    if currency and word == "m":
        raise BadValue("M is a thousand in this trade and a million elsewhere", "write thousand or million")
    power = _MULTIPLES.get(word) or (_MONEY_MULTIPLES.get(word) if currency else None)
    suffix = rest if power else f"{found['word']} {rest}".strip()
    if suffix == "%" and not currency and not power:
        return _finite(number.scaleb(-2)), PERCENT
    if suffix.lower() in ("percent", "per cent", "pct"):
        raise BadValue("a percentage is written with its sign", f"write {found['digits']}%")
    written = f"{currency} {suffix}" if currency else suffix
    unit = parse_unit(written, declared) if written else NUMBER
    return _finite(number.scaleb(power or 0) * Decimal(unit.factor)), unit


def parse_foreign_quantity(text: str) -> tuple[float, Unit]:
    """For text whose rule set is not at hand: any word that is not known is a unit of its own."""
    words = re.findall("[a-z]+", text.translate(str.maketrans(CURRENCY_SIGNS)).lower())
    others = sorted({word for word in words if not is_unit(word) and word not in (*_MULTIPLES, "x")})
    return parse_quantity(text, tuple(Declared(word, Fraction(1), ((word, 1),)) for word in others))


def _finite(number: Decimal) -> float:
    if abs(number) > Decimal("1e300"):
        raise BadValue("this number is too large")
    return float(number)


def _base_name(dimensions: Dimensions) -> str:
    if dimensions == TIME.dimensions:
        return TIME.name
    above = [_BASE_NAMES.get(base, base) for base, power in dimensions for _ in range(power)]
    below = [_BASE_NAMES.get(base, base) for base, power in dimensions for _ in range(-power)]
    return "/".join(["*".join(above) or "1", *below])
