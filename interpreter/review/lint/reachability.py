"""Shows that conditions can never be met, by trying every case that they tell apart.

Whatever is not a plain test against a fixed value is let free to go either way. That admits rows that no
case could give, so a row found here proves nothing; but where none is found, there is none.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property

from ...engine.columns import EVERYWHERE, Mask, anywhere, both, but_not
from ...language.program import (
    COMPARISONS,
    Assuming,
    Assumption,
    Branching,
    Figure,
    Kind,
    Operation,
    Program,
    Reference,
    Role,
    Rule,
    Solved,
    Term,
    walk,
)
from ..own_rules import terms_of
from .sample_rows import SampleEvaluation, Unknown, make_rows, spans_rows

TESTS = (*COMPARISONS, "is", "is not", "one of")


class Reachability:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.settled = SampleEvaluation(program, make_rows([]))
        self._is_fixed: dict[str, bool] = {}

    @cached_property
    def assumptions(self) -> list[Assumption]:
        """All that the rules and the report's bridges assume anywhere."""
        rules = (rule for figure in self.program.figures.values() for rule in figure.rules)
        within = (term for rule in rules for term in terms_of(rule) if isinstance(term, Assuming))
        steps = (step for bridge in self.program.report.bridges for step in bridge.steps)
        found = [each for term in within for each in term.assumptions]
        return found + [each for step in steps for each in step.assumptions]

    @cached_property
    def requirements(self) -> list[Term]:
        checks = (check for check in self.program.checks if check.outcome != "say")
        return [rule.value for check in checks for rule in self.program.figures[check.figure].rules]

    @cached_property
    def _assumed(self) -> set[str]:
        solved = (
            it.unknown
            for figure in self.program.figures.values()
            for it in figure.terms()
            if isinstance(it, Solved)
        )
        return {*solved, *(each.name for each in self.assumptions if each.value)}

    def is_free(self, figure: Figure) -> bool:
        """Whether a case, an assumption or its own other rows may give it any value."""
        chosen = figure.role in (Role.FACT, Role.READING, Role.KEY)
        is_open = figure.name in self._assumed or figure.name in self.program.recurrences
        return chosen or bool(figure.judgment) or is_open

    def is_fixed(self, term: Term) -> bool:
        """Whether it is the same in every case."""
        return all(
            self._is_fixed_figure(part.name) if isinstance(part, Reference) else not spans_rows(part)
            for part in walk(term)
        )

    def wins(self, rules: Sequence[Rule]) -> dict[str, Mask] | None:
        """The rows in which each of a figure's rules decides, or None if there are too many to try."""
        probe = self._probe(_Cases(self, (rule.condition for rule in rules if rule.condition)))
        if not probe:
            return None
        holds = {rule.name: probe.term(rule.condition) for rule in rules if rule.condition}
        found = {rule.name: holds[rule.name].holds if rule.condition else EVERYWHERE for rule in rules}
        for rule in rules:
            for beaten in rule.overrides.intersection(found):
                found[beaten] = both(found[beaten], holds[rule.name].fails if rule.condition else ~EVERYWHERE)
        return found

    def rules_out(self, holding: Sequence[Term], failing: Sequence[Term]) -> bool:
        """Whether it is certain that no case that meets the `require`s has these hold and those fail."""
        own = _Cases(self, [*holding, *failing]).unknowns
        required = [term for term in self.requirements if _Cases(self, [term]).unknowns.keys() & own.keys()]
        probe = self._probe(_Cases(self, [*holding, *failing, *required]))
        if not probe:
            return False
        rows = EVERYWHERE
        for term in holding:
            rows = both(rows, probe.term(term).holds)
        for term in failing:
            rows = both(rows, probe.term(term).fails)
        for term in required:
            rows = but_not(rows, probe.term(term).fails)
        return not anywhere(rows)

    def _probe(self, cases: "_Cases") -> SampleEvaluation | None:
        rows = make_rows(list(cases.unknowns.values()))
        return SampleEvaluation(self.program, rows) if rows.complete else None

    def _is_fixed_figure(self, name: str) -> bool:
        if name not in self._is_fixed:
            figure = self.program.figures[name]
            written = (term for rule in figure.rules for term in (rule.condition, rule.value) if term)
            self._is_fixed[name] = not self.is_free(figure) and all(map(self.is_fixed, written))
        return self._is_fixed[name]


class _Cases:
    """The unknowns that some conditions test, looking through the yes/no figures that they name."""

    def __init__(self, reachability: Reachability, conditions: Iterable[Term]) -> None:
        self.unknowns: dict[str | Term, Unknown] = {}
        self._it, self._figures = reachability, reachability.program.figures
        self._opened: set[str] = set()
        for condition in conditions:
            self._visit(condition)

    def _visit(self, term: Term) -> None:
        match term:
            case _ if self._it.is_fixed(term):
                return
            case Reference() if not self._it.is_free(figure := self._figures[term.name]):
                if term.name not in self._opened:
                    self._opened.add(term.name)
                    for rule in figure.rules:
                        for part in filter(None, (rule.condition, rule.value)):
                            self._visit(part)
            case Operation(operator="and" | "or" | "not" | "formula") | Branching():
                for part in term.parts:
                    self._visit(part)
            case Operation(operator="given") if self._is_plain(term.operands[0]):
                self._unknown(term.operands[0]).may_be_blank = True
            case Operation() if term.operator in TESTS:
                self._visit_test(term)
            case _:
                self._unknown(term)

    def _visit_test(self, test: Operation) -> None:
        varying = [operand for operand in test.operands if not self._it.is_fixed(operand)]
        if test.operands[0].type.kind is Kind.BOOLEAN:
            for operand in varying:
                self._visit(operand)
        elif len(varying) > 1:
            self._unknown(test)
        elif varying:
            fixed = (self._it.settled.term(each).at() for each in test.operands if each is not varying[0])
            self._unknown(varying[0]).thresholds |= {each for each in fixed if each is not None}

    def _is_plain(self, term: Term) -> bool:
        """Whether to be blank is all that `is not given` says of it. A default would give it a value too."""
        if not isinstance(term, Reference):
            return False
        figure = self._figures[term.name]
        return not figure.rules if figure.role is Role.FACT else figure.type.kind is not Kind.BOOLEAN

    def _unknown(self, term: Term) -> Unknown:
        if isinstance(term, Reference):
            return self.unknowns.setdefault(term.name, Unknown(term.type, self._figures[term.name]))
        unknown = self.unknowns.setdefault(term, Unknown(term.type))
        unknown.places.append(term)
        return unknown
