"""TODO"""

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
