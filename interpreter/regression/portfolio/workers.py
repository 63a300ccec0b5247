"""Runs a task for each case: here, on this machine's cores, or on any executor."""

import hashlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from ...diagnostics import Code, refusal
from ...frozen import frozen
from ...language import library
from ...language.program import Program, portable_files
from .case_finder import Location

Result = TypeVar("Result")

# Starting a pool takes longer than running this many cases.
_FEW = 2
_MOST_ON_WINDOWS = 61


@frozen
class Rules:
    """A program as a task carries it: where to load it from, and how to know it again."""

    location: str | Path
    digest: str

    @staticmethod
    def of(criteria: Location, program: Program) -> "Rules":
        folder = library.locate(criteria)
        shipped = isinstance(criteria, str) and criteria.partition("@")[0] in library.shipped()
        return Rules(
            f"{folder.parent.name}@{folder.name}" if shipped else folder.resolve(), digest_of(program)
        )

    def load(self) -> Program:
        program = library.load(self.location)
        if digest_of(program) != self.digest:
            problem = f"the rules in {self.location} are not those that this run began with"
            raise refusal(Code.EDITION, problem, cure="run it again, and give every worker the same files")
        return program


def digest_of(*programs: Program) -> str:
    """Of the rules' text, wherever their folders are."""
    digest = hashlib.sha256()
    for program in programs:
        for path, text in sorted(portable_files(program.rule_set)):
            digest.update(b"%s\0%s\0" % (path.as_posix().encode(), text))
    return digest.hexdigest()


@frozen
class Workers:
    """Without an `executor`, `jobs` processes are used, or with None, one for each core."""

    executor: Executor | None = None
    jobs: int | None = 1
    progress: Callable[[int, int], None] = lambda done, total: None

    def map(
        self,
        task: Callable[[str, int | None], Result],
        files: Sequence[str],
        meanwhile: Callable[[], object] = lambda: None,
    ) -> list[Result]:
        """A task takes a case's file and the number of threads that it may use.

        `meanwhile` is work that may as well be done early, if this process would otherwise only wait.
        """
        jobs = min(self.jobs or _cores(), len(files), _MOST_ON_WINDOWS)
        if not self.executor and (jobs < 2 or len(files) <= _FEW):
            return self._gather((task(file, None) for file in files), len(files))
        futures: list[Future[Result]] = []
        try:
            if not self.executor:
                with _watching_threads() as failure, _pool(jobs) as pool:
                    started = [pool.submit(task, file, 1) for file in files]
                    meanwhile()
                    return self._gather((_result(future, failure) for future in started), len(files))
            # Another machine's worker does not stand in our folder.
            futures += (self.executor.submit(task, str(Path(file).absolute()), 1) for file in files)
            return self._gather((future.result() for future in futures), len(files))
        except BrokenExecutor:
            cure = "if it ran out of memory, use fewer at once, as with --jobs 1"
            raise refusal(Code.MACHINE, "a worker was stopped before it had finished", cure=cure) from None
        finally:
            for future in futures:
                future.cancel()

    def _gather(self, results: Iterator[Result], total: int) -> list[Result]:
        gathered: list[Result] = []
        self.progress(0, total)
        for result in results:
            gathered.append(result)
            self.progress(len(gathered), total)
        return gathered


@contextmanager
def _watching_threads() -> Iterator[Future[Any]]:
    """Gives a future that fails if a thread does. Short of memory, a pool's can die and tell no one."""
    failure: Future[Any] = Future()

    def note(ended: threading.ExceptHookArgs) -> None:
        if not failure.done():
            failure.set_exception(ended.exc_value)

    hook, threading.excepthook = threading.excepthook, note
    try:
        yield failure
    finally:
        threading.excepthook = hook


def _result(future: Future[Result], failure: Future[Result]) -> Result:
    wait([future, failure], return_when=FIRST_COMPLETED)
    return (future if future.done() else failure).result()


@contextmanager
def _pool(jobs: int) -> Iterator[Executor]:
    """Workers ignore Ctrl-C, which reaches them too, and are ended from here without a word."""
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(jobs, initializer=_start_worker) as pool:
        try:
            yield pool
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise


def _start_worker() -> None:
    """A worker whose parent is killed would otherwise wait for its next task for ever."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(RuntimeError):  # There is no memory for a thread, and the first task will say so.
        threading.Thread(target=end_with_parent, daemon=True).start()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
