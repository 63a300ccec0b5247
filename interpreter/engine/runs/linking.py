"""A table that another case works out, under its own rules."""

from collections.abc import Callable
from dataclasses import field, replace

import numpy as np

from ...diagnostics import Code, listing, refusal
from ...frozen import frozen
from ...inputs import Cell, Column, InputTable, LinkedTable
from ...inputs.loading import read_case
from ...language.program import Figure, Program, show
from ..columns import expand, is_whole
from ..evaluator import Evaluation, Link, Shared
from ..trace import checked

MAX_LINKS = 10


@frozen
class Linker:
    """`settle` vets a linked case as a run would. `chain` are the cases that led here.

    `opened` is the same all down the chain, so that no case is run twice.
    """

    settle: Callable[[Evaluation], object]
    chain: tuple[str, ...] = ()
    opened: dict[str, Evaluation] = field(default_factory=dict)

    def __call__(self, evaluation: Evaluation, table: str, linked: LinkedTable) -> Link:
        chain = (*self.chain, evaluation.case.file)
        path = " -> ".join([*chain, linked.case])
        if linked.case in chain:
            raise refusal(
                Code.LINK,
                f"these cases take tables from each other: {path}",
                linked.cell,
                cure="give one of them its table directly",
            )
        if len(chain) > MAX_LINKS:
            raise refusal(
                Code.LINK,
                f"a chain of cases has at most {MAX_LINKS} links, and this has more: {path}",
                linked.cell,
                cure="give one of them its table directly",
            )
        if linked.case not in self.opened:
            program, case = read_case(evaluation.case.files, linked.case)
            other = Evaluation(
                program, case, Shared(threads=evaluation.shared.threads), replace(self, chain=chain)
            )
            self.settle(other)
            self.opened[linked.case] = other
        link = _link(self.opened[linked.case], evaluation.program.facts(table), linked)
        _vet(link.table, evaluation.program, table, linked)
        return link


def _link(other: Evaluation, facts: list[Figure], linked: LinkedTable) -> Link:
    program = other.program
    theirs = linked.table or _only_fit(program, facts, linked)
    if theirs not in program.tables:
        raise refusal(
            Code.LINK,
            f"{linked.case} has no table {theirs}",
            linked.cell,
            cure=f"its tables are {listing(list(program.tables))}",
        )

    count, figures, columns = other.rows(theirs), {}, {}
    for fact in facts:
        figure = program.figures.get(f"{theirs}.{linked.columns.get(fact.short_name, fact.short_name)}")
        if figure is None and (fact.optional or fact.rules) and fact.short_name not in linked.columns:
            continue
        if figure is None or figure.type != fact.type or figure.yearly:
            cure = f'name the column that is: columns = {{ {fact.short_name} = "..." }}'
            raise refusal(
                Code.LINK,
                f"{theirs} in {linked.case} has no {fact.short_name} in {fact.type}",
                linked.cell,
                cure=cure,
            )
        value = checked(other, figure.name)
        figures[fact.name] = figure.name
        given = np.asarray(~expand(value.unknown, count)[:, 0])
        columns[fact.name] = Column(expand(value.data, count)[:, 0], given, lambda _: linked.cell)
    return Link(other, figures, InputTable(count, columns, lambda _: Cell(linked.case)))


def _vet(rows: InputTable, program: Program, table: str, linked: LinkedTable) -> None:
    """The other case kept to its own rules' limits and keys, which need not be ours."""
    for name, column in rows.columns.items():
        fact, values = program.figures[name], column.values[column.given]
        tests = [(str(limit), limit.allows(values)) for limit in fact.limits]
        tests += [("whole", is_whole(values / fact.type.unit.factor))] if fact.whole else []
        for wanted, allowed in tests:
            if not allowed.all():
                found = show(values[~allowed][0], fact.type, exact=True)
                problem = f"{linked.case} gives {found} for {name}, which must be {wanted}"
                raise refusal(
                    Code.LINK, problem, linked.cell, cure="correct that case, or give the table directly"
                )
    keys = [rows.columns[key].values.tolist() for key in program.tables[table].keys if key in rows.columns]
    if keys and len(set(zip(*keys, strict=True))) < rows.count:
        problem = f"{linked.case} gives two rows with the same {listing(program.tables[table].keys)}"
        raise refusal(
            Code.LINK, problem, linked.cell, cure="take the key from a column that tells its rows apart"
        )


def _only_fit(program: Program, facts: list[Figure], linked: LinkedTable) -> str:
    """The one table, of those that the other case reports, with all the columns that we need."""
    needed = [linked.columns.get(f.short_name, f.short_name) for f in facts if not (f.optional or f.rules)]
    shown = dict.fromkeys(program.figures[each.figure].table for each in program.report.shown)
    fits = [
        table for table in shown if table and all(f"{table}.{name}" in program.figures for name in needed)
    ]
    if len(fits) != 1:
        problem = f"{linked.case} reports {len(fits) or 'no'} tables with {listing(needed)}"
        raise refusal(Code.LINK, problem, linked.cell, cure='name the table: table = "..."')
    return fits[0]
