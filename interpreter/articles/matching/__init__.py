"""A rule set against its article.

1. `cited_passages`: which passage each paragraph of the rules stands for.
2. `discrepancies`: where the two disagree.

`stale_summaries` holds the rules against their own summaries in the same way.
"""

from .cited_passages import (
    cited_passages,
    covering_labels,
    declared_in,
    is_addition,
    quotations,
    written_label,
)
from .discrepancies import FORMER, find_discrepancies, opening
from .stale_summaries import outdated_summaries, stale_summaries

__all__ = [
    "FORMER",
    "cited_passages",
    "covering_labels",
    "declared_in",
    "find_discrepancies",
    "is_addition",
    "opening",
    "outdated_summaries",
    "quotations",
    "stale_summaries",
    "written_label",
]
