"""What a reader may take from beyond a cell's own value.

A record's replay says which it drew on, since an earlier version may not have.
"""

from enum import Enum, auto


class Inference(Enum):
    NUMBER_FORMAT = auto()
    EPOCH = auto()
    MERGED_CELL = auto()
    GROUP_NAME = auto()
    SECOND_COLUMN = auto()
    TOTAL_ROW = auto()
    LAYOUT = auto()
