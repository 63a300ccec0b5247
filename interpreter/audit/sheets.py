"""Derivations as the page lays them out: a line for each cell, and a sheet of lines for each row."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..language.program import Figure, Role
from ..language.terms import Calculated
from .anchors import Scope
from .derivation import Derivation, Part, Subject

_COLUMN = re.compile(r"\b\w+\.[\w.]*\w")


@dataclass
class Line:
    """One cell's derivation, with the rows of each part that it names.

    So that a sheet says nothing twice, the `outputs` of one calculation share the line of the first, and
    `like` is an earlier line that the same rules decided for the same reasons.
    """

    anchor: str
    derivation: Derivation
    text: str
    parts: list[tuple[Part, list[Subject]]]
    outputs: list["Line"] = field(default_factory=list)
    like: "Line | None" = None

    @property
    def subject(self) -> Subject:
        return self.derivation.subject

    @cached_property
    def reasons(self) -> list[tuple[str, str, str]]:
        return [(each.rule.name, each.standing, each.why) for each in self.derivation.grounds]


@dataclass
class Sheet:
    """`lines` are in the order in which they were reached from the row's results."""

    anchor: str
    scope: Scope
    subject: Subject
    lines: list[Line] = field(default_factory=list)
    calculations: dict[str, Line] = field(default_factory=dict)

    @property
    def worked(self) -> list[Line]:
        return [each for each in self.lines if each.subject.figure.role is not Role.FACT]

    @property
    def inputs(self) -> list[Line]:
        lines = (each for each in self.lines if each.subject.figure.role is Role.FACT)
        return sorted(
            lines, key=lambda it: (it.subject.figure.span.source.path, it.subject.figure.span.start)
        )

    @cached_property
    def tabled(self) -> dict[str, tuple[Figure, tuple[Any, ...]]]:
        """The lines that take too many values over the years to be told in words, by their anchors."""
        found = {}
        for line in (each for first in self.worked for each in first.outputs or [first]):
            evaluation, figure = line.subject.evaluation, line.subject.figure
            if figure.yearly and (value := evaluation.value(figure.name)).data.shape[1] > 1:
                column = tuple(value.at(self.subject.row, year) for year in range(evaluation.years()))
                if len(set(column)) > 2:
                    found[line.anchor] = figure, column
        return found

    @property
    def yearly(self) -> list[tuple[Figure, tuple[Any, ...]]]:
        """Those lines as columns, each once and under its shortest name, to the last year with an amount."""
        columns: dict[tuple[Any, ...], Figure] = {}
        for figure, column in sorted(self.tabled.values(), key=lambda each: len(each[0].name)):
            columns.setdefault(column, figure)
        last = max((year for column in columns for year, value in enumerate(column) if value), default=0)
        return [(figure, column[: last + 1]) for column, figure in columns.items()]

    def shortened(self, text: str) -> str:
        """On a row's own sheet, its figures need not carry the table's name."""
        figures, table = self.subject.evaluation.program.figures, self.subject.figure.table

        def short(name: re.Match[str]) -> str:
            figure = figures.get(name[0])
            return figure.short_name if figure and figure.table == table else name[0]

        # A sum or a count ranges over other rows, which only the table's name shows.
        return text if " of " in text else _COLUMN.sub(short, text)


def calculation_of(subject: Subject) -> Calculated | None:
    """The built-in whose output a cell is, if it is one."""
    rules = subject.figure.rules
    term = rules[0].value if len(rules) == 1 and not subject.figure.judgment else None
    is_output = isinstance(term, Calculated) and not subject.evaluation.decision(subject.name).assumed
    return term if isinstance(term, Calculated) and is_output else None
