"""Where work that is slow to redo is kept between runs."""

import os
from pathlib import Path

from platformdirs import user_cache_dir


def cache_folder() -> Path | None:
    """The user's own cache, never the shared temporary folder: lark unpickles what it finds there."""
    try:
        chosen = os.environ.get("WELLCITED_CACHE")
        folder = Path(chosen or user_cache_dir("wellcited"))
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None
