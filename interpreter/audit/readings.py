"""What a run would give if an ambiguous passage were read another way."""

from dataclasses import dataclass

from ..engine.cells import single
from ..engine.evaluation import Evaluation
from ..engine.running import Run, settle
from ..language.diagnostics import WellcitedError
from ..language.program import Figure, Role, Shown
from .derivation import Subject, subject_of
from .ratings import changed_rows, ratings

MOST_ROWS = 6


@dataclass(frozen=True)
class Change:
    """`others` counts the further rows that change, on the last of those that are listed."""

    label: str
    subject: Subject
    new: str
    is_rating: bool
    others: int = 0


@dataclass(frozen=True)
class OtherReading:
    figure: Figure
    chosen: str
    option: str
    changes: tuple[Change, ...] = ()
    obstacle: str = ""

    @property
    def changes_a_rating(self) -> bool:
        return any(each.is_rating for each in self.changes)


def other_readings(run: Run) -> list[OtherReading]:
    found = []
    for figure in run.program.figures.values():
        if figure.role is Role.READING:
            chosen = subject_of(run.evaluation, figure.name).text
            found += [_read(run, figure, chosen, each) for each in figure.type.options if each != chosen]
    return found


def _read(run: Run, figure: Figure, chosen: str, option: str) -> OtherReading:
    value = single(figure.type.options.index(option), figure.type)
    try:
        other = settle(run.evaluation.setting(figure.name, value, "another reading")).evaluation
    except WellcitedError as error:
        return OtherReading(figure, chosen, option, obstacle=error.diagnostics[0].message)
    rated, shown = ratings(run.program), run.program.report.shown
    changes = _changes(run, other, [each for each in shown if each.leads or each in rated])
    return OtherReading(figure, chosen, option, changes or _changes(run, other, list(shown)))


def _changes(run: Run, other: Evaluation, shown: list[Shown]) -> tuple[Change, ...]:
    rated, changes = ratings(run.program), []
    for each in shown:
        rows = changed_rows(run.evaluation, other, each.figure).tolist()
        for place, row in enumerate(rows[:MOST_ROWS], 1):
            old, new = (subject_of(it, each.figure, row) for it in (run.evaluation, other))
            others = len(rows) - place if place == MOST_ROWS else 0
            changes.append(Change(each.label, old, new.text, each in rated, others))
    return tuple(changes)
