"""Two results of one case, compared.

1. `snapshots`: the results as plain columns.
2. `moves`: the cells in which two snapshots differ.
3. `attribution`: each move, split among its causes.
"""

from .attribution import ROUNDING, attribute, name_partners
from .moves import JOINT, Move, Moved, Tolerance, find_moves
from .snapshots import Ids, Place, Series, Snapshot, listed, take_snapshot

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
    "find_moves",
    "listed",
    "name_partners",
    "take_snapshot",
]
