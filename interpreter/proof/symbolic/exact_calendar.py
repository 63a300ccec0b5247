"""The operators on dates, as engine/columns/calendar.py has them: days since 1970, months since year 0."""

from collections.abc import Sequence
from fractions import Fraction

from ...language.program import (
    DATE,
    PERIOD,
    ROUNDINGS,
    Constant,
    Operation,
    Reference,
    Role,
    Term,
    days_to_date,
    walk,
)
from ..logic import Formula, Sort, Symbol, choose, exact, floor, greatest, is_whole, least, named
from .exact_operators import rounded
from .scope import Scope
from .symbolic_cells import Cell, Place, axes_of
from .unknown_cases import SmallCase

_YEAR = Fraction(1461, 4)
_FIRST_MONTH, _LAST_MONTH = 12, 9999 * 12
_MARCH_OF_YEAR_0 = -719_468


def on_dates(scope: Scope, term: Operation, operands: Sequence[Formula], place: Place) -> Cell | None:
    """Of operands that are known. None for an operator that is not the calendar's."""
    first, last, is_period = operands[0], operands[-1], term.operands[0].type == PERIOD
    match term.operator:
        case "+" | "-" if term.type == DATE:
            return _moved(scope, term, first, last if term.operator == "+" else -last, place)
        case "-" if term.operands[0].type == DATE:
            return Cell((first - last) / _YEAR)
        case way if way in ROUNDINGS and term.type == DATE:
            month, step = _month_of(first), last * 12
            start = _first_day(month)
            found = _start_of(
                rounded(way, month + _share(first - start, _first_day(month + 1) - start), step)
            )
            return Cell(found.data, found.unknown | step.equals(0) | ~is_whole(step))
        case "first_day" | "last_day":
            period = first if is_period else first * 100
            month = _period_start(period)
            if term.operator == "last_day":
                month += choose(is_whole(period / 100), 12, 1)
            found = _start_of(month)
            return Cell(found.data - int(term.operator == "last_day"), found.unknown | ~is_whole(first))
        case "year" | "month":
            month = _period_start(first) if is_period else _month_of(first)
            year = floor(month / 12)
            return Cell(year if term.operator == "year" else month - year * 12 + 1)
    return None


def _share(days: Formula, of_month: Formula) -> Formula:
    """Written out for each length of month, so that no unknown is a divisor."""
    share = days / 31
    for length in (28, 29, 30):
        share = choose(of_month.equals(length), days / length, share)
    return share


def _first_day(month: Formula) -> Formula:
    return _counted_days(month) if month.head == "constant" else _FIRST_DAY(month)


def _counted_days(month: Formula) -> Formula:
    """Years are counted from March, so that a leap day comes last."""
    year = floor((month - 2) / 12)
    leap_days = floor(year / 4) - floor(year / 100) + floor(year / 400)
    return year * 365 + leap_days + floor(((month - 2 - year * 12) * 153 + 2) / 5) + _MARCH_OF_YEAR_0


def _month_of(day: Formula) -> Formula:
    if day.head == "constant" and _FIRST.value <= day.value <= _LAST.value:
        date = days_to_date(day.value)
        return exact(date.year * 12 + date.month - 1)
    return _MONTH(day)


def _facts_of_first_day(month: Formula) -> Formula:
    """That it is within a few days of a straight line is often enough, and is far easier."""
    day = _FIRST_DAY(month)
    off = day - (month - 1970 * 12) * Fraction(146_097, 4800)
    return is_whole(month).implies((off > -5) & (off < 5) & named(day.equals(_counted_days(month))))


_FIRST_DAY = Symbol(Sort.WHOLE, _facts_of_first_day)
_MONTH: Symbol = Symbol(
    Sort.WHOLE, lambda day: (_first_day(_MONTH(day)) <= day) & (day < _first_day(_MONTH(day) + 1))
)
_FIRST, _LAST = _first_day(exact(_FIRST_MONTH)), _first_day(exact(_LAST_MONTH))


def _start_of(month: Formula) -> Cell:
    return Cell(_first_day(month), (month < _FIRST_MONTH) | (month > _LAST_MONTH))


def _period_start(period: Formula) -> Formula:
    year = floor(period / 100)
    return year * 12 + greatest(period - year * 100 - 1, exact(0))


def _moved(scope: Scope, term: Operation, day: Formula, years: Formula, place: Place) -> Cell:
    """487 days and 16 months are one length, and move a date differently. So the wording matters."""
    written = _as_written(scope, term.operands[1])
    unit = (written or term.operands[1]).type.unit.name
    if written or isinstance(scope.case, SmallCase):
        if unit in ("month", "months", "year", "years") and (not written or is_whole(years * 12).value):
            return _by_months(day, floor(years * 12))
        if unit in ("day", "days") and (not written or is_whole(years * _YEAR).value):
            moved = day + floor(years * _YEAR)
            return Cell(moved, (least(day, moved) < _FIRST) | (moved > _LAST) | (day >= _LAST))
    key = "moved", _wording(scope, term.operands[1]), term.operator
    arguments = day, years, *(place[axis] for axis in axes_of(term.operands[1]))
    return Cell(*(scope.case.symbol(key, sort)(*arguments) for sort in (Sort.WHOLE, Sort.TRUTH)))


def _by_months(day: Formula, months: Formula) -> Cell:
    month = _month_of(day)
    start, start_of_next = _start_of(month + months), _start_of(month + months + 1)
    moved = least(start.data + day - _first_day(month), start_of_next.data - 1)
    return Cell(moved, start.unknown | start_of_next.unknown | _start_of(month).unknown)


def _as_written(scope: Scope, length: Term) -> Constant | None:
    """The constant that a length is in every case, if it is one."""
    if isinstance(length, Reference):
        figure = scope.program.figures[length.name]
        is_moved = any(each.name == length.name for each in scope.trail)
        if figure.role is Role.PARAMETER and len(figure.rules) == 1 and not (figure.judgment or is_moved):
            return _as_written(scope, figure.rules[0].value)
    return length if isinstance(length, Constant) else None


def _wording(scope: Scope, length: Term) -> tuple[str, ...]:
    """All that a length could be followed back to, with each unit as it is spelt."""
    terms = [length, *(each.value for each in scope.trail if each.value)]
    names = {it.name for term in terms for it in walk(term) if isinstance(it, Reference)}
    figures = (scope.program.figures[name] for name in sorted(scope.program.needed_by(names)))
    rules = (
        repr(
            (
                it.name,
                it.type,
                bool(it.judgment),
                [(r.name, r.condition, r.value, sorted(r.overrides), sorted(r.cancels)) for r in it.rules],
            )
        )
        for it in figures
    )
    return repr(length), repr(scope.trail), *rules
