"""The calendar: dates moved and rounded, and the parts of a date or a period."""

from collections.abc import Iterator

import numpy as np

from ...engine.columns import DAYS_A_YEAR, align, is_whole
from ...language.program import DATE, DURATION, PERIOD, ROUNDINGS, Constant, Operation, Reference, Term
from .ledger import Inexpressible, Site
from .lines import Formula, made_of
from .operator_formulas import rounded, whole


def on_dates(site: Site, term: Operation) -> Formula | None:
    """None for an operation that is not the calendar's."""
    operator, first, last = term.operator, term.operands[0], term.operands[-1]
    if operator in ("year", "month", "first_day", "last_day"):
        return made_of(_part(operator, first, site.firm(first, short=True)), may_fail=True)
    if first.type != DATE or operator not in ("+", "-", *ROUNDINGS):
        return None
    if term.type != DATE:
        a, b = site.formula(first), site.formula(last)
        return made_of(f"({a.within(1)}-{b.within(2)})/{DAYS_A_YEAR}", a, b, binding=2)
    date, length = site.firm(first, short=True), site.short(last)
    months = Formula(f"{length.within(2)}*12", binding=2)
    if isinstance(last, Constant) and isinstance(last.value, float) and is_whole(np.array(last.value * 12)):
        months = Formula(str(round(last.value * 12)))
    if operator in ROUNDINGS:
        day, step = date.text, whole(months)
        month = f"(YEAR({day})*12+MONTH({day})-1+(DAY({day})-1)/DAY(EOMONTH({day},0)))"
        text = f"EDATE(DATE(2000,1,1),{rounded(operator, f'{month}/{step}')}*{step}-2000*12)"
        return made_of(text, may_fail=True)
    by_days = f"{date.within(1)}{operator}ROUND({length.within(2)}*{DAYS_A_YEAR},0)"
    if _goes_by_days(site, last):
        return made_of(by_days, date, length, binding=1)
    by_months = f"EDATE({date.text},{operator.strip('+')}{whole(months)})"
    return made_of(f"IFERROR({by_months},{by_days})" if months.binding == 2 else by_months, may_fail=True)


def _part(operator: str, of: Term, value: Formula) -> str:
    if of.type == DATE:
        return f"{operator.upper()}({value.text})"
    year, month = whole(value), "0"
    if of.type == PERIOD:
        year, month = f"INT({value.within(2)}/100)", f"MOD({value.text},100)"
    return {
        "year": year,
        "month": f"MAX({month},1)",
        "first_day": f"DATE({year},MAX({month},1),1)",
        "last_day": f"DATE({year},IF({month}=0,12,{month})+1,0)",
    }[operator]


def _goes_by_days(site: Site, length: Term) -> bool:
    """A cell holds a length as one number, so all that it may be made from must be days, or none of it."""
    sorts, value = set(_are_days(site, length, set())), site.ledger.value(site.scenario, length)
    if len(sorts) < 2 and value and not length.is_paired:
        years, days = align(value.data, site.scenario.evaluation.part_in_days(length))
        expected = years if True in sorts else np.where(is_whole(years * 12), 0, days)
        if np.allclose(days, expected) and np.all(np.isclose(days, years) | (days == 0)):
            return True in sorts
    raise Inexpressible("its length of time mixes days with calendar months")


def _are_days(site: Site, term: Term, seen: set[str]) -> Iterator[bool]:
    parts = [each for each in term.parts if each.type == DURATION]
    if isinstance(term, Reference):
        if term.name in seen:
            return
        seen.add(term.name)
        figure = site.ledger.program.figures[term.name]
        parts = [rule.value for rule in figure.rules if not rule.cancels]
        parts += [site.scenario.assumed[term.name][1]] if term.name in site.scenario.assumed else []
    if isinstance(term, Operation) and term.operands[0].type == DATE:
        yield True
    elif not parts and not (isinstance(term, Constant) and not term.value):
        yield term.type.unit.name.startswith("day")
    for part in parts:
        yield from _are_days(site, part, seen)
