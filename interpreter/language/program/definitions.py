"""A checked rule set: all that the readers, the engine and the reports know of the criteria."""

import operator
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import Any

from ...diagnostics import Diagnostic, Source, Span
from ...frozen import frozen
from .. import syntax
from ..syntax import Notes
from .terms import Assuming, Assumption, Branching, Reference, Solved, Term, walk
from .types import Type
from .units import Unit

QUOTATION = re.compile(r"\{([A-Za-z_][\w.]*)\}")

_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


@frozen
class RuleSet:
    """One edition as it was written, with the rule sets that it uses."""

    folder: Path | None
    files: tuple[syntax.RuleFile, ...]
    declarations: tuple[syntax.Declaration, ...]
    used: tuple["RuleSet", ...] = ()

    @property
    def header(self) -> syntax.Header:
        return next(each for each in self.declarations if isinstance(each, syntax.Header))

    @property
    def paragraphs(self) -> list[syntax.Paragraph]:
        return [paragraph for file in self.files for paragraph in file.paragraphs if not paragraph.continues]

    @property
    def sources(self) -> list[Source]:
        """Its own files, and those of the rule sets that it rests on."""
        return [file.source for each in self.with_used() for file in each.files]

    def with_used(self) -> list["RuleSet"]:
        """Every rule set that this one rests on, once each, and then itself."""
        found = {str(each.folder): each for used in self.used for each in used.with_used()}
        return [*found.values(), self]


@frozen
class Paragraph:
    """`citation` is the label, with its rule set's name in front if that is a used one."""

    citation: str
    rule_set: str
    written: syntax.Paragraph = field(compare=False, repr=False)

    @property
    def title(self) -> str:
        """Empty where the citation is the heading already."""
        return "" if self.written.title == self.written.label else self.written.title

    @property
    def with_title(self) -> str:
        return f"{self.citation} {self.title}".strip()

    def __str__(self) -> str:
        return f'{self.citation} "{self.title}"' if self.title else self.citation


@frozen
class Rule:
    """What one rule says of one figure. `overrides` holds those that it beats through others too.

    One that `cancels` others gives no value: where it holds, they do not apply.
    """

    name: str
    span: Span = field(compare=False, repr=False)
    paragraph: Paragraph | None = field(compare=False)
    condition: Term | None
    value: Term
    overrides: frozenset[str] = frozenset()
    notes: Notes = field(default=Notes())
    cancels: frozenset[str] = frozenset()


@frozen
class Limit:
    span: Span = field(compare=False, repr=False)
    operator: str
    bound: float

    def allows(self, value: Any) -> Any:
        """Takes one value or an array of them."""
        return _COMPARE[self.operator](value, self.bound)

    def __str__(self) -> str:
        return self.span.on_one_line


@frozen
class Spelling:
    header: str
    unit: Unit | None
    remainder: bool


class Role(StrEnum):
    FACT = "fact"
    PARAMETER = "parameter"
    READING = "reading"
    DERIVED = "derived"
    KEY = "key"
    CHECK = "check"


@frozen
class Figure:
    """Anything that has a value. A fact's one rule, if it has one, is its default.

    `rules` come before those that they override. `judgment` is the paragraph that lets a case depart from it.
    """

    name: str
    role: Role
    type: Type
    table: str | None
    yearly: bool
    rules: tuple[Rule, ...]
    span: Span = field(compare=False, repr=False)
    paragraph: Paragraph | None = field(compare=False)
    notes: Notes = field(default=Notes())
    judgment: Paragraph | None = field(default=None, compare=False)
    optional: bool = False
    whole: bool = False
    limits: tuple[Limit, ...] = ()
    spellings: tuple[Spelling, ...] = ()
    needs: frozenset[str] = field(default=frozenset(), compare=False)
    worded_summary: str = field(default="", compare=False)

    @property
    def summary(self) -> str:
        """With any parameters that it quotes filled in."""
        return self.worded_summary or self.notes.summary

    def terms(self) -> Iterator[Term]:
        """Every term in its rules, parents first."""
        for rule in self.rules:
            for whole in (rule.condition, rule.value):
                yield from walk(whole) if whole else ()

    @property
    def label(self) -> str:
        """Its name in words."""
        words = self.short_name.replace("_", " ").replace(".", " ")
        return words[:1].upper() + words[1:]

    @property
    def short_name(self) -> str:
        """The name within its table."""
        return self.name.partition(".")[2] if self.table else self.name


@frozen
class Table:
    """`keys` name the figures that tell rows apart. An input table may have none."""

    name: str
    keys: tuple[str, ...]
    derived: bool
    notes: Notes = field(default=Notes())


@frozen
class Check:
    """A `warn` speaks where its figure is yes, and a `require` where its figure is no."""

    figure: str
    outcome: str  # say, refuse or out of scope
    message: str
    cure: str
    mentions: tuple[str, ...]


@frozen
class Waiver:
    """Where `condition` holds, or with none everywhere, an input may be given and go unread."""

    fact: str
    condition: Term | None


@frozen
class Expectation:
    span: Span
    actual: Term
    expected: Term
    within: Term | None


@frozen
class Example:
    """`rows` says how many rows each table has that the example fills."""

    name: str
    span: Span
    paragraph: Paragraph
    givens: tuple[Assumption, ...]
    expectations: tuple[Expectation, ...]
    rows: dict[str, int]


@frozen
class Shown:
    figure: str
    label: str
    leads: bool = False


@frozen
class Step:
    label: str
    assumptions: tuple[Assumption, ...]


@frozen
class Bridge:
    """It starts from the figure under every step's assumptions, and drops them one step at a time."""

    figure: str
    label: str
    steps: tuple[Step, ...]


@frozen
class Chart:
    label: str
    figures: tuple[str, ...]
    by: str | None
    against: str | None


@frozen
class Entry:
    """Figures that stand on one line, where the `condition` holds. Columns have a line for each row."""

    shown: tuple[Shown, ...]
    table: str | None
    condition: Term | None

    @property
    def leads(self) -> bool:
        return self.shown[0].leads


@frozen
class Schedule:
    """A short table of figures, in the order that the rules give."""

    label: str
    entries: tuple[Entry, ...]


@frozen
class Tree:
    """The rows of a table, each under its `parent`, to which it sends the `flow`."""

    label: str
    flow: str
    parent: str
    entries: tuple[Entry, ...]


@frozen
class Report:
    """What a run gives out. `headroom` are the figures to lower until a rating changes."""

    shown: tuple[Shown, ...]
    bridges: tuple[Bridge, ...] = ()
    headroom: tuple[Shown, ...] = ()
    charts: tuple[Chart, ...] = ()
    trees: tuple[Tree, ...] = ()
    schedules: tuple[Schedule, ...] = ()

    @cached_property
    def labels(self) -> dict[str, str]:
        """The first that each shown figure is given."""
        return {each.figure: each.label for each in reversed(self.shown)}

    def drawn(self) -> Iterator[str]:
        """The figures that its charts, trees and schedules name."""
        for chart in self.charts:
            yield from filter(None, (*chart.figures, chart.by, chart.against))
        for tree in self.trees:
            yield from (tree.flow, tree.parent)
        laid_out: tuple[Tree | Schedule, ...] = (*self.trees, *self.schedules)
        for entry in (entry for each in laid_out for entry in each.entries):
            yield from (each.figure for each in entry.shown)
            terms = walk(entry.condition) if entry.condition else ()
            yield from (term.name for term in terms if isinstance(term, Reference))


@dataclass(frozen=True, eq=False)
class Program:
    """`figures` come after all that they need. `timeline` names the figure that counts the years.

    Figures that rest on each other's earlier years or other rows stand together, as one of the `recurrences`.
    `aliases` gives the table behind each second name. `cautions` are said of any run that reads their figure.
    """

    rule_set: RuleSet
    paragraphs: tuple[Paragraph, ...]
    figures: dict[str, Figure]
    tables: dict[str, Table]
    timeline: str | None
    checks: tuple[Check, ...]
    examples: tuple[Example, ...]
    report: Report
    waivers: tuple[Waiver, ...] = ()
    aliases: dict[str, str] = field(default_factory=dict)
    recurrences: dict[str, tuple[str, ...]] = field(default_factory=dict)
    cautions: tuple[tuple[str, Diagnostic], ...] = ()
    claims: tuple[str, ...] = ()  # the figures that `always` says are never no

    @property
    def name(self) -> str:
        return self.rule_set.header.name.text

    @property
    def edition(self) -> str:
        return self.rule_set.header.edition

    @property
    def sources(self) -> list[Source]:
        return self.rule_set.sources

    def base(self, table: str) -> str:
        return self.aliases.get(table, table)

    @cached_property
    def places(self) -> dict[str, int]:
        """Where each figure stands among them."""
        return {name: place for place, name in enumerate(self.figures)}

    @cached_property
    def judgments(self) -> dict[str, list[Figure]]:
        """The figures that a case may judge, by their full names and their short ones."""
        found: dict[str, list[Figure]] = {}
        for figure in (each for each in self.figures.values() if each.judgment):
            for name in {figure.name, figure.short_name}:
                found.setdefault(name, []).append(figure)
        return found

    def facts(self, table: str | None = None) -> list[Figure]:
        """The inputs of a table, or those outside any, in the order in which they are declared."""
        return [each for each in self._facts if each.table == table]

    @cached_property
    def _facts(self) -> list[Figure]:
        found = (each for each in self.figures.values() if each.role is Role.FACT)
        return sorted(found, key=lambda figure: (figure.span.source.path, figure.span.start))

    def decided_by(self, rule: str) -> list[str]:
        return list(self._decided.get(rule, ()))

    @cached_property
    def _decided(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name, figure in self.figures.items():
            for rule in figure.rules:
                found.setdefault(rule.name, []).append(name)
        return found

    def reached_by(self, names: frozenset[str]) -> frozenset[str]:
        """The named figures and all that depend on them."""
        if names not in self._reached:
            reached = {each for name in names for each in self.recurrences.get(name, [name])}
            for name, figure in self.figures.items():
                if not reached.isdisjoint(figure.needs):
                    reached.update(self.recurrences.get(name, [name]))
            self._reached[names] = frozenset(reached)
        return self._reached[names]

    def needed_by(self, names: Iterable[str]) -> frozenset[str]:
        """The named figures and all that they may rest on."""
        if (named := frozenset(names)) not in self._needed:
            needed = set(named)
            for name in reversed(self.figures):
                if name in needed:
                    needed.update(*(self.figures[it].needs for it in self.recurrences.get(name, [name])))
            self._needed[named] = frozenset(needed)
        return self._needed[named]

    def worded(self, summary: str, say: Callable[[str, str], str] = lambda name, written: written) -> str:
        """Fills in each parameter that is named in braces. Anything else in braces stays as it is."""
        return QUOTATION.sub(
            lambda it: say(it[1], self.quotable[it[1]]) if it[1] in self.quotable else it[0], summary
        )

    @cached_property
    def quotable(self) -> dict[str, str]:
        """The parameters and judgments that have one value, as it is written."""
        return {
            name: figure.rules[0].value.span.on_one_line.strip('"')
            for name, figure in self.figures.items()
            if (figure.role is Role.PARAMETER or figure.judgment)
            and len(figure.rules) == 1
            and not any(isinstance(it, Reference | Branching) for it in figure.terms())
        }

    @cached_property
    def assuming(self) -> frozenset[str]:
        """The figures whose rules ask for another under assumptions."""
        return frozenset(
            name
            for name, figure in self.figures.items()
            if any(isinstance(term, Assuming | Solved) for term in figure.terms())
        )

    @cached_property
    def _reached(self) -> dict[frozenset[str], frozenset[str]]:
        return {}

    @cached_property
    def _needed(self) -> dict[frozenset[str], frozenset[str]]:
        return {}
