"""A case of which nothing is known but what the rules declare. Two editions may be evaluated over one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any, TypeVar

from ...language.program import Figure, Kind, Program, Role
from ..logic import FALSE, TRUE, Formula, Solver, Sort, Symbol, all_of, exact, floor, is_whole, some_of
from .exact_operators import ORDERS
from .symbolic_cells import Axis, Cell, is_option, missing, sort_of

Item = TypeVar("Item")
Key = tuple[Formula, ...]

_SOME_DAYS = (20_454, 19_753)  # January 1, 2026; and the end of January in a leap year, 2024.
_MOST_RIVALS = 3
_MATCHING = (6, 200_000)  # How deep to look, and for how many steps.


def within_limits(data: Formula, figure: Figure) -> Formula:
    """What the readers hold a fact or a judgment to."""
    type = figure.type
    tests = [is_option(data, type), *(ORDERS[it.operator](data, exact(it.bound)) for it in figure.limits)]
    if type.kind is Kind.NUMBER and (figure.whole or type.unit.is_calendar_year):
        tests.append(is_whole(data / type.unit.factor))
    if type.kind is Kind.PERIOD:
        tests.append(data - floor(data / 100) * 100 <= 12)
    return all_of(tests)


@dataclass(eq=False)
class UnknownCase:
    _symbols: dict[object, Symbol] = field(default_factory=dict, init=False)

    def symbol(self, key: object, sort: Sort, facts: Callable[..., Formula] | None = None) -> Symbol:
        """One for each key, which must hold all that its value rests on."""
        if (key, sort) not in self._symbols:
            self._symbols[key, sort] = Symbol(sort, facts)
        return self._symbols[key, sort]

    def any_row(self, axis: Axis, number: int = 0) -> Formula:
        """A row or year that might be any. Nothing ties one `number` to another."""
        return self.symbol(("row", axis, number), Sort.NUMBER)()

    def has(self, program: Program, table: str, row: Formula) -> Formula:
        raise NotImplementedError

    def entry(self, source: str, figure: Figure, row: Sequence[Formula]) -> Cell:
        """What the case has `given` or `judged` for a figure, and blank where it has nothing."""
        raise NotImplementedError

    def as_before(self, label: object, key: Key, item: Item) -> Item:
        """What an earlier edition had with this label, if its key is proved equal; or else the item."""
        return item

    def _entry(self, key: object, figure: Figure, row: Sequence[Formula], absent: Symbol) -> Cell:
        def facts(*row: Formula) -> Formula:
            return (within_limits(value(*row), figure) & self._is_likely(value(*row), figure)) | absent(*row)

        is_year = figure.type.kind is Kind.NUMBER and figure.type.unit.is_calendar_year
        value = self.symbol(key, Sort.WHOLE if is_year else sort_of(figure.type), facts)
        return Cell(value(*row), absent(*row), absent(*row))

    def _is_likely(self, data: Formula, figure: Figure) -> Formula:
        return TRUE


@dataclass(eq=False)
class AnyCase(UnknownCase):
    """Its tables have any number of rows, so what is proved of it is true of every case."""

    _tables: dict[Symbol, str] = field(default_factory=dict, init=False)
    _earlier: dict[object, dict[Key, Any]] = field(default_factory=dict, init=False)
    _matched: dict[tuple[object, Key], Any] = field(default_factory=dict, init=False)
    _solver: Solver | None = field(default=None, init=False)
    patience: int = field(default=0, init=False)
    _is_matching: bool = field(default=False, init=False)

    def has(self, program: Program, table: str, row: Formula) -> Formula:
        def keys_differ(row: Formula) -> Formula:
            keys = [self.entry("given", program.figures[name], [row]) for name in program.tables[table].keys]
            if not keys or any(key.data.is_truth for key in keys):
                return TRUE
            found = self.symbol(("row with keys", table), Sort.NUMBER)(*(key.data for key in keys))
            return (symbol(row) & all_of(~key.blank for key in keys)).implies(found.equals(row))

        symbol = self.symbol(("has", table), Sort.TRUTH, keys_differ)
        self._tables[symbol] = table
        return symbol(row)

    def table_of(self, use: Formula) -> str | None:
        """The table, if a formula is one that `has` gave."""
        return self._tables.get(use.value)

    def entry(self, source: str, figure: Figure, row: Sequence[Formula]) -> Cell:
        absent = self.symbol(("left out", source, figure.name), Sort.TRUTH)
        return self._entry((source, figure.name), figure, row, absent)

    def begin_new_edition(self, solver: Solver, patience: int) -> None:
        """From now on, what is proved equal to a part of the old edition becomes that very formula.

        So a rewording stops where it is made, and all that follows from it is plainly the same. After a real
        change little will match, so it gives up when `patience` tries have failed.
        """
        self._solver, self.patience = solver, patience

    def as_before(self, label: object, key: Key, item: Item) -> Item:
        earlier = self._earlier.setdefault(label, {})
        if not self._solver:
            earlier.setdefault(key, item)
            return item
        if (label, key) not in self._matched:
            if key not in earlier and self._is_matching:
                return item
            match = key if key in earlier else self._rival(self._solver, key, list(earlier)[:_MOST_RIVALS])
            self._matched[label, key] = item if match is None else earlier.pop(match)
        found: Item = self._matched[label, key]
        return found

    def _rival(self, solver: Solver, key: Key, rivals: list[Key]) -> Key | None:
        self._is_matching = True
        try:
            for rival in rivals:
                if self.patience and [it.is_truth for it in key] == [it.is_truth for it in rival]:
                    differ = ~all_of(map(Formula.equals, key, rival))
                    if solver.ask(differ, *_MATCHING).is_never:
                        return rival
                    self.patience -= 1
            return None
        finally:
            self._is_matching = False


@dataclass(eq=False)
class SmallCase(UnknownCase):
    """Its tables have at most `rows`, and it can be written as an example. It serves only to find one.

    A `plain` one is easier to find. It has one date, departs from no default or normal value, and has no need
    of an opaque built-in. With `only`, it has no tables or lone facts but those.
    """

    rows: int
    plain: bool
    only: frozenset[str] | None = None
    entries: dict[str, dict[int, Cell]] = field(default_factory=dict, init=False)

    def has(self, program: Program, table: str, row: Formula) -> Formula:
        if self._lacks(table):
            return FALSE
        count = self.symbol(("count", table), Sort.WHOLE, lambda: self._well_formed(program, table))
        return count() > row

    def _lacks(self, name: str) -> bool:
        return self.only is not None and name not in self.only

    def count(self, table: str) -> Formula:
        return self.symbol(("count", table), Sort.WHOLE)()

    def entry(self, source: str, figure: Figure, row: Sequence[Formula]) -> Cell:
        is_judged = source == "judged"
        is_fact = figure.role is Role.FACT
        is_unusual = self.plain and (is_judged or figure.rules)
        if (is_judged and is_fact) or is_unusual or self._lacks(figure.table or figure.name):
            return missing(figure.type, blank=TRUE)
        number = int(row[0].value) if row else 0
        # An example judges all of a table's rows, or none.
        absent = self.symbol(("left out", source, figure.name, 0 if is_judged else number), Sort.TRUTH)
        found = self._entry((source, figure.name, number), figure, (), absent)
        if self.plain and figure.type.kind is Kind.DATE and not figure.limits:
            found = found._replace(data=exact(_SOME_DAYS[self.rows % 2]))
        # Whatever is given must be within its limits, even if nothing else turns on its value.
        absent.facts = absent.facts or (
            lambda: absent() | within_limits(found.data, figure) & self._is_likely(found.data, figure)
        )
        self.entries.setdefault(figure.name, {})[number] = found
        return found

    def _is_likely(self, data: Formula, figure: Figure) -> Formula:
        kind, (first, last) = figure.type.kind, (1990, 2100) if self.plain else (1900, 2200)
        if kind is Kind.DATE:
            return (data >= (first - 1970) * 366) & (data <= (last - 1970) * 365)
        if kind is Kind.PERIOD or (kind is Kind.NUMBER and figure.type.unit.is_calendar_year):
            scale = 100 if kind is Kind.PERIOD else 1
            return (data >= first * scale) & (data <= last * scale)
        return TRUE

    def _well_formed(self, program: Program, table: str) -> Formula:
        """Rows have keys that differ, and refer only to rows that are there."""
        rows = [exact(row) for row in range(self.rows)]

        def given(name: str, row: Formula) -> Cell:
            return self.entry("given", program.figures[name], [row])

        keys, count = program.tables[table].keys, self.count(table)
        tests = [count >= 0, count <= self.rows, *(~given(key, row).blank for key in keys for row in rows)]
        for first, second in combinations(rows, 2) if keys else ():
            same = all_of(given(key, first).data.equals(given(key, second).data) for key in keys)
            tests.append(~same | (count <= second))
        for fact in program.facts(table):
            link = fact.type.link
            for row in rows if link and not program.tables[link].derived else ():
                assert link
                ours = given(fact.name, row)
                ids = (
                    self.has(program, link, it) & given(f"{link}.id", it).data.equals(ours.data)
                    for it in rows
                )
                tests.append((count <= row) | ours.blank | some_of(ids))
        return all_of(tests)
