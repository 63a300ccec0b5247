"""A case that the solver suggests, in the form of an example, to be tried on the real engine."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import cast

from ..engine.evaluator import Evaluation
from ..engine.runs import run_example
from ..frozen import frozen
from ..language.program import (
    Assumption,
    Constant,
    Example,
    Figure,
    Kind,
    Listed,
    Paragraph,
    Program,
    Role,
    Scalar,
    Term,
)
from .logic import Formula
from .symbolic import SmallCase, word_for

# An option goes by its word, which editions share, and a number is in base units.
Values = tuple[Scalar | None, ...]


@frozen
class Trial:
    """`givens` have a value for each of their table's `rows`, or else just one."""

    programs: Sequence[Program]
    rows: dict[str, int]
    givens: dict[str, Values]

    def given_to(self, program: Program) -> Iterator[tuple[Figure, Values]]:
        """Facts before columns, and each as the rules declare it."""
        for table in (None, *program.tables):
            judged = (it for it in program.figures.values() if it.table == table and it.role is not Role.FACT)
            for figure in (*program.facts(table), *(it for it in judged if it.judgment)):
                if figure.name in self.givens:
                    yield figure, self.givens[figure.name]

    def evaluations(self) -> list[Evaluation]:
        return [run_example(program, self._example(program)).evaluation for program in self.programs]

    def _example(self, program: Program) -> Example:
        givens = tuple(
            Assumption(it.span, it.name, _term(it, values)) for it, values in self.given_to(program)
        )
        rows = {table: count for table, count in self.rows.items() if table in program.tables}
        header = program.rule_set.header
        return Example("found", header.span, cast(Paragraph, None), givens, (), rows)

    @property
    def could_be_read(self) -> bool:
        """Whether a case file could hold it. An example is not held to limits, keys or references."""
        return all(
            self._fits(program, *given) for program in self.programs for given in self.given_to(program)
        ) and all(
            self._has_keys(program, table)
            for program in self.programs
            for table in self.rows
            if table in program.tables
        )

    def _fits(self, program: Program, figure: Figure, values: Values) -> bool:
        held = [_held(each, figure) for each in values if each is not None]
        if figure.role is not Role.FACT and len(held) < len(values):
            return False
        if (link := figure.type.link) and not program.tables[link].derived:
            return set(held) <= set(self._column(link, f"{link}.id"))
        amounts = (float(each) / figure.type.unit.factor for each in held)
        is_whole = not figure.whole or all(abs(each - round(each)) < 1e-9 for each in amounts)
        return is_whole and all(limit.allows(each) for limit in figure.limits for each in held)

    def _has_keys(self, program: Program, table: str) -> bool:
        keys = list(zip(*(self._column(table, key) for key in program.tables[table].keys), strict=True))
        return len(set(keys)) == len(keys) and not any(None in key for key in keys)

    def _column(self, table: str, name: str) -> Values:
        """An example numbers the rows that have no ids."""
        rows = range(self.rows.get(table, 0))
        return self.givens.get(name) or tuple(str(row + 1) if name == f"{table}.id" else None for row in rows)

    # ---- Paring

    def pared(self, will_do: Callable[["Trial"], bool]) -> "Trial":
        """With no row, value or digit that is not needed."""
        trial = self

        def take_first(choices: Iterator[Trial]) -> None:
            nonlocal trial
            trial = next((each for each in choices if each != trial and will_do(each)), trial)

        for table in reversed(self.rows):
            # All the rows at once, then each half, and so on down to each row.
            size = self.rows[table]
            while size:
                for first in reversed(range(0, trial.rows.get(table, 0), size)):
                    kept = [row for row in range(trial.rows[table]) if not first <= row < first + size]
                    take_first(iter([trial._with_rows(table, kept)]))
                size //= 2
        for name in list(trial.givens)[::-1] * 2:
            take_first(trial._without(name))
        for name, values in trial.givens.items():
            for row in range(len(values)):
                take_first(trial._rounded(name, row))
        return trial

    def _figure(self, name: str) -> Figure:
        return next(it.figures[name] for it in self.programs if name in it.figures)

    def _with_rows(self, table: str, kept: list[int]) -> "Trial":
        columns = (
            (name, tuple(values[row] for row in kept) if self._figure(name).table == table else values)
            for name, values in self.givens.items()
        )
        rows = {name: count for name, count in (self.rows | {table: len(kept)}).items() if count}
        return replace(self, rows=rows, givens={name: values for name, values in columns if values})

    def _without(self, name: str) -> Iterator["Trial"]:
        """A table keeps one column, since only that says how many rows it has."""
        rest, table = {each: it for each, it in self.givens.items() if each != name}, self._figure(name).table
        if table not in self.rows or any(self._figure(each).table == table for each in rest):
            yield replace(self, givens=rest)

    def _rounded(self, name: str, row: int) -> Iterator["Trial"]:
        values, type = self.givens[name], self._figure(name).type
        if type.kind is Kind.NUMBER and isinstance(amount := values[row], float):
            for digits in (1, 2, 3, 5, 8):
                if (tidy := to_digits(amount, type.unit.factor, digits)) == amount:
                    return
                yield replace(self, givens=self.givens | {name: (*values[:row], tidy, *values[row + 1 :])})


def to_digits(amount: float, factor: float, digits: int) -> float:
    return float(f"{amount / factor:.{digits}g}") * factor


def _held(value: Scalar, figure: Figure) -> Scalar:
    return figure.type.options.index(str(value)) if figure.type.choice else value


def _term(figure: Figure, values: Values) -> Term:
    span, type = figure.span, figure.type
    items = tuple(
        Constant(span, type, None, False, None if it is None else _held(it, figure)) for it in values
    )
    return Listed(span, type, figure.table, False, items) if len(items) > 1 else items[0]


def suggested(
    programs: Sequence[Program], case: SmallCase, answer: Mapping[Formula, Fraction | bool]
) -> Trial:
    """What the question never touched is left out."""
    tables = (name for it in programs for name, table in it.tables.items() if not table.derived)
    rows = {
        name: count for name in tables if (count := min(int(answer.get(case.count(name), 0)), case.rows)) > 0
    }
    words, givens = _Words(), {}
    for program in programs:
        for name, figure in program.figures.items():
            cells = case.entries.get(name, {})
            is_listed = figure.table and not program.tables[figure.table].derived
            found = [cells.get(row) for row in range(rows.get(figure.table or "", 0) if is_listed else 1)]
            if figure.role is not Role.FACT:  # A judgment is for every row, even those that do not matter.
                spare = next((it for it in cells.values() if it.data in answer), None)
                found = [it if it and (it.data in answer or not spare) else spare for it in found]
            values = tuple(
                words.value(
                    answer.get(it.data, it.data.value if it.data.head == "constant" else None), figure
                )
                if it and answer.get(it.blank) is False
                else None
                for it in found
            )
            is_first = figure.table in rows and figure is next(iter(program.facts(figure.table)), None)
            if is_first or any(each is not None for each in values):
                givens[name] = values
    return Trial(programs, rows, givens)


class _Words:
    """Gives a name to each text that the rules do not spell out."""

    def __init__(self) -> None:
        self._names: dict[object, str] = {}
        self._unused = (f"X{number}" for number in count(1))

    def value(self, found: Fraction | bool | None, figure: Figure) -> Scalar:
        """Where the solver did not care which value it is, any will do."""
        type = figure.type
        if type.kind is Kind.BOOLEAN:
            return bool(found)
        if type.is_scale:
            return type.options[min(max(int(found or 0), 0), len(type.options) - 1)]
        if type.choice:
            return word if (word := word_for(found)) and word in type.options else type.options[0]
        if type.kind is Kind.TEXT:
            if found is None or found not in self._names:
                self._names[found] = word_for(found) or next(self._unused)
            return self._names[found]
        return to_digits(float(found or 0), type.unit.factor, 15)
