"""Every place where the rules name something, and what is named there."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from ..diagnostics import Span
from ..frozen import frozen
from ..language import syntax
from ..language.program import Program, terms
from ..language.syntax import CONSTANTS, Declaration, Name, tokens


class Symbol(NamedTuple):
    """`owner` is the choice of an option, or the formula of an argument."""

    kind: str  # figure, table, choice, option, rule, formula, argument, unit or rule set
    name: str
    owner: str = ""


@frozen
class Occurrence:
    """`span` is one part of a dotted name, or an option with its quotation marks."""

    span: Span
    symbol: Symbol
    declares: bool
    within: Declaration


def occurrences(program: Program) -> list[Occurrence]:
    """In the order of the files, used rule sets first."""
    declarations = [each for rule_set in program.rule_set.with_used() for each in rule_set.declarations]
    finder = _Finder(program, declarations)
    found = {
        span: Occurrence(span, symbol, declares, it)
        for it in declarations
        for span, symbol, declares in finder.within(it)
    }
    order = {source: index for index, source in enumerate(program.sources)}
    return sorted(found.values(), key=lambda each: (order[each.span.source], each.span.start))


_Found = Iterator[tuple[Span, Symbol, bool]]


class _Finder:
    def __init__(self, program: Program, declarations: list[Declaration]) -> None:
        self.program = program
        self.choices = {it.name.text for it in declarations if isinstance(it, syntax.Choice)}
        self.rules = {it.name.text for it in declarations if is_named_rule(it)}
        self.units = {
            it.name.text.lower(): it.name.text for it in declarations if isinstance(it, syntax.Unit)
        }
        self.owners: dict[str, list[str]] = {}
        for it in declarations:
            for option in it.options if isinstance(it, syntax.Choice | syntax.Reading) else ():
                self.owners.setdefault(option.text, []).append(it.name.text)
        # Two choices may share a word, and the checker has worked out which is meant.
        self.meant = {
            term.span: term.type.choice.name
            for whole in _terms(program)
            for term in terms.walk(whole)
            if isinstance(term, terms.Constant) and term.type.choice
        }

    def within(self, it: Declaration) -> _Found:
        """A name is a value unless its place in the declaration says otherwise."""
        placed: dict[int, _Found] = {id(it.name): self._own_name(it)}
        arguments = {name.text for name in it.parameters} if isinstance(it, syntax.Formula) else set()
        for node in syntax.walk(it):
            placed |= {id(name): found for name, found in self._placed(node)}
            if id(node) in placed:
                yield from placed[id(node)]
            elif isinstance(node, Name) and node.text in arguments:
                yield node.span, Symbol("argument", node.text, it.name.text), False
            elif isinstance(node, Name) and node.text in self.owners:
                yield from self._option(node, it)
            elif isinstance(node, Name) and node.text not in (*CONSTANTS, "years"):
                yield from self._path(node)
            elif isinstance(node, syntax.Literal) and node.kind == "text":
                yield from self._option(node, it)
            elif isinstance(node, syntax.Literal):
                yield from self._units(node.span)

    def _own_name(self, it: Declaration) -> _Found:
        match it:
            case syntax.Header() | syntax.Use():
                name = it.name.text.partition("@")[0]
                yield it.name.span, Symbol("rule set", name), isinstance(it, syntax.Header)
            case syntax.Choice() | syntax.Table() | syntax.Formula():
                yield it.name.span, Symbol(type(it).__name__.lower(), it.name.text), True
            case syntax.Rule() if is_named_rule(it):
                yield it.name.span, Symbol("rule", it.name.text), True
            case syntax.Alias():
                yield it.name.span, Symbol("table", it.name.text), True
            case syntax.Unit():
                yield it.name.span, Symbol("unit", it.name.text), True
            case syntax.Example() | syntax.Tree() | syntax.Schedule():
                pass
            case (
                syntax.Show()
                | syntax.Bridge()
                | syntax.Headroom()
                | syntax.Chart()
                | syntax.Waiver()
                | syntax.Setting(value=None)
            ):
                yield from self._path(it.name)
            case _:
                if isinstance(it, syntax.Rows) and it.name.text != it.name.span.text:
                    yield tokens(it.span)[1][0], Symbol("table", it.name.text.partition(".")[0]), True
                yield from self._path(it.name, declares=True)

    def _placed(self, node: syntax.Node) -> Iterator[tuple[Name, _Found]]:
        match node:
            case syntax.Choice() | syntax.Reading():
                aliased = [name for name, _ in node.aliases] if isinstance(node, syntax.Choice) else []
                for names, declares in ((node.options, True), (aliased, False)):
                    for name in names:
                        yield name, iter([(name.span, Symbol("option", name.text, node.name.text), declares)])
            case syntax.Formula():
                for name in node.parameters:
                    yield name, iter([(name.span, Symbol("argument", name.text, node.name.text), True)])
            case syntax.Call(formula=name):
                yield name, iter([(name.span, Symbol("formula", name.text), False)])
            case syntax.Rule():
                yield from ((name, self._rule(name)) for name in (*node.overrides, *node.cancels))
            case syntax.Binding(name=name, value=None):
                yield name, self._rule(name)
            case syntax.Conclusion(figure=name):
                yield name, self._path(name, declares=True)
            case syntax.Calculation():
                for name in (node.function, *(argument.name for argument in node.arguments)):
                    yield name, iter([])
            case syntax.Unit():
                yield from (
                    (it, self._units(it.span)) for it in syntax.walk(node.size) if isinstance(it, Name)
                )
            case syntax.Spelling(unit=Name() as name):
                yield name, self._units(name.span)
        if isinstance(node, syntax.Fact | syntax.Setting | syntax.Conclusion) and node.type:
            yield node.type, chain(self._type(node.type), self._units(node.type.span))

    def _units(self, span: Span) -> _Found:
        """A unit is read in any case, singular or plural."""
        for word in re.finditer("[A-Za-z]+", span.text):
            if name := self.units.get(word[0].lower()) or self.units.get(word[0].lower().removesuffix("s")):
                start, end = (span.start + each for each in word.span())
                yield Span(span.source, start, end), Symbol("unit", name), False

    def _type(self, name: Name) -> _Found:
        if name.text in self.choices or self.program.base(name.text) in self.program.tables:
            yield name.span, Symbol("choice" if name.text in self.choices else "table", name.text), False

    def _rule(self, name: Name) -> _Found:
        """A bare `figure = value` is a rule that goes by its figure's name."""
        if name.text in self.rules:
            yield name.span, Symbol("rule", name.text), False
        else:
            yield from self._path(name)

    def _option(self, word: Name | syntax.Literal, it: Declaration) -> _Found:
        owners = self.owners.get(word.text, [])
        owner = self.meant.get(word.span)
        limits = it.attributes.limits if isinstance(it, syntax.Fact | syntax.Setting) else ()
        if any(limit.bound is word for limit in limits) and it.name.text in self.program.figures:
            owner = str(self.program.figures[it.name.text].type)
        if not owner and isinstance(word, Name) and len(owners) == 1:
            owner = owners[0]
        if owner in owners:
            (span,) = (span for span, kind in tokens(word.span) if kind not in ("operator", "comment"))
            yield span, Symbol("option", word.text, owner), False

    def _path(self, name: Name, *, declares: bool = False) -> _Found:
        """Each part that is written of a dotted name. A column's line leaves its table's name out."""
        if not declares and name.text not in self.program.figures and (found := list(self._type(name))):
            yield from found
            return
        parts, end = name.text.split("."), name.span.end
        for count in range(len(parts), len(parts) - name.span.text.count(".") - 1, -1):
            path = ".".join(parts[:count])
            is_table = count == 1 < len(parts) and self.program.base(path) in self.program.tables
            path = path if is_table else ".".join([self.program.base(parts[0]), *parts[1:count]])
            span = Span(name.span.source, end - len(parts[count - 1]), end)
            yield span, Symbol("table" if is_table else "figure", path), declares and count == len(parts)
            end = span.start - 1


def is_named_rule(it: Declaration) -> bool:
    return isinstance(it, syntax.Rule) and all(it.name.span != each.figure.span for each in it.conclusions)


def _terms(program: Program) -> Iterator[terms.Term]:
    assumptions = [
        each for bridge in program.report.bridges for step in bridge.steps for each in step.assumptions
    ]
    for example in program.examples:
        assumptions += example.givens
        yield from (term for each in example.expectations for term in (each.actual, each.expected))
    yield from (each.value for each in assumptions if each.value)
    yield from (each.condition for each in program.waivers if each.condition)
    for figure in program.figures.values():
        yield from (term for rule in figure.rules for term in (rule.condition, rule.value) if term)
