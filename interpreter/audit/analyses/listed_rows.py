"""Which rows of a table the page has room for."""

from collections.abc import Iterable
from itertools import chain, zip_longest

import numpy as np
from numpy.typing import ArrayLike

from ...engine.columns import expand, where
from ...engine.runs import Run
from ...language.program import Kind
from ..explaining import reported
from .paragraph_use import ParagraphUse

ALL_UP_TO = 400
MOST_ROWS = 50


def largest_first(run: Run, table: str, rows: ArrayLike) -> list[int]:
    """By the largest sum of money reported in each, or where there is none, as they stand."""
    rows = np.asarray(rows, np.intp)
    count, size = run.evaluation.rows(table), np.zeros(len(rows))
    for figure in reported(run.program, table):
        if figure.type.kind is Kind.NUMBER and figure.type.unit.is_money:
            value = run.evaluation.value(figure.name)
            size = np.maximum(size, np.abs(expand(where(~value.unknown, value.data, 0), count)[rows, 0]))
    ordered: list[int] = rows[np.argsort(-size, kind="stable")].tolist()
    return ordered


def listed_rows(run: Run, table: str, covered: Iterable[ParagraphUse]) -> list[int]:
    """All of a small table. Of a large one, the largest rows, and the largest that were singled out."""
    every = np.arange(run.evaluation.rows(table))
    if len(every) <= ALL_UP_TO:
        return list(range(len(every)))
    largest = largest_first(run, table, every)[:MOST_ROWS]
    singled = [
        largest_first(run, table, touch.rows)[:MOST_ROWS]
        for each in covered
        for touch in each.touches
        if touch.figure.table == table and len(touch.rows) < len(every)
    ]
    in_turn = (row for rows in zip_longest(*singled) for row in rows if row is not None)
    chosen = list(dict.fromkeys(chain(largest[: MOST_ROWS // 2], in_turn, largest)))[:MOST_ROWS]
    return largest_first(run, table, chosen)
