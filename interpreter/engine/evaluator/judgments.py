"""The rows that each of a case's judgments reaches."""

from collections.abc import Callable

import numpy as np

from ...diagnostics import Code, refusal, suggest
from ...inputs import Case, Judgment
from ...language.program import Figure
from ..columns import EVERYWHERE, NOWHERE, Mask, Value, any_of, anywhere, both, but_not, either, equal, single
from .interfaces import Values
from .row_names import row_ids


def judged_rows(
    evaluation: Values, figure: Figure, case: Case, unjudged: Callable[[str], Value]
) -> tuple[tuple[Judgment, Mask], ...]:
    """A judgment for chosen rows comes before one for all. No row may be chosen twice.

    Rows are chosen by the case's own facts, before any judgment or what-if, which `unjudged` gives.
    """
    judgments = [each for each in case.judgments if each.figure == figure.name]
    if figure.table and not evaluation.knows_extent(figure.table):
        return ()
    found: list[tuple[Judgment, Mask]] = []
    taken, general = NOWHERE, False
    for judgment in sorted(judgments, key=lambda each: not (each.ids or each.where)):
        chosen = bool(judgment.ids or judgment.where)
        mask = _chosen(evaluation, figure, judgment, unjudged) if chosen else EVERYWHERE
        if anywhere(both(mask, taken)) if chosen else general:
            raise refusal(
                Code.JUDGMENT,
                f"{figure.short_name} is judged twice",
                judgment.cell,
                cure="keep one judgment for each row",
            )
        found.append((judgment, but_not(mask, taken)))
        taken, general = either(taken, mask), not chosen
    return tuple(found)


def _chosen(evaluation: Values, figure: Figure, judgment: Judgment, unjudged: Callable[[str], Value]) -> Mask:
    assert figure.table
    mask = EVERYWHERE
    if judgment.ids:
        ids = row_ids(evaluation, figure.table)
        if unknown := sorted(set(judgment.ids).difference(ids)):
            cure = suggest(unknown[0], ids[:5000], f"name a row of {figure.table}")
            raise refusal(
                Code.JUDGMENT, f"there is no {figure.table} {unknown[0]} to judge", judgment.cell, cure=cure
            )
        wanted = set(judgment.ids)
        mask = np.array([[each in wanted] for each in ids])
    for column, values in judgment.where.items():
        value = unjudged(column)
        type = evaluation.program.figures[column].type
        fits = any_of(equal(value.data, single(each, type).data, type) for each in values)
        mask = both(mask, but_not(fits, value.unknown))
    if not anywhere(mask) or not evaluation.rows(figure.table):
        raise refusal(
            Code.JUDGMENT,
            f"this judgment's `where` fits no {figure.table}",
            judgment.cell,
            cure="check its spelling",
        )
    return mask
