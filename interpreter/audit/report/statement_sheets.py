"""The workbook's cash flow statements, each followed by the reported figures that its value goes into."""

from collections.abc import Iterable, Iterator
from typing import Any

from ...engine.evaluator import count_rows
from ...engine.runs import Run
from ..analyses import Account, RunAnalysis
from ..explaining import MONEY, VOLUMES, cited_in, label
from ..rendering import Column, Workbook

_HEADINGS = (*VOLUMES, *MONEY)


def add_statements(book: Workbook, found: RunAnalysis) -> None:
    columns = [Column("Of", width=30), Column("Year", width=30)]
    columns += [
        Column(f"{it.label} ({it.unit})", "#,##0.00" if it.decimals else "#,##0", 14) for it in _HEADINGS
    ]
    columns += [Column("Paragraph", width=24), Column("Name", width=24)]
    for it in found.models:
        book.add_table("Cash flows", columns, _by_column(found.run, it.accounts))
        if it.wells:
            wells = _by_column(found.run, it.wells.values())
            book.add_table(f"Cash flows by {it.model.figure.table}", columns, wells)


def _by_column(run: Run, accounts: Iterable[Account]) -> list[tuple[Any, ...]]:
    return list(zip(*_lines(run, accounts), strict=True))


def _lines(run: Run, accounts: Iterable[Account]) -> Iterator[list[Any]]:
    for it in accounts:
        title, (periods, amounts) = it.statement.title, it.statement.columns()
        for period, *line in zip(periods, *(amounts[each.name] for each in _HEADINGS), strict=True):
            yield [title, int(period) if period.isdigit() else period, *line, None, None]
        for figure, total in it.carried:
            name = label(run.program, figure)
            if figure.table and len(it.rows) > 1:
                name += f", of {count_rows(run.program, figure.table, len(it.rows))}"
            cites = cited_in(run.evaluation, figure.name, it.rows)
            blanks = [None] * (len(_HEADINGS) - 1)
            yield [title, name, *blanks, total, "; ".join(each.citation for each in cites), figure.name]
