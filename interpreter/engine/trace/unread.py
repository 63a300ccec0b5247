"""Warnings for what a user supplied and no result rests on: a value, a judgment or a what-if."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ...diagnostics import Code, Diagnostic, listing, warning
from ...inputs import LinkedTable
from ...language.program import Aggregate, Constant, Figure, Role
from ..columns import EVERYWHERE, NOWHERE, Mask, anywhere, but_not, either, equal, fit, rows_of
from ..evaluator import Evaluation, name_rows
from .tracing import reference
from .usage import Usage, find_usage


def unread(evaluation: Evaluation, results: list[str], usage: Usage) -> list[Diagnostic]:
    """`usage` is that of the `results`."""
    reading = _Reading(evaluation, results, usage)
    return [*_what_ifs(reading), *_judgments(reading), *_inputs(reading), *_links(evaluation)]


@dataclass
class _Reading:
    evaluation: Evaluation
    results: list[str]
    usage: Usage

    def left_over(self, name: str, cells: Mask) -> Mask:
        """Those of a figure's cells on which neither a result, nor the scope, nor a warning rests."""
        case, assumed = self.evaluation.case, self.evaluation.assumed.get(name)
        cells = but_not(cells, fit(self.usage.cells(case, name, assumed=assumed), True, False))
        if anywhere(cells):
            cells = but_not(cells, fit(self._checked.cells(case, name, assumed=assumed), True, False))
        return cells

    def filtered_out(self, fact: Figure) -> Mask:
        """The rows whose value a total names, and whose `where` then turned them down."""
        left_out = NOWHERE
        for read in self.usage.filters:
            total, program = read.term, read.evaluation.program
            assert isinstance(total, Aggregate) and total.where
            is_ours = (
                read.evaluation.case is self.evaluation.case and program.base(total.over or "") == fact.table
            )
            if is_ours and total.operand.names_any([fact.name]):
                left_out = either(left_out, ~fit(~read.evaluation.term(total.where).fails, True, False))
        return left_out

    def serves_other_rules(self, name: str) -> bool:
        """Whether it is there only for checks, or for figures that the report leaves to `explain`."""
        return name not in self._needed and name in self._named

    @cached_property
    def _checked(self) -> Usage:
        """A check that only vets a value and finds nothing to say has made no use of it."""
        evaluation, starts = self.evaluation, []
        for check in evaluation.program.checks:
            if check.outcome == "out of scope":
                starts.append(reference(evaluation, check.figure))
            elif check.outcome == "say":
                starts.append(reference(evaluation, check.figure, evaluation.value(check.figure).holds))
        return find_usage(starts)

    @cached_property
    def _needed(self) -> frozenset[str]:
        return self.evaluation.program.needed_by(self.results)

    @cached_property
    def _named(self) -> set[str]:
        program = self.evaluation.program
        drawn = program.report.drawn()
        quoted = (name for check in program.checks for name in check.mentions)
        return {*drawn, *quoted, *(name for figure in program.figures.values() for name in figure.needs)}


def _what_ifs(reading: _Reading) -> Iterator[Diagnostic]:
    for name in reading.evaluation.assumed:
        if reading.left_over(name, EVERYWHERE).all():
            message = f"the what-if on {name} changes nothing, since no reported figure reads it in this case"
            yield warning(
                Code.UNREAD, message, f"--set {name}", cure="`explain` a figure to see what it rests on"
            )


def _judgments(reading: _Reading) -> Iterator[Diagnostic]:
    evaluation = reading.evaluation
    for name in dict.fromkeys(judgment.figure for judgment in evaluation.case.judgments):
        if name not in evaluation.program.figures or reading.serves_other_rules(name):
            continue
        figure = evaluation.program.figures[name]
        for judgment, cells in evaluation.decision(name).judged.each():
            left = reading.left_over(name, cells)
            if not (evaluation.rows(figure.table) and anywhere(but_not(cells, left))):
                message = f"the judgment on {figure.short_name} changes nothing, since no rule reads it here"
                yield warning(
                    Code.UNREAD,
                    message,
                    str(judgment.cell),
                    cure="check that it is the one meant, or take it out",
                )


def _inputs(reading: _Reading) -> Iterator[Diagnostic]:
    """Columns that go unread in the same rows are told of together."""
    evaluation, program = reading.evaluation, reading.evaluation.program
    together: dict[tuple[str, bytes], list[Figure]] = {}
    rows_in = {}
    for fact in program.figures.values():
        if fact.role is not Role.FACT or isinstance(
            evaluation.case.tables.get(fact.table or ""), LinkedTable
        ):
            continue
        if anywhere(cells := _unread_cells(reading, fact)):
            rows = rows_of(cells, evaluation.rows(fact.table))
            together.setdefault(key := (fact.table or fact.name, rows.tobytes()), []).append(fact)
            rows_in[key] = rows
    for key, facts in together.items():
        facts.sort(key=lambda fact: (fact.span.source.path, fact.span.start))
        table, rows, column = facts[0].table, rows_in[key], evaluation.column(facts[0])
        assert column
        verb, it = ("is", "it") if len(facts) == 1 else ("are", "them")
        where = f" for {name_rows(evaluation, table, rows)}" if table else ""
        yield warning(
            Code.UNREAD,
            (
                f"{listing([fact.short_name for fact in facts])} {verb} given{where}, but no rule reads {it}"
                f"{' there' * bool(table)}, so no figure takes {it} into account"
            ),
            str(column.cell(int(rows[0]))),
            cure=f"if that is a surprise, see with `explain` which rule decided; if not, take {it} out",
        )


def _unread_cells(reading: _Reading, fact: Figure) -> Mask:
    evaluation = reading.evaluation
    if not evaluation.column(fact):
        return NOWHERE
    given = evaluation.supplied(fact)
    is_key = fact.table and fact.name in evaluation.program.tables[fact.table].keys
    cells = ~given.unknown
    if (
        is_key
        or fact.name in evaluation.assumed
        or not anywhere(cells)
        or reading.serves_other_rules(fact.name)
    ):
        return NOWHERE
    waivers = [waiver.condition for waiver in evaluation.program.waivers if waiver.fact == fact.name]
    if not all(waivers):
        return NOWHERE
    cells = reading.left_over(fact.name, cells)
    if anywhere(cells) and fact.rules and isinstance(default := fact.rules[0].value, Constant):
        usual = evaluation.term(default)
        cells = cells if usual.at() is None else but_not(cells, equal(given.data, usual.data, fact.type))
    cells = but_not(cells, reading.filtered_out(fact)) if anywhere(cells) else cells
    for condition in filter(None, waivers):
        cells = but_not(cells, evaluation.term(condition).holds) if anywhere(cells) else cells
    return cells


def _links(evaluation: Evaluation) -> Iterator[Diagnostic]:
    waived = {evaluation.program.figures[waiver.fact].table for waiver in evaluation.program.waivers}
    for name, table in evaluation.case.tables.items():
        if isinstance(table, LinkedTable) and name not in evaluation.links and name not in waived:
            message = f"{name} is taken from {table.case}, but no rule reads it, so that case was not run"
            yield warning(Code.UNREAD, message, str(table.cell), cure="if that is no surprise, take it out")
