"""Keeps work that is slow to redo between runs. Without a usable cache it is simply redone."""

import contextlib
import hashlib
import os
from collections.abc import Callable
from pathlib import Path

from platformdirs import user_cache_dir


def cache_folder() -> Path | None:
    """The user's own cache, never the shared temporary folder: what is found there is unpickled."""
    try:
        chosen = os.environ.get("WELLCITED_CACHE")
        folder = Path(chosen or user_cache_dir("wellcited"))
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def cached(name: str, depends_on: str, make: Callable[[], bytes]) -> bytes:
    """What `make` gives. Each installation keeps one file for each name.

    The file begins with a digest, so that one that is damaged or out of date is never believed.
    """
    folder = cache_folder()
    if not folder:
        return make()
    path = folder / _digest(f"{__file__} {name}", b"")[:32].decode()
    with contextlib.suppress(OSError):
        digest, _, content = path.read_bytes().partition(b"\n")
        if digest == _digest(depends_on, content):
            return content
    content = make()
    draft = path.with_suffix(f".{os.urandom(8).hex()}")
    with contextlib.suppress(OSError):
        try:
            draft.write_bytes(_digest(depends_on, content) + b"\n" + content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    return content


def _digest(text: str, content: bytes) -> bytes:
    return hashlib.sha256(text.encode(errors="surrogatepass") + content).hexdigest().encode()
