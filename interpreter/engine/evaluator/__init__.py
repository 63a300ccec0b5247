"""TODO"""

from .builtins import BUILTINS
from .calculations import objection
from .decisions import Assumed, decide
from .evaluation import Evaluation, Link
from .grouping import members
from .lengths import part_in_days
from .pairing import aligned_by_key, places
from .row_names import count_rows, find_row, name_rows, row_id, row_ids
from .shared import Shared
from .term_values import MAX_INTERVAL, branches, settled_by, year_places

__all__ = [
    "BUILTINS",
    "MAX_INTERVAL",
    "Assumed",
    "Evaluation",
    "Link",
    "Shared",
    "aligned_by_key",
    "branches",
    "count_rows",
    "decide",
    "find_row",
    "members",
    "name_rows",
    "objection",
    "part_in_days",
    "places",
    "row_id",
    "row_ids",
    "settled_by",
    "year_places",
]
