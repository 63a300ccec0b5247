"""Values as arrays of rows by years, which know nothing of rules.

`cells` holds them, `closeness` says when two are equal, `calendar` moves dates, and `arithmetic` applies
each operator.
"""

from .arithmetic import Counted, on_numbers, operate, whole_operand
from .calendar import DAYS_A_YEAR, days_spanned
from .cells import (
    EVERYWHERE,
    NOWHERE,
    Cells,
    Mask,
    Value,
    align,
    any_of,
    anywhere,
    both,
    but_not,
    cell,
    combine,
    either,
    expand,
    fit,
    known,
    missing,
    only_row,
    rows_of,
    same_cells,
    simplest,
    single,
    typed,
    where,
)
from .closeness import equal, is_whole, order, slack, without_residue

__all__ = [
    "DAYS_A_YEAR",
    "EVERYWHERE",
    "NOWHERE",
    "Cells",
    "Counted",
    "Mask",
    "Value",
    "align",
    "any_of",
    "anywhere",
    "both",
    "but_not",
    "cell",
    "combine",
    "days_spanned",
    "either",
    "equal",
    "expand",
    "fit",
    "is_whole",
    "known",
    "missing",
    "on_numbers",
    "only_row",
    "operate",
    "order",
    "rows_of",
    "same_cells",
    "simplest",
    "single",
    "slack",
    "typed",
    "where",
    "whole_operand",
    "without_residue",
]
