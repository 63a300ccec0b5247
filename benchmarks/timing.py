"""Times contenders in turn, round after round, so that a busy spell falls on all alike."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Line:
    """One row of the results."""

    work: str
    ours: str
    beside: str
    ratio: str
    target: str = ""
    met: bool | None = None


@dataclass
class Process:
    """A whole Python process to time. `megabytes` is the most memory that any run of it held."""

    arguments: list[str | Path]
    statuses: tuple[int, ...] = (0,)
    megabytes: float = 0

    def __call__(self) -> None:
        child = subprocess.Popen([sys.executable, *self.arguments], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in self.statuses:
            raise RuntimeError(f"{self.arguments} exited with {child.returncode}")
        self.megabytes = max(
            self.megabytes, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        )


def command(*arguments: str | Path, statuses: tuple[int, ...] = (0,)) -> Process:
    return Process(["-m", "wellcited", *arguments], statuses)


def race(*contenders: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each one's median seconds, after a round to warm up."""
    seconds: list[list[float]] = [[] for _ in contenders]
    for _ in range(rounds + 1):
        for contender, times in zip(contenders, seconds, strict=True):
            start = time.perf_counter()
            contender()
            times.append(time.perf_counter() - start)
    return [statistics.median(times[1:]) for times in seconds]
