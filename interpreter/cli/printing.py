"""Results go to standard output and all else to standard error, with users' text kept as text."""

import errno
import io
import json
import os
import stat
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import TextIO

from ..diagnostics import Diagnostic, printable

MOST_DIAGNOSTICS = 60
PATIENCE = 0.7  # Seconds of work before a bar is worth drawing.

# A worker forked while the bar is being drawn would inherit locks that nothing releases.
_PAINTING = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_PAINTING.acquire, after_in_parent=_PAINTING.release, after_in_child=_PAINTING.release
    )


_OUT, _ERROR = "standard output", "standard error"
_lost: dict[str, OSError] = {}


def say(*lines: str) -> None:
    _write(_OUT, sys.stdout, "\n".join(map(printable, lines)))


def say_json(data: object) -> None:
    _write(_OUT, sys.stdout, json.dumps(data, allow_nan=False))


def tell(diagnostics: Iterable[Diagnostic]) -> None:
    found = list(diagnostics)
    for diagnostic in found[:MOST_DIAGNOSTICS]:
        tell_text(f"{diagnostic}\n")
    if len(found) > MOST_DIAGNOSTICS:
        tell_text(f"... and {len(found) - MOST_DIAGNOSTICS:,} more")


def tell_text(text: str) -> None:
    _write(_ERROR, sys.stderr, text)


def _write(name: str, stream: TextIO, text: str) -> None:
    """A command whose output is lost goes on, since it may still have files to write."""
    try:
        if name not in _lost:
            print(text, file=stream, flush=True)
    except OSError as error:
        # Windows calls a closed pipe an invalid argument.
        _lost[name] = BrokenPipeError() if error.errno == errno.EINVAL and _is_pipe(stream) else error


def _is_pipe(stream: TextIO) -> bool:
    with suppress(OSError):
        return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    return False


@contextmanager
def watching_output() -> Iterator[dict[str, OSError]]:
    """Gives the streams that could not be written to, by name, as they fail."""
    _lost.clear()
    # Python has None for a stream that was closed before it started.
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        yield _lost
    finally:
        _lost.clear()
        for stream in (sys.__stdout__, sys.__stderr__):
            if stream and not stream.closed:
                _drop_unwritten(stream)


def _drop_unwritten(stream: TextIO) -> None:
    """Python would try it again at exit, and complain."""
    try:
        stream.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def aligned(rows: Sequence[Sequence[str]], right: Iterable[int] = ()) -> list[str]:
    """Rows as lines of columns. Those numbered in `right` are set flush right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    flush_right = set(right)
    return [
        "  ".join(
            cell.rjust(width) if index in flush_right else cell.ljust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    ]


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Gives a function of (done, total). The bar shows on a terminal, once the work proves slow."""
    latest: tuple[int, int | None] = 0, None
    finished = threading.Event()

    def note(done: int, total: int) -> None:
        nonlocal latest
        # Between two counted stretches the bar only pulses.
        latest = (done, total) if done < total else (0, None)

    def draw() -> None:
        if finished.wait(PATIENCE):
            return
        with _PAINTING:
            from rich.console import Console
            from rich.progress import Progress

            bar = Progress(
                console=Console(stderr=True),
                transient=True,
                auto_refresh=False,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            task = bar.add_task(label, total=None)
            bar.start()
        while not finished.wait(0.1):
            with _PAINTING:
                bar.tasks[task].completed, bar.tasks[task].total = latest
                bar.refresh()
        bar.stop()

    drawing = threading.Thread(target=draw)
    if sys.stderr.isatty():
        drawing.start()
    try:
        yield note
    finally:
        finished.set()
        if drawing.is_alive():
            drawing.join()
