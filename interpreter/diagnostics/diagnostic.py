"""What went wrong, where, and how to cure it."""

import bisect
import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from typing import Literal

# Past this many, more messages are of no use to anyone.
MAX_MISTAKES = 100

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


@dataclass(frozen=True)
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


@dataclass(frozen=True, slots=True)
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


@dataclass(frozen=True, slots=True)
class Mark:
    """An underline, with a word on what is underlined."""

    span: Span
    label: str = ""


@dataclass(frozen=True)
class Diagnostic:
    """A fault in rule text has `marks`; one in data has a `place`, such as a file and cell."""

    message: str
    marks: tuple[Mark, ...] = ()
    cure: str = ""
    place: str = ""
    paragraph: str = ""
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        place = self.place or (str(self.marks[0].span) if self.marks else "")
        where = ", ".join(filter(None, [place, self.paragraph and f"in paragraph {self.paragraph}"]))
        lines = [f"{self.severity}: {self.message}"]
        lines += [f"  {where}"] if where else []
        lines += _excerpt(self.marks)
        lines += [f"  help: {self.cure}"] if self.cure else []
        return "\n".join(map(printable, lines))


class WellcitedError(Exception):
    """A fault that the user can mend. It carries every diagnostic that was found."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


class RuleError(WellcitedError):
    """The rule files do not load."""


class InputError(WellcitedError):
    """The case, or one of its tables, cannot be read or lacks what the rules need."""


class OutOfScope(WellcitedError):
    """The criteria do not cover this case."""


def mistake(message: str, *marks: Span | Mark, cure: str = "") -> RuleError:
    return RuleError(Diagnostic(message, tuple(Mark(m) if isinstance(m, Span) else m for m in marks), cure))


def printable(text: str) -> str:
    """Text with anything that a terminal would obey spelt out."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def nearest(word: str, known: Iterable[str]) -> str | None:
    folded = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower()[:100], folded, n=1, cutoff=0.7)
    return folded[close[0]] if close else None


def is_one_slip(word: str, meant: str) -> bool:
    """Whether they differ by no more than one letter, or by two neighbours swapped."""
    shared = len(list(takewhile(lambda pair: pair[0] == pair[1], zip(word, meant, strict=False))))
    ours, theirs = word[shared:], meant[shared:]
    swapped = ours[1::-1] + ours[2:]
    return theirs in (ours[1:], swapped) or theirs[1:] in (ours, ours[1:])


def suggest(word: str, known: Iterable[str], otherwise: str = "") -> str:
    close = nearest(word, known)
    return f"did you mean {close}?" if close else otherwise


def listing(words: Sequence[str], joiner: str = "and", most: int = 25) -> str:
    """Words as a sentence lists them: `a, b and c`."""
    if len(words) > most:
        words = [*words[:most], f"{len(words) - most:,} more"]
    return f"{', '.join(words[:-1])} {joiner} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(number: int, noun: str) -> str:
    plural = f"{noun[:-1]}ies" if re.search("[^aeiou]y$", noun) else noun if noun[-1] == "s" else f"{noun}s"
    return f"{number:,} {noun if number == 1 else plural}"


def _excerpt(marks: Sequence[Mark]) -> list[str]:
    by_line: dict[tuple[Source, int], list[Mark]] = {}
    for mark in marks:
        source = mark.span.source
        by_line.setdefault((source, source.position(mark.span.start)[0]), []).append(mark)
    width = max((len(str(number)) for _, number in by_line), default=0)
    lines = []
    shown = marks[0].span.source if marks else None
    for (source, number), on_line in by_line.items():
        if source != shown:
            lines.append(f"  {on_line[0].span}")
            shown = source
        # Each character takes one column, so that the underline stays beneath its word.
        text = _CONTROL.sub("?", source.line(number)[:400].replace("\t", " "))
        lines.append(f"{number:>{width}} | {text}")
        lines += [f"{'':{width}} | {row}" for row in _underlines(text, on_line)]
    return lines


def _underlines(text: str, marks: list[Mark]) -> list[str]:
    """Carets under each mark. The last label stands beside them, and the others below."""
    carets, labels = "", []
    for mark in sorted(marks, key=lambda mark: mark.span.start):
        column = min(mark.span.source.position(mark.span.start)[1] - 1, len(text))
        length = max(1, min(mark.span.end - mark.span.start, len(text) - column))
        carets = carets.ljust(column).ljust(column + length, "^")
        labels.append((column, mark.label))
    below = [" " * column + label for column, label in reversed(labels[:-1]) if label]
    return [f"{carets} {labels[-1][1]}".rstrip(), *below]
