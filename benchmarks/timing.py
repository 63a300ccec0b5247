"""Times contenders in turn, round after round, so that a busy spell falls on all alike."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


@dataclass(frozen=True)
class Line:
    """One row of the results."""

    work: str
    ours: str
    beside: str
    ratio: str
    target: str = ""
    met: bool | None = None


def within(work: str, ours: float, beside: str, theirs: float, most: float) -> Line:
    """The line for work that may take `most` times as long as another's seconds."""
    ratio = ours / theirs
    return Line(
        work, f"{ours:.2f} s", f"{beside}, {theirs:.2f} s", f"{ratio:.2f}x", f"{most}x", ratio <= most
    )


@dataclass(frozen=True)
class Process:
    """A whole Python process, which must end with one of `statuses`."""

    arguments: list[str | Path]
    statuses: tuple[int, ...] = (0,)

    def __call__(self) -> None:
        status = subprocess.run([sys.executable, *self.arguments], stdout=subprocess.DEVNULL).returncode
        if status not in self.statuses:
            raise RuntimeError(f"{self.arguments} exited with {status}")

    def megabytes(self) -> float:
        """Its peak memory. A small process starts it, since a child inherits its parent's peak."""
        peak = subprocess.check_output([sys.executable, "-c", _PEAK, sys.executable, *self.arguments])
        return int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e6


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
