"""A syntax tree to a program, or to every mistake in it. `passes` runs these in order.

1. `name_resolution` declares every name, and `declared_units` every unit.
2. `dependencies` orders the rules and the figures, and refuses circles.
3. `figures` checks each figure. `expression_types` types its expressions, through the `reader`, with a file
   for each hard kind: `literals`, `operator_types`, `aggregates`, `branching`, `bands` and `builtin_calls`.
   `recurrences` does the same for figures that rest on themselves.
4. `assertions` checks examples, messages and waivers, and `report_items` the report.
5. `workload` and `row_use` refuse what has a type but would not finish, or cannot be meant.
   `year_offsets` catches `x in year - 1`.
6. `thresholds` notes what each figure is compared with, for when it is printed.
"""

from .aggregates import AGGREGATES
from .operator_types import operation
from .passes import check, check_leniently

__all__ = ["AGGREGATES", "check", "check_leniently", "operation"]
