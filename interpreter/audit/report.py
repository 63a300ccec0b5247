"""The report's page: a paper on the run, from which any figure opens its derivation."""

from collections.abc import Iterator, Mapping
from functools import partial

from ..engine.cells import NOWHERE, anywhere, both, rows_of
from ..engine.rows import count_rows, name_rows
from ..engine.running import Run, results
from ..language.program import Figure, Role
from ..language.types import Kind
from ..language.values import show
from . import attention
from .anchors import Anchors
from .charts import Axis
from .citations import citations_by_row, cited
from .columns import in_column, label
from .coverage import Coverage, coverage
from .derivation import subject_of
from .findings import Findings
from .headroom import MOST_ROWS, rated_cells
from .manifest import Manifest
from .pages import render
from .ratings import ratings
from .results import reported
from .selection import largest_first
from .workings import Panel, Workings


def report_page(found: Findings, quotes: Mapping[str, str], manifest: Manifest) -> str:
    """`quotes` hold the article's text by citation."""
    run = found.run
    runs = list(every_run(run))
    covered = [(run, found.coverage), *((each, coverage(each)) for each in runs[1:])]
    shared = [each.evaluation.shared for each in runs]
    try:
        workings = _workings(found, covered)
        return render(
            "report.html.j2",
            run=run,
            runs=runs,
            found=found,
            covered=covered,
            workings=workings,
            anchors=workings.anchors,
            quotes=quotes,
            manifest=manifest,
            departures=attention.departures(run),
            defaults=attention.defaults(run),
            unverified=attention.unverified(run),
            rated=rated_cells(run),
            ratings=[each.figure for each in ratings(run.program)],
            reported=partial(reported, run.program),
            run_citing=lambda cited: next((it for it in runs if cited in it.program.paragraphs), run),
            rule_rows=partial(_rule_rows, run),
            linker=lambda evaluation: lambda name: (to := workings.of_name(evaluation, name)) and f"#{to}",
            **_HELPERS,
        )
    finally:
        # Deriving keeps the value of every term, which a caller's run should not go on holding.
        for each in shared:
            each.terms = None


def every_run(run: Run) -> Iterator[Run]:
    yield run
    yield from {each.case.file: each for first in run.linked for each in every_run(first)}.values()


def _workings(found: Findings, covered: list[tuple[Run, list[Coverage]]]) -> Workings:
    """What matters most is opened first, in case the room runs out."""
    run, evaluation, figures = found.run, found.run.evaluation, found.run.program.figures
    workings = Workings(Anchors(run))
    for each, _ in covered:
        workings.add_rules(each.evaluation)
    report = run.program.report
    names = [
        *results(run.program),
        *(each.figure.name for each in found.crossings if each.moves),
        *(
            name
            for each in found.plots
            if each.series
            for name in (*each.chart.figures, each.chart.against)
            if name
        ),
        *(each.shown.figure for each in found.headroom if each.margins),
        *(name for name, figure in figures.items() if figure.role is Role.READING),
        *(each.figure.name for each in run.what_ifs),
        *(each.figure for each in run.case.judgments if each.figure in figures),
        *(each.figure for each in run.program.checks if not figures[each.figure].table),
    ]
    names = list(dict.fromkeys(names))
    workings.open(subject_of(evaluation, name) for name in names if not figures[name].table)
    wanted = sorted(found.rows.items(), key=lambda item: len(item[1]))
    for table, rows in wanted:
        own = [name for name in names if figures[name].table == table]
        workings.open_rows(evaluation, table, list(dict.fromkeys([*own, *found.yearly(table)])), rows)
    for touch in (touch for each in found.coverage for touch in each.touches if touch.figure.table):
        table = touch.figure.table or ""
        listed = set(found.rows.get(table, touch.rows[:_MOST_UNLISTED].tolist()))
        workings.open(
            subject_of(evaluation, touch.figure.name, row) for row in touch.rows.tolist() if row in listed
        )
    workings.share(each.figure for each in report.shown)
    return workings


def _rule_rows(run: Run, panel: Panel) -> dict[str, int] | None:
    """How many rows each rule decided, of those that the results rest on. None if they rest on none."""
    name, evaluation = panel.figure.name, panel.evaluation
    used = run.usage.figures.get((evaluation, name), NOWHERE)
    if not anywhere(used):
        return None
    applied, count = evaluation.decision(name).applied, evaluation.rows(panel.figure.table)
    return {rule: len(rows_of(both(used, mask), count)) for rule, mask in applied.items()}


def _is_number(figure: Figure) -> bool:
    return figure.type.kind is Kind.NUMBER


_MOST_UNLISTED = 20
_HELPERS = {
    **{each.__name__: each for each in (cited, count_rows, in_column, label, largest_first, name_rows)},
    **{each.__name__: each for each in (citations_by_row, show, subject_of)},
    "Axis": Axis,
    "MOST_RATED": MOST_ROWS,
    "is_number": _is_number,
}
