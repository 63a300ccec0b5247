"""From results back to what they rest on. `tracing` takes one step, and the rest are walks of such steps.

`faults` and `circles` find why a value is unknown, and `usage` all that was read. From that come the
engine's own warnings, in `unread` and `calendar_doubts`.
"""

from .calendar_doubts import calendar_doubts
from .faults import checked, find_faults
from .tracing import Read, counted_cells, reads, reference, walk_back
from .unread import unread
from .usage import Usage, find_usage

__all__ = [
    "Read",
    "Usage",
    "calendar_doubts",
    "checked",
    "counted_cells",
    "find_faults",
    "find_usage",
    "reads",
    "reference",
    "unread",
    "walk_back",
]
