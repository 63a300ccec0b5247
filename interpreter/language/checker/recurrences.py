"""Figures that rest on each other. That is no circle if the way round leads to another year or row."""

from collections.abc import Iterator
from dataclasses import replace

from ...diagnostics import Code, refusal
from ..program import Aggregate, Assuming, Figure, Operation, Reference, Role, Solved, Term, walk
from ..syntax import Name
from .dependencies import Graph, refuse_circles
from .figures import check_figure, declared_type
from .reader import Reader


def check_recurrence(reader: Reader, circle: Graph, beats: dict[str, frozenset[str]]) -> tuple[str, ...]:
    """The figures in the order in which each level is worked out, or none if they have a mistake."""
    register, before = reader.register, len(reader.register.errors)
    names = [name for name in circle if name in register.drafts]
    if order := _with_types_known(reader, circle, names):
        # One figure that turns out to be yearly makes others so.
        yearly = None
        while yearly != (
            yearly := {name for name in names if name in reader.figures and reader.figures[name].yearly}
        ):
            _check_each(replace(reader, guessing=True), order, beats)
            del register.errors[before:]
        checked = _check_each(reader, order, beats)
        order = _in_working_order(reader, names) if checked and len(register.errors) == before else []
    # Those that follow come after these, in this order, as all figures come after what they need.
    figures = {name: reader.figures.pop(name) for name in names if name in reader.figures}
    if len(register.errors) > before or not order:
        return ()
    reader.figures.update((name, figures[name]) for name in order)
    return tuple(order)


def _with_types_known(reader: Reader, circle: Graph, names: list[str]) -> list[str]:
    """Those with a declared type stand in for themselves. The rest follow in an order that gives theirs."""
    register = reader.register
    for draft in map(register.drafts.__getitem__, names):
        with register.noting(draft.first):
            if draft.well_named and (type := declared_type(reader, draft)):
                name, span = draft.name.text, draft.name.span
                reader.figures[name] = Figure(
                    name, Role.DERIVED, type, register.table_of(name), False, (), span, None
                )
    declared = [name for name in names if name in reader.figures]
    order: list[str] = []
    while ready := [
        it for it in circle if it not in (*declared, *order) and circle[it].keys() <= {*declared, *order}
    ]:
        order += ready
    if untyped := [name for name in names if name not in (*declared, *order)]:
        draft = register.drafts[untyped[0]]
        with register.noting(draft.first):
            cure = f"if it does so only in other years or rows, give its type, as in: {untyped[0]}: USD = ..."
            problem = f"{untyped[0]} rests on itself, so its type cannot be told"
            raise refusal(Code.CIRCLE, problem, draft.name.span, cure=cure)
        return []
    return [name for name in (*order, *declared) if name in names]


def _check_each(reader: Reader, order: list[str], beats: dict[str, frozenset[str]]) -> bool:
    checked = 0
    for draft in map(reader.register.drafts.__getitem__, order):
        with reader.register.noting(draft.first):
            if draft.well_named:
                reader.figures[draft.name.text] = check_figure(reader, draft, beats)
                checked += 1
    return checked == len(order)


def _in_working_order(reader: Reader, names: list[str]) -> list[str]:
    register, figures = reader.register, [reader.figures[name] for name in names]
    totals = [it for figure in figures for it in figure.terms() if isinstance(it, Aggregate) and it.table]
    ties = {frozenset(pair) for it in totals if it.names_any(names) for pair in it.ties}
    # To go from a loan to its bank, and back by the same column, is to come home to the same loan.
    there_and_back = len(ties) == 1 and not any(it.table in register.aliases for it in next(iter(ties)))
    graph: Graph = {}
    for figure in figures:
        with register.noting(register.drafts[figure.name].first):
            _check_can_recur(figure, names)
        wholes = (it for rule in figure.rules for it in (rule.condition, rule.value) if it)
        direct = (it for whole in wholes for it in _read_in_place(whole, register.timeline, there_and_back))
        graph[figure.name] = {it.name: Name(it.span, it.name) for it in direct if it.name in names}
    return refuse_circles(graph, register)


def _check_can_recur(figure: Figure, names: list[str]) -> None:
    if figure.role is Role.KEY:
        problem = f"the rows or years of {figure.name} rest on figures that need them"
        raise refusal(Code.CIRCLE, problem, figure.span, cure="make them from the case's own facts")
    for term in figure.terms():
        assumed = [it.name for it in term.assumptions] if isinstance(term, Assuming) else []
        assumed += [term.unknown] if isinstance(term, Solved) else []
        if assumed and (term.names_any(names) or not set(names).isdisjoint(assumed)):
            problem = f"{figure.name} would rest on itself under other assumptions"
            raise refusal(
                Code.CIRCLE, problem, term.span, cure="ask for this in a figure that the others do not need"
            )


def _read_in_place(term: Term, timeline: str | None, there_and_back: bool) -> Iterator[Reference]:
    """The figures that a term surely reads in its own row and year."""
    parts = term.parts
    if isinstance(term, Reference):
        yield term
    elif isinstance(term, Operation) and term.operator == "in":
        year = term.operands[1]
        parts = parts if isinstance(year, Reference) and year.name == timeline else (year,)
    elif _is_judged_test(term):
        parts = ()
    elif isinstance(term, Aggregate) and term.where and any(map(_is_judged_test, walk(term.where))):
        parts = term.parts[1:]  # A judged row has its value from the case.
    elif isinstance(term, Aggregate) and _may_leave_row(term) and not there_and_back:
        inside = [term.operand, *filter(None, (term.where, term.paired))]
        own = (it for each in inside for it in _read_in_place(each, timeline, there_and_back))
        yield from (it for it in own if it.table in (None, term.table))
        parts = tuple(side for pair in term.ties for side in pair)
    for part in parts:
        yield from _read_in_place(part, timeline, there_and_back)


def _is_judged_test(term: Term) -> bool:
    return isinstance(term, Operation) and term.operator == "judged"


def _may_leave_row(total: Aggregate) -> bool:
    """A row is always among those that only share its own values."""
    is_own_group = all(
        isinstance(inner, Reference) and isinstance(outer, Reference) and inner.name == outer.name
        for inner, outer in total.keys
    )
    return bool(
        total.over and total.table and (total.where or total.bounds or total.paired or not is_own_group)
    )
