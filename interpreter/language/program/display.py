"""A held value as people and programs see it."""

import datetime
import math
import re
from functools import lru_cache
from typing import Any

from .types import Kind, Type
from .units import is_currency

Plain = float | int | bool | str | None

# Enough to work a line through by hand; and enough to show all of an input.
FINE_DIGITS, EXACT_DIGITS = 5, 10
_MORE_DIGITS = (4, FINE_DIGITS, 6, 8, EXACT_DIGITS, 13)

_AMOUNT = re.compile(
    r"(?P<sign>-?)\$?(?P<digits>[\d,.]+(e[-+]\d+)?)(?P<million> million)?(?P<percent>%)?(x|[ /][^,]*)?"
)
_EPOCH = datetime.date(1970, 1, 1)


def date_to_days(date: datetime.date) -> float:
    return float(date.toordinal() - _EPOCH.toordinal())


def days_to_date(days: float) -> datetime.date:
    return _EPOCH + datetime.timedelta(days=int(days))


def plain(value: Any, type: Type) -> Plain:
    """For JSON: numbers in the type's own unit, shares as fractions, dates in ISO form."""
    if value is None:
        return None
    match type.kind:
        case Kind.NUMBER if type.unit.is_calendar_year and abs(value - round(value)) < 1e-9:
            return round(float(value))
        case Kind.NUMBER if type.unit.factor != 1:
            # Fifteen digits drop the noise of the trip to base units and back.
            return float(f"{value / type.unit.factor:.15g}") + 0.0
        case Kind.NUMBER:
            return float(value) + 0.0
        case Kind.BOOLEAN:
            return bool(value)
        case Kind.DATE:
            return days_to_date(value).isoformat()
        case Kind.PERIOD:
            year, month = divmod(int(value), 100)
            return f"{year}-{month:02}" if month else str(year)
        case Kind.CHOICE:
            return type.options[int(value)]
    return str(value)


def show(value: Any, type: Type, *, exact: bool = False, digits: int = 0) -> str:
    """For reading: `$400.0 million`, `82.8%`, `900 bbl/day`. `exact` keeps ten digits, or else `digits`."""
    shown = plain(value, type)
    if shown is None:
        return "none"
    if isinstance(shown, bool):
        return "yes" if shown else "no"
    if isinstance(shown, str | int):
        return str(shown)
    unit = type.unit.name
    if digits or exact or type.is_rounded:
        return _amount(shown, unit, digits or EXACT_DIGITS)
    texts = (_amount(shown, unit, each) for each in (_usual_digits(shown, type), *_MORE_DIGITS))
    return next((text for text in texts if not _misleads(text, value, type)), _amount(shown, unit, 17))


def _usual_digits(shown: float, type: Type) -> int:
    """Three or four, unless five would say all that there is, as in 9.375%."""
    if math.isclose(float(f"{shown:.{FINE_DIGITS}g}"), shown, rel_tol=1e-12):
        return FINE_DIGITS
    return 3 if type.unit.is_percent or type.unit.name == "x" else 4


def _misleads(text: str, value: float, type: Type) -> bool:
    """Whether the printed figure is on a threshold, or past it, when the true one is not."""
    if not type.thresholds and type.unit.dimensions:
        return False
    printed, thresholds = read_back(text, type), type.thresholds
    if math.isclose(printed, value, rel_tol=1e-12):
        return False
    # A case may set a threshold of its own, and that is likely to be a round number.
    is_round = re.fullmatch(r"-?\d{1,3}(\.5)?%|-?\d\d?(\.(5|25|75))?x?", text)
    low, high = sorted((printed, value))
    return bool(is_round) or any(low - 1e-12 * abs(it) <= it <= high + 1e-12 * abs(it) for it in thresholds)


@lru_cache(maxsize=4096)
def _amount(shown: float, name: str, digits: int) -> str:
    if name == "percent":
        return f"{_digits(shown * 100, digits)}%"
    if name.split("/")[0].upper() == "USD":
        return f"{'-' if shown < 0 else ''}${_money(abs(shown), digits, name[3:])}"
    if is_currency(name):
        return f"{'-' if shown < 0 else ''}{_money(abs(shown), digits, '')} {name}"
    if name == "x":
        return f"{_digits(shown, digits)}x"
    if name == "year":
        return _digits(shown, max(digits, EXACT_DIGITS)).replace(",", "")
    if name == "number":
        return _digits(shown, digits)
    if abs(shown) == 1 and name in ("years", "months", "days", "notches"):
        name = name.removesuffix("s").replace("notche", "notch")
    return f"{_digits(shown, digits)} {name}"


def read_back(text: str, type: Type) -> float:
    """The amount that a reader takes from what `show` printed, or NaN if that is no single number."""
    if not (found := _AMOUNT.fullmatch(text)):
        return math.nan
    scale = 1e6 if found["million"] else 0.01 if found["percent"] else 1
    return float(found["sign"] + found["digits"].replace(",", "")) * scale * type.unit.factor


def _money(amount: float, digits: int, per: str) -> str:
    if digits <= FINE_DIGITS and amount >= 1e6:
        return f"{amount / 1e6:,.{1 if amount >= 1e7 else 2}f} million{per}"
    text = _digits(amount, max(digits, FINE_DIGITS) if 100 <= amount < 1000 else digits)
    return (f"{text}0" if text[-2:-1] == "." else text) + per


def _digits(number: float, digits: int) -> str:
    if number and not 1e-6 <= abs(number) < 1e15:
        return f"{number:.{digits if digits > FINE_DIGITS else 4}g}"
    whole_digits = len(str(int(abs(number))))
    decimals = (
        max(2, digits - whole_digits)
        if digits > FINE_DIGITS
        else max(digits - whole_digits, 0) * (whole_digits <= 3)
    )
    text = f"{number:,.{decimals if abs(number) >= 0.01 else decimals + 3}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
