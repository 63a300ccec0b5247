"""A program over a case, worked out lazily, under some assumptions.

Assuming something makes a child evaluation. It recomputes only what the change can reach, and asks its
parent for the rest. `with`, readings, what-ifs, the bridge and the comparison of editions all work so.
"""

import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from ...diagnostics import WellcitedError
from ...frozen import frozen
from ...inputs import Case, Column, InputTable, LinkedTable
from ...language.program import (
    DURATION,
    PAIR,
    Aggregate,
    Assumption,
    Calculated,
    Constant,
    Figure,
    Program,
    Reference,
    Role,
    Solved,
    Term,
    show,
)
from ..columns import Cells, Value, anywhere, known, simplest, single, typed
from . import calculations, lengths
from .decisions import Assumed, Decision, before_any_rule, decide
from .recurring import work_levels
from .selection import Pairs, Selection, select
from .shared import Shared
from .solving import Solution, solve
from .term_values import evaluate

# The checker bounds how deep an evaluation goes, and this leaves room for that many steps.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 50_000))


@frozen
class Link:
    """A table that another case worked out. `figures` maps each of our columns to the one that fills it."""

    evaluation: "Evaluation"
    figures: dict[str, str]
    table: InputTable


Result = TypeVar("Result")
Follower = Callable[["Evaluation", str, LinkedTable], Link]


@dataclass(eq=False)
class Evaluation:
    """`follow` runs a linked case when its table is first read, and `links` keeps what it gave.

    `reached` are the figures that may differ from the parent's. One with `pairs` serves a single total, and
    has a row for each of them.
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
    pairs: Pairs | None = None

    def __post_init__(self) -> None:
        self._decisions: dict[str, Decision] = {}
        self._kept: dict[object, tuple[Any, object]] = {}
        self._recurring: tuple[str, ...] = ()
        self._children: dict[Assumption, Evaluation] = {}
        self._redefined: frozenset[str] | None = None
        self._rows: dict[str | None, int] = {None: 1}

    # ---- Values

    def owner(self, name: str) -> "Evaluation":
        """The outermost evaluation in which a figure is what it is here."""
        owner = self
        while owner.parent and name not in owner.reached:
            owner = owner.parent
        return owner

    def decision(self, name: str) -> Decision:
        owner = self.owner(name) if self.parent else self
        if name not in owner._decisions:
            if owner._redefined is not None and (earlier := owner._as_before(name)):
                owner._decisions |= earlier
            elif name in owner.program.recurrences:
                owner._recur(owner.program.recurrences[name])
            else:
                owner._decisions[name] = decide(owner, owner.program.figures[name])
        return owner._decisions[name]

    def _as_before(self, name: str) -> dict[str, Decision] | None:
        """Under other rules, the parent's decisions stand wherever all that they read comes out the same."""
        assert self.parent and self._redefined is not None
        program = self.program
        names = program.recurrences.get(name, (name,))
        earlier = {each: it for each in names if (it := self.parent._decided(each))}
        if len(earlier) < len(names) or not self._redefined.isdisjoint(names):
            return None
        needs = {other for each in names for other in program.figures[each].needs & self.reached}
        # In order, since a figure that has moved may make a later one needless.
        in_order = sorted(needs.difference(names), key=program.places.__getitem__)
        return earlier if all(map(self._is_unmoved, in_order)) else None

    def _is_unmoved(self, name: str) -> bool:
        """A figure that the parent never asked for was not read by any of its decisions."""
        assert self.parent
        if not (earlier := self.parent._decided(name)):
            return True
        try:
            now = self.decision(name)
        except WellcitedError:
            return False  # It is raised again if a rule does read the figure.
        figure = self.program.figures[name]
        return now is earlier or (_is_only_a_value(figure) and now.value.same_as(earlier.value))

    def _decided(self, name: str) -> Decision | None:
        return self.owner(name)._decisions.get(name)

    def _recur(self, names: tuple[str, ...]) -> None:
        """Figures that rest on each other start unknown, and are decided again until no more can be."""
        figures, outer = [self.program.figures[name] for name in names], self._recurring

        def redecide(figure: Figure) -> Value:
            self._decisions[figure.name] = decide(self, figure)
            return self._decisions[figure.name].value

        self._decisions |= {figure.name: before_any_rule(self, figure) for figure in figures}
        self._recurring = names
        try:
            work_levels(self, figures, redecide)
        except BaseException:
            self._decisions = {name: it for name, it in self._decisions.items() if name not in names}
            raise
        finally:
            self._recurring = outer

    def value(self, name: str) -> Value:
        return self.decision(name).value

    def term(self, term: Term) -> Value:
        if self.pairs and self.parent and not term.is_paired:
            return self.pairs.of(self.parent.term(term), term.table)
        if isinstance(term, Reference):
            value = self.decision(term.name).value
            return value.trimmed() if term.yearly else value
        if isinstance(term, Constant):
            return single(term.value, term.type)
        kept = None if self._recurring or self.pairs else self.shared.terms
        if kept and (self, id(term)) in kept:
            return kept[self, id(term)][1]
        value = evaluate(self, term)
        value = value.trimmed() if term.yearly else value
        if kept is not None:
            kept[self, id(term)] = term, value
        return value

    def part_in_days(self, term: Term) -> Cells:
        if self.pairs and self.parent:
            return self.pairs.spread(self.parent.part_in_days(term), term.table)
        return lengths.part_in_days(self, term)

    def call(self, term: Calculated) -> calculations.Call:
        return self._once(term.calculation, term.parts, lambda: calculations.prepare(self, term))

    def selection(self, term: Aggregate) -> Selection:
        return self._once(id(term), term.parts[1:], lambda: select(self, term), term)

    def on_pairs(self, term: Aggregate) -> "Evaluation":
        return replace(self, parent=self, reached=frozenset(), pairs=self.selection(term).pairs)

    def solution(self, term: Solved) -> Solution:
        return self._once(id(term), (), lambda: solve(self, term), term)

    def _once(
        self, key: object, parts: Sequence[Term], work: Callable[[], Result], held: object = None
    ) -> Result:
        """Keeps work, unless it rests on `parts` that are still moving. `held` keeps an `id` in use."""
        if self._recurring and not all(part.values_read.isdisjoint(self._recurring) for part in parts):
            return work()
        if key not in self._kept:
            self._kept[key] = work(), held
        return self._kept[key][0]  # type: ignore[no-any-return]

    # ---- Rows and years

    def extent_key(self, table: str | None) -> str | None:
        """The figure that sets a derived table's rows or, for None, the years."""
        if table is None:
            return self.program.timeline
        declared = self.program.tables[self.program.base(table)]
        return declared.keys[0] if declared.derived else None

    def knows_extent(self, table: str | None) -> bool:
        key = self.extent_key(table)
        return not key or not anywhere(self.value(key).unknown)

    def rows(self, table: str | None) -> int:
        if table and table not in self._rows:
            self._rows[table] = self._count_rows(table)
        return self._rows[table]

    def _count_rows(self, table: str) -> int:
        if self.pairs and PAIR in table:
            return len(self.pairs.inner)
        key = self.extent_key(table)
        if key and self.knows_extent(table):
            return len(self.value(key).data)
        source = self.table(self.program.base(table))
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
            evaluation = evaluation._once(
                id(assumption), (), partial(evaluation._child, assumption), assumption
            )
        return evaluation

    def _child(self, assumption: Assumption) -> "Evaluation":
        """Rules that assume the same share one child."""
        if assumption not in self._children:
            self._children[assumption] = self._assume(assumption)
        return self._children[assumption]

    def assumed_in(self, name: str) -> "Evaluation":
        """The evaluation in which the value that is assumed for a figure was worked out."""
        evaluation = self
        while evaluation.parent and evaluation.assumed.get(name) is self.assumed[name]:
            evaluation = evaluation.parent
        return evaluation

    def setting(self, name: str, value: Value, reason: str, written: str = "") -> "Evaluation":
        return self._put(name, Assumed(value, reason, written=written))

    def trying(self, term: Solved, amounts: Cells) -> "Evaluation":
        told = show(amounts.item(), term.type) if amounts.size == 1 else "as solved for"
        trial = Assumption(term.span, term.unknown, None)
        return self._put(term.unknown, Assumed(known(amounts), f"with {term.unknown} = {told}", trial))

    def at_solution(self, term: Solved) -> "Evaluation":
        return self._once((id(term), "at"), (), lambda: self.trying(term, self.solution(term).amounts), term)

    def scaling(self, name: str, factor: float) -> "Evaluation":
        """A figure is `factor` times what it would be, under whatever else the rules go on to assume."""
        reached = self.program.reached_by(frozenset([name]))
        return replace(self, parent=self, reached=reached, scaled={**self.scaled, name: factor})

    def under(self, program: Program, changed: Iterable[str]) -> "Evaluation":
        """The same case under other rules. `changed` are their figures that are new, or defined otherwise."""
        changed = frozenset(changed)
        child = replace(self, program=program, parent=self, reached=program.reached_by(changed))
        # What a rule asks under assumptions may move, though no figure here does.
        child._redefined = changed | program.assuming
        return child

    def _assume(self, assumption: Assumption) -> "Evaluation":
        written = assumption.span.on_one_line
        if assumption.value:
            value = typed(self.term(assumption.value), self.program.figures[assumption.name].type)
            return self._put(assumption.name, Assumed(value, f"with {written}", assumption))
        reached = self.program.reached_by(frozenset(self.program.decided_by(assumption.name)))
        return replace(self, parent=self, reached=reached, set_aside=self.set_aside | {assumption.name})

    def _put(self, name: str, assumed: Assumed) -> "Evaluation":
        figure, present = self.program.figures[name], self._decided(name)
        reached = self.program.reached_by(frozenset([name]))
        if _is_only_a_value(figure) and present and present.value.same_as(assumed.value):
            # Nothing moves, except where a further assumption would have moved the figure that is now held.
            reached = self.program.reached_by((reached - {name}) & self.program.assuming)
        return replace(self, parent=self, reached=reached, assumed={**self.assumed, name: assumed})


def _is_only_a_value(figure: Figure) -> bool:
    """The rules can also ask whether a figure was given or judged, and a date how a length was written."""
    return figure.role is not Role.FACT and not figure.judgment and figure.type != DURATION
