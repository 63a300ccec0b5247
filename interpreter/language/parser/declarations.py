"""Each kind of statement, with the lines under it, to its declarations."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date

from ...diagnostics import Code, RuleError, Span, refusal
from .. import syntax
from ..syntax import Declaration, Line, Name, Notes, Paragraph
from .bad_lines import Mistakes
from .bodies import (
    Body,
    expect_nothing,
    mentions,
    read_attributes,
    read_body,
    read_leaf,
    read_leaves,
    read_line,
    read_type,
)
from .branch_tables import read_definition
from .expressions import read_assumptions, read_binding, read_expression
from .line_parser import Phrase

_WITH_ATTRIBUTES = {"fact", "parameter", "judgment"}


def read_declarations(
    line: Line, phrase: Phrase, paragraph: Paragraph | None, mistakes: Mistakes
) -> list[Declaration]:
    return list(_READERS[phrase.kind](_Statement.of(line, phrase, paragraph, mistakes)))


@dataclass
class _Statement:
    line: Line
    phrase: Phrase
    body: Body
    paragraph: Paragraph | None
    mistakes: Mistakes

    @staticmethod
    def of(line: Line, phrase: Phrase, paragraph: Paragraph | None, mistakes: Mistakes) -> "_Statement":
        is_grid = any("across" in each.words for each in phrase.parts("by"))
        body = read_body(line, attributes=phrase.kind in _WITH_ATTRIBUTES, headed=is_grid)
        return _Statement(line, phrase, body, paragraph, mistakes)

    def head(self, name: Name | None = None) -> tuple[Span, Name, Paragraph | None, Notes]:
        """The fields that every declaration begins with."""
        name = name or self.phrase.names("NAME", "SET_NAME", "STRING")[0]
        return self.line.whole, name, self.paragraph, self.body.notes

    def under(self, line: Line, start: str) -> "_Statement":
        return _Statement.of(line, read_line(line, start), self.paragraph, self.mistakes)

    def definition(self) -> syntax.Expression:
        return read_definition(self.phrase.parts()[-1], self.body.lines)

    def read_lines(self, read: Callable[[Line], None]) -> bool:
        """Reads each line under this one, whatever is wrong with the others. Says whether all were sound."""
        before = len(self.mistakes.errors)
        for line in self.mistakes.each(self.body.lines):
            with self.mistakes.within(line):
                read(line)
        return len(self.mistakes.errors) == before and not self.mistakes.too_many


def _header(it: _Statement) -> Iterator[Declaration]:
    said: dict[str, str] = {}
    periods: list[syntax.Effective] = []

    def read(line: Line) -> None:
        phrase = read_leaf(line, "header_line")
        if phrase.kind in said:
            raise refusal(Code.DUPLICATE, f"`{phrase.kind}` is written twice", line.span, cure="keep one")
        said[phrase.kind] = phrase.names("STRING", "SET_NAME", "NAME")[0].text
        if phrase.kind == "effective":
            periods.append(_effective(phrase))

    if it.read_lines(read) and "edition" not in said:
        cure = "indent a line under this one: edition 2026-01-31"
        it.mistakes.note(refusal(Code.EDITION, "the criteria have no edition", it.line.span, cure=cure))
    publisher, edition, successor = (said.get(kind, "") for kind in ("publisher", "edition", "superseded"))
    yield syntax.Header(*it.head(), it.phrase.strings()[0], publisher, edition, successor, *periods)


def _effective(phrase: Phrase) -> syntax.Effective:
    ends: dict[str, date] = {}
    for word, day in zip(phrase.words[1::2], phrase.names("DATE"), strict=False):
        try:
            ends[word] = date.fromisoformat(day.text)
        except ValueError:
            cure = "write the year, the month and the day: 2026-01-31"
            raise refusal(Code.BAD_LITERAL, f"there is no day {day.text}", day.span, cure=cure) from None
    start, until = ends.get("from"), ends.get("until")
    if not ends or (start and until and until <= start):
        problem = "this edition ends before it begins" if ends else "this does not say when"
        cure = "write the first day in force after `from`, and the first day out of force after `until`"
        raise refusal(Code.EDITION, problem, phrase.span, cure=cure)
    return syntax.Effective(phrase.span, start, until, phrase.names()[0], "".join(phrase.strings()))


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


def _unit(it: _Statement) -> Iterator[Declaration]:
    expect_nothing(it.body.lines)
    yield syntax.Unit(*it.head(), next(map(read_expression, it.phrase.parts()), None))


def _table(it: _Statement) -> Iterator[Declaration]:
    table = syntax.Table(*it.head())
    found: list[Declaration] = [table]
    it.read_lines(lambda line: found.extend(_fact(it.under(line, "column_line"), f"{table.name.text}.")))
    yield from found


def _alias(it: _Statement) -> Iterator[Declaration]:
    expect_nothing(it.body.lines)
    yield syntax.Alias(*it.head(), it.phrase.names()[1])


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
    conditions: list[syntax.Expression] = []
    conclusions: list[syntax.Conclusion] = []

    def read(line: Line) -> None:
        inner = it.under(line, "rule_line")
        if inner.body.notes != Notes():
            cure = "line it up with the rule's other lines"
            raise refusal(Code.MISPLACED, "a note is about the whole rule", line.children[0].span, cure=cure)
        if inner.phrase.kind != "when":
            conclusions.append(_conclusion(inner))
        elif conditions:
            cure = "join the conditions with `and` or `or`"
            raise refusal(
                Code.DUPLICATE, "a rule has only one `when`", line.span, conditions[0].span, cure=cure
            )
        else:
            conditions.append(inner.definition())

    if not it.read_lines(read):
        it.mistakes.unread.add(it.phrase.names()[0].text)
        if not conclusions:
            raise RuleError
    named = tuple(name for names in it.phrase.parts("names") for name in names.names())
    if "cancels" in it.phrase.words[2:]:
        if conclusions:
            problem = "a rule that cancels another gives no value of its own"
            cure = "take this line out, or write `overrides` in place of `cancels`"
            raise refusal(Code.MISPLACED, problem, conclusions[0].span, cure=cure)
        yield syntax.Rule(*it.head(), (), next(iter(conditions), None), (), named)
        return
    if not conclusions:
        cure = "indent a line under it: FIGURE = VALUE"
        cure += "; or, to switch the other rule off, write `cancels` for `overrides`" if named else ""
        raise refusal(Code.INCOMPLETE, "this rule decides nothing", it.line.span, cure=cure)
    yield syntax.Rule(*it.head(), named, next(iter(conditions), None), tuple(conclusions))


def _calculation(it: _Statement) -> Iterator[Declaration]:
    arguments = tuple(map(read_binding, read_leaves(it.body.lines, "argument_line")))
    yield syntax.Calculation(*it.head(), it.phrase.names()[1], arguments)


def _check(it: _Statement) -> Iterator[Declaration]:
    messages = read_leaves(it.body.lines, "message_line")
    outcomes = [" ".join(message.words[:-1]) for message in messages]
    allowed = ["say"] if it.phrase.kind == "warn" else ["refuse", "out of scope"]
    if len(outcomes) != 1 or outcomes[0] not in allowed:
        forms = " or ".join(f'{outcome} "..."' for outcome in allowed)
        raise refusal(
            Code.INCOMPLETE,
            f"`{it.phrase.kind}` needs one message",
            it.line.span,
            cure=f"indent under it: {forms}",
        )
    message = messages[0].names("STRING")[0]
    condition = read_expression(it.phrase.parts()[0])
    yield syntax.Check(*it.head(), outcomes[0], condition, message.text, mentions(message))


def _claim(it: _Statement) -> Iterator[Declaration]:
    expect_nothing(it.body.lines)
    yield syntax.Check(*it.head(), "always", read_expression(it.phrase.parts()[0]), "", ())


def _waiver(it: _Statement) -> Iterator[Declaration]:
    expect_nothing(it.body.lines)
    names, *written = it.phrase.parts()
    condition = read_expression(written[0]) if written else None
    yield from (syntax.Waiver(*it.head(name), condition) for name in names.names())


def _example(it: _Statement) -> Iterator[Declaration]:
    givens, expectations = [], []

    def read(line: Line) -> None:
        for part in read_leaf(line, "example_line").parts():
            if part.kind == "binding":
                givens.append(read_binding(part))
            else:
                actual, expected, *within = map(read_expression, part.parts())
                expectations.append(syntax.Expectation(part.span, actual, expected, next(iter(within), None)))

    if it.read_lines(read) and not expectations:
        cure = "indent a line under it: expect FIGURE = VALUE"
        it.mistakes.note(refusal(Code.INCOMPLETE, "this example expects nothing", it.line.span, cure=cure))
    yield syntax.Example(*it.head(), tuple(givens), tuple(expectations))


def _report(it: _Statement) -> Iterator[Declaration]:
    found: list[Declaration] = []
    it.read_lines(lambda line: found.extend(_report_item(it.under(line, "report_line"))))
    yield from found


def _report_item(it: _Statement) -> Iterator[Declaration]:
    phrase, label = it.phrase, "".join(it.phrase.strings())
    if phrase.kind not in ("bridge", "tree", "schedule"):
        expect_nothing(it.body.lines)
    match phrase.kind:
        case "show":
            for shown in phrase.parts():
                leads = phrase.words[0] == "lead"
                yield syntax.Show(*it.head(shown.names()[0]), "".join(shown.strings()), leads)
        case "bridge":
            lines = read_leaves(it.body.lines, "step_line")
            steps = (syntax.Step(step.span, step.strings()[0], read_assumptions(step)) for step in lines)
            yield syntax.Bridge(*it.head(), label, tuple(steps))
        case "headroom":
            yield syntax.Headroom(*it.head(phrase.names()[0]), label)
        case "chart":
            figures, against = phrase.parts("names")[0].names(), phrase.part("against")
            by = next(iter(phrase.names()), None)
            yield syntax.Chart(
                *it.head(figures[0]), label, tuple(figures), by, against.names()[0] if against else None
            )
        case "tree":
            flows, heading = tuple(phrase.parts("names")[0].names()), phrase.names("STRING")[0]
            yield syntax.Tree(*it.head(heading), flows, phrase.names()[0], _entries(it))
        case "schedule":
            if not it.body.lines:
                cure = 'indent a line under it: show FIGURE "Label"'
                raise refusal(Code.INCOMPLETE, "this table shows nothing", it.line.span, cure=cure)
            yield syntax.Schedule(*it.head(), _entries(it))


def _entries(it: _Statement) -> tuple[syntax.Entry, ...]:
    def entry(line: Phrase) -> syntax.Entry:
        shown = line.parts("shown")
        names, labels = (each.names()[0] for each in shown), ("".join(each.strings()) for each in shown)
        condition = read_expression(line.parts()[-1]) if "when" in line.words else None
        return syntax.Entry(line.span, tuple(names), tuple(labels), line.words[0] == "lead", condition)

    return tuple(map(entry, read_leaves(it.body.lines, "entry_line")))


_READERS: dict[str, Callable[[_Statement], Iterator[Declaration]]] = {
    "criteria": _header,
    "use": _use,
    "report": _report,
    "choice": _choice,
    "unit": _unit,
    "table": _table,
    "alias": _alias,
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
    "always": _claim,
    "waiver": _waiver,
    "example": _example,
}
