"""Totals and look-ups over a small table or the years: a step shows what each row adds, and is then added up.

A spreadsheet refuses a circle, even one that no value goes round. So where a figure rests on itself, a cell
reads only the rows and years that it read in the run, and fails if a change calls for any other.
"""

import math

from ...language.program import NUMBER, Aggregate, Operation, Reference, Term
from .ledger import Inexpressible, Site, read
from .lines import (
    FAIL,
    LEFT_OUT,
    NONE,
    UNKNOWN,
    YEARS,
    Formula,
    Index,
    Line,
    Stored,
    as_text,
    axes_of,
    cells,
    doubtful,
    factor_of,
    only,
    scaled,
)
from .operator_formulas import place_on_scale, step_of_scale, without_residue
from .restating import all_of, tests_of

_MOST_PAIRS = 12_000
_FUNCTIONS = {"sum": "SUM", "mean": "AVERAGE", "median": "MEDIAN", "highest": "MAX", "lowest": "MIN"}


def total(site: Site, term: Aggregate) -> Formula:
    over, function, tests = term.over or YEARS, term.function, tests_of(term)
    axes = site.ledger.sized([*(axis for axis in axes_of(term) if axis != over), over])
    if not axes[over]:
        return Formula("0") if function in ("sum", "count") else doubtful(f'"{NONE}"', may_be_none=True)
    if function == "count" and not tests:
        return Formula(str(axes[over]))
    if math.prod(axes.values()) > _MOST_PAIRS:
        raise Inexpressible("it runs over too many pairs of rows")
    is_direct = not tests and isinstance(term.operand, Reference) and term.operand.table == term.over
    if is_direct and function != "the" and not term.type.is_scale and over in axes_of(term.operand):
        line = site.line(term.operand)
        span = line.at(*(range(axes[over]) if it == over else it for it in axes_of(term.operand)))
        is_spoilt = f"COUNT({span})<{axes[over]}"
    else:
        line = _shares(site, term, tests, axes)
        is_spoilt = f'COUNTIF({(span := line.along(over))},"{UNKNOWN}")'
    factor, may_be_none = factor_of(line.type), function not in ("sum", "count") and bool(tests)
    if function == "the":
        first = line.at(*list(axes)[:-1], range(1))
        place = f'SUMPRODUCT(({span}<>"{LEFT_OUT}")*COLUMN({span}))-COLUMN({first})+1'
        count = f'SUMPRODUCT(--({span}<>"{LEFT_OUT}"))'
        text = f'IF({count}=0,"{NONE}",IF({count}>1,{FAIL},INDEX({span},1,{place})))'
        return scaled(doubtful(text, may_be_none=True), factor)
    text = f"{_FUNCTIONS.get(function, 'SUM')}({span})"
    if function == "sum" and site.is_ever_negative(term.operand):
        text = without_residue(text, f"MIN({span})")
    elif term.type.is_scale:
        text = step_of_scale(site, term.type, f"{'MIN' if function == 'highest' else 'MAX'}({span})")
    text = scaled(Formula(text), factor).text
    text = f'IF(COUNT({span})=0,"{NONE}",{text})' if may_be_none else text
    if line.is_sure:
        return doubtful(text, may_be_none=True) if may_be_none else Formula(text, binding=2)
    return doubtful(f"IF({is_spoilt},{FAIL},{text})", may_be_none=may_be_none)


def _shares(site: Site, term: Aggregate, tests: list[Term], axes: dict[str, int]) -> Line:
    """What each row gives to the total."""
    operand, type, values = term.operand, term.operand.type, site.values(term.operand, axes)
    if term.function == "the":
        share = scaled(site.formula(operand), 1 / factor_of(type)).text
    elif type.choice:
        share, places = place_on_scale(site, operand).text, [as_text(it) for it in type.choice.as_written]
        type, values = NUMBER, [places.index(str(it)) + 1 if it in places else UNKNOWN for it in values]
    else:
        share = scaled(site.firm(operand), 1 / factor_of(type)).text
        values = [UNKNOWN if it == NONE else it for it in values]
    if test := all_of(tests):
        share = f'IF({site.formula(test).text},{share},"{LEFT_OUT}")'
        met = zip(site.values(test, axes), values, strict=True)
        values = [value if it is True else LEFT_OUT if it is False else UNKNOWN for it, value in met]
    label = f"Each {'year' if not term.over else 'row'} in: {term.span.on_one_line}"
    line = site.step(label, type, axes, values, formula=share)
    doubts = (site.formula(each).doubts for each in (operand, test) if each)
    line.is_sure = not (any(doubts) or line.guards or term.names_any(site.recurrence))
    if term.names_any(site.recurrence) and (
        fixed := all_of([t for t in tests if not t.names_any(site.recurrence)])
    ):
        idle = f'IF({site.formula(fixed).text},{FAIL},"{LEFT_OUT}")'
        is_read = _by_cell(axes, site.values(fixed, axes))
        line.formula = lambda index: share if is_read[tuple(index.values())] is True else idle
    return line


def in_year(site: Site, term: Operation) -> Formula | Line:
    series, year = term.operands
    ledger, wanted = site.ledger, site.firm(year)
    first, count = ledger.run.evaluation.first_year(), ledger.run.evaluation.years()
    timeline = Reference(term.span, year.type, None, True, str(ledger.program.timeline))
    place = f"MATCH(ROUND({wanted.text},9),{site.line(timeline).whole()},0)"
    if not series.yearly:
        value = site.formula(series)
        return doubtful(f"IF({place}>0,{value.text})", may_be_none=value.may_be_none)
    line, rows = site.line(series), axes_of(series)[:-1]
    if not series.names_any(site.recurrence):
        text = f"INDEX({line.at(*rows, range(count))},1,{place})"
        return scaled(doubtful(text, may_be_none=line.may_be_none), factor_of(line.type))
    axes = ledger.sized(axes_of(term))
    years = _by_cell(axes, site.values(year, axes))

    def formula(index: Index) -> str:
        at = years[tuple(index.values())]
        if isinstance(at, str) or not 0 <= (column := round(at or 0) - first) < count:
            return FAIL
        value = scaled(read(line, *rows, only(column)), 1 / factor_of(term.type))
        return f"IF(ROUND({wanted.text},9)={first + column},{value.text},{FAIL})"

    guards = ledger.extent_guards(site.scenario, [YEARS])
    values = site.values(term, axes)
    return site.step(term.span.on_one_line, term.type, axes, values, formula=formula, guards=guards)


def _by_cell(axes: dict[str, int], values: list[Stored]) -> dict[tuple[int, ...], Stored]:
    return {tuple(index.values()): value for index, value in zip(cells(axes), values, strict=True)}
