"""Units as headers and cells write them: `M$`, `$/well/month`, `BOPD`, `Dollars per Million Btu`."""

import itertools
import math
import re
import unicodedata
from dataclasses import field, replace
from fractions import Fraction
from functools import lru_cache

import numpy as np

from ...diagnostics import BadValue
from ...frozen import frozen
from ...language.program import Declared, Unit, units
from ..grid import Floats

_POWERS = {"k": 3, "thousand": 3, "000": 3, "1000": 3, "mm": 6, "mn": 6, "million": 6, "bn": 9, "billion": 9}
_SHARES = {"%": -2, "percent": -2, "pct": -2, "fraction": 0, "frac": 0, "decimal": 0, "dec": 0, "number": 0}
_SHARES |= {"bp": -4, "bps": -4}
_TIMES_A_YEAR = {"year": 1.0, "yr": 1.0, "annum": 1.0, "month": 12.0, "mo": 12.0, "day": 365.25, "d": 365.25}
_COMMON_CURRENCIES = ("usd", "eur", "gbp", "cad", "aud")
_SYNONYMS = [
    (r"\b(c|ca|can|cdn) ?\$|\$ ?cdn\b|\bcanadian dollars?\b", " cad "),
    (r"\bau? ?\$|\baustralian dollars?\b", " aud "),
    (r"€|\beuros?\b", " eur "),
    (r"£|\b(pounds )?sterling\b", " gbp "),
    (r"\bm ?\$", "thousand $"),
    (r"us ?\$|\$ ?us\b|\$|\b(u\.?s\.? )?dollars?\b", " usd "),
    (r"\busd +usd\b", "usd"),
    (r"\b(usd|eur|gbp|cad|aud) *(b|bil|bln)\b(?!/)", r"\1 billion"),
    (r"\b(k|mm)(eur|gbp|cad|aud|nok)\b", r"\1 \2"),
    (r"\b(usd|eur|gbp|cad|aud|nok)(k|mm?|mn|bn)\b", r"\1 \2"),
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
    (r"\b(e3|10\^?3|k) ?s?m\^?3\b", "thousand m3"),
    (r"\b(e6|10\^?6|mm) ?s?m\^?3\b", "million m3"),
    (r"\bms?m3\b", "m m3"),
    (r"\b(s?m\^?3|scm|cubic met(re|er)s?)\b", "m3"),
    (r"/ *well\b|\b(in|of)\b|['\u2019]", " "),
    (r"\b(thousand|million|billion|000|1000|bbl|barrel|gallon|cent|month|year|yr|day)s\b", r"\1"),
]
_CUBIC_FOOT, _BARREL = Fraction("0.3048") ** 3, Fraction("0.158987294928")  # in cubic metres
_MMBTU = Fraction("1055.05585262")  # in megajoules
# A cubic metre is of liquid or of gas, whichever the input needs.
_CUBIC_METRES = (
    Declared("m3_liquid", 1 / _BARREL, (("bbl", 1),)),
    Declared("m3_gas", 1 / _CUBIC_FOOT / 1000, (("mcf", 1),)),
)
_HEAT = {
    "MJ": 1 / _MMBTU,
    "GJ": 1000 / _MMBTU,
    "MWh": 3600 / _MMBTU,
    "therm": Fraction(1, 10),
    "Dth": Fraction(1),
}
_METRIC = (*_CUBIC_METRES, *(Declared(name, size, (("mmbtu", 1),)) for name, size in _HEAT.items()))


class UnknownUnit(BadValue):
    """The words are no unit at all, as against one of the wrong kind."""


class AmbiguousM(BadValue):
    def __init__(self) -> None:
        super().__init__("M is a thousand in this trade and a million elsewhere", "write thousand or million")


class OtherCurrency(BadValue):
    """Money in a currency for which the case states no rate."""

    def __init__(self, theirs: str, ours: str) -> None:
        line = f'exchange_rates = {{ {theirs} = "... {ours}" }}'
        super().__init__(
            f"it is in {ours}, not {theirs}",
            f"write a number in {ours}, or give the rate at the top of the case file: {line}",
        )


@frozen
class Measure:
    """What turns a written number into the declared unit. A `remainder` is 100% less our share.

    Two things are left to whoever knows the whole row: a share that is for one of several `periods` in a
    year, and an amount that `is_for_term`, which is scaled as if the row's term were a year.
    """

    name: str = field(default="", compare=False)
    scale: float = 1.0
    remainder: bool = False
    periods: float = 1.0
    is_for_term: bool = False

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


def is_currency_alone(text: str) -> bool:
    above, *below = _words(text[:100])
    return len(above) == 1 and not below and _is_currency(above[0])


def currency_in(text: str) -> str:
    """The code of the first that it names. Some codes are words too, so the rarer need their capitals."""
    common = (word.upper() for part in _words(text[:500]) for word in part if word in _COMMON_CURRENCIES)
    codes = (code for code in re.findall(r"\b[A-Z]{3}\b", text[:500]) if units.is_currency(code))
    return next(codes, "") or next(common, "")


def currency_of(unit: Unit) -> str:
    """That in which a price or an amount is held."""
    return next((base.upper() for base, power in unit.dimensions if power == 1 and _is_currency(base)), "")


def read_measure(text: str, declared: Unit) -> Measure:
    """Raises BadValue. Money with no `per` is per whatever the declared unit is."""
    above, *below = _words(text[:100])
    if share := _share(text, above, below, declared):
        return share
    if below == [("period",)] and ("year", -1) in declared.dimensions:
        yearly = read_measure(f"{' '.join(above)}/year", declared)
        return replace(yearly, name=text, is_for_term=True)
    power, top = _multiple(above, declared)
    per = [_multiple(part, declared) for part in below]
    power -= sum(each for each, _ in per)
    if not (top or power or (per and currency_of(declared))) or not all(name for _, name in per):
        raise UnknownUnit(f"`{text}` is not a unit")
    declared_top, _, declared_per = declared.name.lower().partition("/")
    if per:
        name = "/".join([top or declared_top, *(name for _, name in per)])
    elif not top or (top == declared_top and _is_currency(top)):
        name = declared.name
    else:
        name = f"{top}/{declared_per}" if _is_currency(top[-3:]) and declared_per else top
    return Measure(text, 10.0**power * _ratio(name, declared))


def _share(text: str, above: tuple[str, ...], below: list[tuple[str, ...]], declared: Unit) -> Measure | None:
    periods = _TIMES_A_YEAR.get(" ".join(below[0])) if len(below) == 1 else None if below else 1.0
    share = [word for word in above if word != "remaining"]
    if below and share in ([], ["1"]) and declared.is_percent:
        share = ["fraction"]
    if len(share) != 1 or share[0] not in _SHARES or not periods:
        return None
    if declared.dimensions:
        raise BadValue(f"it is measured in {declared.name}, not as a share")
    return Measure(text, 10.0 ** _SHARES[share[0]], "remaining" in above, periods)


def measure_of(unit: Unit, declared: Unit) -> Measure:
    """For a unit that the rules name."""
    return Measure(
        "%" if unit.is_percent else unit.name, 0.01 if unit.is_percent else unit.factor / declared.factor
    )


def _is_currency(word: str) -> bool:
    return units.is_currency(word.upper())


def _multiple(words: tuple[str, ...], declared: Unit) -> tuple[int, str]:
    if "m" in words and not (words == ("m",) and units.is_unit("m", declared.declared)):
        raise AmbiguousM
    powers = [_POWERS[word] for word in words if word in _POWERS]
    if len(powers) > 1:
        raise UnknownUnit(f"`{' '.join(words)}` is not a unit")
    return sum(powers), " ".join(word for word in words if word not in _POWERS)


def _ratio(name: str, declared: Unit) -> float:
    if name.lower() == declared.name.lower():
        return 1.0
    words, ours = name.split("/"), currency_of(declared)
    is_metric = "m3" in words[:2] and not units.is_unit("m3", declared.declared)
    kinds = [
        [each.name for each in _CUBIC_METRES] if is_metric and word == "m3" else [word] for word in words[:2]
    ]
    try:
        known = (*_METRIC, *declared.declared)
        readings = [
            units.parse_unit("/".join([*each, *words[2:]]), known) for each in itertools.product(*kinds)
        ]
    except BadValue as error:
        if ours and _is_currency(words[0]) and not units.is_unit(words[0], declared.declared):
            raise OtherCurrency(words[0].upper(), ours) from None
        raise UnknownUnit(error.problem, error.cure) from None
    if declared in readings:
        return readings[readings.index(declared)].factor / declared.factor
    if ours and (theirs := currency_of(readings[0])) not in ("", ours):
        raise OtherCurrency(theirs, ours)
    measured = f"measured in {declared.name}" if declared.dimensions else "a plain number"
    raise BadValue(f"it is {measured}, and {name.replace('usd', 'USD')} cannot be turned into that")


def _scaled(numbers: Floats, scale: float) -> Floats:
    """Moving the decimal point is done exactly, so that 32.1% is the very same number as 0.321."""
    power = round(math.log10(scale))
    with np.errstate(over="ignore", invalid="ignore"):
        if abs(power) > 9 or not math.isclose(scale, 10.0**power, rel_tol=1e-12):
            return numbers * scale
        billionths = np.round(numbers * 1e9)
        is_short = (billionths / 1e9 == numbers) & (np.abs(billionths) < 2**53)
        return np.where(is_short, billionths / 10.0 ** (9 - power), numbers * 10.0**power)
