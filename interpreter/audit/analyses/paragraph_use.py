"""The reverse view: what each paragraph did in a run."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import groupby

import numpy as np

from ...engine.columns import NOWHERE, Cells, Mask, anywhere, either, fit, rows_of
from ...engine.evaluator import Evaluation
from ...engine.runs import Run, results
from ...engine.trace import Read, Usage, reads, reference, walk_back
from ...frozen import frozen
from ...language.program import Figure, Kind, Paragraph, Reference, Role
from .bridge import Crossing, Move


class Status(StrEnum):
    APPLIED = "applied"
    MET = "checked"
    NOT_APPLIED = "did not apply"
    NARRATIVE = "narrative"
    DELETED = "deleted"


@frozen
class Touch:
    """The rows of a figure that an exception, a judgment or a warning singled out."""

    what: str
    figure: Figure
    rows: Cells


@dataclass
class ParagraphUse:
    """`figures` are those that it decided and the results rest on. `rows` go by table."""

    paragraph: Paragraph
    status: Status = Status.NOT_APPLIED
    figures: dict[str, Figure] = field(default_factory=dict)
    touches: list[Touch] = field(default_factory=list)
    rows: dict[str, Cells] = field(default_factory=dict)
    moves: list[tuple[Crossing, Move]] = field(default_factory=list)

    @property
    def moved(self) -> list[tuple[Crossing, float | None]]:
        """Its steps of each bridge together, or None where one cannot be worked out."""
        found = []
        for crossing, steps in groupby(self.moves, key=lambda each: each[0]):
            moves = [move for _, move in steps]
            found.append(
                (crossing, None if any(it.obstacle for it in moves) else sum(it.amount for it in moves))
            )
        return found

    def add_rows(self, table: str | None, rows: Cells) -> None:
        if table and len(rows):
            self.rows[table] = np.union1d(self.rows[table], rows) if table in self.rows else rows


def paragraph_uses(run: Run, crossings: Iterable[Crossing] = ()) -> list[ParagraphUse]:
    program = run.program
    found = {paragraph: ParagraphUse(paragraph) for paragraph in program.paragraphs}
    for crossing in crossings:
        for move in crossing.rounded:
            if move.paragraph:
                found[move.paragraph].moves.append((crossing, move))
    for evaluation, figure, rule, _ in run.usage.rules():
        if rule.paragraph and evaluation.case is run.case and figure.role is not Role.FACT:
            found[rule.paragraph].figures[figure.name] = figure
    for paragraph, touch in _touches(run):
        found[paragraph].touches.append(touch)
        found[paragraph].add_rows(touch.figure.table, touch.rows)

    carried = set()
    singling = {paragraph for paragraph, each in found.items() if each.rows}
    for evaluation, figure, rule, cells in _carried(run).rules():
        if rule.paragraph and evaluation.case is run.case and figure.role is not Role.FACT:
            carried.add(rule.paragraph)
            if rule.paragraph not in singling and evaluation is run.evaluation.owner(figure.name):
                found[rule.paragraph].add_rows(figure.table, rows_of(cells, evaluation.rows(figure.table)))
    with_exceptions = {
        rule.paragraph for figure in program.figures.values() for rule in figure.rules if rule.condition
    }
    checking = {program.figures[check.figure].paragraph for check in program.checks}
    for paragraph, each in found.items():
        # A paragraph of exceptions has not applied merely because their conditions were looked at.
        in_effect = paragraph in carried or (each.figures and paragraph not in with_exceptions)
        if paragraph.written.status in (Status.NARRATIVE, Status.DELETED):
            each.status = Status(paragraph.written.status)
        elif in_effect or each.touches or any(move.amount for _, move in each.moves):
            each.status = Status.APPLIED
        elif paragraph in checking and paragraph not in with_exceptions:
            each.status = Status.MET
    return list(found.values())


def _touches(run: Run) -> Iterable[tuple[Paragraph, Touch]]:
    evaluation, figures = run.evaluation, run.program.figures
    reported = results(run.program)
    excepted: dict[str, tuple[Paragraph, Figure, Mask]] = {}
    for owner, figure, rule, cells in run.usage.rules():
        is_ours = owner.case is run.case and owner is evaluation.owner(figure.name)
        if is_ours and rule.condition and rule.paragraph:
            # A rule that decides several figures is listed once, under one that is reported if it can be.
            _, first, earlier = excepted.get(rule.name, (None, figure, NOWHERE))
            if first.table == figure.table:
                shown = first if first.name in reported else figure
                excepted[rule.name] = rule.paragraph, shown, either(earlier, fit(cells, True, False))
    for name, (paragraph, figure, cells) in excepted.items():
        yield paragraph, _touch(evaluation, f"Rule {name}", figure, cells)
    for name in dict.fromkeys(each.figure for each in run.case.judgments if each.figure in figures):
        cells = evaluation.decision(name).judged.rows
        if (judging := figures[name].judgment) and anywhere(cells):
            yield judging, _touch(evaluation, f"Judgment of {figures[name].short_name}", figures[name], cells)
    for check in run.program.checks:
        figure = figures[check.figure]
        if check.outcome == "say" and figure.paragraph:
            touch = _touch(
                evaluation, f"Warning {figure.short_name}", figure, evaluation.value(figure.name).holds
            )
            if len(touch.rows):
                yield figure.paragraph, touch


def _touch(evaluation: Evaluation, what: str, figure: Figure, cells: Mask) -> Touch:
    return Touch(what, figure, rows_of(cells, evaluation.rows(figure.table)))


def _carried(run: Run) -> Usage:
    """The cells whose values flow into the results, as against those that only chose a way."""
    usage = Usage()

    def step(read: Read) -> list[Read]:
        if isinstance(read.term, Reference):
            key = read.evaluation, read.term.name
            usage.figures[key] = either(usage.figures.get(key, NOWHERE), read.cells)
        return [each for each in reads(read) if not each.selects]

    names = (name for name in results(run.program) if run.program.figures[name].type.kind is not Kind.BOOLEAN)
    walk_back((reference(run.evaluation, name) for name in names), step)
    return usage
