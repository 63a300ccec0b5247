"""Rows can be told apart, and those that refer to another table find their row there."""

from collections.abc import Mapping

import numpy as np

from ...diagnostics import Code, counted, listing, suggest
from ...language.program import Kind, Program, show
from ..case_file import Request
from ..grid import Mask, row_codes
from ..headers import ROW_NUMBER
from ..loaded_case import Column, InputTable, LinkedTable
from ..reading_log import ReadingLog, quoted, rows_named, some

_MOST_NAMED = 12


def check_keys(table: InputTable, request: Request) -> None:
    names = request.program.tables[request.table].keys
    if not names or not all(name in table.columns for name in names):
        return
    columns = [table.columns[name] for name in names]
    for key, column in zip(request.keys, columns, strict=True):
        if len(blank := np.flatnonzero(~column.given)):
            more = f", here or in {counted(len(blank) - 1, 'more row')}" if len(blank) > 1 else ""
            cure = "give every row one, and delete any row that is not data"
            if request.form.file and len(request.keys) > 1 and column.given[0]:
                cure += f"; if a blank repeats the cell above, {request.setting('fill_down', [key])}"
            request.log.error(Code.KEY, f"there is no {key}{more}", column.cell(int(blank[0])), cure=cure)
    if len(columns) == 1 and columns[0].values.dtype == object and len(set(columns[0].values)) == table.count:
        return
    codes = row_codes([column.values for column in columns])
    given = np.logical_and.reduce([column.given for column in columns])
    _check_overlaps(columns, given, request)
    repeated = np.flatnonzero(given & (np.bincount(codes)[codes] > 1))
    if not len(repeated):
        return
    firsts = np.sort(repeated[np.unique(codes[repeated], return_index=True)[1]])
    labels = [
        " ".join(show(table.columns[name].values[row], request.program.figures[name].type) for name in names)
        for row in firsts[:_MOST_NAMED]
    ]
    same = repeated[codes[repeated] == codes[firsts[0]]]
    numbers = np.array([table.place(int(row)).row or row + 1 for row in same])
    where = rows_named(numbers).replace("rows", "lines" if table.place(0).file.endswith(".toml") else "rows")
    message = f"the {listing(request.keys)} {quoted(labels[0])} is repeated, in {where}"
    if labels[1:]:
        more = f", among {len(firsts):,} in all" if len(firsts) > _MOST_NAMED else ""
        message += f"; so too {some(labels[1:], _MOST_NAMED)}{more}"
    cure = "make each row's its own, or delete the copies"
    if request.form.file:
        cure += "; `columns` can name another column for it or join two, and `keep` can choose among the rows"
        is_copy = all(each.values[same[0]] == each.values[same[1]] for each in table.columns.values())
        if request.keys == ["id"] and not is_copy:
            cure += f"; if every row counts, {request.setting('columns', {'id': ROW_NUMBER})}"
    request.log.error(Code.KEY, message, columns[0].cell(int(same[1])), cure=cure)


def _check_overlaps(columns: list[Column], given: Mask, request: Request) -> None:
    """A year and one of its months would count that month twice."""
    for key, period in zip(request.keys, columns, strict=True):
        if request.figures[key].type.kind is not Kind.PERIOD:
            continue
        is_year = period.values % 100 == 0
        if is_year.any() and not is_year.all():
            years = row_codes([period.values // 100 if each is period else each.values for each in columns])
            if len(twice := np.flatnonzero(given & ~is_year & np.isin(years, years[given & is_year]))):
                cell = period.cell(int(twice[0]))
                message = f"{quoted(cell.written)} is in a year that has a row of its own"
                request.log.error(Code.KEY, message, cell, cure=_overlap_cure(request))


def _overlap_cure(request: Request) -> str:
    cure = "give each year either whole or by its months"
    rest = request.setting("periods", "ending")
    return f"{cure}; if the year's row is only what is left of it, {rest}" if request.form.file else cure


def check_links(
    program: Program, tables: Mapping[str, InputTable | LinkedTable], unread: set[str], log: ReadingLog
) -> None:
    """`unread` are the tables that the case gives but that could not be read."""
    for name, table in tables.items():
        for figure in program.facts(name) if isinstance(table, InputTable) else ():
            link = figure.type.link
            column = table.columns.get(figure.name) if isinstance(table, InputTable) else None
            if not link or not column or link in unread or program.tables[link].derived:
                continue
            target = tables.get(link)
            if isinstance(target, LinkedTable) or (target and f"{link}.id" not in target.columns):
                continue
            ids = set(target.columns[f"{link}.id"].values) if target else set()
            if unknown := [each for each in dict.fromkeys(column.values[column.given]) if each not in ids]:
                first = int(np.argmax(column.values == unknown[0]))
                others = f"; nor {some(unknown[1:])}" if unknown[1:] else ""
                message = f"there is no {link} with the id {quoted(unknown[0])}{others}"
                log.error(Code.KEY, message, column.cell(first), cure=_link_cure(unknown[0], ids, link))


def _link_cure(unknown: str, ids: set[str], link: str) -> str:
    alike = sorted(each for each in ids if each.lstrip("0").casefold() == unknown.lstrip("0").casefold())
    if alike:
        return f"did you mean {alike[0]}? Ids keep their case and their leading zeros"
    return suggest(unknown, sorted(ids)[:2000], f"add it to {link}, or delete its rows here")
