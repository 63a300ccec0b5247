"""The rows that each of a case's judgments reaches."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import field
from functools import cached_property

import numpy as np

from ...diagnostics import Code, refusal, suggest
from ...frozen import frozen
from ...inputs import Case, Judgment
from ...language.program import Figure
from ..columns import (
    EVERYWHERE,
    Cells,
    Mask,
    Value,
    any_of,
    both,
    but_not,
    cell,
    equal,
    rows_of,
    simplest,
    single,
)
from .interfaces import Values
from .row_names import row_ids


@frozen
class Judged:
    """`places` has for each row the place of its judgment among `judgments`, or -1."""

    judgments: tuple[Judgment, ...] = ()
    places: Cells = field(default_factory=lambda: np.full((1, 1), -1))

    @cached_property
    def rows(self) -> Mask:
        return simplest(self.places >= 0)

    def of(self, row: int) -> Judgment | None:
        return self.judgments[place] if (place := cell(self.places, row)) >= 0 else None

    def each(self) -> Iterator[tuple[Judgment, Mask]]:
        return ((judgment, self.places == place) for place, judgment in enumerate(self.judgments))


UNJUDGED = Judged()


def judged_rows(evaluation: Values, figure: Figure, case: Case, unjudged: Callable[[str], Value]) -> Judged:
    """A judgment for chosen rows comes before one for all. No row may be chosen twice.

    Rows are chosen by the case's own facts, before any judgment or what-if, which `unjudged` gives.
    """
    judgments = [each for each in case.judgments if each.figure == figure.name]
    if (figure.table and not evaluation.knows_extent(figure.table)) or not judgments:
        return UNJUDGED
    choosing = [each for each in judgments if each.ids or each.where]
    general = [each for each in judgments if not (each.ids or each.where)]
    places = np.full(evaluation.rows(figure.table) if choosing else 1, -1)
    named = _rows_named(evaluation, figure, {id for each in choosing for id in each.ids})
    for place, judgment in enumerate(choosing):
        rows = _chosen(evaluation, figure, judgment, named, unjudged)
        if (places[rows] >= 0).any():
            raise _twice(figure, judgment)
        places[rows] = place
    if general[1:]:
        raise _twice(figure, general[1])
    if general:
        places[places < 0] = len(choosing)
    return Judged((*choosing, *general), places[:, None])


def _twice(figure: Figure, judgment: Judgment) -> Exception:
    problem = f"{figure.short_name} is judged twice"
    return refusal(Code.JUDGMENT, problem, judgment.cell, cure="keep one judgment for each row")


def _rows_named(evaluation: Values, figure: Figure, wanted: set[str]) -> dict[str, list[int]]:
    found = defaultdict(list)
    for row, id in enumerate(row_ids(evaluation, figure.table) if figure.table and wanted else ()):
        if id in wanted:
            found[id].append(row)
    return found


def _chosen(
    evaluation: Values,
    figure: Figure,
    judgment: Judgment,
    named: dict[str, list[int]],
    unjudged: Callable[[str], Value],
) -> Cells:
    assert figure.table
    if unknown := sorted(id for id in judgment.ids if id not in named):
        cure = suggest(unknown[0], row_ids(evaluation, figure.table)[:5000], f"name a row of {figure.table}")
        raise refusal(
            Code.JUDGMENT, f"there is no {figure.table} {unknown[0]} to judge", judgment.cell, cure=cure
        )
    if judgment.ids:
        return np.array([row for id in judgment.ids for row in named[id]])
    mask = EVERYWHERE
    for column, values in judgment.where.items():
        value = unjudged(column)
        type = evaluation.program.figures[column].type
        fits = any_of(equal(value.data, single(each, type).data, type) for each in values)
        mask = both(mask, but_not(fits, value.unknown))
    if not len(rows := rows_of(mask, evaluation.rows(figure.table))):
        raise refusal(
            Code.JUDGMENT,
            f"this judgment's `where` fits no {figure.table}",
            judgment.cell,
            cure="check its spelling",
        )
    return rows
