"""Keeps work that is slow to redo between runs. Without a usable cache it is simply redone."""

import contextlib
import hashlib
import os
from collections.abc import Callable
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


def cached(name: str, depends_on: str, make: Callable[[], bytes]) -> bytes:
    """What `make` gives. Its file begins with a digest, so that a damaged one is never believed."""
    folder = cache_folder()
    if not folder:
        return make()
    path = folder / f"{name}-{_digest(depends_on.encode())[:16].decode()}"
    with contextlib.suppress(OSError):
        digest, _, content = path.read_bytes().partition(b"\n")
        if digest == _digest(content):
            return content
    content = make()
    draft = path.with_suffix(f".{os.urandom(8).hex()}")
    with contextlib.suppress(OSError):
        try:
            draft.write_bytes(_digest(content) + b"\n" + content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    return content


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()
