"""How one cell came to be, worked out on demand: one step, with the cells to ask about next."""

from collections.abc import Iterator
from enum import StrEnum
from itertools import pairwise

import numpy as np

from ...engine.columns import (
    EVERYWHERE,
    NOWHERE,
    Cells,
    Mask,
    but_not,
    cell,
    either,
    expand,
    fit,
    only_row,
    rows_of,
)
from ...engine.evaluator import Evaluation, row_id
from ...engine.trace import Read, reads, reference
from ...frozen import frozen
from ...inputs import Cell, Judgment
from ...language.program import Figure, Kind, Paragraph, Reference, Role, Rule, show
from ...language.syntax import Notes
from .citations import cited, cited_in
from .value_texts import value_text
from .working import WorkingWriter


@frozen
class Subject:
    """One row of one figure, in the evaluation that owns it. Equal subjects have the same derivation."""

    evaluation: Evaluation
    name: str
    row: int = 0

    @property
    def figure(self) -> Figure:
        return self.evaluation.program.figures[self.name]

    @property
    def row_id(self) -> str | None:
        return row_id(self.evaluation, self.figure.table, self.row) if self.figure.table else None

    @property
    def text(self) -> str:
        figure, value = self.figure, self.evaluation.value(self.name)
        return value_text(
            self.evaluation, value, figure.type, self.row, exact=figure.role is not Role.DERIVED
        )


class Basis(StrEnum):
    RULE = "rule"
    INPUT = "input"
    DEFAULT = "default"
    ABSENT = "not given"
    PARAMETER = "parameter"
    READING = "reading"
    JUDGMENT = "judgment"
    ASSUMED = "assumed"
    LINKED = "linked"


class Standing(StrEnum):
    DECIDED = "decided"
    CANCELS = "cancelled another"
    CANCELLED = "cancelled"
    OVERRIDDEN = "overridden"
    NOT_APPLIED = "did not apply"
    SET_ASIDE = "set aside"

    @property
    def said(self) -> str:
        """As it follows a rule's name."""
        is_verb = self in (Standing.DECIDED, Standing.CANCELS, Standing.NOT_APPLIED)
        return self.value if is_verb else f"is {self.value}"


_STANDINGS = list(Standing)
_MOST_YEARS = 10


@frozen
class Ground:
    """One of the figure's rules, in this row. `why` is what settled its condition and its branches.

    `working` is its value with the figures filled in. `notes` are its own, and its taken branches'.
    """

    rule: Rule
    standing: Standing
    why: str = ""
    working: str = ""
    notes: tuple[Notes, ...] = ()


@frozen
class Part:
    """A figure that was read, in `rows` (largest first). `selects` says that it only chose a way."""

    evaluation: Evaluation
    name: str
    rows: Cells
    selects: bool
    binds: bool

    def subjects(self, most: int) -> list[Subject]:
        return [Subject(self.evaluation, self.name, row) for row in self.rows[:most].tolist()]

    def by_paragraph(self) -> dict[Paragraph, int]:
        """How many of the rows each paragraph decided."""
        count = self.evaluation.rows(self.evaluation.program.figures[self.name].table)
        masks = cited(self.evaluation, self.name).items()
        counts = {paragraph: int(expand(mask, count)[self.rows].sum()) for paragraph, mask in masks}
        return {paragraph: count for paragraph, count in counts.items() if count}


@frozen
class YearWorking:
    """One year of a figure that rests on its own other years. `skipped` years before it are not told."""

    year: int
    text: str
    working: str
    skipped: int = 0


@frozen
class Derivation:
    """`assuming` is what its evaluation assumes. `normal` is the value that a judgment departed from."""

    subject: Subject
    text: str
    basis: Basis
    cites: tuple[Paragraph, ...]
    grounds: tuple[Ground, ...]
    parts: tuple[Part, ...]
    assuming: tuple[str, ...]
    cell: Cell | None = None
    judgment: Judgment | None = None
    normal: str = ""
    years: tuple[YearWorking, ...] = ()


def subject_of(evaluation: Evaluation, name: str, row: int = 0) -> Subject:
    return Subject(evaluation.owner(name), name, row)


def derive(subject: Subject) -> Derivation:
    evaluation, figure, row = subject.evaluation, subject.figure, subject.row
    if evaluation.shared.terms is None:
        evaluation.shared.terms = {}
    decision = evaluation.decision(subject.name)
    judgment = decision.judged.of(row)
    basis = Basis.JUDGMENT if judgment else _basis(subject)
    ruled = basis not in (Basis.INPUT, Basis.LINKED, Basis.ASSUMED, Basis.JUDGMENT)
    grounds = [_ground(subject, rule) for rule in figure.rules if ruled]
    binding = [
        name
        for ground in grounds
        if ground.standing is Standing.DECIDED
        for name in WorkingWriter(evaluation, row, []).binding(ground.rule.value)
    ]
    normal = decision.normal if judgment else None
    return Derivation(
        subject,
        subject.text,
        basis,
        tuple(cited_in(evaluation, subject.name, [row])),
        tuple(sorted(grounds, key=lambda ground: _STANDINGS.index(ground.standing))),
        () if basis is Basis.INPUT and not figure.rules else tuple(_parts(subject, binding)),
        assumptions(evaluation),
        input_cell(subject) if figure.role is Role.FACT and basis is not Basis.ASSUMED else None,
        judgment,
        value_text(evaluation, normal, figure.type, row) if normal else "",
        tuple(_years(subject))
        if ruled and figure.yearly and subject.name in evaluation.program.recurrences
        else (),
    )


def assumptions(evaluation: Evaluation) -> tuple[str, ...]:
    """What rule text has assumed on the way here. What-ifs hold for the whole run, and are left out."""
    written = (each.reason for each in evaluation.assumed.values() if each.assumption)
    return (*written, *(f"without {rule}" for rule in sorted(evaluation.set_aside)))


def _basis(subject: Subject) -> Basis:
    figure, decision = subject.figure, subject.evaluation.decision(subject.name)
    if figure.role is Role.FACT and not cell(decision.supplied, subject.row):
        return Basis.DEFAULT if figure.rules else Basis.ABSENT
    if decision.assumed:
        return Basis.ASSUMED
    if figure.role is Role.FACT:
        return Basis.LINKED if figure.table in subject.evaluation.links else Basis.INPUT
    return {Role.PARAMETER: Basis.PARAMETER, Role.READING: Basis.READING}.get(figure.role, Basis.RULE)


def input_cell(subject: Subject) -> Cell | None:
    column = subject.evaluation.column(subject.figure)
    return column.cell(subject.row) if column else None


def _ground(subject: Subject, rule: Rule) -> Ground:
    evaluation, row = subject.evaluation, subject.row
    applied = evaluation.decision(subject.name).applied.get(rule.name, NOWHERE)
    writer = WorkingWriter(evaluation, row, [])
    if rule.name in evaluation.set_aside:
        return Ground(rule, Standing.SET_ASIDE)
    if not cell(fit(applied, True, False), row):
        fails = rule.condition and cell(~fit(~evaluation.term(rule.condition).fails, True, False), row)
        if rule.condition and fails:
            return Ground(rule, Standing.NOT_APPLIED, writer.facts(rule.condition))
        decision = evaluation.decision(subject.name)
        cancelling = (it for it in subject.figure.rules if rule.name in it.cancels)
        if by := [
            it.name
            for it in cancelling
            if cell(fit(decision.applied.get(it.name, NOWHERE), True, False), row)
        ]:
            return Ground(rule, Standing.CANCELLED, f"by {by[0]}")
        if rule.cancels:
            return Ground(rule, Standing.NOT_APPLIED, "there was nothing to cancel")
        return Ground(rule, Standing.OVERRIDDEN)
    if rule.cancels:
        return Ground(
            rule,
            Standing.CANCELS,
            WorkingWriter(evaluation, row, []).facts(rule.condition) if rule.condition else "",
            notes=(rule.notes,),
        )
    condition = [writer.facts(rule.condition)] if rule.condition else []
    working = writer.working(rule.value)
    why = " and ".join(dict.fromkeys(filter(None, [*condition, *(reason for _, reason in writer.taken)])))
    notes = (rule.notes, *(branch.notes for branch, _ in writer.taken))
    return Ground(rule, Standing.DECIDED, why, working, notes)


def _years(subject: Subject) -> Iterator[YearWorking]:
    """Of a long run, the first few and the last two."""
    evaluation, figure, count = subject.evaluation, subject.figure, subject.evaluation.years()
    decision = evaluation.decision(subject.name)
    told = range(count) if count <= _MOST_YEARS else [*range(_MOST_YEARS - 3), count - 2, count - 1]
    for before, year in pairwise([-1, *told]):
        rules = (it for it in figure.rules if cell(decision.applied.get(it.name, NOWHERE), subject.row, year))
        if rule := next((it for it in rules if not it.cancels), None):
            text = show(decision.value.at(subject.row, year), figure.type)
            working = WorkingWriter(evaluation, subject.row, [], year=year).working(rule.value)
            yield YearWorking(
                evaluation.first_year() + year, text, working * (working != text), year - before - 1
            )


def figures_in(terms: list[Read]) -> Iterator[tuple[str, Read]]:
    """The figures that these terms read, in the order written."""
    pending = terms[::-1]
    while pending:
        read = pending.pop()
        if isinstance(read.term, Reference):
            yield read.term.name, read
        else:
            pending += reversed(reads(read))


def _parts(subject: Subject, binding: list[str]) -> Iterator[Part]:
    evaluation, table = subject.evaluation, subject.figure.table
    cells = only_row(subject.row, evaluation.rows(table)) if table else EVERYWHERE
    found: dict[tuple[Evaluation, str, bool], Mask] = {}
    for name, read in figures_in(reads(reference(evaluation, subject.name, cells))):
        key = read.evaluation.owner(name), name, read.selects
        found[key] = either(found.get(key, NOWHERE), read.cells)
    for (owner, name, selects), mask in sorted(found.items(), key=lambda item: item[0][2]):
        # Rows that were only held against the condition are told apart from those that were counted.
        used = fit(found.get((owner, name, False), NOWHERE), True, False) if selects else NOWHERE
        rows = _largest_first(owner, name, but_not(mask, used))
        if len(rows):
            yield Part(owner, name, rows, selects, name in binding)


def _largest_first(evaluation: Evaluation, name: str, cells: Mask) -> Cells:
    figure = evaluation.program.figures[name]
    count = evaluation.rows(figure.table)
    rows = rows_of(cells, count)
    if len(rows) < 2 or figure.type.kind is not Kind.NUMBER or figure.type.unit.is_calendar_year:
        return rows
    sizes = np.abs(expand(evaluation.value(name).data, count)[rows, 0])
    return np.asarray(rows[np.argsort(-sizes, kind="stable")])
