"""A rule set's text as the book lays it out: paragraphs, each with its statements and examples."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import PurePath

from ...audit.rendering import slug
from ...diagnostics import Span
from ...frozen import frozen
from ...language import syntax
from ...language.program import Paragraph, Program, Role, RuleSet
from ...language.syntax import Line
from ..examples import ExampleResult


@dataclass
class Statement:
    """`span` takes in its comments. `defines` are the names whose links lead here."""

    span: Span
    declarations: list[syntax.Declaration]
    defines: list[str] = field(default_factory=list)


@frozen
class Illustration:
    result: ExampleResult
    body: Span


@frozen
class Block:
    statements: list[Statement] = field(default_factory=list)
    examples: list[Illustration] = field(default_factory=list)


@frozen
class Passage:
    """`exceptions` are the other paragraphs whose rules override any of this one's.

    `own` is what stands under the paragraph's heading, and `continuations` go by the name of their file.
    """

    paragraph: Paragraph
    exceptions: list[Paragraph]
    own: Block = field(default_factory=Block)
    continuations: dict[str, Block] = field(default_factory=dict)


@frozen
class Chapter:
    """One rule set. `rest` stands outside its paragraphs, and is not an input."""

    header: syntax.Header
    passages: list[Passage]
    rest: list[Statement]

    @property
    def statements(self) -> list[Statement]:
        blocks = (block for it in self.passages for block in (it.own, *it.continuations.values()))
        return [*(each for block in blocks for each in block.statements), *self.rest]


def make_chapter(program: Program, rule_set: RuleSet, results: list[ExampleResult]) -> Chapter:
    """Its paragraphs are cited as `program` cites them."""
    name = rule_set.header.name.text
    paragraphs = {each.written.label: each for each in program.paragraphs if each.rule_set == name}
    passages = {label: Passage(it, _exceptions(program, it)) for label, it in paragraphs.items()}
    tried = {result.outcome.example.span: result for result in results}
    written = {each.span: each for file in rule_set.files for each in file.paragraphs}
    lines = [(written.get(line.whole), line, file) for file in rule_set.files for line in file.outline.lines]
    rest = []
    for paragraph, line, file in lines:
        if not paragraph:
            statement = _statement(line, file)
            listed = syntax.Header | syntax.Use | syntax.Table | syntax.Fact
            rest += [] if all(isinstance(each, listed) for each in statement.declarations) else [statement]
            continue
        passage, inner = passages[paragraph.label], [it for it in line.children if not it.is_summary]
        name_of_file = PurePath(line.span.source.path).name
        block = (
            passage.continuations.setdefault(name_of_file, Block()) if paragraph.continues else passage.own
        )
        block.statements.extend(_statement(child, file) for child in inner if child.whole not in tried)
        block.examples.extend(
            Illustration(tried[child.whole], _with_comments(child.children[0]).to(_with_comments(child)))
            for child in inner
            if child.whole in tried
        )
    return Chapter(rule_set.header, list(passages.values()), rest)


def _exceptions(program: Program, paragraph: Paragraph) -> list[Paragraph]:
    found = {
        other.paragraph
        for figure in program.figures.values()
        for rule in figure.rules
        if rule.paragraph == paragraph
        for other in figure.rules
        if rule.name in other.overrides | other.cancels
    }
    return [each for each in program.paragraphs if each in found and each != paragraph]


def _statement(line: Line, file: syntax.RuleFile) -> Statement:
    whole = line.whole
    return Statement(_with_comments(line), [each for each in file.declarations if whole.holds(each.span)])


def _with_comments(line: Line) -> Span:
    last = [line, *line.descendants()][-1]
    return (line.comments[0] if line.comments else line.span).to(last.remark or last.span)


def paragraph_anchor(paragraph: Paragraph) -> str:
    return f"paragraph-{slug(paragraph.citation)}"


def name_anchor(name: str) -> str:
    return f"name-{slug(name)}"


class Links:
    """Where each name is defined: an input in the list of inputs, and all else where it is written."""

    def __init__(self, program: Program, chapters: list[Chapter]) -> None:
        self._known = {name for name, figure in program.figures.items() if figure.role is Role.FACT}
        self._known |= {name for name, table in program.tables.items() if not table.derived}
        outputs: dict[str, list[str]] = {}
        for name in program.figures:
            outputs.setdefault(name.rpartition(".")[0], []).append(name)
        statements = [each for chapter in chapters for each in chapter.statements]
        # A figure belongs to the rule that the others are exceptions to, so exceptions go last.
        for statement in sorted(statements, key=_is_exception):
            for name in (name for it in statement.declarations for name in _defined(it, outputs)):
                if name not in self._known:
                    self._known.add(name)
                    statement.defines.append(name)

    def address(self, name: str) -> str | None:
        return f"#{name_anchor(name)}" if name in self._known else None

    def within(self, statement: Statement) -> Callable[[str], str | None]:
        """A statement's own words are not linked: what it defines, and its arguments."""
        own = {*statement.defines, *(name for it in statement.declarations for name in _arguments(it))}
        columns = {
            it.name.span.text: it.name.text for it in statement.declarations if isinstance(it, syntax.Fact)
        }
        return partial(self._outside, own, columns)

    def _outside(self, own: set[str], columns: dict[str, str], word: str) -> str | None:
        return None if word in own else self.address(columns.get(word, word))


def _is_exception(statement: Statement) -> bool:
    return any(isinstance(it, syntax.Rule) and (it.overrides or it.cancels) for it in statement.declarations)


def _defined(it: syntax.Declaration, outputs: dict[str, list[str]]) -> Iterator[str]:
    match it:
        case syntax.Rule():
            yield from (it.name.text, *(each.figure.text for each in it.conclusions))
        case syntax.Calculation():
            yield from (it.name.text, *outputs.get(it.name.text, ()))
        case syntax.Rows():
            yield from (it.name.text, it.name.text.partition(".")[0])
        case syntax.Setting(value=None):
            return
        case (
            syntax.Setting()
            | syntax.Reading()
            | syntax.Formula()
            | syntax.Check()
            | syntax.Choice()
            | syntax.Alias()
        ):
            yield it.name.text


def _arguments(it: syntax.Declaration) -> set[str]:
    if isinstance(it, syntax.Formula):
        return {name.text for name in it.parameters}
    if not isinstance(it, syntax.Calculation):
        return set()
    values = syntax.walk(tuple(each.value for each in it.arguments))
    return {each.name.text for each in it.arguments} - {v.text for v in values if isinstance(v, syntax.Name)}
