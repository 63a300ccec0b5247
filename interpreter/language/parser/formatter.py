"""The one layout of a rule file. Only white space changes, and authors keep their line breaks."""

import re
from collections.abc import Iterator
from itertools import groupby

from ...diagnostics import Code, RuleError, Source, Span, fault
from .. import syntax
from ..syntax import CONSTANTS, Kind, Line, odd_indentation, tokens
from .file_parser import parse

INDENT = "  "

Token = tuple[Span, Kind]


def formatted(source: Source) -> str:
    """Refuses a file with syntax errors, since what belongs under what is then a guess."""
    file, odd = parse(source), odd_indentation(source)
    if errors := [error for error in file.errors if not odd or error.message != odd.message]:
        raise RuleError(*errors)
    text = "".join(f"{line}\n" for line in _lines(file))
    again = parse(Source(source.path, text))
    if again.errors or _meaning(again) != _meaning(file):
        problem = f"laying out {source.path} would change its meaning, so it is left as it is"
        raise RuleError(fault(Code.INTERNAL, problem, cure="this is a fault in wellcited; please report it"))
    return text


def _meaning(file: syntax.RuleFile) -> object:
    declarations = [(each, each.paragraph, each.notes.summary) for each in file.declarations]
    return declarations, file.paragraphs, "".join(file.source.text.split())


def _lines(file: syntax.RuleFile) -> list[str]:
    source, lines = file.source, list[str]()
    # The slashes of a type such as USD/bbl are no division.
    tight = {
        offset
        for node in syntax.walk(file.declarations)
        if isinstance(node, syntax.Name) and "/" in node.text
        for offset in range(node.span.start + 1, node.span.end)
    }

    def add(span: Span, new: list[str], *, apart: bool = False) -> None:
        if lines and (apart or not source.line(source.position(span.start)[0] - 1).strip()):
            lines.append("")
        lines.extend(new)

    in_grids = {
        id(row): text for line, _ in _nested(file.outline.lines, 0) for row, text in _grid(line, tight)
    }
    above: list[Line] = []
    for line, depth in _nested(file.outline.lines, 0):
        # A paragraph stands apart from what is before it, together with the comments about it.
        apart = depth == 0 and line.span.text.startswith("paragraph")
        for comment in line.comments:
            own = max(depth, _depth_of(comment, above)) if _margin(comment) > line.indent else depth
            add(comment, [INDENT * own + comment.text], apart=apart and own == 0)
            apart = apart and own > 0
        written = [f"| {line.span.text[1:].strip()}".rstrip()] if line.is_summary else _statement(line, tight)
        written = [in_grids[id(line)]] if id(line) in in_grids else written
        add(line.span, [INDENT * depth + each for each in written], apart=apart)
        above[depth:] = [line]
    for comment in file.outline.closing_comments:
        add(comment, [INDENT * _depth_of(comment, above) + comment.text])
    return lines


def _nested(lines: list[Line], depth: int) -> Iterator[tuple[Line, int]]:
    for line in lines:
        yield line, depth
        yield from _nested(line.children, depth + 1)


def _grid(line: Line, tight: set[int]) -> Iterator[tuple[Line, str]]:
    """The lines under `by ... across ...`, with each column's values beneath its heading."""
    lines = [each for each in line.children if not each.is_summary]
    if not (lines and re.search(r"[=:]\s*by\s.*\sacross\s", line.span.text)) or lines[0].span.text.count(":"):
        return
    rows = [(each, _statement(each, tight)) for each in lines if each is lines[0] or ":" in each.span.text]
    if any(texts[1:] or re.match(r'(source|unverified)\s*("|$)', texts[0]) for _, texts in rows):
        return
    cells = [_cells(texts[0], is_heading=each is lines[0]) for each, texts in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for (each, _), row in zip(rows, cells, strict=True):
        yield each, " ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _cells(text: str, *, is_heading: bool) -> list[str]:
    """Each with the sign that ends it. The headings have an empty one above the rows' labels."""
    cells, start, depth = [""] * is_heading, 0, 0
    for span, _ in tokens(Span(Source("", text), 0, len(text))):
        depth += (span.text in ("(", "[")) - (span.text in (")", "]"))
        if not depth and span.text == ("," if cells else ":"):
            cells.append(text[start : span.end].strip())
            start = span.end
    return [*cells, text[start:].strip()]


def _margin(span: Span) -> int:
    return span.source.position(span.start)[1] - 1


def _depth_of(comment: Span, above: list[Line]) -> int:
    """A comment that ends a block stays with the lines that it is lined up with."""
    return sum(line.indent <= _margin(comment) for line in above[1:])


def _statement(line: Line, tight: set[int]) -> list[str]:
    """Later lines go in one step, or one more than the line on which their bracket opened."""
    span = line.span.to(line.remark or line.span)
    lines: list[str] = []
    opened: list[int] = []
    previous: Token | None = None
    negates = False
    for _, grouped in groupby(tokens(span), lambda token: span.source.position(token[0].start)[0]):
        row = list(grouped)
        closes = row[0][0].text in (")", "]")
        depth = opened[-1] + (not closes) if opened else min(len(lines), 1)
        text = ""
        for token in row:
            word, kind = token[0].text, token[1]
            if kind == "comment":
                text += f"  {word.rstrip()}" if text else word.rstrip()
                continue
            if text and previous and not (negates or token[0].start in tight or _joined(previous, token)):
                text += " "
            text += word if kind == "string" else re.sub(r"\s+", " ", word).replace(" %", "%")
            if word in ("(", "["):
                opened.append(depth)
            elif word in (")", "]"):
                opened.pop()
            negates = word == "-" and not (previous and _ends_value(previous))
            previous = token
        lines.append(INDENT * depth + text)
    return lines


def _joined(previous: Token, token: Token) -> bool:
    is_call = token[0].text == "(" and previous[1] == "name"
    return is_call or previous[0].text in ("(", "[") or token[0].text in (",", ":", ")", "]")


def _ends_value(token: Token) -> bool:
    return token[1] in ("name", "number", "string") or token[0].text in (")", "]", *CONSTANTS)
