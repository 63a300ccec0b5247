"""The Python interface: what the commands do, with results as objects."""

import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from .audit.explaining import (
    Explanation,
    explain,
    plain_column,
    plain_value,
    reported,
    reported_tables,
    result_data,
    warning_text,
)
from .engine.runs import Run, run_file

Location = str | os.PathLike[str]


class Result:
    """A finished run. Money is in dollars, shares are fractions, and what does not apply is None."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def __repr__(self) -> str:
        return (
            f"<Result of {self._run.case.name!r} under {self._run.program.name}@{self._run.program.edition}>"
        )

    @cached_property
    def figures(self) -> dict[str, Any]:
        """The reported figures outside any table, by name."""
        figures = reported(self._run.program)
        return {figure.name: plain_value(self._run.evaluation, figure.name) for figure in figures}

    @cached_property
    def tables(self) -> dict[str, dict[str, list[Any]]]:
        """Each reported table as a dict of columns, which any data frame library takes."""
        program, evaluation = self._run.program, self._run.evaluation
        return {
            table: {each.short_name: plain_column(evaluation, each) for each in reported(program, table)}
            for table in reported_tables(program)
        }

    @property
    def warnings(self) -> list[str]:
        return [warning_text(warning) for warning in self._run.warnings]

    def explain(self, figure: str, id: str | int | None = None, *, depth: int | None = None) -> Explanation:
        """How a figure, or one row of it, came to be."""
        return explain(self._run, figure, None if id is None else str(id), depth)

    def to_dict(self) -> dict[str, Any]:
        """What `wellcited run --format json` prints, with the paragraphs that each value cites."""
        return result_data(self._run)

    def save(self, folder: Location, *, article: Location | None = None) -> None:
        """Writes the audit trail, as `wellcited run --out` does."""
        from .audit.record import write_record  # Slow to load: jinja2.

        write_record(self._run, Path(folder), Path(article) if article else None)


def run(
    case: Location | Mapping[str, Any],
    *,
    criteria: Location | None = None,
    set: Mapping[str, object] | None = None,
    tables: Mapping[str, Any] | None = None,
) -> Result:
    """Applies the criteria to a case file, or to a mapping with the same keys.

    `set` holds what-ifs, and `tables` data frames or dicts of columns to use in place of the case's own.
    Raises RuleError, InputError or OutOfScope.
    """
    return Result(run_file(case, criteria, set, tables))
