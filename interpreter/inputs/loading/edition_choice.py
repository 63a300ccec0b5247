"""The edition for a case that asks for the one in force on its date."""

from ...diagnostics import Code, listing, refusal
from ...language import library
from ...language.identity import IN_FORCE, edition_on, shipped_periods
from ...language.program import days_to_date
from ..case_file import CaseFile
from ..reading_log import ReadingLog
from .judgment_entries import value_of


def with_edition(criteria: str, case: CaseFile) -> str:
    """`NAME@in-force` as `NAME@EDITION`, and anything else as it is."""
    name, _, edition = criteria.partition("@")
    if edition != IN_FORCE or name not in library.shipped():
        return criteria
    periods, place = shipped_periods(name), case.cell("criteria")
    by_name = f'name one, as in criteria = "{name}@{list(library.shipped()[name])[-1]}"'
    if not periods:
        raise refusal(Code.CASE_FILE, f"the editions of {name} have no dates in force", place, cure=by_name)
    latest = list(periods)[-1]
    fact = library.load(f"{name}@{latest}").figures[periods[latest].fact.text]
    written, days, log = case.content.get(fact.name), None, ReadingLog()
    with log.catching(cell := case.cell(fact.name, written=written)):
        days = None if written is None else value_of(written, fact, cell)
    log.stop_on_errors()
    if days is None:
        problem = f"{fact.name} is missing, and the edition in force goes by it"
        raise refusal(Code.MISSING_FACT, problem, place, cure=f"add it; or {by_name}")
    if not (found := edition_on(name, day := days_to_date(float(days)))):
        spans = listing([f"{edition} is in force {period}" for edition, period in periods.items()])
        problem = f"no shipped edition of {name} was in force on {day}: {spans}"
        raise refusal(Code.NOT_IN_FORCE, problem, place, cure=f"to run it all the same, {by_name}")
    return f"{name}@{found}"
