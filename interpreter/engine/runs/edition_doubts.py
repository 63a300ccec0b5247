"""A warning where a case is dated outside the time that its edition was in force."""

from collections.abc import Iterator

from ...diagnostics import Code, Diagnostic, warning
from ...language.identity import IN_FORCE, edition_on
from ...language.program import days_to_date
from ..evaluator import Evaluation


def edition_doubts(evaluation: Evaluation) -> Iterator[Diagnostic]:
    program, header = evaluation.program, evaluation.program.rule_set.header
    period = header.effective
    days = evaluation.value(period.fact.text).at() if period else None
    if not period or days is None or period.covers(day := days_to_date(days)):
        return
    other = edition_on(program.name, day)
    if other and other != program.edition:
        named = f'"{program.name}@{other}", or "{program.name}@{IN_FORCE}" to go by the date'
        cure = f"edition {other} was in force then: write criteria = {named}"
    elif header.superseded_by and period.until and day >= period.until:
        return  # Every run of an archived edition says what superseded it, and there is no more to say.
    else:
        cure = period.note or "no other edition is shipped for that day, so check the date and the criteria"
    yield warning(
        Code.NOT_IN_FORCE,
        f"{period.fact.text} is {day}, but edition {program.edition} of {program.name} is in force {period}",
        evaluation.case.file,
        cure=cure,
    )
