"""TODO"""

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
