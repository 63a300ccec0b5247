"""Runs a job in a process of its own, to which something happens at a chosen step."""

import errno
import os
import signal
import sys
import traceback

import pytest

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and POSIX signals")

SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"]
RENAMES = ("os.rename",)
CHANGES = (*RENAMES, "os.mkdir", "os.remove", "os.rmdir", "os.chmod", "open")
UNHARMED = 99


def with_mishap(job, mishap, step, within, events=CHANGES):
    """The job's exit status as a shell gives it, or UNHARMED if it had fewer steps.

    `mishap` names a signal or an errno. The steps are the `events` on paths that are `within` a folder.
    """

    def watch(event, details):
        nonlocal step
        is_ours = event in events and str(details[0]).startswith(str(within))
        if is_ours and (event != "open" or details[2] & os.O_WRONLY) and (step := step - 1) == -1:
            if mishap in SIGNALS:
                signal.raise_signal(getattr(signal, mishap))
            else:
                raise OSError(getattr(errno, mishap), os.strerror(getattr(errno, mishap)))

    def watched():
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGHUP, signal.SIG_DFL)
        sys.addaudithook(watch)
        status = job()
        return status if step < 0 else UNHARMED

    return apart(watched)


def apart(job):
    if child := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        return 128 - status if status < 0 else status
    status = 98
    try:
        status = job()
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(status)


def contents(folder, hidden=True):
    paths = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    return {
        name: path.is_file() and path.read_bytes()
        for name, path in paths.items()
        if hidden or "/." not in f"/{name}"
    }
