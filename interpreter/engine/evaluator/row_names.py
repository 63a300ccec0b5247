"""What rows are called."""

from ...diagnostics import Code, counted, listing, refusal, suggest
from ...language.program import Kind, Program, show
from ..columns import Cells, expand
from .interfaces import Values


def row_id(evaluation: Values, table: str, row: int) -> str:
    """A row's keys, or where its table has none, its number."""
    program, table = evaluation.program, evaluation.program.base(table)
    keys = ((evaluation.value(key).at(row), program.figures[key].type) for key in program.tables[table].keys)
    return " ".join(show(value, type) for value, type in keys if value is not None) or str(row + 1)


def row_ids(evaluation: Values, table: str) -> list[str]:
    keys, count = evaluation.program.tables[table].keys, evaluation.rows(table)
    if len(keys) == 1 and evaluation.program.figures[keys[0]].type.kind is Kind.TEXT:
        return list(expand(evaluation.value(keys[0]).data, count)[:, 0])
    return [row_id(evaluation, table, row) for row in range(count)]


def find_row(evaluation: Values, table: str, wanted: str) -> int:
    ids = row_ids(evaluation, table)
    if wanted not in ids:
        cure = suggest(
            wanted, ids[:5000], f"its rows are {listing(ids, most=8)}" if ids else "it has no rows"
        )
        raise refusal(Code.USAGE, f"there is no {table} {wanted}", cure=cure)
    return ids.index(wanted)


def name_rows(evaluation: Values, table: str, rows: Cells, most: int = 5) -> str:
    """`property W1`, or `12 properties (W1, W2 and 10 more)`."""
    table = evaluation.program.base(table)
    ids = [row_id(evaluation, table, int(row)) for row in rows[:most]]
    if len(rows) == 1:
        return f"{table} {ids[0]}"
    more = [f"{len(rows) - most:,} more"] if len(rows) > most else []
    return f"{count_rows(evaluation.program, table, len(rows))} ({listing(ids + more)})"


def count_rows(program: Program, table: str, count: int) -> str:
    """`3 wells` where each row is a thing with a name of its own, and otherwise `3 price rows`."""
    table = program.base(table)
    keys = [program.figures[key] for key in program.tables[table].keys]
    is_named = [(key.short_name, key.type.kind) for key in keys] == [("id", Kind.TEXT)]
    return counted(count, table if is_named and "_" not in table else f"{table} row")
