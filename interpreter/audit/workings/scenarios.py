"""The case under each `with` and `without`, and what a figure rests on there.

The engine skips an assumption that changes nothing in this run. A reader may change the inputs, so here a
scenario has its own copy of every figure that its assumption could reach.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

from ...engine.evaluator import Evaluation
from ...language.program import (
    PAIR,
    Aggregate,
    Assuming,
    Assumption,
    Program,
    Reference,
    Role,
    Solved,
    Term,
)

Need = tuple["Scenario", str]


class Scenario:
    def __init__(self, base: "Evaluation | Scenario", assumption: Assumption | None = None) -> None:
        self._base, self.assumption = base, assumption
        self.program: Program = base.program
        self.parent = base if isinstance(base, Scenario) else None
        self.assumed: dict[str, tuple[Scenario, Term]] = dict(self.parent.assumed) if self.parent else {}
        self.set_aside: frozenset[str] = base.set_aside
        self.reached: frozenset[str] = frozenset()
        self._children: dict[Assumption, Scenario] = {}
        self._needs: dict[str, list[Need]] = {}
        if self.parent and assumption and assumption.value:
            self.assumed[assumption.name] = self.parent, assumption.value
            self.reached = self.program.reached_by(frozenset([assumption.name]))
        elif assumption:
            self.set_aside |= {assumption.name}
            self.reached = self.program.reached_by(frozenset(self.program.decided_by(assumption.name)))

    @cached_property
    def evaluation(self) -> Evaluation:
        if isinstance(self._base, Evaluation):
            return self._base
        return self._base.evaluation.assuming(filter(None, [self.assumption]))

    def __str__(self) -> str:
        if not self.assumption:
            return ""
        word = "with" if self.assumption.value else "without"
        return f"{self.parent}, {word} {self.assumption.span.on_one_line}".removeprefix(", ")

    def assuming(self, assumptions: Iterable[Assumption]) -> "Scenario":
        scenario = self
        for each in assumptions:
            if each not in scenario._children:
                scenario._children[each] = Scenario(scenario, each)
            scenario = scenario._children[each]
        return scenario

    def owner(self, name: str) -> "Scenario":
        """The outermost scenario in which a figure is what it is here."""
        owner = self
        while owner.parent and name not in owner.reached:
            owner = owner.parent
        return owner

    def needs(self, name: str) -> list[Need]:
        """The figures that one reads directly."""
        if name not in self._needs:
            figure = self.program.figures[name]
            wholes = (it for rule in figure.rules for it in (rule.condition, rule.value) if it)
            found = [need for whole in wholes for need in self.needs_of(whole)]
            if name in self.assumed:
                scenario, value = self.assumed[name]
                found = [*scenario.needs_of(value), *found * (figure.role is Role.FACT)]
            extents = (it for it in self._extents(figure.table, figure.yearly) if it[1] != name)
            self._needs[name] = list(dict.fromkeys([*found, *extents]))
        return self._needs[name]

    def needs_of(self, term: Term) -> Iterator[Need]:
        parts = [(self, part) for part in term.parts]
        match term:
            case Reference():
                yield self.owner(term.name), term.name
            case Assuming():
                parts = [(self.assuming(term.assumptions), term.body)]
            case Solved():
                trying = self.assuming([Assumption(term.span, term.unknown, term.low)])
                parts = [(self, term.low), (self, term.high), (trying, term.figure), (trying, term.target)]
            case Aggregate():
                yield from self._extents(term.over, not term.over)
        if term.yearly and not isinstance(term, Reference):
            yield from self._extents(None, True)
        for scenario, part in parts:
            yield from scenario.needs_of(part)

    def _extents(self, tables: str | None, yearly: bool) -> Iterator[Need]:
        """The figures that say which rows and years there are."""
        declared = (self.program.tables[self.program.base(it)] for it in (tables or "").split(PAIR) if it)
        keys = [each.keys[0] for each in declared if each.derived]
        for key in filter(None, [*keys, yearly and self.program.timeline]):
            yield self.owner(str(key)), str(key)
