"""What touches the user's disk on behalf of every other package.

`saving` writes whole or not at all, `signals` holds interruptions off meanwhile, and `cache` keeps slow work.
"""

from .cache import cached
from .saving import (
    cannot_write,
    refuse_unfinished,
    restore_files,
    restore_folder,
    save_file,
    save_files,
    saving_folder,
)
from .signals import handled_by

__all__ = [
    "cached",
    "cannot_write",
    "handled_by",
    "refuse_unfinished",
    "restore_files",
    "restore_folder",
    "save_file",
    "save_files",
    "saving_folder",
]
