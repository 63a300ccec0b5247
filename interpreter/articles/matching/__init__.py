"""TODO"""

from .cited_passages import (
    cited_passages,
    covering_labels,
    declared_in,
    is_addition,
    quotations,
    written_label,
)
from .discrepancies import FORMER, findings, opening

__all__ = [
    "FORMER",
    "cited_passages",
    "covering_labels",
    "declared_in",
    "findings",
    "is_addition",
    "opening",
    "quotations",
    "written_label",
]
