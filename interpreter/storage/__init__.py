"""What touches the user's disk on behalf of every other package.

`saving` writes whole or not at all, `signals` holds interruptions off meanwhile, and `cache` keeps slow work.
`confinement` keeps the workbench to its folder, and `stamps` tells it what has changed there.
"""

from .cache import cached
from .confinement import confined_to, is_in_bounds, refuse_out_of_bounds
from .saving import (
    cannot_write,
    holds_exactly,
    holds_only,
    refuse_unfinished,
    restore_files,
    restore_folder,
    save_file,
    save_files,
    saving_folder,
)
from .signals import handled_by
from .stamps import stamp_of

__all__ = [
    "cached",
    "cannot_write",
    "confined_to",
    "handled_by",
    "holds_exactly",
    "holds_only",
    "is_in_bounds",
    "refuse_out_of_bounds",
    "refuse_unfinished",
    "restore_files",
    "restore_folder",
    "save_file",
    "save_files",
    "saving_folder",
    "stamp_of",
]
