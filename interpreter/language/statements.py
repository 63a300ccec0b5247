"""A rule file's outline to its paragraphs and declarations."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from . import syntax
from .bodies import (
    Body,
    collecting,
    expect_nothing,
    mentions,
    read_attributes,
    read_body,
    read_definition,
    read_each,
    read_leaves,
    read_line,
    read_type,
)
from .diagnostics import Diagnostic, Source, Span, mistake
from .expressions import read_assumptions, read_binding, read_expression
from .layout import Line, outline
from .parser import Phrase
from .syntax import Declaration, Name, Notes, Paragraph, RuleFile

_AT_THE_MARGIN = {"criteria", "use", "report", "paragraph"}
_ANYWHERE = {"choice", "table", "derived_table", "timeline", "fact"}
_WITH_ATTRIBUTES = {"fact", "parameter", "judgment"}


@dataclass
class _Statement:
    line: Line
    phrase: Phrase
    body: Body
    paragraph: Paragraph | None

    def head(self, name: Name | None = None) -> tuple[Span, Name, Paragraph | None, Notes]:
        """The fields that every declaration begins with."""
        name = name or self.phrase.names("NAME", "SET_NAME", "STRING")[0]
        return self.line.whole, name, self.paragraph, self.body.notes

    def under(self, line: Line, phrase: Phrase) -> "_Statement":
        return _Statement(line, phrase, read_body(line, attributes=phrase.kind == "fact"), self.paragraph)

    def definition(self) -> syntax.Expression:
        return read_definition(self.phrase.parts()[-1], self.body.lines)


def parse(source: Source) -> RuleFile:
    """Reads all that can be read. Mistakes are kept in the result, not raised."""
    layout = outline(source)
    paragraphs: list[Paragraph] = []
    declarations: list[Declaration] = []
    errors: list[Diagnostic] = []
    unread: set[str] = set()

    def read(line: Line, paragraph: Paragraph | None) -> None:
        before = len(errors)
        inner: Paragraph | None = None
        with collecting(errors):
            if line.is_summary:
                raise mistake(
                    "this summary belongs to nothing", line.span, cure="indent it under its paragraph"
                )
            phrase = read_line(line, "statement")
            _check_place(phrase, paragraph)
            if phrase.kind == "paragraph":
                paragraphs.append(inner := _paragraph(line, phrase))
            else:
                body = read_body(line, attributes=phrase.kind in _WITH_ATTRIBUTES)
                declarations.extend(list(_READERS[phrase.kind](_Statement(line, phrase, body, paragraph))))
        if len(errors) > before:
            errors[before:] = [replace(error, paragraph=str(paragraph or "")) for error in errors[before:]]
            if not paragraph and line.span.text.lower().startswith("para"):
                inner = Paragraph(line.whole, "", line.span, line.span, "", (), "", "")
            else:
                unread.update(re.findall(r"\w+", line.whole.text))
        for child in line.children if inner else ():
            if not child.is_summary:
                read(child, inner)

    for line in layout.lines:
        read(line, None)
    return RuleFile(layout, tuple(paragraphs), tuple(declarations), tuple(errors), frozenset(unread))


def _check_place(phrase: Phrase, paragraph: Paragraph | None) -> None:
    if paragraph and phrase.kind in _AT_THE_MARGIN:
        raise mistake(f"`{phrase.words[0]}` cannot be indented", phrase.span, cure="start it at the margin")
    if not paragraph and phrase.kind not in _AT_THE_MARGIN | _ANYWHERE:
        raise mistake(
            "this stands outside any paragraph, so it could cite none",
            phrase.span,
            cure="indent it under the `paragraph` that it comes from",
        )
    if paragraph and paragraph.status:
        raise mistake(
            f"a {paragraph.status} paragraph holds no rules",
            phrase.span,
            cure=f"take the word `{paragraph.status}` off the paragraph, or move this line",
        )


def _paragraph(line: Line, phrase: Phrase) -> Paragraph:
    label = phrase.names("LABEL", "STRING")[0]
    aliases, status = phrase.part("aliases"), phrase.part("status")
    summary = (child.span.text[1:].strip() for child in line.children if child.is_summary)
    return Paragraph(
        line.whole,
        label.text,
        label.span,
        line.span,
        "".join(phrase.strings()),
        tuple(alias.text for alias in aliases.names("LABEL", "STRING")) if aliases else (),
        status.words[0] if status else "",
        " ".join(filter(None, summary)),
    )


def _header(it: _Statement) -> Iterator[Declaration]:
    lines = read_leaves(it.body.lines, "header_line")
    said = {line.kind: line.names("STRING", "SET_NAME")[0].text for line in lines}
    if "edition" not in said:
        raise mistake(
            "the criteria have no edition", it.line.span, cure="add a line under it: edition 2026-01-31"
        )
    title = it.phrase.strings()[0]
    yield syntax.Header(
        *it.head(), title, said.get("publisher", ""), said["edition"], said.get("superseded", "")
    )


def _use(it: _Statement) -> Iterator[Declaration]:
    expect_nothing(it.body.lines)
    yield syntax.Use(*it.head())


def _option(phrase: Phrase) -> Name:
    return phrase.names("NAME", "STRING")[0]


def _options(it: _Statement) -> tuple[Name, ...]:
    return tuple(map(_option, it.phrase.parts("options")[0].parts()))


def _choice(it: _Statement) -> Iterator[Declaration]:
    lines = read_leaves(it.body.lines, "option_line")
    aliases = tuple((_option(line.parts()[0]), tuple(line.strings())) for line in lines)
    yield syntax.Choice(*it.head(it.phrase.names()[0]), _options(it), it.phrase.words[0] == "scale", aliases)


def _reading(it: _Statement) -> Iterator[Declaration]:
    expect_nothing(it.body.lines)
    yield syntax.Reading(*it.head(), _options(it))


def _table(it: _Statement) -> Iterator[Declaration]:
    table = syntax.Table(*it.head())
    yield table
    for line, phrase in read_each(it.body.lines, "column_line"):
        yield from _fact(it.under(line, phrase), f"{table.name.text}.")


def _fact(it: _Statement, prefix: str = "") -> Iterator[Declaration]:
    expect_nothing(it.body.lines)
    annotation, *attributes = it.phrase.parts()
    name, type_name = it.phrase.names()[0], read_type(annotation)
    assert type_name
    head = it.head(Name(name.span, prefix + name.text))
    yield syntax.Fact(*head, type_name, read_attributes(attributes + it.body.attributes))


def _rows(it: _Statement) -> Iterator[Declaration]:
    expect_nothing(it.body.lines)
    first, *others = it.phrase.names()
    name = Name(others[0].span, f"{first.text}.{others[0].text}") if others else first
    interval = it.phrase.part("interval")
    ends = tuple(map(read_expression, interval.parts())) if interval else ()
    yield syntax.Rows(*it.head(name), ends, None if interval else others[1])


def _setting(it: _Statement) -> Iterator[Declaration]:
    if "=" not in it.phrase.words:
        expect_nothing(it.body.lines)
    value = it.definition() if "=" in it.phrase.words else None
    declared = read_type(it.phrase.part("annotation"))
    yield syntax.Setting(*it.head(), it.phrase.kind, declared, value, read_attributes(it.body.attributes))


def _formula(it: _Statement) -> Iterator[Declaration]:
    yield syntax.Formula(*it.head(), tuple(it.phrase.parts("names")[0].names()), it.definition())


def _conclusion(it: _Statement) -> syntax.Conclusion:
    declared = read_type(it.phrase.part("annotation"))
    return syntax.Conclusion(it.line.whole, it.phrase.names()[0], declared, it.definition())


def _bare_rule(it: _Statement) -> Iterator[Declaration]:
    yield syntax.Rule(*it.head(), (), None, (_conclusion(it),))


def _rule(it: _Statement) -> Iterator[Declaration]:
    conditions, conclusions = [], []
    for line, phrase in read_each(it.body.lines, "rule_line"):
        inner = it.under(line, phrase)
        if inner.body.notes != Notes():
            raise mistake(
                "a note is about the whole rule", line.whole, cure="line it up with the rule's other lines"
            )
        if phrase.kind == "when":
            conditions.append(inner.definition())
        else:
            conclusions.append(_conclusion(inner))
    if len(conditions) > 1:
        spans = (condition.span for condition in conditions)
        raise mistake("a rule has only one `when`", *spans, cure="join them with `and` or `or`")
    if not conclusions:
        raise mistake(
            "this rule decides nothing", it.line.span, cure="indent a line under it: figure = value"
        )
    overrides = tuple(name for names in it.phrase.parts("names") for name in names.names())
    yield syntax.Rule(*it.head(), overrides, next(iter(conditions), None), tuple(conclusions))


def _calculation(it: _Statement) -> Iterator[Declaration]:
    arguments = tuple(map(read_binding, read_leaves(it.body.lines, "argument_line")))
    yield syntax.Calculation(*it.head(), it.phrase.names()[1], arguments)


def _check(it: _Statement) -> Iterator[Declaration]:
    messages = read_leaves(it.body.lines, "message_line")
    outcomes = [" ".join(message.words[:-1]) for message in messages]
    allowed = ["say"] if it.phrase.kind == "warn" else ["refuse", "out of scope"]
    if len(outcomes) != 1 or outcomes[0] not in allowed:
        forms = " or ".join(f'{outcome} "..."' for outcome in allowed)
        raise mistake(f"`{it.phrase.kind}` needs one message", it.line.span, cure=f"indent under it: {forms}")
    message = messages[0].names("STRING")[0]
    condition = read_expression(it.phrase.parts()[0])
    yield syntax.Check(*it.head(), outcomes[0], condition, message.text, mentions(message))


def _example(it: _Statement) -> Iterator[Declaration]:
    parts = [part for line in read_leaves(it.body.lines, "example_line") for part in line.parts()]
    expectations = []
    for part in parts:
        if part.kind == "expectation":
            actual, expected, *within = map(read_expression, part.parts())
            expectations.append(syntax.Expectation(part.span, actual, expected, next(iter(within), None)))
    if not expectations:
        raise mistake("this example expects nothing", it.line.span, cure="add a line: expect figure = value")
    givens = tuple(read_binding(part) for part in parts if part.kind == "binding")
    yield syntax.Example(*it.head(), givens, tuple(expectations))


def _report(it: _Statement) -> Iterator[Declaration]:
    for line, phrase in read_each(it.body.lines, "report_line"):
        item, label = it.under(line, phrase), "".join(phrase.strings())
        if phrase.kind != "bridge":
            expect_nothing(item.body.lines)
        match phrase.kind:
            case "show":
                for shown in phrase.parts():
                    leads = phrase.words[0] == "lead"
                    yield syntax.Show(*item.head(shown.names()[0]), "".join(shown.strings()), leads)
            case "bridge":
                lines = read_leaves(item.body.lines, "step_line")
                steps = (syntax.Step(step.span, step.strings()[0], read_assumptions(step)) for step in lines)
                yield syntax.Bridge(*item.head(), label, tuple(steps))
            case "headroom":
                yield syntax.Headroom(*item.head(phrase.names()[0]), label)
            case "chart":
                figures, against = phrase.parts("names")[0].names(), phrase.part("against")
                by = next(iter(phrase.names()), None)
                yield syntax.Chart(
                    *item.head(figures[0]), label, tuple(figures), by, against.names()[0] if against else None
                )


_READERS: dict[str, Callable[[_Statement], Iterator[Declaration]]] = {
    "criteria": _header,
    "use": _use,
    "report": _report,
    "choice": _choice,
    "table": _table,
    "derived_table": _rows,
    "timeline": _rows,
    "fact": _fact,
    "parameter": _setting,
    "judgment": _setting,
    "reading": _reading,
    "formula": _formula,
    "rule": _rule,
    "conclusion": _bare_rule,
    "calculation": _calculation,
    "require": _check,
    "warn": _check,
    "example": _example,
}
