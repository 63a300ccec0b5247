"""Runs the examples that stand beside the rules."""

import numpy as np

from ...diagnostics import Code, Diagnostic, Mark, fault
from ...frozen import frozen
from ...inputs import Case, Cell, Column, InputTable
from ...language.program import Example, Expectation, Kind, Listed, Program, Term, show
from ..columns import EVERYWHERE, Mask, Value, align, any_of, anywhere, but_not, either
from ..evaluator import Evaluation
from ..trace import Read, find_faults

# Without `within`, an expected number must be right to this share of itself, or this much.
PRECISION = 1e-9


@frozen
class Failure:
    """`row` is the first that is wrong, or None where the example could not be worked out."""

    diagnostics: tuple[Diagnostic, ...]
    expectation: Expectation | None = None
    row: int | None = None


@frozen
class Outcome:
    example: Example
    evaluation: Evaluation
    failures: tuple[Failure, ...]


def own_examples(program: Program) -> list[Example]:
    """Those of a used rule set are written for that one alone, and run under it."""
    return [example for example in program.examples if example.paragraph.rule_set == program.name]


def run_example(program: Program, example: Example) -> Outcome:
    tables = {name: _numbered_rows(program, name, count) for name, count in example.rows.items()}
    evaluation = Evaluation(program, Case(example.name, f'example "{example.name}"', tables=dict(tables)))
    # Rows and years are given first, since lists must fit them.
    keys = {
        program.timeline,
        *(key for table in program.tables.values() if table.derived for key in table.keys),
    }
    for given in sorted(example.givens, key=lambda given: given.name not in keys):
        if given.value and given.name not in keys and (misfit := _misfit(evaluation, example, given.value)):
            return Outcome(example, evaluation, (misfit,))
        evaluation = evaluation.assuming([given])
    failures = (_judge(evaluation, example, expectation) for expectation in example.expectations)
    return Outcome(example, evaluation, tuple(filter(None, failures)))


def _numbered_rows(program: Program, table: str, count: int) -> InputTable:
    def place(row: int) -> Cell:
        return Cell("the example", row=row + 1)

    key, columns = program.figures.get(f"{table}.id"), {}
    if key and key.type.kind is Kind.TEXT:
        ids = np.array([str(row + 1) for row in range(count)], object)
        columns[key.name] = Column(ids, np.ones(count, bool), place)
    return InputTable(count, columns, place)


def _misfit(evaluation: Evaluation, example: Example, term: Term) -> Failure | None:
    if not isinstance(term, Listed) or not (term.table or evaluation.knows_extent(None)):
        return None
    room = evaluation.rows(term.table) if term.table else evaluation.years()
    if len(term.items) == room or (not term.table and len(term.items) < room):
        return None
    there = f"{term.table} has {room} rows" if term.table else f"the timeline has {room} years"
    return Failure((_failed(example, Mark(term.span, f"{len(term.items)} values, but {there}")),))


def _judge(evaluation: Evaluation, example: Example, it: Expectation) -> Failure | None:
    if not evaluation.rows(it.actual.table):
        return Failure((_failed(example, Mark(it.actual.span, f"the example has no {it.actual.table}")),))
    if misfit := _misfit(evaluation, example, it.expected):
        return misfit
    sides = [term for term in (it.actual, it.expected, it.within) if term]
    faulty = [Read(evaluation, term, evaluation.term(term).faulty) for term in sides]
    if any(anywhere(read.cells) for read in faulty):
        mark = Mark(it.span, "this cannot be worked out")
        return Failure((_failed(example, mark), *find_faults(faulty)), it)
    actual, expected = evaluation.term(it.actual), evaluation.term(it.expected)
    wrong = _wrong(it, actual, expected, evaluation.term(it.within) if it.within else None)
    if not anywhere(wrong):
        return None
    row, year = (int(index) for index in np.argwhere(wrong)[0])
    got, wanted = (show(value.at(row, year), it.actual.type, exact=True) for value in (actual, expected))
    where = f" in row {row + 1}" * (evaluation.rows(it.actual.table) > 1)
    where += f" in {evaluation.first_year() + year}" * it.actual.yearly
    return Failure((_failed(example, Mark(it.span, f"expected {wanted}, got {got}{where}")),), it, row)


def _wrong(it: Expectation, actual: Value, expected: Value, within: Value | None) -> Mask:
    got, wanted, margin = align(actual.data, expected.data, within.data if within else ~EVERYWHERE)
    if it.actual.type.kind is Kind.NUMBER:
        unequal = np.abs(got - wanted) > margin + PRECISION * np.maximum(np.abs(wanted), 1)
    else:
        unequal = got != wanted
    one_is_blank = either(but_not(actual.blank, expected.blank), but_not(expected.blank, actual.blank))
    return any_of([but_not(unequal, either(actual.blank, expected.blank)), one_is_blank])


def _failed(example: Example, mark: Mark) -> Diagnostic:
    return fault(Code.FAILED_EXAMPLE, f'example "{example.name}" fails', mark, paragraph=example.paragraph)
