"""Turns each way in which a command can end into a message and an exit status.

Status 1 means that differences were found, so nothing else may end with it, as Python and typer would.
"""

import errno
import os
import re
import signal
import sys
from collections.abc import Callable, Iterator

from ..diagnostics import REINSTALL, Code, OutOfScope, WellcitedError, fault
from ..storage import cannot_write, handled_by
from .printing import tell, watching_output

DONE, DIFFERENCES, NOT_DONE, OUT_OF_SCOPE, OUR_FAULT = range(5)
_SIGNALLED = 128  # As shells report it, with the signal's number added.
_PIPE_CLOSED = _SIGNALLED + 13

# How a lack of memory shows where a library is being loaded, a thread started or compiled code run.
_NO_MEMORY = re.compile(
    "failed to map segment|cannot map zero-fill|cannot allocate|out of memory|bad_alloc|paging file"
    "|can't start new thread|can't allocate|failed to launch worker thread"
    "|without (setting an |raising an )?exception",
    re.IGNORECASE,
)


class _Stopped(KeyboardInterrupt):
    """Being told to end unwinds as Ctrl-C does, so that no half-written folder stays behind."""


def status_of(command: Callable[[], None]) -> int:
    ours, stopped_by, status = os.getpid(), [], DONE

    def stop(number: int) -> None:
        if os.getpid() != ours:  # A forked worker has nothing to tidy.
            os._exit(_SIGNALLED + number)
        stopped_by.append(number)
        raise _Stopped

    with watching_output() as lost:
        # An object that a failure left half made may fail again as it is let go, which is no news.
        hook, sys.unraisablehook = sys.unraisablehook, lambda _: None
        try:
            with handled_by(stop):
                command()
        except BaseException as error:
            # Whatever a library has made of the interruption, that was the cause.
            status = NOT_DONE if stopped_by else _explain(error)
        finally:
            sys.unraisablehook = hook
        if stopped_by:
            return _SIGNALLED + stopped_by[0]
        # A reader such as `head` that has seen enough needs no message.
        for name, failure in list(lost.items()):
            if not isinstance(failure, BrokenPipeError):
                _tell_unwritten(name, failure)
        if lost and status in (DONE, DIFFERENCES):
            return _PIPE_CLOSED if all(isinstance(it, BrokenPipeError) for it in lost.values()) else NOT_DONE
    return status


def _explain(error: BaseException) -> int:
    causes = list(_causes(error))
    if any(isinstance(each, KeyboardInterrupt) for each in causes):
        return _SIGNALLED + signal.SIGINT
    if any(map(_is_lack_of_memory, causes)):
        for each in causes:
            each.__traceback__ = None  # Its frames hold what took the memory.
        cure = "close other programs, or split the case; for `diff` and `regress`, try --jobs 1"
        tell([fault(Code.MACHINE, "there is not enough memory to finish", cure=cure)])
        return NOT_DONE
    if isinstance(error, WellcitedError):
        tell(error.diagnostics)
        return OUT_OF_SCOPE if isinstance(error, OutOfScope) else NOT_DONE
    if any(isinstance(each, BrokenPipeError) for each in causes):
        return _PIPE_CLOSED
    if isinstance(error, SystemExit) and not any(isinstance(each, EOFError) for each in causes):
        return int(error.code or DONE)
    if isinstance(error, ImportError) and not (error.name or "").startswith("wellcited"):
        tell([fault(Code.MACHINE, f"a library is missing, or does not load: {error}", cure=REINSTALL)])
        return NOT_DONE
    if isinstance(error, OSError):
        cure = "check that the disk has room, and that the files and the working folder can be reached"
        tell([fault(Code.MACHINE, error.strerror or str(error), str(error.filename or ""), cure=cure)])
        return NOT_DONE
    sys.__excepthook__(type(error), error, error.__traceback__)
    tell(
        [fault(Code.INTERNAL, "this is a fault in wellcited itself", cure="report it, with the lines above")]
    )
    return OUR_FAULT


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__context__


def _is_lack_of_memory(error: BaseException) -> bool:
    if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
        return True
    # Our own messages quote users' text, which might say anything.
    is_foreign = isinstance(error, ImportError | RuntimeError | SystemError)
    return (is_foreign or type(error).__module__ == "pyarrow.lib") and bool(_NO_MEMORY.search(str(error)))


def _tell_unwritten(name: str, error: OSError) -> None:
    tell([cannot_write(f"to {name}", error)])
