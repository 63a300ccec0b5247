"""Warnings where days were held against months or years, and the calendar might have answered otherwise."""

from collections.abc import Iterable, Iterator

import numpy as np

from ...diagnostics import Code, Diagnostic, warning
from ...language.program import ROUNDINGS, Operation
from ..columns import DAYS_A_YEAR, Mask, align, anywhere, both, days_spanned, is_whole, rows_of
from ..evaluator import name_rows, part_in_days
from .tracing import Read


def calendar_doubts(comparisons: Iterable[Read]) -> Iterator[Diagnostic]:
    for read in comparisons:
        assert isinstance(read.term, Operation)
        if anywhere(cells := both(read.cells, _in_doubt(read, read.term))):
            table, evaluation = read.term.table, read.evaluation
            rows = (
                f", for {name_rows(evaluation, table, rows_of(cells, evaluation.rows(table)))}"
                if table
                else ""
            )
            yield warning(
                Code.CALENDAR,
                (
                    f"`{read.term.span.on_one_line}` turns on the average length of a year or a month, "
                    f"and the calendar may say otherwise{rows}"
                ),
                read.term.span,
                cure="to go by the calendar, compare dates, as in: start + 1 year <= end",
                paragraph=str(read.rule.paragraph or "") if read.rule else "",
            )


def _in_doubt(read: Read, term: Operation) -> Mask:
    evaluation, doubt = read.evaluation, np.zeros((1, 1), bool)
    for other in term.operands[1:]:
        sides = (term.operands[0], other)
        left, right, left_days, right_days, doubt = align(
            *(evaluation.term(each).data for each in sides),
            *(part_in_days(evaluation, each) for each in sides),
            doubt,
        )
        if term.operator in (*ROUNDINGS, "/"):
            steps = np.rint(left / np.where(right == 0, 1, right))
            right, right_days = right * steps, right_days * steps
        days = np.rint((left_days - right_days) * DAYS_A_YEAR)
        months = ((right - right_days) - (left - left_days)) * 12
        fewest, most = days_spanned(np.rint(months))
        # On the edge of the range, one way of asking has the same answer in every year.
        above = days > fewest if term.operator in (">", "<=", "rounded up to") else days >= fewest
        below = days < most if term.operator in ("<", ">=", "rounded down to", "/") else days <= most
        doubt = doubt | (above & below & (fewest < most) & is_whole(months))
    return np.asarray(doubt)
