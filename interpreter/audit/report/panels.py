"""The derivations that a page holds: a panel for each figure, and a sheet for each row that it opens."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ...engine.evaluator import Evaluation
from ...language.program import Figure
from ...language.syntax import Formula
from ..explaining import DerivationCache, Part, Subject
from .anchors import Anchors, Scope
from .row_sheets import Line, Sheet, calculation_of

# In bytes, by an estimate. A sheet that has been begun may run on into the margin.
ROOM, _MARGIN = 7_200_000, 600_000
_LINE, _GROUND, _LINK = 50, 45, 15
_ALL_PART_ROWS, _SOME_PART_ROWS = 12, 5
_ALIKE_FROM = 10


@dataclass
class Panel:
    """A figure's rules. `line` is its derivation if it has one value, or the same one in every opened row."""

    anchor: str
    scope: Scope
    evaluation: Evaluation
    figure: Figure
    line: Line | None = None
    lines: list[Line] = field(default_factory=list)


class Panels:
    def __init__(self, anchors: Anchors) -> None:
        self.anchors = anchors
        self.of_figures: dict[str, Panel] = {}
        self.sheets: dict[str, Sheet] = {}
        self._panels: dict[tuple[Evaluation, str], Panel] = {}
        self._addresses: dict[str, str] = {}
        self._formulas: dict[tuple[str, str], str] = {}
        self._room = ROOM
        self._derivations = DerivationCache()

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
            if (anchor := self.anchors.cell(subject)) in self._addresses:
                continue
            panel = self._panel(subject.evaluation, subject.name)
            if not subject.figure.table:
                line = panel.line = self._line(anchor, subject)
            elif sheet := self._sheet(subject, panel.scope):
                panel.lines.append(line := self._line_on(sheet, anchor, subject))
            else:
                continue
            self._addresses[anchor] = anchor
            self._room -= _size(line)
            for part, named in reversed(line.parts):
                pending += reversed(named)
                if not named:
                    self._panel(part.evaluation, part.name)
                    # So that a reader can see why a row was left out of a short sum or mean.
                    pending += part.subjects(_ALL_PART_ROWS) if len(part.rows) <= _ALL_PART_ROWS else []

    def share(self, kept: Iterable[str]) -> None:
        """Moves a derivation that reads the same in every row from their sheets to the figure's panel."""
        kept, moved = set(kept), set()
        for panel in self.of_figures.values():
            if len(panel.lines) >= _ALIKE_FROM and panel.figure.name not in kept:
                first, *others = panel.lines
                reading = _reading(first)
                if reading and all(_reading(each) == reading for each in others):
                    panel.line = first
                    moved |= {each.anchor for each in panel.lines}
                    self._addresses.update((each.anchor, panel.anchor) for each in panel.lines)
        for sheet in self.sheets.values():
            sheet.lines = [each for each in sheet.lines if each.anchor not in moved]

    @property
    def is_full(self) -> bool:
        return self._room <= 0

    # ---- Where to link

    def of_cell(self, subject: Subject) -> str | None:
        return self._addresses.get(self.anchors.cell(subject))

    def of_row(self, subject: Subject) -> str | None:
        return anchor if (anchor := self.anchors.row(subject)) in self.sheets else None

    def of_name(self, evaluation: Evaluation, name: str) -> str | None:
        """Where a name in rule text leads."""
        home = self.anchors.scope(evaluation).home
        if name not in evaluation.program.figures:
            return self._formulas.get((home, name))
        anchor = self.anchors.figure(evaluation.owner(name), name)
        return anchor if anchor in self.of_figures else home + name

    def opened(self, evaluation: Evaluation, name: str, rows: Iterable[int]) -> list[Subject]:
        """Those of a figure's rows that have a derivation here, in the order given."""
        subjects = {line.subject.row: line.subject for line in self._panel(evaluation, name).lines}
        return [subjects[row] for row in rows if row in subjects]

    def _panel(self, evaluation: Evaluation, name: str) -> Panel:
        if (evaluation, name) not in self._panels:
            owner = evaluation.owner(name)
            anchor, scope = self.anchors.figure(owner, name), self.anchors.scope(owner)
            panel = Panel(anchor, scope, owner, owner.program.figures[name])
            self._panels[evaluation, name] = self.of_figures.setdefault(anchor, panel)
        return self._panels[evaluation, name]

    def _sheet(self, subject: Subject, scope: Scope) -> Sheet | None:
        anchor = self.anchors.row(subject)
        if anchor not in self.sheets and not self.is_full:
            self.sheets[anchor] = Sheet(anchor, scope, subject)
            self._room -= 3 * _LINE
        return self.sheets.get(anchor) if self._room > -_MARGIN else None

    def _line(self, anchor: str, subject: Subject) -> Line:
        derivation = self._derivations.derive(subject)
        return Line(anchor, derivation, [(part, _named(part)) for part in derivation.parts])

    def _line_on(self, sheet: Sheet, anchor: str, subject: Subject) -> Line:
        calculated = calculation_of(subject)
        if calculated and (first := sheet.calculations.get(calculated.calculation)):
            first.outputs.append(
                Line(anchor, replace(first.derivation, subject=subject, text=subject.text), [])
            )
            return first.outputs[-1]
        line = self._line(anchor, subject)
        if calculated:
            sheet.calculations[calculated.calculation] = line
            line.outputs.append(line)
        sheet.lines.append(line)
        return line


def _named(part: Part) -> list[Subject]:
    """Of many rows, the largest. Those that only chose a way are told of by their figure alone."""
    if len(part.rows) > 1 and part.selects:
        return []
    if len(part.rows) > _ALL_PART_ROWS:
        return part.subjects(_SOME_PART_ROWS)
    named = part.subjects(_ALL_PART_ROWS)
    return sorted(named, key=lambda it: it.row) if named[1:] and _is_dated(named[0]) else named


def _is_dated(subject: Subject) -> bool:
    """Months and years read best in their own order."""
    program = subject.evaluation.program
    return any(
        program.figures[key].type.is_ordered for key in program.tables[subject.figure.table or ""].keys
    )


def _size(line: Line) -> int:
    it, subject = line.derivation, line.subject
    words = [line.text, str(it.cell or ""), it.judgment.because if it.judgment else ""]
    words += [each.why + each.working for each in it.grounds]
    links = sum(max(len(named), 1) for _, named in line.parts) * (_LINK + len(line.anchor))
    years = subject.figure.yearly and subject.evaluation.value(subject.name).data.shape[1] * 12
    return _LINE + len(line.anchor) + _GROUND * len(it.grounds) + sum(map(len, words)) + links + years


def _reading(line: Line) -> object:
    """All that a line says but for the row that it is in, or None if it cannot be told apart from its row."""
    it, subject = line.derivation, line.subject
    varies = subject.figure.yearly and subject.evaluation.value(subject.name).data.shape[1] > 1
    if it.cell or varies or calculation_of(subject):
        return None
    parts = [
        (part.name, [each.row - subject.row * (each.figure.table == subject.figure.table) for each in named])
        for part, named in line.parts
    ]
    return line.text, it.basis, it.judgment, line.reasons, [each.working for each in it.grounds], parts
