"""Argument parsing and printing.

1. `app`: the frame, to which `commands` adds the rest.
2. The commands: `workbench`, `cases`, `verify`, `starting`, `inspect`, `checking`, `proving`, `book`,
   `editing`, `source` and `republishing`. `many_cases` is `run` for a folder or a grid.
3. What they say: `cases_text`, `verify_text`, `inspect_text`, `checking_text`, `proving_text`,
   `source_text` and `republishing_text`, all through `printing`.
4. `ending`: a message and an exit status for each way in which a command can end.

Every command is loaded at each start. So each imports what does its work inside its own function, and none
waits for another's libraries.
"""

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
    import resource  # Windows has none.

    if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
        mmap.mmap(-1, _ROOM_FOR_NUMPY).close()
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")  # Its own reserves a gigabyte.
