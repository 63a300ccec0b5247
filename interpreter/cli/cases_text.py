"""A run on one screen: the figures that its rules lead with, each beside its paragraph."""

import textwrap
from collections.abc import Iterator

from ..audit.explaining import (
    MONEY,
    VOLUMES,
    Statement,
    amount_text,
    approvals,
    cited,
    cited_in,
    departures,
    subject_of,
    unverified,
)
from ..engine.evaluator import count_rows, row_id
from ..engine.runs import Run
from ..language.identity import identify
from ..language.program import Kind, Paragraph, Shown, show
from .printing import aligned

MOST_ROWS = 12
WIDTH = 110


def summary(run: Run) -> Iterator[str]:
    program = run.program
    yield run.case.name
    yield f"{program.rule_set.header.title} ({program.name}, edition {program.edition})"
    yield from _wrapped(f"Rules: {identify(program.rule_set).described}")
    for each in (run, *run.linked):
        for said in identify(each.program.rule_set).modifications:
            yield from _wrapped(f"Modified: {said}")
        if successor := each.program.rule_set.header.superseded_by:
            yield from _wrapped(
                f"Archived: {each.program.name} {each.program.edition} was superseded by {successor}"
            )
    for approval in approvals(run):
        yield from _wrapped(f"{approval.heading}: {approval}")
    if run.what_ifs:
        settings = (f"{it.figure.name} = {show(it.value, it.figure.type, exact=True)}" for it in run.what_ifs)
        yield f"What-if: {', '.join(settings)}"
    leading = [each for each in program.report.shown if each.leads]
    for table in dict.fromkeys(program.figures[each.figure].table for each in leading):
        shown = [each for each in leading if program.figures[each.figure].table == table]
        lines = list(_table(run, table, shown) if table else _figures(run, shown))
        yield from ["", *lines] if lines else []
    yield from _attention(run)


def _figures(run: Run, shown: list[Shown]) -> list[str]:
    rows = []
    for each in shown:
        if run.evaluation.value(each.figure).at() is not None:
            cites = "; ".join(it.with_title for it in cited(run.evaluation, each.figure))
            rows.append([each.label, subject_of(run.evaluation, each.figure).text, cites])
    return aligned(rows, right=[1])


def _table(run: Run, table: str, shown: list[Shown]) -> Iterator[str]:
    """A few rows stand side by side, so that each figure has its own line, and its paragraphs beside it."""
    evaluation, count = run.evaluation, run.evaluation.rows(table)
    rows = range(min(count, MOST_ROWS))
    ids = [textwrap.shorten(row_id(evaluation, table, row), 200)[:28] for row in rows]
    values = [[subject_of(evaluation, each.figure, row).text for row in rows] for each in shown]
    values = [["-" if text == "none" else text for text in column] for column in values]
    cites = [_citing(cited_in(evaluation, each.figure, rows)) for each in shown]
    heading = table.replace("_", " ").capitalize()
    if 0 < count <= 4:
        lines = ([each.label, *column, cite] for each, column, cite in zip(shown, values, cites, strict=True))
        yield from aligned([[heading, *ids, ""], *lines], right=range(1, count + 1))
    elif count:
        numeric = (
            n + 1 for n, each in enumerate(shown) if run.program.figures[each.figure].type.kind is Kind.NUMBER
        )
        yield from aligned(
            [[heading, *(each.label for each in shown)], *zip(ids, *values, strict=True)], numeric
        )
        if count > MOST_ROWS:
            yield f"... of {count_rows(run.program, table, count)}; --format json and --out give them all"
        yield from _wrapped(
            "; ".join(f"{each.label}: {cite}" for each, cite in zip(shown, cites, strict=True) if cite)
        )


def _citing(paragraphs: list[Paragraph]) -> str:
    return ", ".join(paragraph.citation for paragraph in paragraphs)


def _attention(run: Run) -> Iterator[str]:
    lines = []
    for it in departures(run):
        said = f"{it.figure.short_name} = {it.value}{it.scope and f' for {it.scope}'}, normally {it.normal}"
        lines += _wrapped(
            f"Judgment, {it.figure.judgment and it.figure.judgment.citation}: {said}. {it.judgment.because}"
        )
    for each in unverified(run):
        lines += _wrapped(f"Unverified: {each.what}")
    yield from ["", *lines] if lines else []


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False)


def statement_lines(statement: Statement) -> Iterator[str]:
    yield from ("", f"Cash flows of {statement.title}, before any exclusion")
    lines = statement.lines()
    for headings in filter(None, map(statement.headings, (VOLUMES, MONEY))):
        rows = [["", *(it.label for it in headings)], ["", *(it.unit for it in headings)]]
        rows += [
            [period, *(amount_text(amounts[it.name], it) for it in headings)] for period, amounts in lines
        ]
        yield from ("", *aligned(rows, right=range(1, len(headings) + 1)))
