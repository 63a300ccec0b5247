"""The engine over again, with formulas in place of numbers: what each figure is, in any case at all.

`symbolic_evaluation` remembers each figure, and makes a child for each assumption. It asks `contests` which
rule wins, `exact_operators` and `exact_calendar` for arithmetic, `symbolic_totals` for a total, and
`opaque_figures` for built-ins, break-evens and recurrences. They see it through `scope`. A total learns from
`membership` which rows are in, and is reduced by `opaque_totals` or, over a few rows, by `written_totals`.

`unknown_cases` has the case: any at all, for a proof, or one of a few rows, for a search. `symbolic_cells`
has a value in one cell, and `hazards` finds where rules could clash, fall through or divide by zero.
"""

from .hazards import Hazard, Trouble, find_hazards, met_by_readers, met_by_runs
from .scope import Unprovable
from .symbolic_cells import Cell, Place, axes_of, options_of, word_for
from .symbolic_evaluation import SymbolicEvaluation
from .unknown_cases import AnyCase, SmallCase, UnknownCase, within_limits

__all__ = [
    "AnyCase",
    "Cell",
    "Hazard",
    "Place",
    "SmallCase",
    "SymbolicEvaluation",
    "Trouble",
    "UnknownCase",
    "Unprovable",
    "axes_of",
    "find_hazards",
    "met_by_readers",
    "met_by_runs",
    "options_of",
    "within_limits",
    "word_for",
]
