"""Units as headers and cells write them: `M$`, `$/well/month`, `BOPD`, `Dollars per Million Btu`."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from ...diagnostics import BadValue
from ...language.program import Unit, units
from ..grid import Floats

_POWERS = {"k": 3, "thousand": 3, "000": 3, "1000": 3, "mm": 6, "mn": 6, "million": 6, "bn": 9, "billion": 9}
_SHARES = {"%": -2, "percent": -2, "pct": -2, "fraction": 0, "frac": 0, "decimal": 0, "dec": 0, "number": 0}
_SYNONYMS = [
    (r"\bm ?\$", "thousand $"),
    (r"us ?\$|\$ ?us\b|\$|\b(u\.?s\.? )?dollars?\b", " usd "),
    (r"\busd +usd\b", "usd"),
    (r"¢", " cent "),
    (r"%", " % "),
    (r"\bper cent\b", "percent"),
    (r"\bper\b", "/"),
    (r"\b(m{0,2})(bopd|bpd|b/d|bbld)\b", r"\1bbl/day"),
    (r"\b(mm?cfe?|m?boe|mmbtu)p?d\b", r"\1/day"),
    (r"\b(mm?)bo\b", r"\1bbl"),
    (r"\b(mm?)scf\b", r"\1cf"),
    (r"\bmbtu\b", "thousand btu"),
    (r"\b(cubic f(ee|oo)t|ft3|cu ?ft)\b", "cf"),
    (r"/ *well\b|\b(in|of)\b|['\u2019]", " "),
    (r"\b(thousand|million|billion|000|1000|bbl|barrel|gallon|cent|month|year|yr|day)s\b", r"\1"),
]


class UnknownUnit(BadValue):
    """The words are no unit at all, as against one of the wrong kind."""


@dataclass(frozen=True)
class Measure:
    """What turns a written number into the declared unit. A `remainder` is 100% less our share."""

    name: str = field(default="", compare=False)
    scale: float = 1.0
    remainder: bool = False

    def apply(self, numbers: Floats) -> Floats:
        if self.scale != 1:
            numbers = _scaled(numbers, self.scale)
        return np.round(1 - numbers, 15) if self.remainder else numbers


@lru_cache(maxsize=1024)
def _words(text: str) -> tuple[tuple[str, ...], ...]:
    text = unicodedata.normalize("NFKC", text).lower().replace("_", " ")
    for pattern, ours in _SYNONYMS:
        text = re.sub(pattern, ours, text)
    return tuple(tuple(part.split()) for part in text.split("/"))


def is_currency_sign(text: str) -> bool:
    return _words(text) == (("usd",),)


def read_measure(text: str, declared: Unit) -> Measure:
    """Raises BadValue. Money with no `per` is per whatever the declared unit is."""
    above, *below = _words(text[:100])
    share = [word for word in above if word != "remaining"]
    if len(share) == 1 and share[0] in _SHARES and below in ([], [("year",)], [("yr",)]):
        if declared.dimensions:
            raise BadValue(f"it is measured in {declared.name}, not as a share")
        return Measure(text, 10.0 ** _SHARES[share[0]], remainder="remaining" in above)
    power, top = _multiple(above)
    per = [_multiple(part) for part in below]
    power -= sum(each for each, _ in per)
    if not (top or power or (per and declared.name.startswith("USD"))) or not all(name for _, name in per):
        raise UnknownUnit(f"`{text}` is not a unit")
    declared_top, _, declared_per = declared.name.lower().partition("/")
    if per:
        name = "/".join([top or declared_top, *(name for _, name in per)])
    elif not top or top == declared_top == "usd":
        name = declared.name
    else:
        name = f"{top}/{declared_per}" if top.endswith("usd") and declared_per else top
    return Measure(text, 10.0**power * _ratio(name, declared))


def measure_of(unit: Unit, declared: Unit) -> Measure:
    """For a unit that the rules name."""
    return Measure(
        "%" if unit.is_percent else unit.name, 0.01 if unit.is_percent else unit.factor / declared.factor
    )


def _multiple(words: tuple[str, ...]) -> tuple[int, str]:
    if "m" in words:
        raise BadValue("M is a thousand in this trade and a million elsewhere", "write thousand or million")
    powers = [_POWERS[word] for word in words if word in _POWERS]
    if len(powers) > 1:
        raise UnknownUnit(f"`{' '.join(words)}` is not a unit")
    return sum(powers), " ".join(word for word in words if word not in _POWERS)


def _ratio(name: str, declared: Unit) -> float:
    if name.lower() == declared.name.lower():
        return 1.0
    try:
        unit = units.parse_unit(name)
    except BadValue as error:
        raise UnknownUnit(error.problem, error.cure) from None
    if unit != declared:
        measured = f"measured in {declared.name}" if declared.dimensions else "a plain number"
        raise BadValue(f"it is {measured}, and {name.replace('usd', 'USD')} cannot be turned into that")
    return unit.factor / declared.factor


def _scaled(numbers: Floats, scale: float) -> Floats:
    """Moving the decimal point is done exactly, so that 32.1% is the very same number as 0.321."""
    power = round(math.log10(scale))
    with np.errstate(over="ignore", invalid="ignore"):
        if abs(power) > 9 or not math.isclose(scale, 10.0**power, rel_tol=1e-12):
            return numbers * scale
        billionths = np.round(numbers * 1e9)
        is_short = (billionths / 1e9 == numbers) & (np.abs(billionths) < 2**53)
        return np.where(is_short, billionths / 10.0 ** (9 - power), numbers * 10.0**power)
