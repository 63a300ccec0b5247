"""TODO"""

from .calendar_doubts import calendar_doubts
from .faults import MISSING, checked, find_faults
from .tracing import Read, reads, reference, walk_back
from .unread import unread
from .usage import Usage, find_usage

__all__ = [
    "MISSING",
    "Read",
    "Usage",
    "calendar_doubts",
    "checked",
    "find_faults",
    "find_usage",
    "reads",
    "reference",
    "unread",
    "walk_back",
]
