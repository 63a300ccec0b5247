"""What is kept of a run, as plain data that a worker can hand back."""

import datetime
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from ...audit.analyses import MOST_ROWS, headroom, rated_cells, ratings
from ...audit.explaining import (
    approvals,
    cited_in,
    departures,
    plain_value,
    subject_of,
    unit_name,
    unverified,
)
from ...audit.rendering import Shaped, shape_of
from ...engine.evaluator import count_rows
from ...engine.runs import Run
from ...frozen import frozen
from ...language.identity import identify
from ...language.program import Figure, Kind, Program


@frozen
class Lead:
    """A figure that the rules lead with. A rating has its `scale`, best first."""

    name: str
    label: str
    table: str
    unit: str | None
    scale: tuple[str, ...]


@frozen
class Finding:
    text: str
    entry: Shaped
    cites: tuple[str, ...]


@frozen
class Margin:
    """A rating holds while the `driver` falls by up to `fall`. Past that, it `becomes` another."""

    driver: str
    rating: str
    now: str
    fall: float
    becomes: str
    is_downgrade: bool


@dataclass(frozen=True, order=True)
class Judgment:
    criteria: str
    name: str
    paragraph: str


# A row's id, which is empty outside any table, and a figure's name.
Cell = tuple[str, str]


def rules_of(program: Program) -> str:
    """Rules that give the same answer here can stand in one table."""
    named = f"{program.rule_set.header.title} ({program.name}, edition {program.edition})"
    return f"{named}; {identify(program.rule_set).described}"


def leads(program: Program) -> list[Lead]:
    """The ratings come first, and then the other figures of tables."""
    rated, found = ratings(program), []
    for each in program.report.shown:
        if each.leads:
            figure = program.figures[each.figure]
            scale = _best_first(figure) if each in rated and not figure.yearly else ()
            found.append(Lead(figure.name, each.label, figure.table or "", unit_name(figure), scale))
    return sorted(found, key=lambda lead: (not lead.scale, not lead.table))


def _best_first(rating: Figure) -> tuple[str, ...]:
    return rating.type.choice.as_written if rating.type.choice else ()


def findings(run: Run) -> dict[Cell, Finding]:
    """The leading figures that have a value, in the first rows of their tables."""
    evaluation, found = run.evaluation, {}
    for lead in leads(run.program):
        seen: Counter[str] = Counter()
        for row in range(min(evaluation.rows(lead.table or None), MOST_ROWS)):
            subject = subject_of(evaluation, lead.name, row)
            key = subject.row_id or ""
            seen[key] += 1  # Two keys may differ by less than is shown of them.
            if (value := plain_value(evaluation, lead.name, row)) is None:
                continue
            if isinstance(value, dict):
                entry = Shaped(subject.text, "")
            elif subject.figure.type.kind is Kind.DATE:
                entry = Shaped(datetime.date.fromisoformat(str(value)), "")
            else:
                entry = Shaped(value, shape_of(subject.figure.type))
            cites = tuple(it.citation for it in cited_in(evaluation, lead.name, range(row, row + 1)))
            key += f" ({seen[key]})" * (seen[key] > 1)
            found[key, lead.name] = Finding(subject.text, entry, cites)
    return found


def notices(run: Run) -> Iterator[str]:
    """What to know before trusting the figures, beside the warnings."""
    for each in run.with_linked:
        program = each.program
        yield from (f"Modified: {said}" for said in identify(program.rule_set).modifications)
        if successor := program.rule_set.header.superseded_by:
            yield f"Archived: {program.name} {program.edition} was superseded by {successor}"
    yield from (f"{each.heading}: {each}" for each in approvals(run))
    yield from (f"Unverified: {each.what}" for each in unverified(run))
    for table in dict.fromkeys(lead.table for lead in leads(run.program) if lead.table):
        if (count := run.evaluation.rows(table)) > MOST_ROWS:
            rows = count_rows(run.program, table, count)
            yield f"Shortened: only the first {MOST_ROWS} of {rows} are here; --format json gives them all"


def margins(run: Run) -> dict[str, list[Margin] | None]:
    """For each figure whose headroom the rules ask for, the leading ratings that its fall would change.

    None if the ratings do not rest on it at all, which is no sign that they are safe from its fall.
    """
    found: dict[str, list[Margin] | None] = {}
    cells = rated_cells(run)
    for room in headroom(run):
        moved: list[Margin] = []
        found[room.shown.label] = moved if room.margins else None
        for (shown, subject), margin in zip(cells, room.margins, strict=False):
            if margin and shown.leads:
                scale, now, becomes = _best_first(subject.figure), subject.text, margin.becomes
                is_down = now in scale and becomes in scale[scale.index(now) :]
                rating = ", ".join(filter(None, [subject.row_id, shown.label]))
                moved.append(Margin(room.shown.label, rating, now, margin.fall, becomes, is_down))
    return found


def judgments(run: Run) -> dict[Judgment, list[str]]:
    """Every judgment that the rules allow, with what the case has made of it, if anything."""

    def known_as(of: Run, figure: Figure) -> Judgment:
        return Judgment(of.program.name, figure.name, figure.judgment.citation if figure.judgment else "")

    found: dict[Judgment, list[str]] = {
        known_as(each, figure): []
        for each in run.with_linked
        for figure in each.program.figures.values()
        if figure.judgment
    }
    for it in departures(run):
        said = f"{it.value}{it.scope and f' for {it.scope}'}, normally {it.normal}. {it.judgment.because}"
        found.setdefault(known_as(it.run, it.figure), []).append(said)
    return found
