"""The first pass of the checker: every name that the rule sets declare, each declared once."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain

from ...diagnostics import (
    MAX_MISTAKES,
    BadValue,
    Code,
    Diagnostic,
    Mark,
    RuleError,
    WellcitedError,
    listing,
    refusal,
    suggest,
)
from .. import syntax
from ..program import SIGNATURES, Choice, Kind, Paragraph, RuleSet, Table, Type, types, units
from ..syntax import ANYTHING, BORROWED, CONSTANTS, Declaration, Name
from .declared_units import declare_unit

# Where a value is expected, these are always read as the language's own.
_RESERVED = ("if", "not", "the", "lesser", "greater", "by", "calculate")


@dataclass
class Draft:
    """All that is written about one figure. `declaration` is None where rules alone define it."""

    name: Name
    declaration: Declaration | None = None
    conclusions: list[tuple[syntax.Rule, syntax.Conclusion]] = field(default_factory=list)
    judgment: syntax.Setting | None = None
    well_named: bool = False

    @property
    def first(self) -> Declaration:
        return self.declaration or self.conclusions[0][0]


class Register:
    def __init__(self, rule_set: RuleSet) -> None:
        self.errors: list[Diagnostic] = []
        self.paragraphs: list[Paragraph] = []
        self.choices: dict[str, Choice] = {}
        self.options: dict[str, list[Choice]] = {}
        self.tables: dict[str, Table] = {}
        self.aliases: dict[str, str] = {}
        self.formulas: dict[str, syntax.Formula] = {}
        self.rules: dict[str, Declaration] = {}
        self.drafts: dict[str, Draft] = {}
        self.timeline: str | None = None
        self.unread: set[str] = set()
        self.circling: set[str] = set()
        self._claimed: dict[tuple[str, str], Name] = {}
        self._paragraph_of: dict[int, Paragraph] = {}
        self.units: tuple[units.Declared, ...] = ()
        self._add_units([it for each in rule_set.with_used() for it in each.declarations])
        for each in rule_set.with_used():
            self._add(each, "" if each is rule_set else f"{each.header.name.text} ")
        self._attach_cancellations()
        self._name_overridden_defaults()
        for draft in self.drafts.values():
            with self.noting(draft.first):
                self._check_name(draft)
                draft.well_named = True

    @contextmanager
    def noting(self, declaration: Declaration) -> Iterator[None]:
        """Keeps a mistake made in a declaration, with its paragraph, and carries on."""
        try:
            yield
        except RuleError as error:
            self.note(declaration, error)

    def note(self, declaration: Declaration, error: WellcitedError) -> None:
        paragraph = str(self.paragraph(declaration) or "")
        self.errors += [replace(each, paragraph=paragraph) for each in error.diagnostics]

    def paragraph(self, declaration: Declaration) -> Paragraph | None:
        return self._paragraph_of.get(id(declaration))

    def table_of(self, name: str) -> str | None:
        prefix, dot, _ = name.partition(".")
        return prefix if dot and prefix in self.tables else None

    def unaliased(self, name: str) -> str:
        """`rival.amount` as `loan.amount`, where rival is a second name for loan."""
        table, dot, rest = name.partition(".")
        return name if name in self.drafts else self.aliases.get(table, table) + dot + rest

    def unknown(self, name: Name, what: str, known: Iterable[str], otherwise: str = "") -> WellcitedError:
        """Silent if the name may be declared on a line that could not be read."""
        parts = name.text.split(".")[-2:]
        if ANYTHING in self.unread or any(part in self.unread and part not in self.tables for part in parts):
            return RuleError()
        cure = BORROWED.get(what, {}).get(name.text.lower(), "")
        # Searching for the nearest name is slow, and nobody reads that many messages.
        if not cure and len(self.errors) < MAX_MISTAKES:
            names = list(known)
            columns = [each for each in names if each.endswith(f".{name.text}")]
            cure = f"did you mean {listing(columns, 'or', 4)}?" if columns else suggest(name.text, names)
        cure = cure or otherwise or "declare it, or correct the name"
        return refusal(Code.UNKNOWN_NAME, f"there is no {what} called {name.text}", name.span, cure=cure)

    def not_yearly(self, error: WellcitedError) -> WellcitedError:
        """Silent after another mistake, which may be in the very rule that makes a figure yearly."""
        return RuleError() if self.errors and self.timeline else error

    def unknown_value(self, name: Name) -> WellcitedError:
        alias = name.text.partition(".")[0]
        table = f"{self.aliases[alias]}." if alias in self.aliases else None
        columns = [
            f"{alias}.{it.removeprefix(table)}" for it in self.drafts if table and it.startswith(table)
        ]
        return self.unknown(name, "figure or option", columns or chain(self.drafts, self.options, CONSTANTS))

    def type_named(self, name: Name) -> Type:
        if name.text in types.NAMED:
            named = types.NAMED[name.text]
            return replace(named, unit=replace(named.unit, declared=self.units)) if self.units else named
        if name.text in self.choices:
            return Type(Kind.CHOICE, choice=self.choices[name.text])
        if name.text in self.tables:
            if f"{name.text}.id" not in self.drafts:
                problem, cure = f"table {name.text} has no column `id` to refer to", "give it one: id: text"
                raise (
                    RuleError()
                    if "id" in self.unread
                    else refusal(Code.BAD_NAME, problem, name.span, cure=cure)
                )
            return Type(Kind.TEXT, link=name.text)
        try:
            return types.number(units.parse_unit(name.text, self.units))
        except BadValue as error:
            known = [*types.NAMED, *self.choices, *self.tables]
            is_unread = not self.unread.isdisjoint((name.text, ANYTHING))
            if is_unread or name.text.lower() in BORROWED["type"] or suggest(name.text, known):
                raise self.unknown(name, "type", known) from None
            raise refusal(Code.UNKNOWN_NAME, error.problem, name.span, cure=error.cure) from None

    def _add_units(self, declarations: list[Declaration]) -> None:
        """Each after those that it is made of. Two rule sets may both declare the same one."""
        waiting = list(
            {(it.name, it.size): it for it in declarations if isinstance(it, syntax.Unit)}.values()
        )
        while waiting:
            ready = (it for it in waiting if not any(_is_made_of(it, other) for other in waiting))
            waiting.remove(unit := next(ready, waiting[0]))
            with self.noting(unit):
                self.unread.add(unit.name.text)
                self.units += (declare_unit(unit, self.units),)
                self.unread.remove(unit.name.text)

    def _add(self, rule_set: RuleSet, prefix: str) -> None:
        def cited(written: syntax.Paragraph) -> Paragraph:
            return Paragraph(prefix + written.label, rule_set.header.name.text, written)

        self.paragraphs += map(cited, rule_set.paragraphs)
        for file in rule_set.files:
            self.errors += file.errors
            self.unread |= file.unread
        for written in rule_set.paragraphs:
            with self.noting(rule_set.header):
                self._claim("paragraph", Name(written.label_span, prefix + written.label))
        inherited = set(self.drafts)
        # Rules and bare judgments attach to figures, so those are declared first.
        for declaration in sorted(rule_set.declarations, key=_attachment_order):
            if declaration.paragraph:
                self._paragraph_of[id(declaration)] = cited(declaration.paragraph)
            with self.noting(declaration):
                try:
                    self._declare(declaration, inherited)
                except RuleError:
                    self.unread.update(re.findall(r"\w+", declaration.span.text))
                    raise

    def _declare(self, it: Declaration, inherited: set[str]) -> None:
        name = it.name.text
        match it:
            case syntax.Unit() if name in self.tables or name in self.choices:
                self._claim("type", it.name)
            case syntax.Choice():
                self._claim("type", it.name)
                self.choices[name] = self._choice(it, it.options, it.ordered, it.aliases)
            case syntax.Table() if name not in self.tables:
                self._claim("type", it.name)
                self.tables[name] = Table(name, (), False, it.notes)
            case syntax.Alias():
                self._claim("type", it.name)
                if it.of.text not in self.tables:
                    raise self.unknown(
                        it.of, "table", self.tables, "name the table itself, and not a second name"
                    )
                self.aliases[name] = it.of.text
            case syntax.Formula():
                self._claim("formula", it.name)
                for parameter in it.parameters:
                    self._claim(f"in formula {name},", parameter)
                self.formulas[name] = it
            case syntax.Rule():
                self._rule(it, inherited)
            case syntax.Calculation():
                if it.function.text not in SIGNATURES:
                    cure = f"the calculations are {listing(list(SIGNATURES))}"
                    raise self.unknown(it.function, "calculation", SIGNATURES, cure)
                for output in SIGNATURES[it.function.text].outputs:
                    self._figure(it, Name(it.name.span, f"{name}.{output}"))
            case syntax.Setting(value=None):
                if name not in self.drafts:
                    cure = f"give its normal value: judgment {name} = VALUE"
                    raise self.unknown(it.name, "figure", self.drafts, cure)
                self._claim("judgment", it.name)
                self.drafts[name].judgment = it
            case syntax.Setting(kind="judgment"):
                self._figure(it, it.name).judgment = self.rules[name] = it
            case syntax.Rows():
                self._rows(it)
            case syntax.Reading():
                self._figure(it, it.name)
                self.choices[f"reading {name}"] = self._choice(it, it.options, False, ())
            case syntax.Fact() | syntax.Setting() | syntax.Check():
                self._figure(it, it.name)

    def _claim(self, kind: str, name: Name, cure: str = "keep one, or rename the other") -> None:
        if kind == "type" and name.text in types.NAMED:
            raise refusal(
                Code.BAD_NAME,
                f"{name.text} is one of the language's own types",
                name.span,
                cure="choose another name",
            )
        first = self._claimed.setdefault((kind, name.text), name)
        if first is not name:
            marks = Mark(name.span, "here"), Mark(first.span, "and here")
            raise refusal(Code.DUPLICATE, f"{kind} {name.text} is written twice", *marks, cure=cure)

    def _figure(self, declaration: Declaration, name: Name) -> Draft:
        self._claim("figure", name)
        return self.drafts.setdefault(name.text, Draft(name, declaration))

    def _choice(
        self,
        it: Declaration,
        options: tuple[Name, ...],
        ordered: bool,
        aliases: tuple[tuple[Name, tuple[str, ...]], ...],
    ) -> Choice:
        words = [option.text for option in options]
        for option in options:
            with self.noting(it):
                self._claim(f"{it.name.text}'s option", option)
        for option, _ in aliases:
            with self.noting(it):
                if option.text not in words:
                    raise self.unknown(option, f"option of {it.name.text}", words)
        spelt = tuple((alias, option.text) for option, spellings in aliases for alias in spellings)
        choice = Choice(it.name.text, tuple(words[::-1] if ordered else words), ordered, spelt)
        for word in words:
            self.options.setdefault(word, []).append(choice)
        return choice

    def _rows(self, it: syntax.Rows) -> None:
        self._figure(it, it.name)
        table, dot, _ = it.name.text.partition(".")
        if dot:
            self._claim("type", Name(it.name.span, table))
            self.tables[table] = Table(table, (it.name.text,), True, it.notes)
        else:
            self._claim("the", Name(it.name.span, "timeline"), "keep one: a rule set has one timeline")
            self.timeline = it.name.text

    def _rule(self, rule: syntax.Rule, inherited: set[str]) -> None:
        cure = f"keep one; or, to make an exception, write: rule NAME overrides {rule.name.text}"
        self._claim("rule", rule.name, cure)
        self.rules[rule.name.text] = rule
        for conclusion in rule.conclusions:
            figure = conclusion.figure
            self._claim(f"in rule {rule.name.text},", figure)
            draft = self.drafts.setdefault(figure.text, Draft(figure))
            self._claimed.setdefault(("figure", figure.text), figure)
            # A rule set may work out what the one that it uses takes as a fact.
            supplies = isinstance(draft.declaration, syntax.Fact) and figure.text in inherited
            if draft.declaration and draft.declaration is not draft.judgment and not supplies:
                raise refusal(
                    Code.BAD_NAME,
                    f"a rule cannot decide {figure.text}, which gets its value elsewhere",
                    figure.span,
                    Mark(draft.name.span, "declared here"),
                    cure="give the rule's figure a name of its own",
                )
            draft.conclusions.append((rule, conclusion))

    def _name_overridden_defaults(self) -> None:
        """A rule may be an exception to a fact's default, which is then a rule named after the fact."""
        for name, draft in self.drafts.items():
            overridden = {other.text for rule, _ in draft.conclusions for other in rule.overrides}
            it = draft.declaration
            if isinstance(it, syntax.Fact) and it.attributes.default and name in overridden:
                self.rules.setdefault(name, it)

    def _attach_cancellations(self) -> None:
        """A rule that cancels another stands among the rules of each figure that the other bears on."""
        waiting = [it for it in self.rules.values() if isinstance(it, syntax.Rule) and it.cancels]
        while waiting:
            names = {it.name.text for it in waiting}
            ready = (it for it in waiting if names.isdisjoint(name.text for name in it.cancels))
            waiting.remove(rule := next(ready, waiting[0]))
            cancelled = [self.rules.get(name.text) for name in rule.cancels]
            for draft in self.drafts.values():
                if any(it is other for it, _ in draft.conclusions for other in cancelled):
                    nothing = syntax.Conclusion(rule.span, draft.name, None, Name(rule.name.span, "none"))
                    draft.conclusions.append((rule, nothing))

    def _check_name(self, draft: Draft) -> None:
        name, declaration = draft.name, draft.first
        if name.text in CONSTANTS or name.text in self.options:
            raise refusal(
                Code.BAD_NAME,
                f"{name.text} is a value, so it cannot name a figure too",
                name.span,
                cure="rename it",
            )
        if name.text in _RESERVED:
            problem = f"`{name.text}` is a word of the language, so it cannot name a figure"
            raise refusal(Code.BAD_NAME, problem, name.span, cure="choose another name")
        written = declaration.name.text if isinstance(declaration, syntax.Calculation) else name.text
        table = self.table_of(name.text)
        if (alias := written.partition(".")[0]) in self.aliases:
            cure = (
                f"call it {self.unaliased(written + '.')[:-1]}" if "." in written else "choose another name"
            )
            problem = f"{alias} is only a second name for {self.aliases[alias]}"
            raise refusal(Code.BAD_NAME, problem, name.span, cure=cure)
        if "." in written and not table:
            raise self.unknown(Name(name.span, written.partition(".")[0]), "table", self.tables)
        if not isinstance(declaration, syntax.Fact) or draft.conclusions:
            return
        if table and self.tables[table].derived:
            raise refusal(
                Code.BAD_NAME,
                f"the rules make the rows of {table}, so a case cannot fill a column of it",
                name.span,
                cure="declare a judgment, or look the value up in an input table",
            )
        if not table and name.text in self.tables:
            raise refusal(
                Code.BAD_NAME, f"{name.text} names both a fact and a table", name.span, cure="rename one"
            )
        if table and (name.text == f"{table}.id" or "key" in declaration.attributes.flags):
            self.tables[table] = replace(self.tables[table], keys=(*self.tables[table].keys, name.text))


def _is_made_of(unit: syntax.Unit, other: syntax.Unit) -> bool:
    written = unit.size.span.text.translate(str.maketrans(units.CURRENCY_SIGNS)) if unit.size else ""
    return bool(re.search(rf"(?<![a-z]){re.escape(other.name.text)}s?\b", written, re.IGNORECASE))


def _attachment_order(declaration: Declaration) -> int:
    if isinstance(declaration, syntax.Setting) and declaration.value is None:
        return 2
    return int(isinstance(declaration, syntax.Rule | syntax.Alias))
