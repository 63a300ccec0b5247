"""Where the parser stopped on a line, and the means to try other wordings of it."""

import re
from collections.abc import Callable
from functools import cached_property

from ....diagnostics import Span
from ....frozen import frozen

# Text in straight quotes, a comment, or text whose quotes are of the wrong kind or have no partner.
QUOTED = re.compile(
    r"""(?P<text>"[^"\n]*") | (?P<comment>\#.*)
    | (?P<curly>[\u201c\u201d\u201e][^\u201c\u201d"\n]*[\u201c\u201d"]? | "[^\u201c\u201d"\n]*[\u201c\u201d])
    | (?P<single>(?<!\w)['\u2018\u2019][^'\u2018\u2019"\n]*['\u2018\u2019])
    | (?P<open>".*)""",
    re.VERBOSE,
)
_TOKEN = re.compile(r'"[^"]*"|\$?\w[\w.%]*|[<>]=|\S|$')


@frozen
class ParseFailure:
    """`start` is the kind of line that was expected, or empty if that is not known.

    `reach` says how far the parser gets in a text: to its end if it stops short, and past that if whole.
    """

    line: Span
    start: str
    reach: Callable[[str], int]

    @cached_property
    def text(self) -> str:
        return self.line.text

    @cached_property
    def code(self) -> str:
        """The text with its comments and what it quotes blanked out, so that no pattern finds them."""
        return QUOTED.sub(
            lambda found: (
                " " * len(found[0]) if found["comment"] else '"'.ljust(len(found[0]) - 1, "~") + '"'
            ),
            self.text,
        )

    @cached_property
    def at(self) -> int:
        return self.reach(self.text)

    @cached_property
    def found(self) -> str:
        """What the parser did not expect. Empty at the end of the line."""
        token = _TOKEN.search(self.text, self.at)
        return token[0] if token else ""

    @property
    def here(self) -> Span:
        return self.span(self.at, self.at + len(self.found))

    def span(self, start: int, end: int) -> Span:
        return Span(self.line.source, self.line.start + start, self.line.start + end)

    def parses(self, text: str) -> bool:
        return self.reach(text) > len(text)

    def accepts(self, word: str) -> bool:
        """Whether the word could stand where the parser stopped."""
        text = f"{self.text[: self.at]} {word}"
        return self.reach(text) >= len(text)

    def replacing(self, start: int, end: int, new: str) -> str:
        return self.text[:start] + new + self.text[end:]
