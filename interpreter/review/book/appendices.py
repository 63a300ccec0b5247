"""What a committee must weigh, and what a case must supply."""

from collections.abc import Iterator

from ...diagnostics import Span
from ...frozen import frozen
from ...language import syntax
from ...language.program import Figure, Paragraph, Program, Reference, Role, Table
from ..own_rules import terms_of


@frozen
class Setting:
    """`value` is as it is written or, for a table, what that goes by. It is None where other rules decide."""

    figure: Figure
    value: Span | None
    is_table: bool
    notes: syntax.Notes


@frozen
class Unverified:
    """`branch` is the line of a table that is marked, if the whole is not."""

    name: str
    branch: Span | None
    notes: syntax.Notes
    paragraph: Paragraph | None


@frozen
class Inputs:
    """A table's columns or, with no table, the single facts; each with the paragraphs that read it."""

    table: Table | None
    facts: list[tuple[Figure, list[Paragraph]]]


def readings(program: Program) -> list[Figure]:
    found = (it for it in _declarations(program) if isinstance(it, syntax.Reading))
    return [program.figures[it.name.text] for it in found]


def settings(program: Program, kind: str) -> Iterator[Setting]:
    """The parameters, or the judgments."""
    for it in _declarations(program):
        if isinstance(it, syntax.Setting) and it.kind == kind:
            figure = program.figures[it.name.text]
            value = it.value if len(figure.rules) == 1 else None
            shown = value.subject if isinstance(value, syntax.By) else value
            yield Setting(figure, shown.span if shown else None, shown is not value, it.notes)


def unverified(program: Program) -> Iterator[Unverified]:
    paragraphs = {each.written.span: each for each in program.paragraphs}
    for it in _declarations(program):
        paragraph = paragraphs[it.paragraph.span] if it.paragraph else None
        for node in syntax.walk(it):
            if isinstance(node, syntax.Declaration | syntax.Arm) and node.notes.unverified is not None:
                yield Unverified(it.name.text, None if node is it else node.span, node.notes, paragraph)


def inputs(program: Program) -> Iterator[Inputs]:
    readers: dict[str, set[Paragraph | None]] = {}
    for rule in (rule for figure in program.figures.values() for rule in figure.rules):
        for term in terms_of(rule):
            if isinstance(term, Reference) and program.figures[term.name].role is Role.FACT:
                readers.setdefault(term.name, set()).add(rule.paragraph)
    paragraphs = sorted(program.paragraphs, key=lambda each: each.rule_set != program.name)
    tables = sorted(program.tables.values(), key=lambda table: -len(program.facts(table.name)))
    for table in (None, *tables):
        facts = program.facts(table.name if table else None)
        keys = table.keys if table else ()
        facts.sort(key=lambda fact: (fact.name not in keys, fact.paragraph is not None))
        if facts:
            yield Inputs(
                table,
                [(it, [each for each in paragraphs if each in readers.get(it.name, ())]) for it in facts],
            )


def _declarations(program: Program) -> Iterator[syntax.Declaration]:
    for rule_set in reversed(program.rule_set.with_used()):
        yield from rule_set.declarations
