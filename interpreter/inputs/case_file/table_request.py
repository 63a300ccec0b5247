"""What a case asks for when it names a table."""

from collections.abc import Mapping, Sequence
from dataclasses import field, replace
from functools import cached_property
from typing import Any

from ...diagnostics import listing
from ...frozen import frozen
from ...language.program import Figure, Kind, Program, Role
from ..cells import is_year
from ..loaded_case import Cell
from ..reading_log import ReadingLog
from .exchange_rates import Rates, at_rates
from .schema import RATES, LongForm
from .toml_lines import CaseFile, toml_of


@frozen
class Request:
    """A table that is not in a file has a `form` with no file. `also` are other editions of the rules."""

    program: Program
    table: str
    form: LongForm
    case: CaseFile
    log: ReadingLog
    also: Sequence[Program] = ()
    rates: Rates = field(default_factory=dict)

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """The table's inputs, by their short names."""
        return {figure.short_name: at_rates(figure, self.rates) for figure in self.program.facts(self.table)}

    @cached_property
    def keys(self) -> list[str]:
        return [self.program.figures[key].short_name for key in self.program.tables[self.table].keys]

    @cached_property
    def elsewhere(self) -> list[Figure]:
        """The inputs of this table that only other editions have."""
        theirs = (figure for other in self.also for figure in other.facts(self.table))
        return [figure for figure in theirs if figure.short_name not in self.figures]

    @property
    def is_monthly(self) -> bool:
        """Whether a date alone tells the rows apart."""
        return len(self.keys) == 1 and self.figures[self.keys[0]].type.kind in (Kind.DATE, Kind.PERIOD)

    @cached_property
    def labels(self) -> list[str]:
        """What a row is for: its keys, or, in a table of periods that has none, its period and its links."""
        periods = [
            name for name, each in self.figures.items() if each.type.kind is Kind.PERIOD and not each.optional
        ]
        if self.keys or len(periods) != 1:
            return self.keys
        return [*(name for name, each in self.figures.items() if each.type.link), *periods]

    @cached_property
    def time_key(self) -> str | None:
        """The label that says when, if the table has one."""
        figures = (self.figures[name] for name in self.labels)
        timed = (each for each in figures if each.type.kind in (Kind.DATE, Kind.PERIOD) or is_year(each))
        return next((each.short_name for each in timed), None)

    @cached_property
    def term(self) -> tuple[str, str] | None:
        """The dates between which each row runs: two that every row needs, named as a start and an end."""
        dates = [
            name
            for name, each in self.figures.items()
            if each.type.kind is Kind.DATE and not (each.optional or each.rules)
        ]
        ends = [name for name in dates if is_end(name)]
        starts = [name for name in dates if {"start", "first"} & {*name.split("_")}]
        return (starts[0], ends[0]) if len(starts) == len(ends) == 1 else None

    def having(self, **settings: object) -> "Request":
        return replace(self, form=self.form.model_copy(update=settings))

    def cell(self, *path: str, written: object = None) -> Cell:
        """A key of the long form."""
        return self.case.cell(self.table, *path, written=written)

    def setting(self, key: str, value: object, otherwise: str = "rename or convert the column") -> str:
        """The line of the case file that would settle a doubt. It must be safe to paste just as it is."""
        return self.settings({key: value}, otherwise)

    def settings(self, offered: Mapping[str, Any], otherwise: str = "rename or convert the column") -> str:
        if not self.form.file:
            return otherwise
        stated = {key: getattr(self.form, key) for key in self.form.model_fields_set}
        whole = {key: merged(stated.get(key), value) for key, value in offered.items()}
        if [*stated] == ["file"] and not self.case.lines.get((self.table, "file")):
            text = f"write {self.table} = {toml_of(stated | whole)}"
        else:
            lines = " and ".join(f"{key} = {toml_of(value)}" for key, value in whole.items())
            text = f"add {lines} to [{self.table}]"
            if replaced := [f"`{key}`" for key in whole if stated.get(key)]:
                text += f", in place of its {listing(replaced)}"
        self.log.offers[text] = offered
        return f"in the case file, {text}"

    def misplaced(self, key: str) -> str:
        """The cure for a key that means something, but not inside this table."""
        figure = self.program.figures.get(f"{self.table}.{key}")
        if figure and figure.judgment:
            return f"{key} is a judgment; give it under [[judgment]], with the row's id and a reason"
        return "" if figure else misplaced(key, self.program)


def is_end(name: str) -> bool:
    return bool({"end", "last"} & {*name.split("_")})


def misplaced(key: str, program: Program) -> str:
    figure = program.figures.get(key)
    if key in (*program.tables, "criteria", "name", RATES) or (figure and figure.role is Role.FACT):
        return (
            f"a key belongs to the [table] above it; if this is the case's {key}, move it above the first one"
        )
    return ""


def merged(before: Any, more: Any) -> Any:
    """A setting with further entries, which win."""
    if isinstance(before, Mapping) and isinstance(more, Mapping):
        deeper = {
            key: merged(before[key], each)
            for key, each in more.items()
            if isinstance(before.get(key), Mapping)
        }
        return {**before, **more, **deeper}
    if isinstance(before, list) and isinstance(more, list):
        return [*before, *(each for each in more if each not in before)]
    return more
