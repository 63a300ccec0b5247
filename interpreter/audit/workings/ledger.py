"""The lines made so far, and the run's value for each of their cells."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from ...diagnostics import InputError
from ...engine.columns import Value, cell
from ...engine.runs import Run
from ...frozen import frozen
from ...inputs import LinkedTable
from ...language.program import (
    BOOLEAN,
    NAMED,
    PAIR,
    Aggregate,
    Calculated,
    Choice,
    Constant,
    Figure,
    Kind,
    Operation,
    Reference,
    Role,
    Solved,
    Term,
    Type,
    walk,
)
from ..rendering import MOST_ROWS, cell_range
from .lines import (
    NONE,
    UNKNOWN,
    YEARS,
    Formula,
    Line,
    Part,
    Sort,
    Stored,
    as_text,
    axes_of,
    cells,
    factor_of,
    numeral,
    scaled,
    stored,
)
from .scenarios import Need, Scenario

MOST_CELLS = 100_000
# Past this many rows, a built-in that the run did not need is not run just for the workbook.
_MOST_IDLE_ROWS = 2_000
_SAFE_IN_QUOTES = re.compile(r"(?!.*(\.:|:\.))[A-Za-z0-9_ +\-.,:/%\N{EN DASH}]{1,80}")


class TooLarge(Exception):
    """The workings would have more cells than a reader, or a spreadsheet, would care for."""


class Inexpressible(Exception):
    """No formula can do this. The message says why, to the workbook's reader."""


@frozen
class Listing:
    """The sheet that lists a table's rows under a line of headings, and the figure in each first column."""

    sheet: str
    figures: tuple[str, ...]


@dataclass
class Ledger:
    """`small` are the tables whose rows have formulas. `held` recurrences have none, as they would circle."""

    run: Run
    listings: Mapping[str, Listing]
    small: frozenset[str]
    held: frozenset[tuple[str, ...]]
    lines: list[Line] = field(default_factory=list)
    order: list[Line] = field(default_factory=list)
    figures: dict[Need, Line] = field(default_factory=dict)
    steps: dict[object, Line] = field(default_factory=dict)
    entries: dict[str, dict[str, Line]] = field(default_factory=dict)
    inputs: dict[Line, Figure] = field(default_factory=dict)
    guards: dict[Line, tuple[frozenset[Need], tuple[str, ...], frozenset[str]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.program, self.root = self.run.program, Scenario(self.run.evaluation)
        self._lists: dict[object, Line] = {}
        self._idle: dict[Need, bool] = {}
        self._fixed: dict[Need, bool] = {}
        self._pairs: dict[str, Aggregate] = {}
        self._cells = 0
        judged = (each.figure for each in self.run.case.judgments)
        self._settled = {*judged, *self.run.evaluation.assumed, *(it.figure for it in self.program.checks)}

    # ---- Lines

    def add(self, label: str, type: Type, axes: dict[str, int], values: list[Stored], **more: Any) -> Line:
        """A line that has no formula yet is put in `order` once it has, and so after all that it reads."""
        self._cells += len(values)
        if self._cells > MOST_CELLS:
            raise TooLarge
        self.lines.append(line := Line(len(self.lines), label, type, axes, values, **more))
        if line.formula or line.sort is not Sort.FORMULA:
            self.order.append(line)
        return line

    def guard(
        self, needs: Iterable[Need], recurrence: tuple[str, ...] = (), summed: Iterable[str] = ()
    ) -> Line:
        """Says whether some figures are as they were in the run. `safeguards` gives it its formula.

        `summed` are columns that the guarded formula reads from their own sheet, and so follows.
        """
        key = frozenset(needs), recurrence, frozenset(summed)
        if key not in self._lists:
            self._lists[key] = self.add("", BOOLEAN, {}, [True], part=Part.SAFEGUARDS)
            self.guards[self._lists[key]] = key
        return self._lists[key]

    def options(self, choice: Choice) -> Line:
        name = f"{choice.name}_{'scale' if choice.ordered else 'options'}"
        return self._list(choice, choice.name, [as_text(it) for it in choice.as_written], name)

    def literal(self, value: Stored) -> str:
        """Only plain words are written into a formula. Any other text is read from a cell."""
        if isinstance(value, str):
            is_safe = _SAFE_IN_QUOTES.fullmatch(value)
            return f'"{value}"' if is_safe else self._list(value, "Text", [value], "").whole()
        return str(value).upper() if isinstance(value, bool) else numeral(value or 0)

    def _list(self, key: object, label: str, values: list[Stored], name: str) -> Line:
        if key not in self._lists:
            self._lists[key] = self.add(
                label, NAMED["text"], {"": len(values)}, values, sort=Sort.FIXED, part=Part.LISTS, name=name
            )
        return self._lists[key]

    # ---- Rows and years

    def is_small(self, axis: str) -> bool:
        if axis == YEARS:
            return self.run.evaluation.knows_extent(None)
        return self.program.base(axis) in self.small

    def listed(self, name: str) -> str | None:
        """The cells that list a column of a large table, if any do."""
        table = self.program.figures[name].table or ""
        listing = None if table in self.small else self.listings.get(table)
        if (
            not listing
            or name not in listing.figures
            or (count := self.run.evaluation.rows(table)) >= MOST_ROWS
        ):
            return None
        column = listing.figures.index(name)
        return f"'{listing.sheet}'!{cell_range(1, column, count, column)}"

    def sized(self, axes: Iterable[str]) -> dict[str, int]:
        evaluation = self.run.evaluation
        return {axis: evaluation.years() if axis == YEARS else evaluation.rows(axis) for axis in axes}

    def extent_guards(self, scenario: Scenario, axes: Iterable[str]) -> list[Line]:
        """A sheet cannot grow, so rows and years that the rules make hold only while their inputs do."""
        keys = (self.run.evaluation.extent_key(None if axis == YEARS else axis) for axis in axes)
        return [self.guard([(scenario.owner(key), key)]) for key in keys if key]

    def is_fixed(self, scenario: Scenario, term: Term) -> bool:
        """Whether a term rests only on how many rows the case's tables have, which no cell can change."""
        match term:
            case Aggregate(over=str(over)) if not (
                self.is_unopened(over) or self.run.evaluation.extent_key(over)
            ):
                is_count = term.function == "count" and not term.parts[1:]
                return is_count or not self.run.evaluation.rows(over)
            case Reference():
                figure = self.program.figures[term.name]
                is_open = figure.role is not Role.DERIVED or figure.judgment or term.name in scenario.assumed
                if is_open or term.table or term.name in self.program.recurrences:
                    return False
                if (need := (scenario.owner(term.name), term.name)) not in self._fixed:
                    wholes = (it for rule in figure.rules for it in (rule.condition, rule.value) if it)
                    self._fixed[need] = all(self.is_fixed(scenario, each) for each in wholes)
                return self._fixed[need]
        return isinstance(term, Constant | Operation) and all(
            self.is_fixed(scenario, it) for it in term.parts
        )

    # ---- The run's values

    def is_idle(self, scenario: Scenario, name: str) -> bool:
        """Whether the run did not need a figure, and it would be slow to work out or open another case."""
        if (need := (scenario, name)) not in self._idle:
            self._idle[need] = False  # It may rest on itself.
            figure = self.program.figures[name]
            is_slow = name not in scenario.assumed and any(map(self._is_slow, figure.terms()))
            if (
                is_slow
                or self.is_unopened(figure.table)
                or any(self.is_idle(*it) for it in scenario.needs(name))
            ):
                self._idle[need] = not self._was_read(scenario, name)
        return self._idle[need]

    def is_unopened(self, table: str | None) -> bool:
        table = self.program.base(table or "")
        is_linked = isinstance(self.run.case.tables.get(table), LinkedTable)
        return is_linked and table not in self.run.evaluation.links

    def _is_slow(self, term: Term) -> bool:
        if isinstance(term, Calculated):
            return self.is_unopened(term.table) or self.run.evaluation.rows(term.table) > _MOST_IDLE_ROWS
        return isinstance(term, Solved) or (isinstance(term, Aggregate) and self.is_unopened(term.over))

    def _was_read(self, scenario: Scenario, name: str) -> bool:
        if not scenario.parent and name in self._settled:
            return True
        return self._can_enter(scenario) and (scenario.evaluation.owner(name), name) in self.run.usage.figures

    def _can_enter(self, scenario: Scenario) -> bool:
        return not any(
            self.is_idle(*it) for at, term in scenario.assumed.values() for it in at.needs_of(term)
        )

    def figure_value(self, scenario: Scenario, name: str) -> Value | None:
        try:
            is_known = not self.is_idle(scenario, name) and self._can_enter(scenario)
            return scenario.evaluation.value(name) if is_known else None
        except InputError:  # Past a limit, in a part that the run did not need.
            return None

    def value(self, scenario: Scenario, term: Term) -> Value | None:
        """None where it is unworked. Pairs run through the rows of the first table for each other row."""
        if not self._can_enter(scenario) or any(self.is_idle(*it) for it in scenario.needs_of(term)):
            return None
        if any(isinstance(it, Aggregate) and self.is_unopened(it.over) for it in walk(term)):
            return None
        try:
            evaluation = scenario.evaluation
            return (evaluation.on_pairs(self._all_pairs(term)) if term.is_paired else evaluation).term(term)
        except InputError:
            return None

    def _all_pairs(self, term: Term) -> Aggregate:
        always, (inner, outer) = Constant(term.span, BOOLEAN, None, False, True), str(term.table).split(PAIR)
        every = Aggregate(term.span, BOOLEAN, outer, False, "count", inner, always, None, paired=always)
        return self._pairs.setdefault(str(term.table), every)

    def spread(self, value: Value | None, of: Term, axes: dict[str, int]) -> list[Stored]:
        """A value that has the type and extent `of` a term, for each cell of a line."""
        if value is None:
            return [UNKNOWN] * math.prod(axes.values())
        tables = [axis for axis in axes_of(of) if axis != YEARS]
        strides = dict(zip(tables, (1, axes[tables[0]] if tables else 0), strict=False))
        found: list[Stored] = []
        for index in cells(axes):
            at = sum(index[axis] * stride for axis, stride in strides.items()), index.get(YEARS, 0)
            if cell(value.unknown, *at):
                found.append(NONE if cell(value.blank, *at) else UNKNOWN)
            else:
                found.append(stored(cell(value.data, *at), of.type))
        return found


@frozen
class Site(ABC):
    """Where a term is being translated: in the rules of one figure, in one scenario."""

    ledger: Ledger
    scenario: Scenario
    figure: Figure

    @abstractmethod
    def formula(self, term: Term) -> Formula: ...

    @abstractmethod
    def line(self, term: Term) -> Line:
        """A line that holds a term's value: its figure's, or else a step of its own."""

    @abstractmethod
    def short(self, term: Term) -> Formula:
        """For a part that a formula must repeat."""

    @abstractmethod
    def under(self, scenario: Scenario) -> Self: ...

    @property
    def recurrence(self) -> tuple[str, ...]:
        return self.ledger.program.recurrences.get(self.figure.name, ())

    def values(self, term: Term, axes: dict[str, int]) -> list[Stored]:
        return self.ledger.spread(self.ledger.value(self.scenario, term), term, axes)

    def is_ever_negative(self, term: Term) -> bool:
        value = self.ledger.value(self.scenario, term)
        return value is None or bool(np.any(value.data < 0))

    def step(self, label: str, type: Type, axes: dict[str, int], values: list[Stored], **more: Any) -> Line:
        guards = self.ledger.extent_guards(self.scenario, axes) + more.pop("guards", [])
        context = {"heading": str(self.scenario), "recurrence": self.recurrence, "is_step": True}
        return self.ledger.add(label, type, axes, values, guards=guards, **context, **more)

    def firm(self, term: Term, *, short: bool = False) -> Formula:
        """A formula that fails, where a spreadsheet would pass over the words `none` and `n/a`."""
        is_text = term.type.kind in (Kind.TEXT, Kind.CHOICE)
        found = self.short(term) if short else self.formula(term)
        if not found.soft:
            return found
        if term.type.kind is Kind.BOOLEAN:
            return Formula(f"IF({found.text},TRUE,FALSE)", found.doubts)
        if not is_text:
            return Formula(f"{found.within(1)}+0", found.doubts, binding=1)
        text = (found := self.short(term)).text
        test = f'OR({text}="{NONE}",{text}="{UNKNOWN}")' if found.may_be_none else f'{text}="{UNKNOWN}"'
        return Formula(f"IF({test},NA(),{text})", found.doubts)


def read(line: Line, *selectors: str | range) -> Formula:
    mark = line.at(*selectors)
    found = Formula(mark) if line.is_sure else Formula(mark, frozenset([mark]), True, line.may_be_none)
    return scaled(found, factor_of(line.type))
