"""Processes for long work, so that it never holds up the page, and can be stopped.

Each lane takes one request at a time and lives on, so that what it has read stays in memory.
"""

import gc
import multiprocessing
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

from ..diagnostics import Code, fault
from .desk import Desk
from .handlers import Ask, Cancelled, Reply, problem, reply_to

# Seconds that a cancelled request has to stop by itself. The other lanes keep nothing, and are ended at once.
_GRACE = {"portfolio": 20, "examples": 20, "case": 4}
# Beside the editor, its errors come first, and then the ratings.
_NICENESS = {"portfolio": 1, "examples": 12}
_STARTED, _CANCEL = "started", "cancel"


@dataclass
class Job:
    """`deliver` gets what is told on the way, then the reply, and then None."""

    name: str
    values: Mapping[str, Any]
    deliver: Callable[[Reply | None], None]
    cancelled: threading.Event = field(default_factory=threading.Event)


class Lane:
    def __init__(self, name: str, root: Path) -> None:
        self._name, self._root, self._grace = name, root, _GRACE.get(name, 0)
        self._turns = ThreadPoolExecutor(1)
        self._process: BaseProcess | None = None
        self._pipe: Any = None
        self._is_closed = False

    def submit(self, job: Job) -> None:
        self._turns.submit(self._take, job)

    def close(self) -> None:
        self._is_closed = True
        self._turns.shutdown()
        self._end()

    def _take(self, job: Job) -> None:
        try:
            if not (job.cancelled.is_set() or self._is_closed):
                self._follow(job)
        except (EOFError, OSError):
            self._end()
            lost = fault(Code.MACHINE, "the work was stopped before it had finished", cure="try it again")
            job.deliver(problem(Ask(Desk(self._root), {}), lost))
        finally:
            job.deliver(None)

    def _follow(self, job: Job) -> None:
        if not (self._process and self._process.is_alive()):
            context = multiprocessing.get_context("spawn")
            self._pipe, theirs = context.Pipe()
            self._process = context.Process(target=_work, args=(self._root, theirs, self._name))
            self._process.start()
            theirs.close()
        self._pipe.send((job.name, job.values))
        has_started, deadline = False, None
        while not self._is_closed:
            if job.cancelled.is_set() and deadline is None and (has_started or not self._grace):
                self._pipe.send(_CANCEL)
                deadline = time.monotonic() + self._grace
            if deadline and time.monotonic() >= deadline:
                return self._end()
            if self._pipe.poll(0.02):
                if (message := self._pipe.recv()) is None:
                    break
                has_started = True
                if message != _STARTED:
                    job.deliver(message)
        return None

    def _end(self) -> None:
        if process := self._process:
            process.terminate()
            process.join(1)
            process.kill()
            process.join()
            self._process = None


def _work(root: Path, pipe: Any, lane: str) -> None:
    requests: queue.SimpleQueue[tuple[str, Mapping[str, Any], threading.Event]] = queue.SimpleQueue()

    def listen() -> None:
        cancelled = threading.Event()
        with suppress(EOFError, OSError):
            while True:
                if (message := pipe.recv()) == _CANCEL:
                    cancelled.set()
                else:
                    requests.put((message[0], message[1], cancelled := threading.Event()))
        os._exit(0)

    # Ctrl-C is for the server to act on. Being ended unwinds, so that nothing half written stays behind.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    if hasattr(os, "nice"):
        os.nice(_NICENESS.get(lane, 0))
    gc.set_threshold(100_000)
    threading.Thread(target=listen, daemon=True).start()
    with Desk(root).confining():
        while True:
            name, values, cancelled = requests.get()
            pipe.send(_STARTED)
            with suppress(Cancelled):
                pipe.send(reply_to(name, Ask(Desk(root), values, telling(pipe.send, cancelled))))
            pipe.send(None)


def telling(send: Callable[[Reply], None], cancelled: threading.Event) -> Callable[[Reply], None]:
    sending = threading.Lock()

    def tell(reply: Reply) -> None:
        if cancelled.is_set():
            raise Cancelled
        with sending:
            send(reply)

    return tell
