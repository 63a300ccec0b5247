"""The lines of a short table that the rules declare."""

from ...engine.columns import EVERYWHERE, both, either, fit, rows_of
from ...engine.runs import Run
from ...engine.trace import find_faults, reference
from ...frozen import frozen
from ...language.program import Entry, Schedule
from ..explaining import Subject, subject_of

MOST_LINES = 20


@frozen
class Line:
    """An entry in one row: its `cells` by label. `left_out` counts the rows after it that have no room."""

    entry: Entry
    cells: list[tuple[str, Subject]]
    left_out: int = 0


@frozen
class FilledSchedule:
    """`obstacles` say why some lines are missing."""

    schedule: Schedule
    lines: list[Line]
    obstacles: list[str]


def fill(run: Run, schedule: Schedule) -> FilledSchedule:
    lines, obstacles = [], []
    for entry in schedule.entries:
        rows, obstacle = rows_shown(run, entry)
        obstacles += obstacle
        kept = rows[:MOST_LINES]
        lines += [line_in(run, entry, row, len(rows) - len(kept) if row == kept[-1] else 0) for row in kept]
    return FilledSchedule(schedule, lines, list(dict.fromkeys(obstacles)))


def line_in(run: Run, entry: Entry, row: int, left_out: int = 0) -> Line:
    """Of the figures after the first, those that are blank are passed over."""
    first, *others = entry.shown
    shown = [first, *(each for each in others if run.evaluation.value(each.figure).at(row) is not None)]
    return Line(
        entry, [(each.label, subject_of(run.evaluation, each.figure, row)) for each in shown], left_out
    )


def rows_shown(run: Run, entry: Entry) -> tuple[list[int], list[str]]:
    """The rows in which an entry has something to show, and what keeps any others from being worked out."""
    evaluation, count = run.evaluation, run.evaluation.rows(entry.table)
    chosen, obstacles = EVERYWHERE, []
    if entry.condition:
        test = evaluation.term(entry.condition)
        chosen = test.holds
        if len(rows_of(test.unknown, count)):
            obstacles.append(f"the case does not tell whether {entry.condition.span.on_one_line}")
    absent = evaluation.value(entry.shown[0].figure).blank
    for each in entry.shown:
        faulty = both(chosen, fit(evaluation.value(each.figure).faulty, True, False))
        if len(rows_of(faulty, count)):
            obstacles += [
                it.message for it in find_faults([reference(evaluation, each.figure, faulty)], {})[:1]
            ]
            absent = either(absent, faulty)
    return rows_of(both(chosen, ~absent), count).tolist(), obstacles
