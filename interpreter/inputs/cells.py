"""One value, as a person writes it, to the form in which it is held."""

import datetime

from ..language import units
from ..language.diagnostics import listing
from ..language.program import Figure
from ..language.types import Kind, Scalar


def read_value(written: object, figure: Figure) -> Scalar:
    """Checks the type, the unit and the limits. Raises ValueError, with advice."""
    text, kind = str(written).strip(), figure.type.kind
    if kind is Kind.TEXT:
        return text
    if kind is Kind.BOOLEAN:
        if text.lower() not in ("yes", "true", "1", "no", "false", "0"):
            raise ValueError("write yes or no")
        return text.lower() in ("yes", "true", "1")
    if kind is Kind.CHOICE:
        options = [option.lower() for option in figure.type.options]
        if text.lower() not in options:
            raise ValueError(f"write {listing(figure.type.options, 'or')}")
        return options.index(text.lower())
    if kind is Kind.PERIOD and text.isdigit():
        return float(text) * 100
    if kind in (Kind.DATE, Kind.PERIOD):
        date = datetime.date.fromisoformat(text[:10] if len(text) > 7 else f"{text}-01")
        return float(date.year * 100 + date.month if kind is Kind.PERIOD else date.toordinal() - 719163)
    value, unit = units.parse_quantity(text)
    if unit is units.NUMBER:
        if figure.type.unit.is_percent and abs(value) > 1 and not figure.limits:
            raise ValueError(f"write {text}% or {value / 100:g}")
        value *= figure.type.unit.factor
    elif unit != figure.type.unit:
        raise ValueError(f"it is in {unit.name}, not {figure.type.unit.name}")
    for limit in figure.limits:
        if not limit.allows(value):
            raise ValueError(f"it must be {limit}")
    return value
