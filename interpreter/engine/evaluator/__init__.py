"""A program over a case. `evaluation` remembers each figure, and makes a child for each assumption.

It asks `decisions` which rule or judgment gives a figure, `recurring` to go round figures that rest on
themselves, and `term_values` for each term. The harder terms have files of their own:

- a total: `selection` chooses its rows, with `matching`, and `aggregation` reduces them;
- a `calculate`: `calculations` gathers its arguments, and `builtins` hands them to the core;
- a break-even: `solving`; a length of time added to a date: `lengths`.

None of them imports `evaluation`: they see it through `interfaces`. `judgments` finds the rows that a case
departs in, `pairing` matches rows between two evaluations, `row_names` names them, and `shared` is what all
the evaluations of a case have in common.
"""

from ...valuation import Calendar, Rates
from .aggregation import members
from .calculations import objection, rates_of, statements_of
from .decisions import Assumed, decide
from .evaluation import Evaluation, Link
from .lengths import part_in_days
from .pairing import aligned_by_key, places
from .row_names import count_rows, find_row, name_rows, row_id, row_ids
from .shared import Shared
from .solving import first_place
from .term_values import MAX_INTERVAL, branches, settled_by, year_places

__all__ = [
    "MAX_INTERVAL",
    "Assumed",
    "Calendar",
    "Evaluation",
    "Link",
    "Rates",
    "Shared",
    "aligned_by_key",
    "branches",
    "count_rows",
    "decide",
    "find_row",
    "first_place",
    "members",
    "name_rows",
    "objection",
    "part_in_days",
    "places",
    "rates_of",
    "row_id",
    "row_ids",
    "settled_by",
    "statements_of",
    "year_places",
]
