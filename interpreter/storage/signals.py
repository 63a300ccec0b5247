"""Ctrl-C, and the signals by which a system or a closed terminal tells a process to end."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

ENDING = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def handled_by(handler: Callable[[int], None]) -> Iterator[None]:
    """One that is being ignored, as under `nohup`, stays so. Only the main thread is ever interrupted."""
    with ExitStack() as earlier:
        for number in ENDING if threading.current_thread() is threading.main_thread() else ():
            if (was := signal.getsignal(number)) not in (signal.SIG_IGN, None):
                earlier.callback(signal.signal, number, was)
                signal.signal(number, lambda number, _: handler(number))
        yield


@contextmanager
def undisturbed() -> Iterator[None]:
    """For a few quick steps that belong together: a signal takes effect after the last."""
    arrived: list[int] = []
    try:
        with handled_by(arrived.append):
            yield
    finally:
        if arrived:
            signal.raise_signal(arrived[0])
