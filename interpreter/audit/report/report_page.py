"""The report's page: a paper on the run, from which any figure opens its derivation."""

from collections.abc import Iterator, Mapping
from functools import cache, partial

import numpy as np

from ...engine.columns import NOWHERE, anywhere, both, cell, fit, rows_of
from ...engine.evaluator import Evaluation, count_rows, name_rows
from ...engine.runs import Run, results
from ...language.program import Figure, Kind, Program, Shown, show
from ..analyses import (
    MOST_ROWS,
    Axis,
    RunAnalysis,
    largest_first,
    paragraph_uses,
    rated_cells,
    ratings,
)
from ..explaining import (
    MONEY,
    PRINTED_YEARS,
    VOLUMES,
    Subject,
    amount_text,
    caveats,
    citations_by_row,
    cited,
    cited_in,
    in_column,
    label,
    reported,
    subject_of,
    worded,
)
from ..manifest import Manifest
from ..rendering import render
from .anchors import Anchors
from .marks import Marks
from .panels import Panel, Panels

_FEW_ROWS = 20


def report_page(found: RunAnalysis, quotes: Mapping[str, str], manifest: Manifest) -> str:
    """`quotes` hold the article's text by citation."""
    run = found.run
    runs = list(run.with_linked)
    followed = list(run.with_opened())
    covered = [(run, found.paragraph_uses), *((each, paragraph_uses(each)) for each in followed[1:])]
    try:
        panels = _open_panels(found, followed)
        return render(
            "report.html.j2",
            run=run,
            runs=runs,
            found=found,
            covered=covered,
            panels=panels,
            anchors=panels.anchors,
            marks=Marks(run),
            quotes=quotes,
            manifest=manifest,
            approvals=caveats.approvals(run),
            departures=caveats.departures(run),
            defaults=caveats.defaults(run),
            unverified=caveats.unverified(run),
            leading=_leading(run.program),
            rated=rated_cells(run),
            ratings=[each.figure for each in ratings(run.program)],
            reported=partial(reported, run.program),
            run_citing=lambda cited: next((it for it in runs if cited in it.program.paragraphs), run),
            by_year=_by_year,
            rule_rows=partial(_rule_rows, run),
            worded=lambda evaluation: lambda summary: worded(summary, evaluation),
            linker=cache(lambda it: cache(lambda name: (to := panels.of_name(it, name)) and f"#{to}")),
            **_HELPERS,
        )
    finally:
        # Deriving keeps the value of every term, which a caller's run should not go on holding.
        for each in followed:
            each.evaluation.shared.terms = None


def _leading(program: Program) -> dict[str | None, list[Shown]]:
    """The leading figures by table, in the rules' order, but with the ratings first."""
    rated = [program.figures[each.figure].table for each in ratings(program)]
    found: dict[str | None, list[Shown]] = {table: [] for table in rated}
    for each in program.report.shown:
        table = program.figures[each.figure].table
        if each.leads and not (table and each.figure in program.tables[table].keys):
            found.setdefault(table, []).append(each)
    return {table: shown for table, shown in found.items() if shown}


def _open_panels(found: RunAnalysis, runs: list[Run]) -> Panels:
    """What matters most is opened first, in case the room runs out."""
    run, evaluation = found.run, found.run.evaluation
    panels = Panels(Anchors(run))
    for each in runs:
        panels.add_rules(each.evaluation)
    figures = [run.program.figures[name] for name in dict.fromkeys(_linked_from_the_paper(found))]
    panels.open(subject_of(evaluation, each.name) for each in figures if not each.table)
    panels.open(_laid_out(found))
    for table, rows in sorted(found.rows.items(), key=lambda item: len(item[1])):
        _open_rows(panels, evaluation, [each for each in figures if each.table == table], rows)
    for touch in (touch for each in found.paragraph_uses for touch in each.touches):
        listed = found.rows.get(touch.figure.table or "", touch.rows[:_FEW_ROWS].tolist())
        _open_rows(
            panels, evaluation, [touch.figure], np.intersect1d(touch.rows, listed).astype(int).tolist()
        )
    panels.share(each.figure for each in run.program.report.shown)
    return panels


def _laid_out(found: RunAnalysis) -> Iterator[Subject]:
    boxes = [box for tree in found.trees for box in tree.boxes]
    lines = [line for each in found.schedules for line in each.lines]
    lines += [line for box in boxes for line in box.lines]
    yield from (subject for line in lines for _, subject in line.cells)
    yield from (box.flow for box in boxes if box.amount is not None)


def _linked_from_the_paper(found: RunAnalysis) -> Iterator[str]:
    run, figures = found.run, found.run.program.figures
    yield from results(run.program)
    yield from (each.figure.name for each in found.crossings if each.moves)
    for chart in (each.chart for each in found.plots if each.series):
        yield from filter(None, (*chart.figures, chart.against))
    yield from (each.shown.figure for each in found.headroom if each.margins)
    yield from (each.figure.name for each in found.readings)
    yield from (each.figure.name for each in run.what_ifs)
    yield from (each.figure for each in run.program.checks if not figures[each.figure].table)


def _open_rows(panels: Panels, evaluation: Evaluation, figures: list[Figure], rows: list[int]) -> None:
    """A drawn figure may be one that some rows cannot give, and those are passed over."""
    faulty = {each.name: fit(evaluation.value(each.name).faulty, True, False) for each in figures}
    for row in rows:
        panels.open(subject_of(evaluation, name, row) for name, mask in faulty.items() if not cell(mask, row))


def _rule_rows(run: Run, panel: Panel) -> dict[str, int] | None:
    """How many rows each rule decided, of those that the results rest on. None if they rest on none."""
    name, evaluation = panel.figure.name, panel.evaluation
    used = run.usage.figures.get((evaluation, name), NOWHERE)
    if not anywhere(used):
        return None
    applied, count = evaluation.decision(name).applied, evaluation.rows(panel.figure.table)
    return {rule: len(rows_of(both(used, mask), count)) for rule, mask in applied.items()}


def _by_year(subject: Subject) -> dict[int, str]:
    """Empty where the figure's own text has told every year."""
    evaluation, value = subject.evaluation, subject.evaluation.value(subject.name)
    years = range(value.data.shape[1] if subject.text.endswith("...") else 0)
    return {
        evaluation.first_year() + year: in_column(value.at(0, year), subject.figure.type) for year in years
    }


def _is_number(figure: Figure) -> bool:
    return figure.type.kind is Kind.NUMBER


_HELPERS = {
    **{each.__name__: each for each in (cited, count_rows, in_column, label, largest_first, name_rows)},
    **{each.__name__: each for each in (amount_text, citations_by_row, cited_in, show, subject_of)},
    "STATEMENT_PARTS": (VOLUMES, MONEY),
    "PRINTED_YEARS": PRINTED_YEARS,
    "Axis": Axis,
    "cache": cache,
    "MOST_RATED": MOST_ROWS,
    "is_number": _is_number,
}
