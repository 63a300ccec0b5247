"""Syntax errors, put in a criteria officer's words."""

from lark import UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from .diagnostics import RuleError, Span, mistake

_HOMES = {
    "header_line": "the `criteria` line",
    "example_line": "an `example`",
    "message_line": "a `require` or a `warn`",
    "report_line": "`report`",
    "step_line": "a `bridge`",
    "column_line": "a `table`",
    "rule_line": "a `rule`",
}


def explain_syntax_error(error: UnexpectedInput, line: Span, start: str, fits: list[str]) -> RuleError:
    """`start` is the kind of line that was expected, and `fits` the kinds that this one could be."""
    if "statement" in fits:
        return mistake("this line is indented too far", line, cure="line it up with the lines beside it")
    for kind, home in _HOMES.items():
        if kind in fits:
            return mistake(f"this line belongs under {home}", line, cure="indent it below that line")
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        return mistake("this line stops short", Span(line.source, line.end, line.end + 1))
    offset = line.start + (error.pos_in_stream or 0)
    length = 1 if isinstance(error, UnexpectedCharacters) else len(getattr(error, "token", " "))
    found = Span(line.source, offset, offset + length)
    return mistake(f"did not expect `{found.text}` here", found)
