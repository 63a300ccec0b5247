"""Keeps work that is slow to redo between runs. Without a usable cache it is simply redone."""

import contextlib
import hashlib
import os
import stat
import sys
from collections.abc import Callable, Iterator
from functools import cache
from importlib import resources
from importlib.util import find_spec
from pathlib import Path

from platformdirs import user_cache_dir

# Those whose work is kept.
_LIBRARIES = ("jinja2", "lark", "pint")


def cached(name: str, depends_on: str, make: Callable[[], bytes]) -> bytes:
    """What `make` gives. `depends_on` is all that it reads, besides our code, grammar and libraries.

    Each installation keeps one file for each name. The file begins with a digest, so that one that is
    damaged or out of date is never believed.
    """
    folder = _folder()
    if not folder:
        return make()
    path, key = folder / _digest(__file__, name)[:32].decode(), (_installation(), name, depends_on)
    with contextlib.suppress(OSError):
        digest, _, content = (path.read_bytes() if path.is_file() else b"").partition(b"\n")
        if digest == _digest(*key, content):
            return content
    content = make()
    draft = path.with_suffix(f".{os.urandom(8).hex()}")
    with contextlib.suppress(OSError):
        try:
            draft.write_bytes(_digest(*key, content) + b"\n" + content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    return content


def _folder() -> Path | None:
    """What is found there is run, so it must be the user's alone, and the same from any working folder."""
    try:
        folder = Path(os.environ.get("WELLCITED_CACHE") or user_cache_dir("wellcited"))
        if not folder.is_absolute():
            return None
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        found = folder.stat()
    except (OSError, RuntimeError, KeyError):  # The last two are how a missing home is reported.
        return None
    if sys.platform == "win32":
        return folder
    is_shared = found.st_uid != os.geteuid() or found.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    return None if is_shared else folder


@cache
def _installation() -> bytes:
    """Changes with our code, the grammar, the units, Python and the libraries."""
    code, grammar = Path(__file__).parents[1], Path(str(resources.files("wellcited.grammar")))
    makers = "*.py", "diagnostics/*.py", "storage/*.py", "language/**/*.py", "audit/rendering/html.py"
    patterns = [*((code, pattern) for pattern in makers), (grammar, "*.*")]
    files = sorted(path for folder, pattern in patterns for path in folder.glob(pattern) if path.is_file())
    return _digest(sys.version, *_libraries(), *(path.read_bytes() for path in files))


def _libraries() -> Iterator[str]:
    """Their versions and when they were installed. Importing them to ask is what the cache saves."""
    for name in _LIBRARIES:
        if (spec := find_spec(name)) and spec.origin and (first := Path(spec.origin)).is_file():
            yield f"{first} {first.stat().st_mtime_ns}"
            beside = os.listdir(first.parents[1])  # noqa: PTH208 - there may be thousands
            yield from sorted(each for each in beside if each.lower().startswith(f"{name}-"))


def _digest(*parts: str | bytes) -> bytes:
    digest = hashlib.sha256()
    for part in parts:
        raw = part.encode(errors="surrogatepass") if isinstance(part, str) else part
        digest.update(b"%d %s" % (len(raw), raw))
    return digest.hexdigest().encode()
