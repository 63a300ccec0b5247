"""A rule set against its article.

1. `cited_passages`: which passage each paragraph of the rules stands for.
2. `discrepancies`: where the two disagree.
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

__all__ = [
    "FORMER",
    "cited_passages",
    "covering_labels",
    "declared_in",
    "find_discrepancies",
    "is_addition",
    "opening",
    "quotations",
    "written_label",
]
