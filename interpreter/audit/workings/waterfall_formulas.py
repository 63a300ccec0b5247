"""The `waterfall` built-in: for each claim, what ranks ahead of it, what ranks with it, and what it gets."""

import itertools
from collections.abc import Callable
from dataclasses import replace

from ...engine.evaluator import objection
from ...language.program import NUMBER, Calculated, Term
from .ledger import Inexpressible, Site, read
from .lines import FAIL, NONE, UNKNOWN, Index, Line, Stored, as_text, factor_of, scaled
from .operator_formulas import place_on_scale


def waterfall(site: Site, term: Calculated) -> Line:
    """The groups are those of the run, so that one group may wait on another with no circle of cells."""
    ledger, given, table = site.ledger, dict(term.arguments), term.table
    if not table or term.yearly or not ledger.value(site.scenario, term):
        raise Inexpressible("it is a waterfall with no table of claims")
    axes, group = ledger.sized([table]), given.get("group")
    groups: list[Stored] = site.values(group, axes) if group else [""] * axes[table]
    if UNKNOWN in groups or NONE in groups or objection(site.scenario.evaluation, term):
        raise Inexpressible("its claims cannot be placed")
    groups = [f"{it:.12g}" if isinstance(it, float) else it for it in groups]
    guards = [ledger.guard(site.scenario.needs_of(group), site.recurrence)] if group else []
    runs = {key: _runs([it == key for it in groups]) for key in set(groups)}

    def step(label: str, values: list[Stored], formula: Callable[[Index], str]) -> Line:
        return site.step(label, claim.type, axes, values, formula=formula, guards=guards, may_be_none=False)

    def owed(label: str, sign: str, counts: Callable[[float, float], bool]) -> Line:
        def formula(index: Index) -> str:
            test = f"(ROUND({{}},10){sign}ROUND({rank.at(table)},10))*" if rank else ""
            parts = runs[groups[index[table]]]
            return "+".join(
                f"SUMPRODUCT({test.format(rank and rank.at(it))}{claim.at(it)}*1)" for it in parts
            )

        rows = list(zip(groups, rank.values if rank else [0.0] * len(groups), claim.values, strict=True))
        return step(label, [_owed(rows, row, counts) for row in rows], formula)

    claim, available = _column(site, given["claim"], table), site.line(given["available"])
    rank = _ranks(site, given["seniority"], table) if "seniority" in given else None
    is_place = rank and given["seniority"].type.is_scale
    ahead = rank and owed(
        "Claims that rank ahead", "<" if is_place else ">", float.__lt__ if is_place else float.__gt__
    )
    level = owed("Claims of the same rank", "=", float.__eq__)
    amount = scaled(read(available, *[table] * len(available.axes)), 1 / factor_of(claim.type))
    left = f"MAX({amount.within(1)}-{ahead.at() if ahead else 0},0)"
    share = f"IF({left}>={level.at()}+0,{claim.at(table)},{claim.at(table)}*{left}/{level.at()})"

    def paid(index: Index) -> str:
        parts = runs[groups[index[table]]]
        faults = f"MIN({','.join(claim.at(it) for it in parts)})<0"
        if available.axes:  # All the rows of a group must agree on it.
            spans = ",".join(available.at(it) for it in parts)
            differ = f"MAX({spans})-MIN({spans})>1E-12*ABS(MAX({spans}))"
            faults = f"OR({faults},COUNT({spans})<{sum(map(len, parts))},{differ})"
        return f"IF({faults},{FAIL},{share})"

    return step(
        "Paid, by rank and then in proportion", site.values(replace(term, type=claim.type), axes), paid
    )


def _column(site: Site, term: Term, table: str) -> Line:
    line, axes = site.line(term), site.ledger.sized([table])
    if line.axes:
        return line
    return site.step(term.span.on_one_line, line.type, axes, line.values * axes[table], formula=line.at())


def _ranks(site: Site, term: Term, table: str) -> Line:
    if not term.type.choice:
        return _column(site, term, table)
    axes, options = site.ledger.sized([table]), [as_text(it) for it in term.type.choice.as_written]
    places: list[Stored] = [
        options.index(str(it)) + 1 if it in options else UNKNOWN for it in site.values(term, axes)
    ]
    label = f"Place from the top: {term.span.on_one_line}"
    return site.step(label, NUMBER, axes, places, formula=place_on_scale(site, term).text)


def _runs(members: list[bool]) -> list[range]:
    found = (list(rows) for key, rows in itertools.groupby(range(len(members)), members.__getitem__) if key)
    return [range(rows[0], rows[-1] + 1) for rows in found]


def _owed(
    rows: list[tuple[Stored, Stored, Stored]],
    own: tuple[Stored, Stored, Stored],
    counts: Callable[[float, float], bool],
) -> Stored:
    peers = [row[1:] for row in rows if row[0] == own[0]]
    if any(isinstance(value, str) for peer in peers for value in peer):
        return UNKNOWN
    place = round(float(own[1] or 0), 10)
    return sum(float(claim or 0) for rank, claim in peers if counts(round(float(rank or 0), 10), place))
