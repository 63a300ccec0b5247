"""Searches for a row in which two rules both apply and disagree, and pares it down to what matters."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import combinations

from ...engine.columns import NOWHERE, Cells, anywhere, both, but_not, rows_of
from ...engine.evaluator import decide
from ...frozen import frozen
from ...language.program import (
    Calculated,
    Figure,
    Kind,
    Operation,
    Program,
    Reference,
    Role,
    Rule,
    Scalar,
    Term,
    show,
    walk,
)
from .reachability import TESTS, Reachability
from .sample_rows import Rows, SampleEvaluation, Unknown, make_rows, spans_rows

# Beside its thresholds, an amount is tried at these multiples of its unit, so that two sums come out unlike.
_SPREAD = (0, 20, 100)
_SOME_DAY, _SOME_YEAR = 20_089.0, 2025.0


@frozen
class Counterexample:
    """`row` is the figures that matter, as `name = value`. `values` are what the two rules give."""

    row: list[str]
    values: tuple[str, str]


def find_counterexample(
    reachability: Reachability, figure: Figure, first: Rule, second: Rule
) -> Counterexample | None:
    """A row of inputs if one is found, or else one that also sets figures which the rules work out.

    Such a figure is set only where nothing else in the row bears on it.
    """
    search = _Search(reachability, figure, first, second)
    rows = search.run(to_inputs=False)
    if rows and any(map(_is_worked_out, rows.columns)):
        fallback = rows if _are_independent(reachability.program, rows.columns) else None
        rows = search.run(to_inputs=True) or fallback
    return search.describe(rows) if rows else None


class _Search:
    def __init__(self, reachability: Reachability, figure: Figure, first: Rule, second: Rule) -> None:
        self._it, self._program, self._pair = reachability, reachability.program, (first, second)
        names = {first.name, second.name}
        rules = (
            rule for rule in figure.rules if rule.name in names or rule.overrides & names or rule.cancels
        )
        self._figure = replace(figure, rules=tuple(rules), judgment=None)
        self._required: list[Term] = []

    def run(self, *, to_inputs: bool) -> Rows | None:
        """One row with as few columns as will do."""
        space = _Space(self._it, to_inputs)
        space.visit_all(rule.condition for rule in self._figure.rules if rule.condition)
        space.visit_all(rule.value for rule in self._pair)
        own = set(space.unknowns)
        self._required = [term for term, unknowns in _requirements(self._it, to_inputs) if own & unknowns]
        space.visit_all(self._required)
        rows = make_rows(list(space.unknowns.values()))
        rows = rows.only(self._clashes(rows))
        if not rows.count:
            return None
        for unknown in sorted(rows.columns, key=lambda each: bool(each.figure and not _is_worked_out(each))):
            if len(kept := self._clashes(fewer := rows.without(unknown))):
                rows = fewer.only(kept)
        for unknown in rows.columns:
            picks = rows.columns[unknown][1]
            rows = rows.only((picks == picks.min()).nonzero()[0])
        return rows

    def describe(self, rows: Rows) -> Counterexample:
        probe = SampleEvaluation(self._program, rows)
        first, second = (
            show(probe.term(rule.value).at(), self._figure.type, exact=True) for rule in self._pair
        )
        row = [
            f"{each.name} = {_written(values[picks[0]], each)}"
            for each, (values, picks) in rows.columns.items()
        ]
        return Counterexample(row, (first, second))

    def _clashes(self, rows: Rows) -> Cells:
        probe = SampleEvaluation(self._program, rows)
        decision = decide(probe, self._figure)
        found = decision.conflict
        for rule in self._pair:
            found = both(found, decision.applied.get(rule.name, NOWHERE))
        for term in self._required if anywhere(found) else ():
            found = but_not(found, probe.term(term).fails)
        return rows_of(found, rows.count)


@frozen
class _Leaves:
    """What a term comes down to: unknowns, by their keys, and values that are the same in every case."""

    unknowns: frozenset[str | Term] = frozenset()
    fixed: frozenset[Term] = frozenset()


class _Space:
    """The unknowns behind some terms. It looks through worked-out amounts too only with `to_inputs`."""

    def __init__(self, reachability: Reachability, to_inputs: bool) -> None:
        self.unknowns: dict[str | Term, Unknown] = {}
        self._it, self._to_inputs = reachability, to_inputs
        self._behind: dict[str, _Leaves] = {}

    def visit_all(self, terms: Iterable[Term]) -> _Leaves:
        found = [self.visit(term) for term in terms]
        return _Leaves(
            frozenset().union(*(each.unknowns for each in found)),
            frozenset().union(*(each.fixed for each in found)),
        )

    def visit(self, term: Term) -> _Leaves:
        if self._it.is_fixed(term):
            return _Leaves(fixed=frozenset([term]))
        if isinstance(term, Reference):
            if term.name not in self._behind:
                self._behind[term.name] = self._visit_figure(self._it.program.figures[term.name])
            return self._behind[term.name]
        if spans_rows(term):
            self.unknowns.setdefault(term, _unknown(term)).places.append(term)
            return _Leaves(frozenset([term]))
        leaves = self.visit_all(term.parts)
        if isinstance(term, Operation) and term.operator in (*TESTS, "lesser", "greater"):
            for unknown in (self.unknowns[key] for key in leaves.unknowns):
                alike = (
                    self._it.settled.term(each).at() for each in leaves.fixed if each.type == unknown.type
                )
                unknown.thresholds |= {each for each in alike if each is not None}
        elif isinstance(term, Operation) and term.operator == "given":
            asked = term.operands[0]
            if found := self.unknowns.get(asked.name if isinstance(asked, Reference) else asked):
                found.may_be_blank = True
        return leaves

    def _visit_figure(self, figure: Figure) -> _Leaves:
        written = [term for rule in figure.rules for term in (rule.condition, rule.value) if term]
        is_chosen = figure.role in (Role.FACT, Role.READING, Role.KEY) or figure.judgment
        is_amount = figure.role is Role.DERIVED and figure.type.kind in (Kind.NUMBER, Kind.DATE)
        is_output = (
            any(isinstance(term, Calculated) for term in written)
            or figure.name in self._it.program.recurrences
        )
        if not (is_chosen or is_output or (is_amount and not self._to_inputs)):
            return self.visit_all(written)
        self.unknowns[figure.name] = _unknown(figure)
        return _Leaves(frozenset([figure.name]))


@lru_cache(maxsize=2)
def _requirements(reachability: Reachability, to_inputs: bool) -> list[tuple[Term, frozenset[str | Term]]]:
    """Each with the unknowns behind it, which every pair of rules asks about."""
    space = _Space(reachability, to_inputs)
    return [(term, space.visit(term).unknowns) for term in reachability.requirements]


def _unknown(it: Term | Figure) -> Unknown:
    figure = it if isinstance(it, Figure) else None
    unknown = Unknown(it.type, figure, may_be_blank=bool(figure and figure.optional))
    if it.type.kind is Kind.DATE:
        unknown.thresholds.add(_SOME_DAY)
    elif it.type.unit.is_calendar_year:
        unknown.thresholds.add(_SOME_YEAR)
    elif it.type.kind is Kind.NUMBER:
        unit = 0.01 if it.type.unit.is_percent else it.type.unit.factor
        unknown.thresholds |= {times * unit for times in _SPREAD}
    return unknown


def _is_worked_out(unknown: Unknown) -> bool:
    figure = unknown.figure
    return bool(figure and figure.role is Role.DERIVED and not figure.judgment)


def _are_independent(program: Program, unknowns: Iterable[Unknown]) -> bool:
    sources = [(each, set(_sources(program, each))) for each in unknowns]
    return not any(
        ours & theirs and (_is_worked_out(one) or _is_worked_out(other))
        for (one, ours), (other, theirs) in combinations(sources, 2)
    )


def _sources(program: Program, unknown: Unknown) -> Iterator[str]:
    """The facts and judgments that it rests on."""
    within = (part for term in unknown.places for part in walk(term))
    names = {unknown.name, *(part.name for part in within if isinstance(part, Reference))}
    for name, figure in reversed(program.figures.items()):
        if name in names:
            names |= figure.needs
            if figure.role is Role.FACT or figure.judgment:
                yield name


def _written(value: Scalar | None, unknown: Unknown) -> str:
    """As it would stand in an example."""
    text = show(value, unknown.type, exact=True)
    if unknown.type.kind in (Kind.TEXT, Kind.CHOICE) and value is not None:
        return text if unknown.type.choice and text.isidentifier() else f'"{text}"'
    return text.replace(",", "")
