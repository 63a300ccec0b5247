"""Totals over a large table, as SUMIFS over the sheet that lists its rows."""

import re

from ...engine.columns import anywhere
from ...language.program import COMPARISONS, Aggregate, Constant, Kind, Operation, Reference, Term
from .ledger import Inexpressible, Site
from .lines import Formula, factor_of, scaled
from .operator_formulas import is_matched_plainly
from .restating import conjuncts

# A criterion is itself a little formula, so it must not look like a number, a date, a pattern or a test.
_PLAIN_WORDS = re.compile(
    r"(?!true$|false$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\w*\W*\d)[a-z][\w ,&-]{0,99}",
    re.I | re.A,
)


def listed_total(site: Site, term: Aggregate) -> Formula:
    ledger, table = site.ledger, site.ledger.program.base(str(term.over))
    value = ledger.value(site.scenario, term)
    if value is None or anywhere(value.unknown) or term.yearly or term.bounds or term.paired:
        raise _beyond(table)
    if term.function not in ("sum", "count") or table not in ledger.listings:
        raise _beyond(table)
    tests = [_criterion(site, table, each) for each in conjuncts(term.where)]
    tests += [_key(site, table, inner, outer) for inner, outer in term.keys]
    if term.function == "count":
        if not tests:
            return Formula(str(ledger.run.evaluation.rows(table)))
        return Formula(f"COUNTIFS({','.join(tests)})", frozenset([term]))
    text = f"{'SUMIFS' if tests else 'SUM'}({','.join([_column(site, table, term.operand), *tests])})"
    return scaled(Formula(text, frozenset([term])), factor_of(term.operand.type))


def _beyond(table: str) -> Inexpressible:
    return Inexpressible(f"it needs more of the table {table} than the workbook has")


def _column(site: Site, table: str, term: Term) -> str:
    """Under an assumption, the sheet serves only if its column is the same."""
    if not isinstance(term, Reference) or not (cells := site.ledger.listed(term.name)):
        raise _beyond(table)
    if not site.scenario.evaluation.value(term.name).same_as(site.ledger.run.evaluation.value(term.name)):
        raise _beyond(table)
    return cells


def _criterion(site: Site, table: str, test: Term) -> str:
    if isinstance(test, Reference):
        return f"{_column(site, table, test)},TRUE"
    if isinstance(test, Operation) and test.operator == "not":
        return f"{_column(site, table, test.operands[0])},FALSE"
    if isinstance(test, Operation) and len(test.operands) == 2 and isinstance(test.operands[1], Constant):
        column, value = test.operands[0], test.operands[1].value
        sign = {"is": "=", "one of": "=", "is not": "<>"}.get(test.operator)
        if column.type.kind is Kind.NUMBER and value == 0 and (sign or test.operator in COMPARISONS):
            return f'{_column(site, table, column)},"{sign or test.operator}0"'
        if sign and value is not None and (options := column.type.options) and _are_plain(options):
            return f'{_column(site, table, column)},"{sign.strip("=")}{options[int(value)]}"'
    raise _beyond(table)


def _key(site: Site, table: str, inner: Term, outer: Term) -> str:
    column, texts = _column(site, table, inner), set(inner.type.options)
    if inner.type.kind is Kind.TEXT and isinstance(outer, Reference):
        values = (site.scenario.evaluation.term(side) for side in (inner, outer))
        texts = {text for value in values for text in value.data.ravel().tolist()} - {""}
    if not texts or not _are_plain(tuple(texts)):
        raise _beyond(table)
    return f"{column},{site.firm(outer).text}"


def _are_plain(texts: tuple[str, ...]) -> bool:
    is_none = "none" in map(str.lower, texts)
    return is_matched_plainly(texts) and not is_none and all(map(_PLAIN_WORDS.fullmatch, texts))
