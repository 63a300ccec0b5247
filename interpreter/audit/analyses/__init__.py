"""What the report says of a run beyond its results.

1. `rating_changes`: where another evaluation of the case differs, which several analyses ask.
2. The analyses: `bridge`, `headroom`, `readings`, `charts`, `schedules`, `trees`, `statements` and
   `paragraph_use`.
3. `listed_rows`: the rows that the page has room for.
4. `run_analysis`: all of them, worked out once.
"""

from .charts import Axis
from .headroom import MOST_ROWS, headroom, rated_cells
from .listed_rows import largest_first
from .paragraph_use import paragraph_uses
from .rating_changes import ratings
from .run_analysis import RunAnalysis, analyse_run
from .statements import Account

__all__ = [
    "MOST_ROWS",
    "Account",
    "Axis",
    "RunAnalysis",
    "analyse_run",
    "headroom",
    "largest_first",
    "paragraph_uses",
    "rated_cells",
    "ratings",
]
