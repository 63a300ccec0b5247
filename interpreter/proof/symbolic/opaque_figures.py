"""Built-ins, break-evens and figures that rest on themselves.

Each is a symbol, named by all that it is worked out from. So two editions that feed it alike agree on it.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from ...language.program import SIGNATURES, Assumption, Calculated, Figure, Solved, Term, Type
from ..logic import FALSE, TRUE, ZERO, Formula, Sort, all_of, choose, greatest, least, some_of, total
from .scope import Column, Scope
from .symbolic_cells import Axis, Cell, Place, axes_of, is_option, missing, sort_of
from .unknown_cases import SmallCase

_LEVELS = 4  # How far a search follows a figure that rests on itself.

Facts = Callable[[Cell, Place], Formula]


def _column(
    scope: Scope, key: object, type: Type, axes: Sequence[Axis], facts: Facts | None = None
) -> Column:
    def cell(*arguments: Formula) -> Cell:
        data, faulty, blank = (symbol(*arguments) for symbol in symbols)
        return Cell(data, faulty | blank, blank)

    def known(*arguments: Formula) -> Formula:
        found, place = cell(*arguments), dict(zip(axes, arguments, strict=True))
        there = all_of(scope.has(axis, row) for axis, row in place.items())
        return is_option(found.data, type) & (there.implies(facts(found, place)) if facts else TRUE)

    sorts = {"data": sort_of(type), "faulty": Sort.TRUTH, "blank": Sort.TRUTH}
    named = key, type.options, *map(scope.base, axes)
    symbols = [scope.case.symbol((part, named), sort, known) for part, sort in sorts.items()]
    return lambda place: cell(*(place[axis] for axis in axes))


def _extents(scope: Scope, axes: Sequence[Axis]) -> Iterator[Formula]:
    for axis, row in scope.anywhere(axes).items():
        yield from (scope.has(axis, row), scope.knows_extent(axis))


def _everywhere(scope: Scope, term: Term) -> tuple[Formula, ...]:
    """Formulas that are equal for two terms only if the terms are equal in every cell."""
    return *scope.term(term, scope.anywhere(axes_of(term))).where(), *_extents(scope, axes_of(term))


def _key(scope: Scope, label: object, parts: Sequence[Formula]) -> object:
    return label, scope.case.as_before(label, tuple(parts), tuple(parts))


# ---- Built-ins


def calculated(scope: Scope, term: Calculated) -> Column:
    is_waterfall, signature = term.function == "waterfall", SIGNATURES[term.function]
    if isinstance(scope.case, SmallCase):
        return partial(_paid if is_waterfall else _guessed, scope, term)
    arguments = sorted(term.arguments, key=lambda each: each[0])
    axes: list[Axis] = [*([term.table] if term.table else []), *([None] if signature.needs_timeline else [])]
    parts = [*(part for _, each in arguments for part in _everywhere(scope, each)), *_extents(scope, axes)]
    if (ids := f"{term.table}.id") in scope.program.figures:
        parts += scope.value(ids, scope.anywhere([term.table])).where()
    shape = tuple((name, scope.base(each.table or ""), each.type.options) for name, each in arguments)
    key = _key(scope, (term.function, shape), parts), term.output
    facts = partial(_facts_of_waterfall, scope, term) if is_waterfall else None
    column = _column(scope, key, term.type, axes_of(term), facts)
    return column if signature.outputs[term.output].optional else lambda place: _never_blank(column(place))


def _never_blank(cell: Cell) -> Cell:
    return Cell(cell.data, cell.unknown)


def _facts_of_waterfall(scope: Scope, term: Calculated, paid: Cell, place: Place) -> Formula:
    available, claim = (scope.term(dict(term.arguments)[name], place) for name in ("available", "claim"))
    within = (paid.data >= 0) & (paid.data <= claim.data) & (paid.data <= greatest(available.data, ZERO))
    return paid.unknown | (within & ~available.unknown & ~claim.unknown)


def _guessed(scope: Scope, term: Calculated, place: Place) -> Cell:
    """For a search: some function of the row's own arguments, in the first year. A plain case has none."""
    if isinstance(scope.case, SmallCase) and scope.case.plain:
        return missing(term.type)
    own = {
        name: each
        for name, each in sorted(term.arguments, key=lambda it: it[0])
        if each.table in (None, term.table)
    }
    given = [scope.term(each, place | {None: scope.rows(None)[0][0]}) for each in own.values()]
    arguments = [*(each.data for each in given), *(place[axis] for axis in axes_of(term))]
    symbol = scope.case.symbol((term.function, term.output, tuple(own), len(arguments)), Sort.NUMBER)
    return Cell(symbol(*arguments), some_of(each.unknown for each in given))


def _paid(scope: Scope, term: Calculated, place: Place) -> Cell:
    """A waterfall of a few rows, written out."""

    def given(at: Place) -> list[Cell]:
        written = map(dict(term.arguments).get, ("available", "claim", "seniority", "group"))
        return [scope.term(each, at) if each else Cell(ZERO) for each in written]

    available, claim, rank, group = own = given(place)
    rows = (
        [(there, given({term.table: row})) for row, there in scope.rows(term.table)]
        if term.table
        else [(TRUE, own)]
    )
    pool = [(there & it[3].data.equals(group.data), it) for there, it in rows]
    ahead = total(choose(is_in & (it[2].data > rank.data), it[1].data, 0) for is_in, it in pool)
    owed = total(choose(is_in & it[2].data.equals(rank.data), it[1].data, 0) for is_in, it in pool)
    left = greatest(available.data - ahead, ZERO)
    share = choose(owed.equals(claim.data), left, claim.data * left / owed)
    unfit = (
        (there & ((it[1].data < 0) | it[3].unknown))
        | (is_in & (some_of(each.unknown for each in it) | ~it[0].data.equals(available.data)))
        for (there, _), (is_in, it) in zip(rows, pool, strict=True)
    )
    return Cell(choose(left >= owed, claim.data, share), some_of(unfit))


# ---- Break-evens


def trying(scope: Scope, term: Solved, number: int = 0) -> tuple[Scope, Column]:
    """The evaluation in which what is solved for might be anything, and that value.

    Nothing ties one `number`'s value to another's.
    """
    axes = axes_of(term)
    symbol = scope.case.symbol(("trial", len(scope.trail), len(axes), number), Sort.NUMBER)

    def trial(place: Place) -> Cell:
        return Cell(symbol(*(place[scope.base(axis)] for axis in axes)))

    return scope.putting(Assumption(term.span, term.unknown, None), trial), trial


def solved(scope: Scope, term: Solved) -> Column:
    def facts(found: Cell, place: Place) -> Formula:
        low, high = (scope.term(end, place) for end in (term.low, term.high))
        between = (least(low.data, high.data) <= found.data) & (found.data <= greatest(low.data, high.data))
        return found.unknown | (between & ~low.unknown & ~high.unknown)

    if isinstance(scope.case, SmallCase):
        return partial(_found, scope, term)
    under = trying(scope, term)[0]
    sides = (scope, term.low), (scope, term.high), (under, term.figure), (under, term.target)
    parts = [*(part for side in sides for part in _everywhere(*side)), *_extents(scope, axes_of(term))]
    label = "solved", len(scope.trail), term.type.unit.factor, term.figure.type.kind
    column = _column(scope, _key(scope, label, parts), term.type, axes_of(term), facts)
    return lambda place: _never_blank(column(place))


def _found(scope: Scope, term: Solved, place: Place) -> Cell:
    """For a search: any value in the range at which the figure is on its target."""

    def facts(*row: Formula) -> Formula:
        at = dict(zip(axes_of(term), row, strict=True))
        under = scope.putting(Assumption(term.span, term.unknown, None), lambda _: Cell(symbol(*row)))
        sides = (scope, term.low), (scope, term.high), (under, term.figure), (under, term.target)
        low, high, figure, target = cells = [each.term(part, at) for each, part in sides]
        known = ~some_of(each.unknown for each in cells)
        is_between = (low.data <= symbol(*row)) & (symbol(*row) <= high.data)
        return unsolved(*row) | (known & is_between & figure.data.equals(target.data))

    symbol, unsolved = (
        scope.case.symbol((scope, id(term)), sort, facts) for sort in (Sort.NUMBER, Sort.TRUTH)
    )
    row = [place[axis] for axis in axes_of(term)]
    return Cell(symbol(*row), unsolved(*row))


# ---- Recurrences


def recurring(scope: Scope, figures: Sequence[Figure]) -> dict[str, Column]:
    """The engine goes round until nothing moves. So each value is what its rules give from the others."""
    if isinstance(scope.case, SmallCase):
        return _unrolled(scope, figures)
    # One that is worked out within another, under a `with`, must not take that one's stand-ins for its own.
    stand_ins = {
        it.name: _column(scope, ("itself", len(scope.trail), number), it.type, axes_of(it))
        for number, it in enumerate(figures)
    }
    once = scope.holding(stand_ins)
    parts = [
        part
        for it in figures
        for part in (*once.decide(it, scope.anywhere(axes_of(it))).where(), *_extents(scope, axes_of(it)))
    ]
    key = _key(scope, ("recurrence", tuple(tuple(axes_of(it)) for it in figures)), parts)

    def facts(figure: Figure, found: Cell, place: Place) -> Formula:
        return all_of(map(Formula.equals, found.where(), scope.decide(figure, place).where()))

    return {
        it.name: _column(scope, (key, number), it.type, axes_of(it), partial(facts, it))
        for number, it in enumerate(figures)
    }


def _unrolled(scope: Scope, figures: Sequence[Figure]) -> dict[str, Column]:
    def remembered(under: Scope, figure: Figure) -> Column:
        cells: dict[tuple[Formula, ...], Cell] = {}

        def column(place: Place) -> Cell:
            if (key := tuple(place[axis] for axis in axes_of(figure))) not in cells:
                cells[key] = under.decide(figure, place)
            return cells[key]

        return column

    def unknown(figure: Figure, place: Place) -> Cell:
        return missing(figure.type, blank=FALSE)

    columns: dict[str, Column] = {it.name: partial(unknown, it) for it in figures}
    for figure in [*figures] * _LEVELS:
        columns = columns | {figure.name: remembered(scope.holding(columns), figure)}
    return columns
