"""Other currencies, at the rates that a case states. To a reader each is then one more unit of the rules."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from ...diagnostics import BadValue, Code, listing
from ...language.program import Declared, Figure, Program, Unit, units
from ..cells import currency_of
from ..reading_log import ReadingLog, quoted
from .schema import RATES
from .toml_lines import CaseFile

Rates = Mapping[str, str]  # by a currency's code, what one of it is worth, as written


def read_rates(case: CaseFile, program: Program, log: ReadingLog) -> Rates:
    """Those that are sound."""
    written = case.content.get(RATES)
    if not isinstance(written, Mapping) or RATES in (*program.figures, *program.tables):
        return {}
    money = {
        currency_of(unit): unit
        for figure in program.figures.values()
        if (unit := figure.type.unit).dimensions
    }
    ours, rates = sorted(filter(None, money)), {}
    for code, rate in written.items():
        place = case.cell(RATES, code)
        if not isinstance(rate, str):
            continue  # the schema tells of it
        if not units.is_currency(code):
            log.error(
                Code.BAD_UNIT, f"{quoted(code)} is no currency's code", place, cure="write one such as EUR"
            )
        elif any(_as_unit(code, rate, money[each]) for each in ours):
            rates[code] = rate
            log.note(place, f"one {code} is taken as {rate}")
        else:
            cure = (
                f'write what one {code} is worth in {listing(ours, "or")}, as in "1.25 {"".join(ours[:1])}"'
            )
            log.error(Code.BAD_UNIT, f"the rate of {code} cannot be {quoted(rate)}", place, cure=cure)
    return rates


def at_rates(figure: Figure, rates: Rates) -> Figure:
    """The figure, with a unit that can read those currencies."""
    unit = figure.type.unit
    if not rates or not currency_of(unit):
        return figure
    more = filter(None, (_as_unit(code, rate, unit) for code, rate in rates.items()))
    return replace(figure, type=replace(figure.type, unit=replace(unit, declared=(*unit.declared, *more))))


def _as_unit(code: str, rate: str, held: Unit) -> Declared | None:
    try:
        size, unit = held.quantity(rate)
    except BadValue:
        return None
    is_ours = len(unit.dimensions) == 1 and currency_of(unit) == currency_of(held) != code
    return Declared(code, Fraction(repr(size)), unit.dimensions) if is_ours and size > 0 else None
