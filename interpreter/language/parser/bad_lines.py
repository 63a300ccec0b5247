"""Carries on after a line that cannot be read, so that a file's mistakes are all reported at once."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from ...diagnostics import MAX_MISTAKES, Diagnostic, RuleError, WellcitedError
from ..syntax import ANYTHING, Line
from .bodies import read_line


@dataclass
class Mistakes:
    """`paragraph` is the one being read, and `unread` the words on the lines that were passed over."""

    errors: list[Diagnostic] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)
    paragraph: str = ""

    @property
    def too_many(self) -> bool:
        return len(self.errors) >= MAX_MISTAKES

    def note(self, error: WellcitedError) -> None:
        self.errors += [replace(each, paragraph=self.paragraph) for each in error.diagnostics]

    @contextmanager
    def within(self, line: Line) -> Iterator[None]:
        """After a mistake the line is passed over, and those under it are checked for their wording alone."""
        try:
            yield
        except RuleError as error:
            self.note(error)
            words = re.findall(r"\w+", line.whole.text)
            # A name that was split by a space or a hyphen is spelt whole where it is used.
            for heading in (line, *line.children):
                opening = re.findall(r"\w+", heading.span.text[:200])[:6]
                ends = range(len(opening) + 1)
                words += ["_".join(opening[start:end]) for start in (0, 1, 2) for end in ends[start + 2 :]]
            self.unread.update(words)
            self._check_wording(line)

    def each(self, lines: list[Line]) -> Iterator[Line]:
        """The lines, until there are too many mistakes for more to be of use."""
        for line in lines:
            if self.too_many:
                self.unread.add(ANYTHING)
                return
            yield line

    def _check_wording(self, parent: Line) -> None:
        marked = [error.marks[0].span.start for error in self.errors]
        for line in self.each([line for line in parent.descendants() if not line.is_summary]):
            if not any(line.span.start <= start <= line.span.end for start in marked):
                try:
                    read_line(line, "")
                except RuleError as error:
                    self.note(error)
