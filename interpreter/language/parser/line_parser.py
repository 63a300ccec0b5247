"""One line of rule text to lark's tree, with the means to place its tokens in the file."""

import io
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import resources

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken
from lark.lark import PostLex

from ...diagnostics import Span
from ...storage import cached
from ..syntax import Name

STARTS = (
    "statement",
    "header_line",
    "column_line",
    "option_line",
    "detail_line",
    "rule_line",
    "arm_line",
    "heading_line",
    "grid_line",
    "argument_line",
    "message_line",
    "example_line",
    "report_line",
    "entry_line",
    "step_line",
    "expression",
)


class _WholeWords(PostLex):
    """Keeps `order` from being read as `or` and `der` where only a keyword may stand."""

    always_accept = ("NAME",)

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        return stream


@cache
def line_parser() -> Lark:
    grammar = resources.files("wellcited.grammar").joinpath("rules.lark").read_text("utf-8")

    def build() -> bytes:
        parser = Lark(
            grammar,
            parser="lalr",
            start=list(STARTS),
            keep_all_tokens=True,
            maybe_placeholders=False,
            postlex=_WholeWords(),
        )
        parser.save(saved := io.BytesIO())
        return saved.getvalue()

    return Lark.load(io.BytesIO(cached("parser", grammar, build)))


@dataclass(slots=True)
class Phrase:
    """A branch of lark's tree, within the line that it was read from."""

    tree: Tree[Token]
    line: Span

    @property
    def kind(self) -> str:
        return str(self.tree.data)

    @property
    def span(self) -> Span:
        first: Tree[Token] | Token = self.tree
        last = first
        while isinstance(first, Tree):
            first = first.children[0]
        while isinstance(last, Tree):
            last = last.children[-1]
        return self.span_of(first).to(self.span_of(last))

    @property
    def words(self) -> list[str]:
        """The tokens directly in this phrase."""
        return [str(child) for child in self.tree.children if isinstance(child, Token)]

    def span_of(self, token: Token) -> Span:
        start = self.line.start + (token.start_pos or 0)
        return Span(self.line.source, start, start + len(token))

    def parts(self, *kinds: str) -> list["Phrase"]:
        """The phrases directly in this one: all, or those of the given kinds."""
        trees = (child for child in self.tree.children if isinstance(child, Tree))
        return [Phrase(tree, self.line) for tree in trees if not kinds or tree.data in kinds]

    def part(self, kind: str) -> "Phrase | None":
        return next(iter(self.parts(kind)), None)

    def names(self, *types: str) -> list[Name]:
        """The names, or tokens of other types, directly in this phrase. Strings lose their quotes."""
        tokens = (child for child in self.tree.children if isinstance(child, Token))
        return [Name(self.span_of(t), t.strip('"')) for t in tokens if t.type in (types or ("NAME",))]

    def strings(self) -> list[str]:
        return [string.text for string in self.names("STRING")]


def parse_line(line: Span, start: str) -> Phrase:
    """With no `start`, it may be a line of any kind."""
    starts = [start] if start else [each for each in STARTS if each != "expression"]
    for each in starts:
        with suppress(UnexpectedInput):
            return Phrase(line_parser().parse(line.text, start=each), line)
    # Only a file with a mistake pays for the explanations.
    from .messages import ParseFailure, explain_syntax_error

    def reach(text: str) -> int:
        return max(_reach(text, each) for each in starts)

    fits = [each for each in STARTS if _reach(line.text, each) > len(line.text)]
    raise explain_syntax_error(ParseFailure(line, start, reach), fits)


def _reach(text: str, start: str) -> int:
    try:
        line_parser().parse(text, start=start)
    except UnexpectedInput as error:
        stops_short = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        return len(text) if stops_short else error.pos_in_stream or 0
    return len(text) + 1
