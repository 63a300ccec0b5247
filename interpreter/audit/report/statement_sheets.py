"""The workbook's cash flow statements, each followed by the reported figures that its value goes into."""

from collections.abc import Iterable, Iterator

from ...engine.evaluator import count_rows
from ...engine.runs import Run
from ..analyses import Account, RunAnalysis
from ..explaining import MONEY, VOLUMES, cited_in, label
from ..rendering import Column, Entry, Workbook

_HEADINGS = (*VOLUMES, *MONEY)


def add_statements(book: Workbook, found: RunAnalysis) -> None:
    columns = [Column("Of", width=30), Column("Year", width=30)]
    columns += [
        Column(f"{it.label} ({it.unit})", "#,##0.00" if it.decimals else "#,##0", 14) for it in _HEADINGS
    ]
    columns += [Column("Paragraph", width=24), Column("Name", width=24)]
    for it in found.models:
        book.add_sheet("Cash flows", columns, _lines(found.run, it.accounts))
        if it.wells:
            book.add_sheet(
                f"Cash flows by {it.model.figure.table}", columns, _lines(found.run, it.wells.values())
            )


def _lines(run: Run, accounts: Iterable[Account]) -> Iterator[list[Entry]]:
    for it in accounts:
        title = it.statement.title
        for period, amounts in it.statement.lines():
            yield [title, int(period) if period.isdigit() else period, *(amounts[h.name] for h in _HEADINGS)]
        for figure, total in it.carried:
            name = label(run.program, figure)
            if figure.table and len(it.rows) > 1:
                name += f", of {count_rows(run.program, figure.table, len(it.rows))}"
            cites = cited_in(run.evaluation, figure.name, it.rows.tolist())
            blanks: list[Entry] = [None] * (len(_HEADINGS) - 1)
            yield [title, name, *blanks, total, "; ".join(each.citation for each in cites), figure.name]
