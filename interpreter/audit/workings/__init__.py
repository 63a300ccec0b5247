"""The rules as spreadsheet formulas, so that a reader can work a run again without us.

1. `lines`: a line of cells with one formula, and how a value stands in a cell.
2. `scenarios`: the case under each `with`, and what a figure rests on there.
3. `restating`: a figure's rules, or a total's `where`, as one term.
4. `ledger`: the lines so far. `translation` adds one for each figure, with `input_lines`,
   `operator_formulas`, `date_formulas`, `total_formulas`, `sheet_totals` and `waterfall_formulas`.
5. `safeguards`: the lines that notice a bad input, or a held value that is out of date.
6. `sheet_layout`: every line given its cells, and written.
"""

from .ledger import Listing
from .sheet_layout import Workings

__all__ = ["Listing", "Workings"]
