"""Which rule or branch gives a value, as engine/evaluator/decisions.py and term_values.py have it."""

from dataclasses import dataclass, field
from itertools import combinations

from ...language.program import Branch, Branching, Figure, Operation, Rule
from ..logic import FALSE, TRUE, Formula, some_of
from .scope import Scope
from .symbolic_cells import Cell, Place, first_of


@dataclass
class Contest:
    """`asked` is where each rule's condition counts, and `applied` where the rule gives the value."""

    scope: Scope
    figure: Figure
    place: Place
    asked: dict[str, Formula] = field(default_factory=dict)
    applied: dict[str, Formula] = field(default_factory=dict)

    def __post_init__(self) -> None:
        may_apply: list[tuple[Rule, Formula]] = []
        parts: list[tuple[Formula, Cell]] = []
        undecidable = FALSE
        for rule in (rule for rule in self.figure.rules if not rule.cancels):
            free = ~some_of(when for other, when in may_apply if rule.name in other.overrides)
            applies, unsure = self._ask(rule, free)
            undecidable |= unsure
            may_apply.append((rule, applies | unsure))
            if applies is not FALSE:
                self.applied[rule.name] = applies
                parts.append((applies, self.scope.term(rule.value, self.place)))
        rules = {rule.name: rule for rule in self.figure.rules}
        self.clash = some_of(
            here & there & _differ(ours, theirs)
            for (first, (here, ours)), (second, (there, theirs)) in combinations(
                zip(self.applied, parts, strict=True), 2
            )
            if second not in rules[first].overrides
        )
        # A rule with no `when` applies unless one above it may, so nothing need be asked of the conditions.
        cancelled = {name for rule in rules.values() for name in rule.cancels} | self.scope.set_aside
        has_base = any(not (it.condition or it.cancels or it.name in cancelled) for it in rules.values())
        self.gap = FALSE if has_base else ~some_of(when for _, when in may_apply)
        self.value = first_of(parts, self.figure.type, undecidable | self.clash | self.gap)

    def _ask(self, rule: Rule, free: Formula) -> tuple[Formula, Formula]:
        """Where a rule applies, and where that cannot be told."""
        if rule.name in self.scope.set_aside or free is FALSE:
            return FALSE, FALSE
        self.asked[rule.name] = self.asked.get(rule.name, FALSE) | free
        condition = self.scope.term(rule.condition, self.place) if rule.condition else Cell(TRUE)
        applies, unsure = free & condition.holds, free & condition.unknown
        for other in (each for each in self.figure.rules if rule.name in each.cancels):
            cancelled, perhaps = self._ask(other, applies | unsure)
            applies, unsure = applies & ~(cancelled | perhaps), (unsure & ~cancelled) | perhaps
        return applies, unsure


def _differ(first: Cell, second: Cell) -> Formula:
    known = ~first.unknown & ~second.unknown
    unequal = FALSE if known is FALSE else known & ~first.data.equals(second.data)
    return unequal | (first.blank & ~second.unknown) | (second.blank & ~first.unknown)


@dataclass
class Branches:
    """`ways` has each branch, where it is asked and where it is taken. In the `gap`, every one fails."""

    scope: Scope
    term: Branching
    place: Place

    def __post_init__(self) -> None:
        self.in_order = self.scope.term(self.term.in_order, self.place) if self.term.in_order else Cell(TRUE)
        self.ways: list[tuple[Branch, Formula, Formula]] = []
        remaining, self._unsure = self.in_order.holds, ~self.in_order.holds
        for branch in self.term.branches:
            if remaining is not FALSE:
                condition = self.scope.term(branch.condition, self.place) if branch.condition else Cell(TRUE)
                self.ways.append((branch, remaining, remaining & condition.holds))
                self._unsure |= remaining & condition.unknown
                remaining &= condition.fails
        # The checker has seen to it that every option has a branch.
        subject, tests = self.term.subject, (branch.condition for branch in self.term.branches)
        by_options = all(isinstance(it, Operation) and it.operator == "one of" for it in tests)
        self.gap = FALSE if subject and subject.type.choice and by_options else remaining

    @property
    def value(self) -> Cell:
        taken = [
            (when, self.scope.term(it.value, self.place)) for it, _, when in self.ways if when is not FALSE
        ]
        return first_of(taken, self.term.type, self._unsure | self.gap)
