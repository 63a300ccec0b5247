"""Lines of rule text with their underlines, safe to print."""

import re
from collections.abc import Sequence

from .spans import Mark, Source

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Text with anything that a terminal would obey spelt out."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def excerpt(marks: Sequence[Mark]) -> list[str]:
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
