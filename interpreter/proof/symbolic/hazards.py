"""Where a figure's rules could clash, fall through or divide by zero, under any assumption that they make."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from enum import StrEnum

from ...diagnostics import Span
from ...frozen import frozen
from ...language.program import (
    Aggregate,
    Assuming,
    Branching,
    Calculated,
    Figure,
    Operation,
    Reference,
    Role,
    Solved,
    Term,
)
from ..logic import FALSE, TRUE, Formula, greatest, least, some_of
from .contests import Branches, Contest
from .membership import member
from .opaque_figures import trying
from .symbolic_cells import Axis, Place, axes_of
from .symbolic_evaluation import SymbolicEvaluation


class Trouble(StrEnum):
    CLASH = "clash"
    NO_RULE = "no rule"
    NO_BRANCH = "no branch"
    DISORDER = "bands out of order"
    DIVISION = "division by zero"


@frozen
class Hazard:
    """`span` is what the engine underlines, or for a clash or a want of rules, the figure's name."""

    trouble: Trouble
    figure: str
    span: Span


Found = dict[Hazard, Formula]


def find_hazards(root: SymbolicEvaluation, figure: Figure) -> Found:
    """Each with the condition on which it comes about in some cell, whether or not that cell is read."""
    search, found = _Search(root), Found()
    search.met.append((root, figure.name))
    for scope, name in search.met:
        _add(found, search.in_any_cell([name], scope), TRUE)
    return found


def met_by_runs(root: SymbolicEvaluation, hazards: Collection[Hazard], asked: Collection[str]) -> Formula:
    """On what condition one of some hazards is met on the way from the figures that are `asked` for."""
    sought = frozenset(each.figure for each in hazards)
    behind = root.program.reached_by(sought)
    found = _Search(root, sought, behind.difference(asked)).in_any_cell(
        name for name in asked if name in behind
    )
    return some_of(found.get(each, FALSE) for each in hazards)


def met_by_readers(root: SymbolicEvaluation, hazards: Collection[Hazard], asked: Collection[str]) -> Formula:
    """The same, or in any cell of a figure that reads theirs or assumes something. It is far less to say."""
    program, sought = root.program, frozenset(each.figure for each in hazards)
    through, behind = sought.difference(asked), program.reached_by(sought).difference(program.claims)
    starts = (
        name
        for name, it in program.figures.items()
        if name in behind - through
        and (name in sought or name in program.assuming or not sought.isdisjoint(it.needs))
    )
    found = _Search(root, sought, through).in_any_cell(starts)
    return some_of(found.get(each, FALSE) for each in hazards)


def _add(found: Found, more: Found, when: Formula) -> None:
    for hazard, condition in more.items():
        found[hazard] = found.get(hazard, FALSE) | (when & condition)


@dataclass
class _Search:
    """With figures `sought`, it goes `through` some figures and any that an assumption reaches.

    With none, it only notes in `met` the figures that an assumption reaches.

    Each total on the way goes to a row of its own, and each break-even to a trial: the one numbered `fresh`.
    """

    root: SymbolicEvaluation
    sought: frozenset[str] | None = None
    through: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        self._figures: dict[tuple[object, ...], Found] = {}
        self._recurring: set[tuple[SymbolicEvaluation, tuple[str, ...]]] = set()
        self.met: list[tuple[SymbolicEvaluation, str]] = []
        self._leading = self.sought and self.root.program.reached_by(self.sought)

    def in_any_cell(
        self, names: Iterable[str], scope: SymbolicEvaluation | None = None, fresh: int = 0
    ) -> Found:
        found, scope = Found(), scope or self.root
        for figure in map(scope.program.figures.__getitem__, names):
            for place, there in scope.places(axes_of(figure), fresh):
                _add(found, self._in_figure(scope, figure, place, fresh + 1), there)
        return found

    def _in_figure(self, scope: SymbolicEvaluation, figure: Figure, place: Place, fresh: int) -> Found:
        key = scope, figure.name, fresh, frozenset(self._recurring), *place.values()
        if key not in self._figures:
            found = Found()
            _add(found, self._in_rules(scope, figure, place, fresh), scope.judgment(figure, place).blank)
            self._figures[key] = {
                it: when for it, when in found.items() if not self.sought or it.figure in self.sought
            }
        return self._figures[key]

    def _in_rules(self, scope: SymbolicEvaluation, figure: Figure, place: Place, fresh: int) -> Found:
        found = Found()
        parts: list[tuple[Term | None, Formula]] = []
        if isinstance(assumed := scope.assumed.get(figure.name), tuple):
            before, term = assumed
            at = {axis: place[scope.base(axis)] for axis in axes_of(term)}
            _add(found, self._in_term(before, figure, term, at, fresh), TRUE)
        if figure.role is Role.FACT:
            parts = [(rule.value, scope.supplied(figure, place).blank) for rule in figure.rules]
        elif figure.role is Role.KEY:
            parts = [(rule.value, TRUE) for rule in figure.rules]
        elif not assumed:
            contest = Contest(scope, figure, place)
            for trouble, condition in ((Trouble.CLASH, contest.clash), (Trouble.NO_RULE, contest.gap)):
                if condition is not FALSE:
                    found[Hazard(trouble, figure.name, figure.span)] = condition
            parts = [(rule.condition, contest.asked.get(rule.name, FALSE)) for rule in figure.rules]
            parts += [(rule.value, contest.applied.get(rule.name, FALSE)) for rule in figure.rules]
        for part, when in parts:
            if part and when is not FALSE:
                _add(found, self._in_term(scope, figure, part, place, fresh), when)
        return found

    def _in_term(
        self, scope: SymbolicEvaluation, figure: Figure, term: Term, place: Place, fresh: int
    ) -> Found:
        found = Found()

        def visit(
            part: Term | None,
            when: Formula = TRUE,
            at: Place = place,
            under: SymbolicEvaluation = scope,
            step: int = 0,
        ) -> None:
            if part and when is not FALSE:
                _add(found, self._in_term(under, figure, part, at, fresh + step), when)

        def note(trouble: Trouble, span: Span, condition: Formula) -> None:
            _add(
                found, {Hazard(trouble, figure.name, span): condition} if condition is not FALSE else {}, TRUE
            )

        match term:
            case Reference():
                return self._behind(scope, term, place, fresh)
            case Assuming():
                visit(term.body, under=scope.assuming(term.assumptions))
            case Branching():
                branches = Branches(scope, term, place)
                visit(term.in_order)
                for branch, asked, taken in branches.ways:
                    visit(branch.condition, asked)
                    visit(branch.value, taken)
                note(Trouble.DISORDER, term.span, branches.in_order.fails)
                note(Trouble.NO_BRANCH, (term.subject or term).span, branches.gap)
            case Aggregate():
                _add(found, self._in_keys(scope, term.over, fresh), TRUE)
                for row, there in scope.rows(term.over, fresh):
                    at = place | {term.over: row}
                    visit(term.operand, there & member(scope, term, at).is_in, at, step=1)
                    for part in term.parts[1:]:
                        visit(part, there, at, step=1)
            case Solved():
                under, trial = trying(scope, term, fresh)
                assert isinstance(under, SymbolicEvaluation)
                ends = [scope.term(end, place).data for end in (term.low, term.high)]
                tried = trial({scope.base(axis): row for axis, row in place.items()}).data
                for end, side in ((term.low, term.figure), (term.high, term.target)):
                    visit(end)
                    visit(side, (least(*ends) <= tried) & (tried <= greatest(*ends)), under=under, step=1)
            case Operation(operator="and" | "or"):
                for part, other in (term.operands, term.operands[::-1]):
                    settling = scope.term(other, place)
                    visit(part, ~(settling.fails if term.operator == "and" else settling.holds))
            case Operation(operator="in"):
                year = scope.term(term.operands[1], place)
                _add(found, self._in_keys(scope, None, fresh), TRUE)
                visit(term.operands[1])
                visit(term.operands[0], ~year.unknown & scope.has(None, year.data), place | {None: year.data})
            case Operation():
                for part in term.operands if term.operator != "judged" else ():
                    visit(part)
                if term.operator == "/":
                    dividend, divisor = (scope.term(each, place) for each in term.operands)
                    known = ~dividend.unknown & ~divisor.unknown
                    note(Trouble.DIVISION, term.operands[1].span, known & divisor.data.equals(0))
            case _:
                if isinstance(term, Calculated):
                    _add(found, self._in_keys(scope, None, fresh), TRUE)
                # A built-in, or the keys of a table, may read any cell of what it is given.
                for part in term.parts:
                    for at, there in scope.places(axes_of(part), fresh):
                        visit(part, there, at, step=1)
        return found

    def _in_keys(self, scope: SymbolicEvaluation, axis: Axis, fresh: int) -> Found:
        """In the rules that make a table's rows or the years, where an assumption has reached them."""
        if not (key := scope.key_of(axis)) or scope.owner(key) is self.root:
            return {}
        figure = scope.program.figures[key]
        return self._in_term(scope.owner(key), figure, figure.rules[0].value, {}, fresh)

    def _behind(self, scope: SymbolicEvaluation, term: Reference, place: Place, fresh: int) -> Found:
        owner, program = scope.owner(term.name), scope.program
        if owner is self.root and term.name not in self.through:
            return {}
        # A figure that does not rest on those sought may be given a value that does.
        assumed = (each.value for each in owner.trail if each.value)
        if self._leading and not any(it.names_any(self._leading) for it in (term, *assumed)):
            return {}
        if not self.sought:
            self.met += [] if (owner, term.name) in self.met else [(owner, term.name)]
            return {}
        names = program.recurrences.get(term.name)
        if not names or term.name in self.through:
            at = {scope.base(axis): place[axis] for axis in axes_of(term)}
            return self._in_figure(owner, program.figures[term.name], at, fresh)
        if (owner, names) in self._recurring:
            return {}
        # Any cell of a recurrence may be read.
        self._recurring.add((owner, names))
        found = self.in_any_cell((it for it in names if it not in self.through), owner, fresh)
        self._recurring.remove((owner, names))
        return found
