"""Two results of one case, compared.

1. `snapshots`: the results as plain columns.
2. `moves`: the cells in which two snapshots differ.
3. `attribution`: each move, split among its causes.

`warning_changes` compares what the two runs warned of.
"""

from .attribution import ROUNDING, attribute, name_partners
from .moves import JOINT, Move, Moved, Tolerance, find_moves, shown
from .snapshots import Ids, Place, Series, Snapshot, listed, take_snapshot
from .warning_changes import changed_warnings, remarks_of, warnings_of

__all__ = [
    "JOINT",
    "ROUNDING",
    "Ids",
    "Move",
    "Moved",
    "Place",
    "Series",
    "Snapshot",
    "Tolerance",
    "attribute",
    "changed_warnings",
    "find_moves",
    "listed",
    "name_partners",
    "remarks_of",
    "shown",
    "take_snapshot",
    "warnings_of",
]
