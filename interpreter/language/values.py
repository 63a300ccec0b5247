"""A held value as people and programs see it."""

import datetime
from typing import Any

from .types import Kind, Type

Plain = float | int | bool | str | None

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
        case Kind.NUMBER if type.unit.is_calendar_year:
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


def show(value: Any, type: Type, *, exact: bool = False) -> str:
    """For reading: `$400.0 million`, `25%`, `900 bbl/day`. With `exact`, ten digits are kept."""
    shown = plain(value, type)
    if shown is None:
        return "none"
    if isinstance(shown, bool):
        return "yes" if shown else "no"
    if isinstance(shown, str | int):
        return str(shown)
    name = type.unit.name
    if name == "percent":
        return f"{_digits(shown * 100, exact)}%"
    if name.split("/")[0].upper() == "USD":
        return f"{'-' if shown < 0 else ''}${_money(abs(shown), exact, name[3:])}"
    if name == "number":
        return _digits(shown, exact)
    if abs(shown) == 1 and name in ("years", "months", "days", "notches"):
        name = name.removesuffix("s").replace("notche", "notch")
    return f"{_digits(shown, exact)} {name}"


def _money(amount: float, exact: bool, per: str) -> str:
    if not exact and amount >= 1e6:
        return f"{amount / 1e6:,.{1 if amount >= 1e7 else 2}f} million{per}"
    digits = _digits(amount, exact)
    return (f"{digits}0" if digits[-2:-1] == "." else digits) + per


def _digits(number: float, exact: bool) -> str:
    if number and not 1e-6 <= abs(number) < 1e15:
        return f"{number:.4g}"
    whole_digits = len(str(int(abs(number))))
    decimals = max(2, 10 - whole_digits) if exact else 0 if whole_digits > 3 else 5 - whole_digits
    text = f"{number:,.{decimals if abs(number) >= 0.01 else decimals + 3}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
