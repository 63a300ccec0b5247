"""What a case asks for when it names a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ...language.program import Figure, Kind, Program, Role
from ..loaded_case import Cell
from ..reading_log import ReadingLog
from .schema import LongForm
from .toml_lines import CaseFile, toml_of


@dataclass(frozen=True)
class Request:
    """A table that is not in a file has a `form` with no file. `also` are other editions of the rules."""

    program: Program
    table: str
    form: LongForm
    case: CaseFile
    log: ReadingLog
    also: Sequence[Program] = ()

    @cached_property
    def figures(self) -> dict[str, Figure]:
        """The table's inputs, by their short names."""
        return {figure.short_name: figure for figure in self.program.facts(self.table)}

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

    def cell(self, *path: str, written: object = None) -> Cell:
        """A key of the long form."""
        return self.case.cell(self.table, *path, written=written)

    def setting(self, key: str, value: object, otherwise: str = "rename or convert the column") -> str:
        """The line of the case file that would settle a doubt."""
        if not self.form.file:
            return otherwise
        if self.form.model_fields_set == {"file"} and not self.case.lines.get((self.table, "file")):
            return f"in the case file, write {self.table} = {toml_of({'file': self.form.file, key: value})}"
        return f"in the case file, add {key} = {toml_of(value)} to [{self.table}]"

    def misplaced(self, key: str) -> str:
        """The cure for a key that means something, but not inside this table."""
        figure = self.program.figures.get(f"{self.table}.{key}")
        if figure and figure.judgment:
            return f"{key} is a judgment; give it under [[judgment]], with the row's id and a reason"
        return "" if figure else misplaced(key, self.program)


def misplaced(key: str, program: Program) -> str:
    figure = program.figures.get(key)
    if key in (*program.tables, "criteria", "name") or (figure and figure.role is Role.FACT):
        return (
            f"a key belongs to the [table] above it; if this is the case's {key}, move it above the first one"
        )
    return ""
