"""TODO"""

from .printings import Comparison, Entry
from .renumbering import Relabelling

__all__ = ["Comparison", "Entry", "Relabelling"]
