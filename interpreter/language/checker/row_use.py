"""Finds rules that have a type, but cannot mean what their author meant by the rows."""

from collections.abc import Iterator
from typing import NamedTuple

from ...diagnostics import Code, Diagnostic, refusal, warning
from ..program import (
    COMPARISONS,
    Aggregate,
    Assuming,
    Branching,
    Calculated,
    Constant,
    Figure,
    Kind,
    Operation,
    Program,
    Reference,
    Role,
    Solved,
    Term,
    walk,
)
from .name_resolution import Register
from .year_offsets import offset_cautions

_TESTS = (*COMPARISONS, "is", "is not")
_ACROSS_ROWS = Assuming | Solved | Aggregate


def check_row_use(program: Program, register: Register) -> tuple[tuple[str, Diagnostic], ...]:
    """Refuses what is surely wrong, and gives back a warning for each figure that is only doubtful."""
    cautions = []
    for name, figure in program.figures.items():
        for term in figure.terms():
            if isinstance(term, Operation):
                cautions += [(name, each) for each in offset_cautions(term)]
            if not isinstance(term, _ACROSS_ROWS):
                continue
            with register.noting(register.drafts[name].first):
                if isinstance(term, Assuming | Solved):
                    _check_rows_stay(program, term)
                if isinstance(term, Solved):
                    _check_solvable(program, term)
                if isinstance(term, Aggregate):
                    cautions += [(name, each) for each in _held_against_itself(program, figure, term)]
    return tuple(cautions)


def _check_rows_stay(program: Program, term: Assuming | Solved) -> None:
    table = program.tables.get(program.base(term.table or ""))
    keys = [*(table.keys if table and table.derived else ()), *([program.timeline] if term.yearly else [])]
    if isinstance(term, Solved):
        changes = [(term.span, [term.unknown])]
    else:
        changes = [
            (it.span, [it.name] if it.value else program.decided_by(it.name)) for it in term.assumptions
        ]
    for span, changed in changes if keys else ():
        if not program.reached_by(frozenset(changed)).isdisjoint(keys):
            cure = "ask for a total under the assumption, not for each row or year"
            raise refusal(Code.EXTENT, "this could change which rows or years there are", span, cure=cure)


def _check_solvable(program: Program, term: Solved) -> None:
    moved = program.reached_by(frozenset([term.unknown]))
    if not term.figure.names_any(moved) and not term.target.names_any(moved):
        problem = f"this does not rest on {term.unknown}, so no value of that can move it"
        raise refusal(Code.UNREACHABLE, problem, term.figure.span, cure="solve for a figure that it rests on")
    sides = [it for side in (term.figure, term.target) for it in walk(side)]
    between = moved & program.needed_by(it.name for it in sides if isinstance(it, Reference)) - {term.unknown}
    for it in (
        [*sides, *(it for name in between for it in program.figures[name].terms())] if term.table else ()
    ):
        if any(part.names_any(moved) for part in _pooled_parts(program, it, program.base(term.table or ""))):
            problem = f"each row is solved on its own, but here one row's {term.unknown} bears on another"
            raise refusal(
                Code.EXTENT, problem, term.span, it.span, cure="solve for one value, against a total"
            )


def _pooled_parts(program: Program, term: Term, table: str) -> tuple[Term, ...]:
    """The parts of a term that it reads in several of a table's rows at once."""
    if isinstance(term, Calculated) and term.function == "waterfall":
        return term.parts
    if not isinstance(term, Aggregate) or not term.over:
        return ()
    # A row may total the entries of another table that refer to it, and an entry may look its row up.
    links = {side.type.link for pair in term.keys for side in pair}
    if table in links and table in (term.table, term.over) and term.over not in program.aliases:
        return ()
    return tuple(it for it in term.parts if it.table != term.table)


def _held_against_itself(program: Program, figure: Figure, total: Aggregate) -> Iterator[Diagnostic]:
    """Within a total, a table's name stands for one row wherever it is written."""
    rows, in_own_table = total.over or "year", bool(total.over) and figure.table == total.over
    is_same_in_every_row = not any(
        it.table for rule in figure.rules for it in (rule.value, rule.condition) if it
    )
    for test in _meetings(total):
        left, right = (_behind(program, each, total) for each in test.operands)
        if not (_varies(left.column, total) and _varies(right.column, total)):
            continue
        changes = left.changes | right.changes
        is_itself = left.column == right.column and len(changes) < 2 and not (left.changes and right.changes)
        is_itself &= test.operator != "-" or not changes
        names = [it.column.name for it in (left, right) if isinstance(it.column, Reference)]
        is_own_id = in_own_table and f"{rows}.id" in names and left.column.type.kind is Kind.TEXT
        spans = (each.span for each in test.operands)
        if is_itself or is_own_id:
            problem = f"both sides mean the same {rows}, so this compares each {rows} with itself"
            raise refusal(Code.SELF_COMPARISON, problem, *spans, cure=_how_to_compare(program, total.over))
        if in_own_table and is_same_in_every_row and test.operator != "-":
            problem = f"{figure.name} is the same in every row, since both sides here mean the same {rows}"
            cure = _how_to_compare(program, total.over)
            yield warning(Code.SELF_COMPARISON, problem, *spans, cure=cure, paragraph=figure.paragraph)
            return


def _how_to_compare(program: Program, table: str | None) -> str:
    if not table:
        return "for another year's value, even a figure's own, write: x in (year - 1)"
    table = program.base(table)
    return (
        f"to compare its rows with each other, give it a second name: `table other is {table}`, "
        f"and then, for one: count of other where other.x > {table}.x"
    )


def _meetings(total: Aggregate) -> Iterator[Operation]:
    """The comparisons and differences that a total works out for each of its rows."""
    pending = [total.operand, *filter(None, [total.where])]
    while pending:
        if isinstance(term := pending.pop(), Operation | Branching):
            pending += term.parts
        if isinstance(term, Operation) and term.operator in (*_TESTS, "-"):
            yield term


def _varies(term: Term, total: Aggregate) -> bool:
    return term.table == total.over if total.over else term.yearly


class _Side(NamedTuple):
    """A column, and whether it has been shifted or scaled."""

    column: Term
    changes: frozenset[str] = frozenset()


def _behind(program: Program, term: Term, total: Aggregate) -> _Side:
    if isinstance(term, Reference):
        figure = program.figures[term.name]
        if (
            figure.role is Role.DERIVED
            and not figure.judgment
            and len(figure.rules) == 1
            and term.table == figure.table
        ):
            behind = _behind(program, figure.rules[0].value, total)
            return behind if isinstance(behind.column, Reference) else _Side(term)
    if isinstance(term, Operation) and term.operator in ("+", "-", "*", "/", "formula"):
        varying = [each for each in term.operands if _varies(each, total)]
        change = {"+": ["shift"], "-": ["shift"], "formula": []}.get(term.operator, ["scale"])
        is_fixed = change != ["scale"] or any(isinstance(it, Constant) for it in term.operands)
        is_reversed = term.operator in ("-", "/") and varying[:1] != [term.operands[0]]
        if len(varying) == 1 and is_fixed and not is_reversed:
            behind = _behind(program, varying[0], total)
            return _Side(behind.column, behind.changes.union(change))
    return _Side(term)
