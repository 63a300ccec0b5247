"""Gathers the faults, warnings and notes of a whole case, so that all are told at once."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..diagnostics import Code, Diagnostic, InputError, fault, listing, warning
from .inferences import Inference
from .loaded_case import Note


@dataclass
class ReadingLog:
    """`offers` are the settings of the long form that cures have put forward, by their wording."""

    errors: list[Diagnostic] = field(default_factory=list)
    warnings: list[Diagnostic] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    offers: dict[str, Mapping[str, Any]] = field(default_factory=dict)
    inferences: set[Inference] = field(default_factory=set)

    def error(self, code: Code, message: str, place: object, *, cure: str = "") -> None:
        self.errors.append(fault(code, message, place, cure=cure))

    def warn(self, code: Code, message: str, place: object, *, cure: str = "") -> None:
        self.warnings.append(warning(code, message, place, cure=cure))
        self.note(place, message)

    def note(self, place: object, text: str) -> None:
        self.notes.append(Note(str(place), text))

    @contextmanager
    def catching(self, place: object) -> Iterator[None]:
        """Keeps a refusal and carries on after the block. `place` is for one that has none."""
        try:
            yield
        except InputError as error:
            for each in error.diagnostics:
                self.error(each.code, each.message, each.place or place, cure=each.cure)

    def offered_by(self, diagnostic: Diagnostic) -> list[Mapping[str, Any]]:
        """The likeliest first."""
        found = sorted((diagnostic.cure.find(text), text) for text in self.offers if text in diagnostic.cure)
        return [self.offers[text] for _, text in found]

    def stop_on_errors(self) -> None:
        if self.errors:
            raise InputError(*dict.fromkeys(self.errors))


def quoted(text: object, most: int = 70) -> str:
    shown = " ".join(str(text).split())
    return f"`{shown if len(shown) <= most else shown[: most - 3] + '...'}`"


def some(words: Sequence[object], most: int = 5) -> str:
    shown = [quoted(word) for word in words[:most]]
    return listing([*shown, f"{len(words) - most:,} more"] if len(words) > most else shown, most=most + 1)


def rows_named(rows: NDArray[np.integer[Any]], most: int = 5) -> str:
    """`row 4`, or `rows 4, 9 and 12`."""
    rows = np.unique(rows)  # a row with years across it is several of ours
    shown = [str(row) for row in rows[:most]]
    more = [f"{len(rows) - most:,} more"] if len(rows) > most else []
    return f"row{'s' if len(rows) > 1 else ''} {listing(shown + more)}"
