"""What all the evaluations of one case have in common, whatever each assumes."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np

from ..columns import Mask, Value, same_cells

Result = TypeVar("Result")

_REMEMBERED = 8


@dataclass
class Shared:
    """`progress` hears (done, total) during a long projection.

    `terms`, once it is switched on, keeps every term's value: explaining many rows asks for each many times.
    `traces` likewise keeps what some cells of each figure read.
    """

    progress: Callable[[int, int], None] | None = None
    threads: int | None = None
    terms: dict[tuple[object, int], tuple[object, Value]] | None = None
    traces: dict[tuple[object, str], tuple[Mask, Any]] | None = None
    _recent: dict[object, deque[tuple[tuple[Any, ...], Any]]] = field(default_factory=dict)

    def remembered(self, function: Callable[..., Result], *arguments: Any, **options: Any) -> Result:
        """Calls a function, unless it was lately called with equal arguments. `options` are not compared.

        So cash flows are not projected again for a change that leaves their inputs as they were.
        """
        kind = function, *(name for name in arguments if isinstance(name, str))
        recent = self._recent.setdefault(kind, deque(maxlen=_REMEMBERED))
        for earlier, result in recent:
            if _same(earlier, arguments):
                return result  # type: ignore[no-any-return]
        result = function(*arguments, **options)
        recent.appendleft((arguments, result))
        return result

    @contextmanager
    def forgetting(self) -> Iterator[None]:
        """For work that will not be asked for again, and so should take no room."""
        before = {kind: recent.copy() for kind, recent in self._recent.items()}
        try:
            yield
        finally:
            self._recent = before


def _same(first: Any, second: Any) -> bool:
    if first is second:
        return True
    if isinstance(first, np.ndarray):
        return same_cells(first, second)
    if isinstance(first, dict):
        return first.keys() == second.keys() and all(_same(first[key], second[key]) for key in first)
    if isinstance(first, tuple):
        return all(map(_same, first, second))
    return bool(first == second)
