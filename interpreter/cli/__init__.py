"""Argument parsing and printing. Exit status: 0 done, 1 differences found, 2 bad input, 3 out of scope."""

import atexit
import gc
import importlib
import io
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..language.diagnostics import OutOfScope, WellcitedError
from .app import app
from .printing import tell

# Each of these adds its commands to the app, and the help lists them in this order.
for _module in (
    "cases",
    "verify",
    "starting",
    "inspect",
    "checking",
    "book",
    "editing",
    "source",
    "regression",
):
    importlib.import_module(f"{__name__}.{_module}")


def main(arguments: list[str] | None = None) -> None:
    _start_quickly()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with _stopping_cleanly():
            app(arguments, prog_name="wellcited")
    except WellcitedError as error:
        tell(error.diagnostics)
        sys.exit(3 if isinstance(error, OutOfScope) else 2)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again as it flushes.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)


def _start_quickly() -> None:
    # Loading makes many small objects that all stay alive, so collecting often, or at exit, finds nothing.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    # Nothing here multiplies matrices or plugs into pydantic, so neither need be set up.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Being told to end unwinds as Ctrl-C does, so that no half-written folder stays behind."""
    ours = os.getpid()

    def stop(number: int, frame: object) -> None:
        if os.getpid() != ours:  # A forked worker has nothing to tidy.
            os._exit(128 + number)
        sys.exit(128 + number)

    earlier = signal.signal(signal.SIGTERM, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, earlier)
