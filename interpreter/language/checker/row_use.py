"""Refuses rules that have a type, but cannot mean what their author meant by the rows."""

from collections.abc import Iterator

from ...diagnostics import Code, Mark, refusal
from ..program import (
    COMPARISONS,
    Aggregate,
    Assuming,
    Constant,
    Figure,
    Operation,
    Program,
    Reference,
    Role,
    Term,
)
from .name_resolution import Register


def check_row_use(program: Program, register: Register) -> None:
    for name, figure in program.figures.items():
        for term in figure.terms():
            with register.noting(register.drafts[name].first):
                if isinstance(term, Assuming):
                    _check_rows_stay(program, term)
                elif isinstance(term, Aggregate) and term.where:
                    _check_not_against_itself(program, figure, term, term.where)


def _check_rows_stay(program: Program, term: Assuming) -> None:
    table = program.tables.get(term.table or "")
    keys = [*(table.keys if table and table.derived else ()), *([program.timeline] if term.yearly else [])]
    for assumption in term.assumptions if keys else ():
        changed = [assumption.name] if assumption.value else program.decided_by(assumption.name)
        if not program.reached_by(frozenset(changed)).isdisjoint(keys):
            cure = "ask for a total under the assumption, not for each row or year"
            raise refusal(
                Code.EXTENT, "this could change which rows or years there are", assumption.span, cure=cure
            )


def _check_not_against_itself(program: Program, figure: Figure, total: Aggregate, where: Term) -> None:
    """Within a total, a table's name stands for one row on both sides of a comparison."""
    for test in _tests(where):
        left, right = (_bare(program, each, total) for each in test.operands)
        if not (_varies(left, total) and _varies(right, total)):
            continue
        links = {left.type.link, right.type.link} - {None}
        names = {each.name for each in (left, right) if isinstance(each, Reference)}
        own_row = figure.table == total.over and links == {total.over} and f"{total.over}.id" in names
        if left == right or own_row:
            rows = total.over or "year"
            raise refusal(
                Code.SELF_COMPARISON,
                f"both sides mean the same {rows}, so this compares each {rows} with itself",
                *(Mark(each.span) for each in test.operands),
                cure=_how_to_compare(total.over),
            )


def _how_to_compare(table: str | None) -> str:
    if not table:
        return "for another year's value, write: x in (year - 1)"
    return (
        f"to compare its rows with each other, give it a second name: `table other is {table}`, "
        f"and then, for one: count of other where other.x > {table}.x"
    )


def _tests(condition: Term) -> Iterator[Operation]:
    if isinstance(condition, Operation) and condition.operator in ("and", "or", "not", "formula"):
        for operand in condition.operands:
            yield from _tests(operand)
    elif isinstance(condition, Operation) and condition.operator in (*COMPARISONS, "is", "is not"):
        yield condition


def _varies(term: Term, total: Aggregate) -> bool:
    return term.table == total.over if total.over else term.yearly


def _bare(program: Program, term: Term, total: Aggregate) -> Term:
    """The column behind a side that only copies, shifts or scales it."""
    if isinstance(term, Reference):
        figure = program.figures[term.name]
        is_copy = figure.role is Role.DERIVED and not figure.judgment and len(figure.rules) == 1
        behind = _bare(program, figure.rules[0].value, total) if is_copy else term
        return behind if isinstance(behind, Reference) else term
    if isinstance(term, Operation) and term.operator in ("+", "-", "*", "/", "formula"):
        varying = [each for each in term.operands if _varies(each, total)]
        is_fixed = term.operator in ("+", "-", "formula") or any(
            isinstance(it, Constant) for it in term.operands
        )
        is_reversed = term.operator in ("-", "/") and varying[:1] != [term.operands[0]]
        if len(varying) == 1 and is_fixed and not is_reversed:
            return _bare(program, varying[0], total)
    return term
