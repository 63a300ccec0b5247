"""A figure's value in every cell, and what decided it: a rule, the case, a judgment or an assumption."""

from dataclasses import field, replace
from typing import Protocol

import numpy as np

from ...frozen import frozen
from ...inputs import Case
from ...language.program import Assumption, Figure, Listed, Role, Rule
from ..columns import (
    EVERYWHERE,
    NOWHERE,
    Mask,
    Value,
    any_of,
    anywhere,
    both,
    but_not,
    combine,
    either,
    equal,
    known,
    simplest,
    single,
)
from .interfaces import Values
from .judgments import UNJUDGED, Judged, judged_rows
from .pairing import aligned_by_key


@frozen
class Assumed:
    """A value put in a figure's place, and why."""

    value: Value
    reason: str
    assumption: Assumption | None = None
    written: str = ""


@frozen
class Decision:
    """One mask for each rule is the whole record: no text is kept for any row.

    `applied` is where each rule decided. `asked` is where none above it had, so its condition counted.
    `supplied` is where a fact was given. `normal` is the value before any judgment.
    """

    value: Value
    applied: dict[str, Mask] = field(default_factory=dict)
    asked: dict[str, Mask] = field(default_factory=dict)
    conflict: Mask = field(default_factory=lambda: NOWHERE)
    supplied: Mask = field(default_factory=lambda: NOWHERE)
    judged: Judged = UNJUDGED
    normal: Value | None = None
    assumed: Assumed | None = None


class Inputs(Values, Protocol):
    """What the case gives, and what has been assumed since."""

    case: Case
    assumed: dict[str, Assumed]
    set_aside: frozenset[str]
    scaled: dict[str, float]

    def supplied(self, fact: Figure) -> Value: ...

    def assumed_in(self, name: str) -> Values: ...


def decide(evaluation: Inputs, figure: Figure) -> Decision:
    decision = _decide(evaluation, figure)
    # What a rule assumes was worked out from figures that are scaled already.
    if figure.name in evaluation.scaled and not (decision.assumed and decision.assumed.assumption):
        data = decision.value.data * evaluation.scaled[figure.name]
        return replace(decision, value=replace(decision.value, data=data))
    return decision


def before_any_rule(evaluation: Inputs, figure: Figure) -> Decision:
    """What the case alone settles: the cells that it gives, judges or assumes."""
    return decide(evaluation, replace(figure, rules=(), optional=False))


def _decide(evaluation: Inputs, figure: Figure) -> Decision:
    assumed = evaluation.assumed.get(figure.name)
    if figure.role is Role.FACT:
        decision = _fact(evaluation, figure, assumed)
    elif assumed:
        return Decision(_carried_over(evaluation, figure.name, assumed), assumed=assumed)
    elif figure.table and figure.role is not Role.KEY and not evaluation.rows(figure.table):
        decision = Decision(single(figure.type.filler, figure.type))
    else:
        decision = _by_rules(evaluation, figure)
    return _judged(evaluation, figure, decision) if figure.judgment and not assumed else decision


def _carried_over(evaluation: Inputs, name: str, assumed: Assumed) -> Value:
    """A later assumption may change which rows or years there are. Values stay with their keys."""
    term = assumed.assumption and assumed.assumption.value
    if not term or isinstance(term, Listed):
        return assumed.value
    return aligned_by_key(assumed.value, term.table, term.yearly, evaluation.assumed_in(name), evaluation)


def _by_rules(evaluation: Inputs, figure: Figure) -> Decision:
    """Rules come before those that they override, so each is asked only where none above it applies."""
    if (
        len(figure.rules) == 1
        and not (only := figure.rules[0]).condition
        and only.name not in evaluation.set_aside
    ):
        value = combine([(EVERYWHERE, evaluation.term(only.value))], figure.type)
        return Decision(value, {only.name: EVERYWHERE}, {only.name: EVERYWHERE})
    contest = _Contest(evaluation, figure)
    may_apply: list[tuple[Rule, Mask]] = []
    parts: list[tuple[Rule, Mask, Value]] = []
    undecidable = conflict = NOWHERE
    is_covered = False
    for rule in (rule for rule in figure.rules if not rule.cancels):
        free = simplest(~any_of(mask for other, mask in may_apply if rule.name in other.overrides))
        applies, unsure = contest.ask(rule, free)
        undecidable = either(undecidable, unsure)
        may_apply.append((rule, either(applies, unsure)))
        is_covered |= applies is free
        if not anywhere(applies):
            continue
        value = evaluation.term(rule.value)
        for other, mask, theirs in parts:
            if rule.name not in other.overrides and anywhere(meeting := both(mask, applies)):
                conflict = either(conflict, both(meeting, _differ(theirs, value, figure)))
        parts.append((rule, applies, value))
    # Where a rule takes all that is left to it, every other cell is decided or undecidable.
    undecided = NOWHERE if is_covered else ~any_of(mask for _, mask, _ in parts)
    value = combine([each[1:] for each in parts], figure.type, any_of([undecidable, conflict, undecided]))
    return Decision(value.trimmed(), contest.applied, contest.asked, conflict)


class _Contest:
    """Keeps where each of a figure's rules was asked, and where it applied."""

    def __init__(self, evaluation: Inputs, figure: Figure) -> None:
        self.applied: dict[str, Mask] = {}
        self.asked: dict[str, Mask] = {}
        self._evaluation, self._cancelling = evaluation, [rule for rule in figure.rules if rule.cancels]

    def ask(self, rule: Rule, free: Mask) -> tuple[Mask, Mask]:
        """Of some cells, those where a rule applies, and those where that cannot be told."""
        if rule.name in self._evaluation.set_aside or not anywhere(free):
            return NOWHERE, NOWHERE
        self.asked[rule.name] = either(self.asked.get(rule.name, NOWHERE), free)
        condition = self._evaluation.term(rule.condition) if rule.condition else known(EVERYWHERE)
        applies, unsure = both(free, condition.holds), both(free, condition.unknown)
        for other in (each for each in self._cancelling if rule.name in each.cancels):
            cancelled, perhaps = self.ask(other, either(applies, unsure))
            applies, unsure = (
                but_not(applies, either(cancelled, perhaps)),
                either(but_not(unsure, cancelled), perhaps),
            )
        if anywhere(applies := simplest(applies)):
            self.applied[rule.name] = either(self.applied.get(rule.name, NOWHERE), applies)
        return applies, unsure


def _differ(first: Value, second: Value, figure: Figure) -> Mask:
    unequal = but_not(~equal(first.data, second.data, figure.type), either(first.unknown, second.unknown))
    return any_of([unequal, but_not(first.blank, second.unknown), but_not(second.blank, first.unknown)])


def _fact(evaluation: Inputs, figure: Figure, assumed: Assumed | None) -> Decision:
    given = assumed.value if assumed else evaluation.supplied(figure)
    absent = given.blank
    decision = Decision(given, supplied=~absent, assumed=assumed)
    if not anywhere(absent):
        return decision
    if not figure.rules:
        return decision if figure.optional else replace(decision, value=replace(given, blank=NOWHERE))
    default = evaluation.term(figure.rules[0].value)
    parts = [(absent, default), (~absent, given)]
    value = combine([part for part in parts if anywhere(part[0])], figure.type)
    return replace(decision, value=value, applied={figure.name: absent}, asked={figure.name: absent})


def _judged(evaluation: Inputs, figure: Figure, normal: Decision) -> Decision:
    def unjudged(name: str) -> Value:
        return _fact(evaluation, evaluation.program.figures[name], None).value

    judged = judged_rows(evaluation, figure, evaluation.case, unjudged)
    if not judged.judgments:
        return normal
    values = np.array([each.value for each in judged.judgments], figure.type.dtype)
    departed, judged_value = judged.rows, known(values[judged.places] if values[1:].size else values[:, None])
    return replace(
        normal,
        value=combine([(departed, judged_value), (~departed, normal.value)], figure.type).trimmed(),
        applied={rule: but_not(mask, departed) for rule, mask in normal.applied.items()},
        asked={rule: but_not(mask, departed) for rule, mask in normal.asked.items()},
        conflict=but_not(normal.conflict, departed),
        supplied=but_not(normal.supplied, departed),
        judged=judged,
        normal=normal.value,
    )
