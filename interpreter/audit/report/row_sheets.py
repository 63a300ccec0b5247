"""Derivations as the page lays them out: a line for each cell, and a sheet of lines for each row."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ...language.program import Calculated, Figure, Role
from ..explaining import Derivation, Part, Subject, years_of
from .anchors import Scope

_COLUMN = re.compile(r"\b\w+\.[\w.]*\w")


@dataclass
class Line:
    """One cell's derivation, with the rows of each part that it names.

    So that a sheet says nothing twice, the `outputs` of one calculation share the line of the first.
    """

    anchor: str
    derivation: Derivation
    parts: list[tuple[Part, list[Subject]]]
    outputs: list["Line"] = field(default_factory=list)

    @property
    def subject(self) -> Subject:
        return self.derivation.subject

    @property
    def text(self) -> str:
        return self.derivation.text

    @cached_property
    def reasons(self) -> list[tuple[str, str, str]]:
        return [(each.rule.name, each.standing, each.why) for each in self.derivation.grounds]


@dataclass
class Sheet:
    anchor: str
    scope: Scope
    subject: Subject
    lines: list[Line] = field(default_factory=list)
    calculations: dict[str, Line] = field(default_factory=dict)

    @cached_property
    def worked(self) -> list[Line]:
        """From the row's conclusion, which a report gives last, down through what each line rests on."""
        lines = [each for each in self.lines if each.subject.figure.role is not Role.FACT]
        by_name = {each.subject.name: line for line in lines for each in line.outputs or [line]}
        shown = sorted(self.subject.evaluation.program.report.shown, key=lambda each: each.leads)
        pending = [*reversed(by_name), *(each.figure for each in shown)]
        ordered: dict[str, Line] = {}
        while pending:
            if (line := by_name.get(pending.pop())) and line.anchor not in ordered:
                ordered[line.anchor] = line
                pending += (part.name for part, _ in reversed(line.parts))
        return list(ordered.values())

    def like(self, line: Line) -> Line:
        """The first line that the same several rules decided for the same reasons, which may be itself."""
        return (
            next(each for each in self.worked if each.reasons == line.reasons) if line.reasons[1:] else line
        )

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
                column = tuple(years_of(value, self.subject.row, evaluation.years()))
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
        return text if " of " in text or f"{table}." not in text else _COLUMN.sub(short, text)


def calculation_of(subject: Subject) -> Calculated | None:
    """The built-in whose output a cell is, if it is one."""
    rules = (figure := subject.figure).rules
    if len(rules) != 1 or not isinstance(term := rules[0].value, Calculated) or figure.judgment:
        return None
    return None if subject.evaluation.decision(subject.name).assumed else term
