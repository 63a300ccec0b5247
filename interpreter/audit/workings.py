"""The derivations that a page holds: a panel for each figure, and a sheet for each row that it opens."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..engine.cells import Cells, cell
from ..engine.evaluation import Evaluation
from ..language.program import Figure, Role
from ..language.syntax import Formula
from .anchors import Anchors, Scope
from .derivation import Derivation, Part, Subject, derive, subject_of

# Lines and links, which come to about 50 bytes each.
ROOM = 110_000
_ALL_PART_ROWS, _SOME_PART_ROWS = 12, 5
_ALIKE_FROM = 10
_LONG_LIST = 6


@dataclass
class Line:
    """One cell's derivation, with the rows of each part that it names.

    `like` is an earlier line of its sheet that reads just the same, so that the list need not be repeated.
    """

    anchor: str
    derivation: Derivation
    text: str
    parts: list[tuple[Part, list[Subject]]]
    like: "Line | None" = None

    @property
    def subject(self) -> Subject:
        return self.derivation.subject


@dataclass
class Panel:
    """A figure's rules. `line` is its derivation if it has one value, or the same one in every opened row."""

    anchor: str
    scope: Scope
    evaluation: Evaluation
    figure: Figure
    line: Line | None = None
    lines: list[Line] = field(default_factory=list)


@dataclass
class Sheet:
    anchor: str
    scope: Scope
    subject: Subject
    lines: list[Line] = field(default_factory=list)

    @property
    def worked(self) -> list[Line]:
        """Results first, and each figure before those that it rests on."""
        order = {name: -place for place, name in enumerate(self.subject.evaluation.program.figures)}
        lines = (each for each in self.lines if each.subject.figure.role is not Role.FACT)
        return sorted(lines, key=lambda line: order[line.subject.name])

    @property
    def inputs(self) -> list[Line]:
        lines = (each for each in self.lines if each.subject.figure.role is Role.FACT)
        return sorted(
            lines, key=lambda line: (line.subject.figure.span.source.path, line.subject.figure.span.start)
        )

    @cached_property
    def tabled(self) -> dict[str, tuple[Figure, list[Any]]]:
        """The lines that take too many values over the years to be told in words, by their anchors."""
        found = {}
        for line in self.worked:
            evaluation, figure = line.subject.evaluation, line.subject.figure
            if figure.yearly and (value := evaluation.value(figure.name)).data.shape[1] > 1:
                column = [value.at(self.subject.row, year) for year in range(evaluation.years())]
                if len(set(column)) > 2:
                    found[line.anchor] = figure, column
        return found

    @property
    def yearly(self) -> list[tuple[Figure, list[Any]]]:
        """Those lines as columns, each once, up to the last year in which any has an amount."""
        columns = {tuple(column): figure for figure, column in reversed(self.tabled.values())}
        last = max((year for column in columns for year, value in enumerate(column) if value), default=0)
        return [(figure, list(column[: last + 1])) for column, figure in columns.items()]


class Workings:
    def __init__(self, anchors: Anchors) -> None:
        self.anchors = anchors
        self.panels: dict[str, Panel] = {}
        self.sheets: dict[str, Sheet] = {}
        self._addresses: dict[str, str] = {}
        self._formulas: dict[tuple[str, str], str] = {}
        self._room = ROOM

    def add_rules(self, evaluation: Evaluation) -> None:
        """A panel for every figure, so that each has an address even where the run did not need it."""
        for name in evaluation.program.figures:
            self._panel(evaluation, name)
        paragraphs = {id(each.written): each for each in evaluation.program.paragraphs}
        for rule_set in evaluation.program.rule_set.with_used():
            for each in rule_set.declarations:
                if isinstance(each, Formula) and (paragraph := paragraphs.get(id(each.paragraph))):
                    key = self.anchors.scope(evaluation).home, each.name.text
                    self._formulas[key] = self.anchors.paragraph(evaluation, paragraph)

    def open(self, subjects: Iterable[Subject]) -> None:
        """Derives these cells and all that they rest on, while there is room."""
        pending = list(subjects)[::-1]
        while pending:
            subject = pending.pop()
            anchor = self.anchors.cell(subject)
            if anchor in self._addresses or (subject.figure.table and not self._has_room(subject)):
                continue
            derivation = derive(subject)
            line = Line(anchor, derivation, subject.text, [(part, _named(part)) for part in derivation.parts])
            self._addresses[anchor] = anchor
            self._place(line)
            self._room -= (
                2 + len(derivation.grounds) + (0 if line.like else sum(len(it) for _, it in line.parts))
            )
            for part, named in reversed(line.parts):
                self._panel(part.evaluation, part.name)
                pending += reversed(named)

    def open_rows(self, evaluation: Evaluation, table: str, names: list[str], rows: Iterable[int]) -> None:
        """With the table's yearly figures, wherever the row has them."""
        figures = evaluation.program.figures.values()
        yearly = [each.name for each in figures if each.table == table and each.yearly and each.name in names]
        for row in rows:
            blank = {name for name in yearly if cell(evaluation.value(name).unknown, row)}
            self.open(subject_of(evaluation, name, row) for name in names if name not in blank)

    def share(self, kept: Iterable[str]) -> None:
        """Moves a derivation that reads the same in every row from their sheets to the figure's panel."""
        kept, moved = set(kept), set()
        for panel in self.panels.values():
            if len(panel.lines) >= _ALIKE_FROM and panel.figure.name not in kept:
                first, *others = panel.lines
                reading = _reading(first)
                if not first.derivation.cell and all(_reading(each) == reading for each in others):
                    panel.line, first.like = first, None
                    moved |= {each.anchor for each in panel.lines}
                    self._addresses.update((each.anchor, panel.anchor) for each in panel.lines)
        for sheet in self.sheets.values():
            sheet.lines = [each for each in sheet.lines if each.anchor not in moved]

    # ---- Where to link

    def of_cell(self, subject: Subject) -> str | None:
        return self._addresses.get(self.anchors.cell(subject))

    def of_row(self, subject: Subject) -> str | None:
        return anchor if (anchor := self.anchors.row(subject)) in self.sheets else None

    def opened(self, evaluation: Evaluation, name: str, rows: Cells) -> list[Subject]:
        """Those of a figure's rows that have a derivation here, in the order given."""
        subjects = {line.subject.row: line.subject for line in self._panel(evaluation, name).lines}
        return [subjects[row] for row in rows.tolist() if row in subjects]

    def of_name(self, evaluation: Evaluation, name: str) -> str | None:
        """Where a name in rule text leads."""
        home = self.anchors.scope(evaluation).home
        if name not in evaluation.program.figures:
            return self._formulas.get((home, name))
        anchor = self.anchors.figure(evaluation.owner(name), name)
        return anchor if anchor in self.panels else home + name

    def _has_room(self, subject: Subject) -> bool:
        """A sheet that has been begun is finished."""
        return self._room > 0 or (self._room > -ROOM // 5 and self.anchors.row(subject) in self.sheets)

    def _panel(self, evaluation: Evaluation, name: str) -> Panel:
        owner = evaluation.owner(name)
        anchor = self.anchors.figure(owner, name)
        if anchor not in self.panels:
            self.panels[anchor] = Panel(anchor, self.anchors.scope(owner), owner, owner.program.figures[name])
        return self.panels[anchor]

    def _place(self, line: Line) -> None:
        subject = line.subject
        panel = self._panel(subject.evaluation, subject.name)
        if not subject.figure.table:
            panel.line = line
            return
        anchor = self.anchors.row(subject)
        sheet = self.sheets.setdefault(anchor, Sheet(anchor, panel.scope, subject))
        if len(line.parts) >= _LONG_LIST:
            named = [subjects for _, subjects in line.parts]
            line.like = next((it for it in sheet.lines if [each for _, each in it.parts] == named), None)
        sheet.lines.append(line)
        panel.lines.append(line)


def _named(part: Part) -> list[Subject]:
    """Of many rows, the largest. Those that only chose a way are told of by their figure alone."""
    if len(part.rows) > 1 and part.selects:
        return []
    return part.subjects(_ALL_PART_ROWS if len(part.rows) <= _ALL_PART_ROWS else _SOME_PART_ROWS)


def _reading(line: Line) -> object:
    """All that a line says, but for the row that it is in."""
    it, own = line.derivation, line.subject.figure.table
    grounds = [(each.rule.name, each.standing, each.why, each.working) for each in it.grounds]
    parts = [
        (part.name, [each.row - line.subject.row * (each.figure.table == own) for each in named])
        for part, named in line.parts
    ]
    is_constant = (
        not line.subject.figure.yearly or line.subject.evaluation.value(line.subject.name).data.shape[1] == 1
    )
    return line.text, it.basis, it.cell, it.judgment, grounds, parts, is_constant or line.anchor
