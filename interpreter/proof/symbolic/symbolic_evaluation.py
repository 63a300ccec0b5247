"""A program over an unknown case, under some assumptions, as engine/evaluator/evaluation.py has it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

from ...engine.evaluator import MAX_INTERVAL
from ...language.program import (
    Assumption,
    Enumerated,
    Figure,
    Operation,
    Program,
    Reference,
    Role,
    Term,
    terms,
)
from ..logic import FALSE, TRUE, Formula, all_of, exact, is_whole, named, some_of
from .contests import Branches, Contest
from .exact_calendar import on_dates
from .exact_operators import on_numbers
from .opaque_figures import calculated, recurring, solved
from .scope import Column, Unprovable
from .symbolic_cells import Axis, Cell, Place, axes_of, constant, first_of, is_option, missing, options_of
from .symbolic_totals import aggregate, rows_where
from .unknown_cases import SmallCase, UnknownCase

_FEW_YEARS = 4  # How much of a timeline a search looks at, unless the rules fix its length.


@dataclass(eq=False)
class SymbolicEvaluation:
    """`reached` are the figures that may differ from the parent's, and `trail` is all that has been assumed.

    `held` stand in for figures that rest on themselves.
    """

    program: Program
    case: UnknownCase
    parent: "SymbolicEvaluation | None" = None
    reached: frozenset[str] = frozenset()
    assumed: dict[str, tuple["SymbolicEvaluation", Term] | Column] = field(default_factory=dict)
    set_aside: frozenset[str] = frozenset()
    trail: tuple[Assumption, ...] = ()
    held: dict[str, Column] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._cells: dict[tuple[object, ...], Cell] = {}
        self._columns: dict[object, Column] = {}
        self._children: dict[int, SymbolicEvaluation] = {}

    # ---- Figures

    def owner(self, name: str) -> "SymbolicEvaluation":
        owner = self
        while owner.parent and name not in owner.reached:
            owner = owner.parent
        return owner

    def value(self, name: str, place: Place) -> Cell:
        figure, owner = self.program.figures[name], self.owner(name)
        place = {axis: place[axis] for axis in axes_of(figure)}
        if (key := (name, *place.values())) not in owner._cells:
            owner._cells[key] = owner._value(figure, place)
        return owner._cells[key]

    def _value(self, figure: Figure, place: Place) -> Cell:
        if figure.name in self.held:
            return self.held[figure.name](place)
        if names := self.program.recurrences.get(figure.name):
            if figure.name not in self._columns:
                self._columns |= recurring(self, [self.program.figures[name] for name in names]).items()
            return self._columns[figure.name](place)
        cell = self.decide(figure, place).named()
        if not any(place == self.anywhere(place, number) for number in (0, 1)):
            return cell
        label = figure.name, tuple(each.name for each in self.trail), *place.values()
        return self.case.as_before(label, cell.where(), cell)

    def decide(self, figure: Figure, place: Place) -> Cell:
        if figure.role is Role.KEY:
            return Cell(place[figure.table], ~self.knows_extent(figure.table))
        if figure.role is Role.FACT:
            given = self.supplied(figure, place)
            if figure.rules:
                default = self.term(figure.rules[0].value, place) if given.blank is not FALSE else given
                normal = first_of([(given.blank, default), (~given.blank, given)], figure.type)
            else:
                normal = given if figure.optional else given._replace(blank=FALSE)
        elif figure.name in self.assumed:
            return self._assumed(figure, place)
        else:
            normal = Contest(self, figure, place).value
        judged = self.judgment(figure, place)
        return first_of([(~judged.blank, Cell(judged.data)), (judged.blank, normal)], figure.type)

    def supplied(self, fact: Figure, place: Place) -> Cell:
        return self._assumed(fact, place) if fact.name in self.assumed else self._entry("given", fact, place)

    def judgment(self, figure: Figure, place: Place) -> Cell:
        """Blank where the case does not depart from the figure."""
        if not figure.judgment or figure.name in self.assumed:
            return missing(figure.type, blank=TRUE)
        choosers = self.program.facts(figure.table) if figure.table and self.trail else []
        if moved := [it.name for it in choosers if any(self.owner(name).trail for name in it.needs)]:
            raise Unprovable(f"an assumption moves the default of {moved[0]}, by which a case may judge rows")
        found = self._entry("judged", figure, place)
        blank = found.blank | ~self.knows_extent(figure.table) if figure.table else found.blank
        return Cell(found.data, blank, blank)

    def _entry(self, source: str, figure: Figure, place: Place) -> Cell:
        is_one = not figure.table or (isinstance(self.case, SmallCase) and self._made(figure.table))
        return self.case.entry(source, figure, [] if is_one else [place[figure.table]])

    def _assumed(self, figure: Figure, place: Place) -> Cell:
        """A later assumption may add rows or years, and the value is unknown in those."""
        if not isinstance(assumed := self.assumed[figure.name], tuple):
            return assumed(place)
        before, term = assumed
        if term.yearly and not figure.yearly:
            raise Unprovable(f"`with` makes {figure.name} differ from year to year")
        place = {axis: place[self.base(axis)] for axis in axes_of(term)}
        added = some_of(
            ~before.has(axis, row) & self.knows_extent(axis)
            for axis, row in place.items()
            if (key := self.key_of(axis)) and before.owner(key) is not self.owner(key)
        )
        return first_of([(~added, before.term(term, place))], figure.type, added)

    # ---- Terms

    def term(self, term: Term, place: Place) -> Cell:
        match term:
            case Reference():
                row = {self.base(term.table): place[term.table]} if term.table else {}
                return self.value(term.name, place | row)
            case terms.Constant():
                return constant(term.value, term.type)
        if (key := (id(term), *place, *place.values())) not in self._cells:
            self._cells[key] = self._term(term, place)
        return self._cells[key]

    def _term(self, term: Term, place: Place) -> Cell:
        match term:
            case Operation():
                return self._operation(term, place)
            case terms.Branching():
                return Branches(self, term, place).value
            case terms.Aggregate():
                return aggregate(self, term, {axis: place[axis] for axis in axes_of(term)})
            case terms.Assuming():
                return self.assuming(term.assumptions).term(term.body, place)
            case terms.Calculated() | terms.Solved():
                if id(term) not in self._columns:
                    self._columns[id(term)] = (
                        solved(self, term) if isinstance(term, terms.Solved) else calculated(self, term)
                    )
                return self._columns[id(term)](place)
        raise Unprovable(f"there is no model of `{term.span.on_one_line}`")

    def _operation(self, term: Operation, place: Place) -> Cell:
        first = term.operands[0]
        match term.operator:
            case "formula":
                return self.term(first, place)
            case "and" | "or":
                sides = [self.term(each, place) for each in term.operands]
                settled = some_of(it.fails if term.operator == "and" else it.holds for it in sides)
                unknown = some_of(it.unknown for it in sides) & ~settled
                return Cell(~settled if term.operator == "and" else settled, unknown)
            case "given" | "judged":
                return self._presence(term.operator, first, place)
            case "in":
                year = self.term(term.operands[1], place)
                found = self.term(first, place | {None: year.data})
                faulty = year.unknown | ~self.knows_extent(None) | ~self.has(None, year.data)
                return Cell(found.data, found.unknown | faulty, found.blank & ~faulty)
        operands = [self.term(each, place) for each in term.operands]
        if (unknown := some_of(each.unknown for each in operands)) is TRUE:
            return missing(term.type)
        amounts = [each.data for each in operands]
        if not (result := on_dates(self, term, amounts, place) or on_numbers(term, amounts)):
            raise Unprovable(f"there is no model of `{term.operator}`")
        return Cell(result.data, unknown | result.unknown)

    def _presence(self, test: str, term: Term, place: Place) -> Cell:
        figure = self.program.figures[term.name] if isinstance(term, Reference) else None
        if not figure or (test == "given" and figure.role is not Role.FACT):
            found = self.term(term, place)
            return Cell(~found.blank, found.faulty)
        owner, at = self.owner(figure.name), {self.base(axis): place[axis] for axis in axes_of(term)}
        judged = ~owner.judgment(figure, at).blank
        if test == "judged":
            return Cell(judged | exact(figure.name in owner.assumed and figure.role is not Role.FACT))
        supplied = owner.supplied(figure, at)
        return Cell(~supplied.blank | judged, supplied.faulty)

    # ---- Rows and years

    def base(self, axis: Axis) -> Axis:
        return axis and self.program.base(axis)

    def key_of(self, axis: Axis) -> str | None:
        """The figure that sets a derived table's rows, or the years."""
        if axis is None:
            return self.program.timeline
        table = self.program.tables[self.program.base(axis)]
        return table.keys[0] if table.derived else None

    def _made(self, axis: Axis) -> tuple["SymbolicEvaluation", Enumerated] | None:
        if not (key := self.key_of(axis)):
            return None
        figure = self.program.figures[key]
        if key in self.assumed or key in self.set_aside or figure.judgment or len(figure.rules) != 1:
            raise Unprovable(f"{key} sets rows or years, and is itself replaced")
        term = figure.rules[0].value
        assert isinstance(term, Enumerated)
        return self.owner(key), term

    def knows_extent(self, axis: Axis) -> Formula:
        if not (made := self._made(axis)) or made[1].how == "options":
            return TRUE
        owner, term = made
        if (key := ("extent", id(term))) not in owner._cells:
            owner._cells[key] = Cell(named(owner._is_settled(term)))
        return owner._cells[key].data

    def _is_settled(self, term: Enumerated) -> Formula:
        if term.how == "distinct":
            column = term.operands[0]
            return ~rows_where(self, column.table, [], lambda at: self.term(column, at).faulty).any({})
        first, last = (self.term(end, {}) for end in term.operands)
        span = last.data - first.data
        return all_of(
            [
                ~first.unknown,
                ~last.unknown,
                is_whole(first.data),
                is_whole(last.data),
                span >= 0,
                span < MAX_INTERVAL,
            ]
        )

    def has(self, axis: Axis, row: Formula) -> Formula:
        """Where the rows cannot be told, the engine has one whose key is unknown. Any stands for that one."""
        if not (made := self._made(axis)):
            return self.case.has(self.program, self.program.base(axis), row) if axis else TRUE
        owner, term = made
        if term.type.dtype == "bool":
            raise Unprovable(f"the rows of {axis} go by a yes or a no")
        if term.how == "options":
            return is_option(row, term.type)
        if term.how == "interval":
            first, last = (owner.term(end, {}).data for end in term.operands)
            return ~self.knows_extent(axis) | ((first <= row) & (row <= last) & is_whole(row))
        column, base = term.operands[0], self.base(axis)

        def is_key(at: Place) -> Formula:
            found = owner.term(column, at)
            return ~found.unknown & found.data.equals(at[base])

        return ~self.knows_extent(axis) | rows_where(owner, column.table, [base], is_key).any({base: row})

    def anywhere(self, axes: Iterable[Axis], number: int = 0) -> Place:
        return {axis: self.case.any_row(self.base(axis), number) for axis in axes}

    def rows(self, axis: Axis, number: int = 0) -> list[tuple[Formula, Formula]]:
        """Each row of a small case, or else one that might be any; and whether it is there."""
        made = self._made(axis)
        if not isinstance(self.case, SmallCase):
            rows = [self.anywhere([axis], number)[axis]]
        elif not made:
            rows = [exact(row) for row in range(self.case.rows)]
        elif made[1].how == "options":
            rows = options_of(made[1].type)
        elif made[1].how == "interval":
            first, last = (made[0].term(end, {}).data for end in made[1].operands)
            span = (last - first).value if first.head == last.head == "constant" else _FEW_YEARS - 1
            rows = [first + step for step in range(min(max(int(span), 0) + 1, MAX_INTERVAL))]
        else:
            return made[0]._distinct(made[1].operands[0])
        return [(row, self.has(axis, row)) for row in rows]

    def _distinct(self, column: Term) -> list[tuple[Formula, Formula]]:
        found: list[tuple[Formula, Formula]] = []
        for row, there in self.rows(column.table):
            key = self.term(column, {column.table: row})
            is_new = all_of(~(kept & earlier.equals(key.data)) for earlier, kept in found)
            found.append((key.data, there & ~key.unknown & is_new))
        return found

    def places(self, axes: Iterable[Axis], number: int = 0) -> Iterator[tuple[Place, Formula]]:
        """The cells to ask a question of, and whether each is there."""
        each = {axis: self.rows(axis, number) for axis in axes}
        for picks in product(*each.values()):
            yield dict(zip(each, (row for row, _ in picks), strict=True)), all_of(there for _, there in picks)

    # ---- Other assumptions

    def assuming(self, assumptions: Iterable[Assumption]) -> "SymbolicEvaluation":
        under = self
        for each in assumptions:
            if id(each) not in under._children:
                under._children[id(each)] = under._assume(each)
            under = under._children[id(each)]
        return under

    def _assume(self, it: Assumption) -> "SymbolicEvaluation":
        if it.value:
            return self._child(it, [it.name], assumed=self.assumed | {it.name: (self, it.value)})
        return self._child(it, self.program.decided_by(it.name), set_aside=self.set_aside | {it.name})

    def putting(self, assumption: Assumption, column: Column) -> "SymbolicEvaluation":
        return self._child(assumption, [assumption.name], assumed=self.assumed | {assumption.name: column})

    def _child(self, assumption: Assumption, changed: list[str], **fields: Any) -> "SymbolicEvaluation":
        reached = self.program.reached_by(frozenset(changed))
        return replace(self, parent=self, reached=reached, trail=(*self.trail, assumption), held={}, **fields)

    def holding(self, columns: dict[str, Column]) -> "SymbolicEvaluation":
        return replace(self, parent=self, reached=frozenset(columns), held=columns)
