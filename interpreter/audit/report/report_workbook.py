"""The report's workbook: a summary, every row with its paragraphs, yearly figures, judgments and workings."""

import datetime
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ...engine.evaluator import count_rows, name_rows, row_ids
from ...engine.runs import Run
from ...language.identity import identify
from ...language.program import Figure, Kind, Paragraph, Role, Type, plain
from ..analyses import RunAnalysis
from ..explaining import (
    caveats,
    citations_by_row,
    cited,
    cited_in,
    label,
    plain_column,
    reported,
    unit_name,
    warning_text,
)
from ..rendering import MOST_LETTERS, Column, Entry, Shaped, Workbook, shape_of, workbook
from ..workings import Listing, Workings
from .statement_sheets import add_statements

# Past this many rows, their years would take far longer to write than the case takes to run.
MOST_YEARLY_ROWS = 2_000
_MOST_NAMED = 500
_DISCLAIMER = "wellcited is not affiliated with the publishers of these criteria, and issues no ratings."


def write_spreadsheet(found: RunAnalysis, path: Path) -> list[tuple[str, str, int, int]]:
    """Gives the places of the results."""
    run = found.run
    with workbook(path) as book:
        columns = [Column("Item", width=34), Column("Value", width=24), Column("Unit", width=12)]
        book.add_sheet(
            "Summary", [*columns, Column("Paragraph", width=48), Column("Name", width=28)], _summary(found)
        )
        listings = {table: _table(book, run, table) for table in found.rows if run.evaluation.rows(table)}
        add_statements(book, found)
        _yearly(book, found)
        _bridges(book, found)
        _schedules(book, found)
        columns = [Column("Judgment", width=28), Column("Value"), Column("Unit"), Column("Normally")]
        columns += [
            Column("For", width=40),
            Column("Paragraph"),
            Column("Because", width=70),
            Column("Written in", width=40),
        ]
        book.add_sheet("Judgments", columns, _judgments(run))
        columns = [Column("Kind"), Column("Where", width=40), Column("What", width=110)]
        book.add_sheet("Notes", columns, _notes(run))
        Workings(run, listings).write(book)
    return book.places


def _summary(found: RunAnalysis) -> Iterator[Sequence[Entry]]:
    run, program = found.run, found.run.program
    yield ["Case", run.case.name]
    yield ["Criteria", program.rule_set.header.title]
    yield ["Edition", f"{program.name}@{program.edition}"]
    yield ["Rules", identify(program.rule_set).described]
    yield from (
        ["Modified", it] for each in run.with_linked for it in identify(each.program.rule_set).modifications
    )
    yield from ([it.heading, str(it)] for it in caveats.approvals(run))
    for it in run.what_ifs:
        yield ["What-if", _entry(it.value, it.figure.type), unit_name(it.figure), None, it.figure.name]
    yield []
    for figure in reported(program):
        value = "by year" if figure.yearly else _entry(run.evaluation.value(figure.name).at(), figure.type)
        cites = "; ".join(each.with_title for each in cited(run.evaluation, figure.name))
        yield [
            label(program, figure),
            Shaped(value, shape_of(figure.type), "" if figure.yearly else figure.name),
            unit_name(figure),
            cites,
            figure.name,
        ]
    yield []
    for table in found.rows:
        if found.yearly(table) and run.evaluation.rows(table) > MOST_YEARLY_ROWS:
            listed = f"{len(found.rows[table])} of {count_rows(program, table, run.evaluation.rows(table))}"
            yield [
                f"Yearly figures are given in total, and for the {listed} that the page lists. "
                "`wellcited explain --format json` gives any other."
            ]
    yield [_DISCLAIMER]


def _table(book: Workbook, run: Run, table: str) -> Listing:
    evaluation, count = run.evaluation, run.evaluation.rows(table)
    figures = [each for each in reported(run.program, table) if not each.yearly]
    columns = [
        Column(_heading(run, each), shape_of(each.type), 24 if each.type.kind is Kind.TEXT else 16, each.name)
        for each in figures
    ]
    values = [plain_column(evaluation, each) for each in figures]
    for figure, column in zip(figures, values, strict=True):
        if figure.type.kind is Kind.DATE:
            column[:] = [each and datetime.date.fromisoformat(each) for each in column]
    for figure in figures:
        codes, meanings = citations_by_row(evaluation, figure.name)
        if any(meanings) and figure.role is not Role.KEY:
            texts = ["; ".join(each) for each in meanings]
            if len(set(codes.tolist())) > 1 or figure is figures[-1] or count <= MOST_YEARLY_ROWS:
                columns.append(Column(f"{label(run.program, figure)}: paragraph"))
                values.append([texts[code] for code in codes.tolist()])
    if source := evaluation.table(table):
        columns.append(Column("Read from", width=30))
        values.append([str(source.place(row)) for row in range(count)])
    sheet = book.add_table(table, columns, values)
    return Listing(sheet, tuple(each.name for each in figures))


def _yearly(book: Workbook, found: RunAnalysis) -> None:
    run, evaluation = found.run, found.run.evaluation
    for plot in found.plots:
        if plot.series and any(run.program.figures[name].yearly for name in plot.chart.figures):
            columns = [Column("Year"), *(Column(each.label, shape_of(plot.type)) for each in plot.series)]
            factor = plot.type.unit.factor
            amounts = ([value / factor for value in each.values] for each in plot.series)
            book.add_sheet(
                _shortened(plot.chart.label), columns, zip(map(int, plot.places), *amounts, strict=True)
            )
    figures = [each for each in reported(run.program) if each.yearly]
    figures += [run.program.figures[name] for table in found.rows for name in found.yearly(table)]
    for figure in figures:
        table, count, years = figure.table, evaluation.rows(figure.table), evaluation.years()
        rows = found.rows[table] if table and count > MOST_YEARLY_ROWS else list(range(count))
        ids = row_ids(evaluation, table) if table else [label(run.program, figure)]
        value = evaluation.value(figure.name)
        columns = [
            Column(str(year), shape_of(figure.type), 13, f"{figure.name}@{year}" * (len(rows) == count))
            for year in range(evaluation.first_year(), evaluation.first_year() + years)
        ]
        by_year = ([_entry(value.at(row, year), figure.type) for row in rows] for year in range(years))
        book.add_table(
            f"{label(run.program, figure)} by year",
            [Column(_heading(run, figure), width=24), *columns],
            [[ids[row] for row in rows], *by_year],
        )


def _bridges(book: Workbook, found: RunAnalysis) -> None:
    for crossing in found.crossings:
        if not (moves := crossing.moves):
            continue
        type = crossing.figure.type
        lines: list[list[Entry]] = [[crossing.bridge.label, None, None, _entry(moves[0].before, type)]]
        for it in moves:
            amount = None if it.obstacle else _entry(it.amount, type)
            obstacle = it.obstacle and f"This cannot be worked out: {it.obstacle}"
            lines.append([it.step.label, _citation(it.paragraph), amount, _entry(it.after, type), obstacle])
        lines.append([label(found.run.program, crossing.figure), None, None, _entry(moves[-1].after, type)])
        amounts = [Column(heading, shape_of(type), 18) for heading in ("Change", "Leaves")]
        book.add_sheet(
            "Bridge",
            [Column("Step", width=50), Column("Paragraph"), *amounts, Column("Note", width=60)],
            lines,
        )


def _schedules(book: Workbook, found: RunAnalysis) -> None:
    for filled in found.schedules:
        lines: list[list[Entry]] = []
        for line in filled.lines:
            for name, it in line.cells:
                value = Shaped(
                    _entry(it.evaluation.value(it.name).at(it.row), it.figure.type), shape_of(it.figure.type)
                )
                cites = "; ".join(each.with_title for each in cited_in(it.evaluation, it.name, [it.row]))
                lines.append([name, it.row_id, value, unit_name(it.figure), cites])
            if line.left_out:
                lines.append([f"and {line.left_out:,} more"])
        lines += [[f"Some lines are left out: {each}"] for each in filled.obstacles]
        columns = [
            Column("Item", width=44),
            Column("For", width=24),
            Column("Value", width=18),
            Column("Unit"),
        ]
        book.add_sheet(_shortened(filled.schedule.label), [*columns, Column("Paragraph", width=48)], lines)


def _judgments(run: Run) -> Iterator[Sequence[Entry]]:
    for it in caveats.departures(run):
        figure, judgment = it.figure, it.judgment
        value = Shaped(_entry(judgment.value, figure.type), shape_of(figure.type))
        scope, place = (
            name_rows(it.run.evaluation, figure.table or "", it.rows, _MOST_NAMED)
            if it.scope
            else "the whole case",
            str(judgment.cell),
        )
        yield [
            figure.name,
            value,
            unit_name(figure),
            it.normal,
            scope,
            _citation(figure.judgment),
            judgment.because,
            place,
        ]


def _notes(run: Run) -> Iterator[Sequence[Entry]]:
    for each in run.with_linked:
        named = f"{each.program.name}@{each.program.edition}"
        if each is not run:
            yield ["Linked case", each.case.file, f"{each.case.name}, under {named}"]
        yield ["Fingerprint", named, identify(each.program.rule_set).fingerprint]
        if successor := each.program.rule_set.header.superseded_by:
            yield ["Archived", named, f"superseded by {successor}"]
    yield from (["Warning", it.place, warning_text(it)] for it in run.warnings)
    yield from (["Unverified", _citation(it.paragraph), it.what] for it in caveats.unverified(run))
    for it in caveats.defaults(run):
        table = it.figure.table
        rows = f" in {count_rows(it.evaluation.program, table, len(it.rows))}" if table else ""
        yield ["Default", f"{it.figure.name}{rows}", it.value]
    yield from (["How it was read", it.place, it.text] for each in run.with_linked for it in each.case.notes)


def _heading(run: Run, figure: Figure) -> str:
    unit = unit_name(figure)
    return label(run.program, figure) + (
        f" ({unit})" if unit not in (None, "fraction", "number", "year") else ""
    )


def _entry(value: Any, type: Type) -> Any:
    entry = plain(value, type)
    return datetime.date.fromisoformat(entry) if type.kind is Kind.DATE and isinstance(entry, str) else entry


def _citation(paragraph: Paragraph | None) -> str | None:
    return paragraph.citation if paragraph else None


def _shortened(name: str) -> str:
    """To a sheet's name, by whole words."""
    return textwrap.shorten(name, MOST_LETTERS, placeholder="").removesuffix(" by") or name
