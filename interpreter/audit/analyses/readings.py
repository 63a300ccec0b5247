"""What a run would give if an ambiguous passage were read another way."""

from ...diagnostics import WellcitedError
from ...engine.columns import single
from ...engine.runs import Run, settle
from ...frozen import frozen
from ...language.program import Figure, Role
from ..explaining import Subject, in_column, subject_of
from .rating_changes import added_rows, changed_rows, counterpart, ratings

MOST_CHANGES = 8


@frozen
class Change:
    label: str
    subject: Subject
    old: str
    new: str
    is_rating: bool


@frozen
class OtherReading:
    """`changes` are the ratings and then the leading figures that would move. `others` counts the rest."""

    figure: Figure
    chosen: str
    option: str
    changes: tuple[Change, ...] = ()
    others: int = 0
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
    rated, figures = ratings(run.program), run.program.figures
    changes: list[Change] = []
    count = 0
    for each in sorted(
        run.program.report.shown,
        key=lambda it: (it not in rated, not it.leads, bool(figures[it.figure].table)),
    ):
        rows, added = (find(run.evaluation, other, each.figure) for find in (changed_rows, added_rows))
        count += len(rows) + len(added)
        for row in rows[: MOST_CHANGES - len(changes)].tolist():
            old = subject_of(run.evaluation, each.figure, row)
            new = counterpart(old, run.evaluation, other)
            changes.append(Change(each.label, old, _text(old), _text(new), each in rated))
        for row in added[: MOST_CHANGES - len(changes)].tolist():
            new = subject_of(other, each.figure, row)
            changes.append(Change(each.label, new, _text(None), _text(new), each in rated))
    return OtherReading(figure, chosen, option, tuple(changes), count - len(changes))


def _text(subject: Subject | None) -> str:
    """In whole dollars, since a change may be too small to show in millions."""
    if not subject:
        return "no such row"
    value = subject.evaluation.value(subject.name).at(subject.row)
    return subject.text if subject.figure.yearly else in_column(value, subject.figure.type)
