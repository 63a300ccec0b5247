"""A program over a case, worked out lazily, under some assumptions.

Assuming something makes a child evaluation. It recomputes only what the change can reach, and asks its
parent for the rest. `with`, readings, what-ifs, the bridge and the comparison of editions all work so.
"""

import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ...inputs import Case, Column, InputTable, LinkedTable
from ...language.program import (
    DURATION,
    Aggregate,
    Assumption,
    Calculated,
    Figure,
    Program,
    Reference,
    Role,
    Term,
)
from ..columns import Cells, Value, anywhere, simplest, single, typed
from . import calculations, grouping, lengths
from .decisions import Assumed, Decision, decide
from .shared import Shared
from .term_values import evaluate

# The checker bounds how deep an evaluation goes, and this leaves room for that many steps.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 50_000))


@dataclass(frozen=True)
class Link:
    """A table that another case worked out. `figures` maps each of our columns to the one that fills it."""

    evaluation: "Evaluation"
    figures: dict[str, str]
    table: InputTable


Follower = Callable[["Evaluation", str, LinkedTable], Link]


@dataclass(eq=False)
class Evaluation:
    """`follow` runs a linked case when its table is first read, and `links` keeps what it gave.

    `reached` are the figures that may differ from the parent's.
    """

    program: Program
    case: Case
    shared: Shared = field(default_factory=Shared)
    follow: Follower | None = None
    links: dict[str, Link] = field(default_factory=dict)
    parent: "Evaluation | None" = None
    reached: frozenset[str] = frozenset()
    assumed: dict[str, Assumed] = field(default_factory=dict)
    set_aside: frozenset[str] = frozenset()
    scaled: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._decisions: dict[str, Decision] = {}
        self._calls: dict[str, calculations.Call] = {}
        self._selections: dict[int, tuple[Aggregate, grouping.Selection]] = {}
        self._children: dict[int, tuple[Assumption, Evaluation]] = {}

    # ---- Values

    def owner(self, name: str) -> "Evaluation":
        """The outermost evaluation in which a figure is what it is here."""
        owner = self
        while owner.parent and name not in owner.reached:
            owner = owner.parent
        return owner

    def decision(self, name: str) -> Decision:
        owner = self.owner(name)
        if name not in owner._decisions:
            owner._decisions[name] = decide(owner, owner.program.figures[name])
        return owner._decisions[name]

    def value(self, name: str) -> Value:
        return self.decision(name).value

    def term(self, term: Term) -> Value:
        kept = None if isinstance(term, Reference) else self.shared.terms
        if kept and (self, id(term)) in kept:
            return kept[self, id(term)][1]
        value = evaluate(self, term)
        value = value.trimmed() if term.yearly else value
        if kept is not None:
            kept[self, id(term)] = term, value
        return value

    def part_in_days(self, term: Term) -> Cells:
        return lengths.part_in_days(self, term)

    def call(self, term: Calculated) -> calculations.Call:
        if term.calculation not in self._calls:
            self._calls[term.calculation] = calculations.prepare(self, term)
        return self._calls[term.calculation]

    def selection(self, term: Aggregate) -> grouping.Selection:
        if id(term) not in self._selections:
            self._selections[id(term)] = term, grouping.select(self, term)
        return self._selections[id(term)][1]

    # ---- Rows and years

    def extent_key(self, table: str | None) -> str | None:
        """The figure that sets a derived table's rows or, for None, the years."""
        if table is None:
            return self.program.timeline
        return self.program.tables[table].keys[0] if self.program.tables[table].derived else None

    def knows_extent(self, table: str | None) -> bool:
        key = self.extent_key(table)
        return not key or not anywhere(self.value(key).unknown)

    def rows(self, table: str | None) -> int:
        if table is None:
            return 1
        key = self.extent_key(table)
        if key and self.knows_extent(table):
            return len(self.value(key).data)
        source = self.table(table)
        return source.count if source else int(bool(key))

    def years(self) -> int:
        return int(self.value(self.program.timeline).data.shape[1]) if self.program.timeline else 1

    def first_year(self) -> int:
        return int(self.value(self.program.timeline).data[0, 0]) if self.program.timeline else 0

    # ---- The case

    def table(self, name: str) -> InputTable | None:
        source = self.case.tables.get(name)
        if not isinstance(source, LinkedTable):
            return source
        if name not in self.links:
            assert self.follow, "a case with links is opened by runs.start"
            self.links[name] = self.follow(self, name, source)
        return self.links[name].table

    def column(self, figure: Figure) -> Column | None:
        """What the case has written for a figure, if anything."""
        source = self.table(figure.table) if figure.table else None
        return (source.columns if source else self.case.facts).get(figure.name)

    def supplied(self, fact: Figure) -> Value:
        """A fact as the case gives it, blank where it does not."""
        column = self.column(fact)
        if column is None or not len(column.values):
            return single(None, fact.type)
        absent = simplest(np.asarray(~column.given[:, None]))
        return Value(column.values[:, None], absent, absent)

    # ---- Other assumptions

    def assuming(self, assumptions: Iterable[Assumption]) -> "Evaluation":
        """Each assumption is worked out under those before it."""
        evaluation = self
        for assumption in assumptions:
            if id(assumption) not in evaluation._children:
                evaluation._children[id(assumption)] = assumption, evaluation._assume(assumption)
            evaluation = evaluation._children[id(assumption)][1]
        return evaluation

    def assumed_in(self, name: str) -> "Evaluation":
        """The evaluation in which the value that is assumed for a figure was worked out."""
        evaluation = self
        while evaluation.parent and evaluation.assumed.get(name) is self.assumed[name]:
            evaluation = evaluation.parent
        return evaluation

    def setting(self, name: str, value: Value, reason: str, written: str = "") -> "Evaluation":
        return self._put(name, Assumed(value, reason, written=written))

    def scaling(self, name: str, factor: float) -> "Evaluation":
        """A figure is `factor` times what it would be, under whatever else the rules go on to assume."""
        reached = self.program.reached_by(frozenset([name]))
        return replace(self, parent=self, reached=reached, scaled={**self.scaled, name: factor})

    def under(self, program: Program, changed: Iterable[str]) -> "Evaluation":
        """The same case under other rules. `changed` are their figures that are new, or defined otherwise."""
        return replace(self, program=program, parent=self, reached=program.reached_by(frozenset(changed)))

    def _assume(self, assumption: Assumption) -> "Evaluation":
        written = assumption.span.on_one_line
        if assumption.value:
            value = typed(self.term(assumption.value), self.program.figures[assumption.name].type)
            return self._put(assumption.name, Assumed(value, f"with {written}", assumption))
        reached = self.program.reached_by(frozenset(self.program.decided_by(assumption.name)))
        return replace(self, parent=self, reached=reached, set_aside=self.set_aside | {assumption.name})

    def _put(self, name: str, assumed: Assumed) -> "Evaluation":
        figure, present = self.program.figures[name], self.owner(name)._decisions.get(name)
        # Of a fact or a judgment, the rules can also ask whether it was given or judged.
        only_a_value = figure.role is not Role.FACT and not figure.judgment
        reached = self.program.reached_by(frozenset([name]))
        if only_a_value and figure.type != DURATION and present and present.value.same_as(assumed.value):
            # Nothing moves, except where a further assumption would have moved the figure that is now held.
            reached = self.program.reached_by((reached - {name}) & self.program.assuming)
        return replace(self, parent=self, reached=reached, assumed={**self.assumed, name: assumed})
