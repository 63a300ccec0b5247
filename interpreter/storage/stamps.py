"""Tells that a file has changed, without reading it."""

from collections.abc import Hashable
from pathlib import Path


def stamp_of(path: Path) -> Hashable:
    """None for one that is not there."""
    try:
        about = path.stat()
    except OSError:
        return None
    return about.st_mtime_ns, about.st_ctime_ns, about.st_size, about.st_ino
