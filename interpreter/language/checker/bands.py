"""A band table: where each band begins and ends, and that none overlaps another."""

import math
from dataclasses import replace
from functools import reduce
from itertools import pairwise

from ...diagnostics import Code, Span, refusal
from ...frozen import frozen
from .. import syntax
from ..program import Constant, Edge, Kind, Reference, Term
from .operator_types import common_type, operation, written_values
from .reader import Reader


@frozen
class _End:
    """`term` is None where a band runs on for ever. `edge` is where it lies as the rules stand."""

    term: Term | None
    edge: Edge


_LOWEST, _HIGHEST = _End(None, Edge(-math.inf)), _End(None, Edge(math.inf))


class Bands:
    """A band with one end written runs to the band beside it."""

    def __init__(self, reader: Reader, table: syntax.By, subject: Term, arms: list[syntax.Arm]) -> None:
        self._reader, self._table, self._subject, self._arms = reader, table, subject, arms
        for arm in (arm for arm in arms if arm.options):
            cure = "begin each with `from`, `above`, `below` or `up to`"
            raise refusal(Code.BRANCHES, "bands and options cannot be mixed", arm.span, cure=cure)
        written = [(self._end(it.low, it.above), self._end(it.high, it.up_to)) for it in arms]
        self._is_placed = not any(end and math.isnan(end.edge.at) for ends in written for end in ends)
        if not self._is_placed:
            written = _in_written_order(written)
        # A band is placed by its low end, or if it has none, just under its high one.
        places = [
            (low.edge.at, 1 + low.edge.is_past) if low else ((high or _HIGHEST).edge.at, 0)
            for low, high in written
        ]
        self._order = sorted(range(len(arms)), key=places.__getitem__)
        self._ends = dict(enumerate((low or _LOWEST, high or _HIGHEST) for low, high in written))
        for lower, upper in pairwise(self._order):
            end, start = written[lower][1], written[upper][0]
            self._ends[lower] = self._ends[lower][0], end or start or _HIGHEST
            self._ends[upper] = start or end or _LOWEST, self._ends[upper][1]
        self._check()

    def conditions(self) -> list[Term]:
        return [self._within(arm.span, *self._ends[index]) for index, arm in enumerate(self._arms)]

    def as_they_stand(self) -> tuple[tuple[Edge, Edge], ...]:
        return tuple((low.edge, high.edge) for low, high in self._ends.values()) if self._is_placed else ()

    def in_order(self) -> Term | None:
        """That the ends which a case could move still rise from band to band."""
        ends = [(end.term, end.edge) for index in self._order for end in self._ends[index] if end.term]
        tests: list[Term] = [
            operation(self._table.span, "<" if below.is_past > above.is_past else "<=", [low, high])
            for (low, below), (high, above) in pairwise(ends)
            if low != high and not (isinstance(low, Constant) and isinstance(high, Constant))
        ]
        return reduce(lambda a, b: operation(self._table.span, "and", [a, b]), tests) if tests else None

    def sliding(self, index: int, first: Term, last: Term) -> Term:
        """In a straight line, from `first` at the band's low end to `last` at its high one."""
        span, (low, high) = self._arms[index].span, (end.term for end in self._ends[index])
        if not (low and high):
            cure = "give the band both its ends, or give it one value"
            raise refusal(Code.BRANCHES, "a value cannot slide over a band with no end", span, cure=cure)
        type = common_type([first, last], "slide from {0} to {1}")
        if type.kind is not Kind.NUMBER or self._subject.type.is_scale:
            problem, cure = (
                "only a number can slide, and only over numbers or dates",
                "give the band one value",
            )
            raise refusal(Code.WRONG_TYPE, problem, span, cure=cure)

        def work(operator: str, left: Term, right: Term) -> Term:
            return operation(span, operator, [left, right])

        share = work("/", work("-", self._reader.term(self._table.subject), low), work("-", high, low))
        return replace(work("+", first, work("*", work("-", last, first), share)), type=type)

    def _end(self, written: syntax.Expression | None, is_past: bool) -> _End | None:
        if not written:
            return None
        term = self._reader.of_type(written, self._subject.type, "a band's end")
        if not self._subject.type.is_ordered or term.type.kind is Kind.NOTHING:
            problem = "a band's end must be a number, a date or a step of a scale"
            raise refusal(Code.BAD_LITERAL, problem, written.span, cure="for anything else, list the options")
        rules = self._reader.figures[term.name].rules if isinstance(term, Reference) else ()
        usual = next(written_values(rules[0].value if len(rules) == 1 else term), None)
        return _End(
            term, Edge(float(usual.value) if usual and usual.value is not None else math.nan, is_past)
        )

    def _check(self) -> None:
        for index, (low, high) in self._ends.items():
            arm = self._arms[index]
            if arm.low and arm.high and high.edge <= low.edge:
                cure = "put the lower figure after `from`"
                raise refusal(Code.BRANCHES, "this band ends before it starts", arm.span, cure=cure)
        for lower, upper in pairwise(self._order):
            (low, end), (start, high) = self._ends[lower], self._ends[upper]
            if end.edge > start.edge or low.edge >= end.edge or start.edge >= high.edge:
                spans = self._arms[upper].span, self._arms[lower].span
                cure = "end the lower one where the higher one starts"
                if end.edge.at == start.edge.at and end.edge > start.edge:
                    cure = "begin the higher one with `above`, or end the lower one with `below`"
                raise refusal(Code.BRANCHES, "these two bands overlap", *spans, cure=cure)

    def _within(self, span: Span, low: _End, high: _End) -> Term:
        bounds = (
            (">" if low.edge.is_past else ">=", low.term),
            ("<=" if high.edge.is_past else "<", high.term),
        )
        tests = [
            operation(span, operator, [self._reader.term(self._table.subject), end])
            for operator, end in bounds
            if end
        ]
        return operation(span, "and", tests) if len(tests) > 1 else tests[0]


def _in_written_order(bands: list[tuple[_End | None, _End | None]]) -> list[tuple[_End | None, _End | None]]:
    """Where an end is known only in a run, the bands are taken to be written from the lowest up."""
    terms = list(dict.fromkeys(end.term for ends in bands for end in ends if end))

    def placed(end: _End | None) -> _End | None:
        return end and _End(end.term, Edge(terms.index(end.term), end.edge.is_past))

    return [(placed(low), placed(high)) for low, high in bands]
