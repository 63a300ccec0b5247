"""Places in rule text."""

import bisect
import re
from dataclasses import field
from functools import cached_property

from ..frozen import frozen


@frozen
class Source:
    """A rule file's text, under the path that messages call it."""

    path: str
    text: str = field(repr=False)

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(newline.end() for newline in re.finditer("\n", self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both from 1."""
        line = bisect.bisect_right(self.line_starts, offset)
        return line, offset - self.line_starts[line - 1] + 1

    def line(self, number: int) -> str:
        start = self.line_starts[number - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]


@frozen
class Span:
    source: Source
    start: int
    end: int

    def __reduce__(self) -> tuple[type["Span"], tuple[Source, int, int]]:
        # A syntax tree holds thousands, and this loads from the cache several times as fast as the default.
        return Span, (self.source, self.start, self.end)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def on_one_line(self) -> str:
        """The text as a message quotes it."""
        return " ".join(self.text.split())

    def to(self, other: "Span") -> "Span":
        return Span(self.source, self.start, other.end)

    def holds(self, other: "Span") -> bool:
        return self.source == other.source and self.start <= other.start and other.end <= self.end

    def __str__(self) -> str:
        line, column = self.source.position(self.start)
        return f"{self.source.path}:{line}:{column}"


@frozen
class Mark:
    """An underline, with a word on what is underlined."""

    span: Span
    label: str = ""
