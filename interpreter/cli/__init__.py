"""Argument parsing and printing."""

import atexit
import gc
import os
import sys

from .ending import status_of

_ROOM_FOR_NUMPY = 128 * 2**20


def main(arguments: list[str] | None = None) -> None:
    def command() -> None:
        _respect_memory_limit()
        # Loaded here, so that Ctrl-C or a lack of memory is met in the same way from the start.
        from .commands import app

        app(arguments, prog_name="wellcited")

    _start_quickly()
    sys.exit(status_of(command))


def _start_quickly() -> None:
    # Loading makes many small objects that all stay alive, so collecting often, or at exit, finds nothing.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    # Nothing here multiplies matrices or plugs into pydantic, so neither need be set up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")


def _respect_memory_limit() -> None:
    """Under `ulimit -v`, two libraries would end the process themselves, one of them with status 1."""
    if sys.platform == "win32":
        return
    import mmap
    import resource

    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        mmap.mmap(-1, _ROOM_FOR_NUMPY).close()
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # Its own reserves a gigabyte.
