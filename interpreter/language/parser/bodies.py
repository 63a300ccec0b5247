"""The lines under a statement: its summary, its notes and its attributes."""

import re
from dataclasses import dataclass, field, replace

from ...diagnostics import MAX_MISTAKES, Code, Diagnostic, RuleError, Span, refusal
from ..syntax import Attributes, Limit, Line, Name, Notes, Spelling
from .expressions import read_expression, read_order
from .line_parser import Phrase, parse_line

MAX_LINE = 10_000
_NOTE = re.compile(r'(source|unverified)\s*("|$)')
_ATTRIBUTE = re.compile(
    r"(at\s+(least|most)|above|below|also\s+called|default|optional|key|whole)\b(?!\s*[:=])[^:]*$"
)


@dataclass
class Body:
    """`lines` are the children that are neither notes nor attributes."""

    notes: Notes = field(default_factory=Notes)
    attributes: list[Phrase] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)


def read_body(line: Line, *, attributes: bool = False, headed: bool = False) -> Body:
    """With `headed`, the first line holds a grid's headings, even if it looks like a limit."""
    body, summary = Body(), []
    for child in line.children:
        text = child.span.text
        if child.is_summary:
            summary.append(text[1:].strip())
        elif _NOTE.match(text):
            note = read_leaf(child, "detail_line")
            said = "".join(note.strings())
            marked = note.kind == "unverified"
            if body.notes.unverified is not None if marked else body.notes.source:
                raise refusal(
                    Code.DUPLICATE,
                    f"there are two `{note.kind}` notes",
                    child.span,
                    cure="join them into one",
                )
            body.notes = replace(body.notes, unverified=said) if marked else replace(body.notes, source=said)
        elif attributes and (body.lines or not headed) and _ATTRIBUTE.match(re.sub('"[^"]*"', "", text)):
            body.attributes += read_leaf(child, "detail_line").parts()
        else:
            body.lines.append(child)
    body.notes = replace(body.notes, summary=" ".join(filter(None, summary)))
    return body


def read_line(line: Line, start: str) -> Phrase:
    if line.span.end - line.span.start > MAX_LINE:
        raise refusal(
            Code.RULE_LIMIT,
            f"this statement is longer than {MAX_LINE:,} characters",
            line.span,
            cure="split it into named parts",
        )
    return parse_line(line.span, start)


def read_leaf(line: Line, start: str) -> Phrase:
    """A line that nothing may stand under."""
    phrase = read_line(line, start)
    expect_nothing(line.children)
    return phrase


def expect_nothing(lines: list[Line]) -> None:
    """A line that is misworded is reported as that, and any other as out of place."""
    if lines:
        read_each(lines, "")
        raise refusal(
            Code.MISPLACED,
            "this line is indented under one that it cannot belong to",
            lines[0].span,
            cure="line it up with the line above; or, to continue that line, end it with a sign such as +",
        )


def read_each(lines: list[Line], start: str) -> list[tuple[Line, Phrase]]:
    errors: list[Diagnostic] = []
    read = []
    for line in lines:
        try:
            read.append((line, read_line(line, start)))
        except RuleError as error:
            errors += error.diagnostics
            if len(errors) >= MAX_MISTAKES:
                break
    if errors:
        raise RuleError(*errors)
    return read


def read_leaves(lines: list[Line], start: str) -> list[Phrase]:
    read = read_each(lines, start)
    expect_nothing([child for line in lines for child in line.children])
    return [phrase for _, phrase in read]


def read_type(phrase: Phrase | None) -> Name | None:
    """A type or a unit, such as `USD/bbl`, as one name."""
    names = phrase.names() if phrase else []
    return Name(names[0].span.to(names[-1].span), "/".join(name.text for name in names)) if names else None


def read_attributes(phrases: list[Phrase]) -> Attributes:
    flags, defaults, limits, spellings = set(), [], [], []
    for phrase in phrases:
        match phrase.kind:
            case "flag":
                flags.add(phrase.words[0])
            case "default":
                defaults.append(read_expression(phrase.parts()[0]))
            case "limit":
                limits.append(Limit(phrase.span, read_order(phrase), read_expression(phrase.parts()[-1])))
            case "spellings":
                spellings += [
                    Spelling(part.span, part.strings()[0], read_type(part), bool(part.part("remainder")))
                    for part in phrase.parts()
                ]
    if len(defaults) > 1:
        raise refusal(
            Code.DUPLICATE, "there are two defaults", *(default.span for default in defaults), cure="keep one"
        )
    return Attributes(frozenset(flags), next(iter(defaults), None), tuple(limits), tuple(spellings))


def mentions(message: Name) -> tuple[Name, ...]:
    """The figures that a quoted message names in braces."""
    source, start = message.span.source, message.span.start + 1
    return tuple(
        Name(Span(source, start + found.start(1), start + found.end(1)), found[1])
        for found in re.finditer(r"\{([^{}]*)\}", message.text)
    )
