"""TODO"""

from .charts import Axis
from .headroom import MOST_ROWS, rated_cells
from .listed_rows import largest_first
from .paragraph_use import coverage
from .rating_changes import ratings
from .run_analysis import Findings, findings

__all__ = ["MOST_ROWS", "Axis", "Findings", "coverage", "findings", "largest_first", "rated_cells", "ratings"]
