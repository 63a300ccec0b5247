"""Why a value is unknown: the missing fact, the clash of rules or the division by zero behind it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np

from ...diagnostics import Code, Diagnostic, InputError, Mark, fault, listing
from ...inputs import LinkedTable
from ...language.program import PAIR, YEAR, Figure, Reference, Role, Term, show, terms
from ..columns import (
    NOWHERE,
    Counted,
    Mask,
    Value,
    any_of,
    anywhere,
    both,
    but_not,
    cell,
    equal,
    is_whole,
    only_row,
    rows_of,
    whole_operand,
)
from ..evaluator import MAX_INTERVAL, Evaluation, name_rows, objection
from .circles import follow_back, where_faulty
from .tracing import Read, reads, reference, walk_back


def checked(evaluation: Evaluation, name: str, row: int | None = None) -> Value:
    """Any figure's value. Raises InputError if the case lacks what it needs, in one row or in any."""
    value, table = evaluation.value(name), evaluation.program.figures[name].table
    cells = value.faulty if row is None else both(value.faulty, only_row(row, evaluation.rows(table)))
    starts = [reference(evaluation, name, cells)]
    if table and not evaluation.knows_extent(table):
        starts.append(reference(evaluation, evaluation.program.tables[table].keys[0]))
    if faults := find_faults(starts):
        raise InputError(*faults)
    return value


def find_faults(starts: Iterable[Read], excused: Mapping[str, Mask] | None = None) -> list[Diagnostic]:
    """The causes behind all the unknown cells of some reads. `excused` rows have been refused already."""
    found: dict[str, Diagnostic] = {}
    starts = list(starts)

    def step(read: Read) -> Iterator[Read]:
        own = both(read.cells, read.evaluation.term(read.term).unknown)
        own = but_not(own, (excused or {}).get(read.term.table or "", NOWHERE))
        read = replace(read, cells=own)
        for part in reads(read) if anywhere(own) else ():
            unknown = both(part.cells, part.evaluation.term(part.term).unknown)
            if anywhere(unknown) and part.evaluation.rows(part.term.table):
                yield replace(part, cells=unknown, rule=part.rule or read.rule)
                own = but_not(own, unknown) if _same_cells(read.term, part.term) else NOWHERE
        if anywhere(own):
            cause = _own_fault(replace(read, cells=own))
            found.setdefault(cause.message + cause.place, cause)

    walk_back(starts, step)
    # In a recurrence, whole columns hide a cause behind its own effects. A fault never goes untold.
    if not found and not excused and (start := next(filter(_is_faulty, starts), None)):
        end = follow_back(where_faulty(start))
        if isinstance(end, Diagnostic):
            return [end]
        walk_back([end], step)
        return list(found.values()) or [_own_fault(end)]
    return list(found.values())


def _is_faulty(read: Read) -> bool:
    return bool(read.evaluation.rows(read.term.table)) and anywhere(where_faulty(read).cells)


def _same_cells(term: Term, part: Term) -> bool:
    """Whether each cell of a term rests on the same cell of a part of it, and on no other."""
    picks_a_year = isinstance(term, terms.Operation) and term.operator == "in"
    gathers = picks_a_year or isinstance(term, terms.Aggregate | terms.Calculated | terms.Enumerated)
    return not gathers and part.table in (None, term.table)


def _own_fault(read: Read) -> Diagnostic:
    term = read.term
    if isinstance(term, Reference):
        figure = read.evaluation.program.figures[term.name]
        if figure.role is Role.FACT:
            return replace(_absent(read, figure), subject=figure.short_name)
        return _undecided(read, figure)
    problem, cure, marked = _problem(read)
    paragraph = str(read.rule.paragraph or "") if read.rule else ""
    return fault(Code.NO_VALUE, problem + _rows(read), marked.span, cure=cure, paragraph=paragraph)


def _rows(read: Read) -> str:
    table = read.term.table
    if not table:
        return ""
    rows = rows_of(read.cells, read.evaluation.rows(table))
    if pairs := read.evaluation.pairs:
        outside = next(each for each in table.split(PAIR) if each != pairs.over)
        sides = (outside, pairs.outer[rows[:1]]), (pairs.over, pairs.inner[rows[:1]])
        return f", for {PAIR.join(name_rows(read.evaluation, *side) for side in sides)}"
    return f", for {name_rows(read.evaluation, table, rows)}"


def _first_cell(cells: Mask) -> tuple[int, int]:
    row, year = np.argwhere(cells)[0]
    return int(row), int(year)


def _shown(read: Read, term: Term) -> str:
    return show(read.evaluation.term(term).at(*_first_cell(read.cells)), term.type, exact=True)


def _absent(read: Read, fact: Figure) -> Diagnostic:
    evaluation, name = read.evaluation, fact.short_name
    paragraph = read.rule and read.rule.paragraph
    needs = f", and paragraph {paragraph} needs it" if paragraph else ""
    kind = listing(fact.type.choice.as_written, "or") if fact.type.choice else str(fact.type)
    about = f" {fact.summary}" if fact.summary else ""
    source = evaluation.table(fact.table) if fact.table else None
    if not source:
        cure = f"add a line above the first table: {name} = ... ({kind}).{about}"
        return fault(Code.MISSING_FACT, f"{name} is missing{needs}", evaluation.case.file, cure=cure)
    row, column = int(rows_of(read.cells, source.count)[0]), source.columns.get(fact.name)
    place, cure = (column.cell(row), "fill it in") if column else (source.place(row), f"add {name}")
    return fault(
        Code.MISSING_FACT, f"{name} is missing{_rows(read)}{needs}", place, cure=f"{cure} ({kind}).{about}"
    )


def _undecided(read: Read, figure: Figure) -> Diagnostic:
    evaluation, decision = read.evaluation, read.evaluation.decision(figure.name)
    clash = both(read.cells, decision.conflict)
    if decision.assumed:
        cure = (
            "assume one value for all, or make this assumption after the one that changes the rows or years"
        )
        message = f"`{decision.assumed.reason}` gives no value{_rows(read) or ' for some years'}"
        span = decision.assumed.assumption.span if decision.assumed.assumption else figure.span
        return fault(Code.NO_VALUE, f"{message}, which a later assumption adds", span, cure=cure)
    if not anywhere(clash):
        marks = tuple(
            Mark(rule.condition.span, f"rule {rule.name}") for rule in figure.rules if rule.condition
        )
        cure = "add a rule with no `when`, for the others to override"
        message = f"no rule gives {figure.name}{_rows(read)}"
        return fault(
            Code.NO_RULE, message, *(marks or (Mark(figure.span),)), cure=cure, paragraph=figure.paragraph
        )
    read, where = replace(read, cells=clash), _first_cell(clash)
    rules = [
        rule
        for rule in figure.rules
        if not rule.cancels and cell(decision.applied.get(rule.name, NOWHERE), *where)
    ]
    first, second = next(
        pair
        for pair in combinations(rules, 2)
        if not _agree(evaluation, figure, [r.value for r in pair], where)
    )
    marks = tuple(
        Mark(
            rule.value.span,
            f"rule {rule.name}, in paragraph {rule.paragraph}, gives {_shown(read, rule.value)}",
        )
        for rule in (first, second)
    )
    return fault(
        Code.CLASH,
        f"rules {first.name} and {second.name} disagree on {figure.name}{_rows(read)}",
        *marks,
        cure=f"say which wins, as in: rule {first.name} overrides {second.name}",
    )


def _agree(evaluation: Evaluation, figure: Figure, pair: list[Term], where: tuple[int, int]) -> bool:
    first, second = (evaluation.term(term) for term in pair)
    if cell(any_of([first.unknown, second.unknown]), *where):
        return bool(cell(first.unknown, *where) == cell(second.unknown, *where))
    return bool(cell(equal(first.data, second.data, figure.type), *where))


def _problem(read: Read) -> tuple[str, str, Term]:
    """What is wrong with a term whose parts are all known, the cure, and what to underline."""
    term = read.term
    match term:
        case terms.Constant() | terms.Listed():
            return "this is `none`, but its value is needed", "test for it first, with `is given`", term
        case terms.Operation(operator="/") if (
            read.evaluation.term(term.operands[1]).at(*_first_cell(read.cells)) == 0
        ):
            divisor = term.operands[1].span.on_one_line
            return (
                f"division by zero: {divisor} is 0",
                _check_divisor(read, term.operands[1]),
                term.operands[1],
            )
        case terms.Operation() if (counted := whole_operand(term)) and _is_fraction(read, term, counted):
            operand = term.operands[counted.operand]
            problem = f"{operand.span.on_one_line} comes to {_shown(read, operand)}"
            cure = "say which way it goes, with `rounded down to` or `rounded up to`"
            return f"{problem}, which is not a whole number of {counted.what}", cure, operand
        case terms.Operation(operator="in"):
            year = term.operands[1]
            start = read.evaluation.first_year()
            span = f"{start} to {start + read.evaluation.years() - 1}"
            cure = f"give the {'last' if _first_cell(read.cells)[1] else 'first'} year a value of its own"
            return (
                f"the year {_shown(read, replace(year, type=YEAR))} is not on the timeline, {span}",
                f"{cure}, with `if year is ...`" if year.yearly else "check the year",
                year,
            )
        case terms.Branching() if term.in_order and cell(
            read.evaluation.term(term.in_order).fails, *_first_cell(read.cells)
        ):
            ends = dict.fromkeys(
                it
                for test in terms.walk(term.in_order)
                if isinstance(test, terms.Operation) and test.operator != "and" and test.span == term.span
                for it in test.operands
            )
            told = listing([_named(read, each) for each in ends])
            return f"the ends of these bands are out of order: {told}", "each must be above the last", term
        case terms.Solved():
            return *_unsolved(read, term), term
        case terms.Branching() if term.subject:
            subject = f"{term.subject.span.on_one_line} is {_shown(read, term.subject)}"
            return f"{subject}, and no branch covers that", "check the value, or add a branch", term.subject
        case terms.Aggregate() if term.function not in ("sum", "count"):
            return *_unmatched(read, term), term
        case terms.Enumerated():
            first, last = (_shown(read, end) for end in term.operands)
            return (
                f"{first} to {last} is not a run of 1 to {MAX_INTERVAL} whole years",
                "check both ends",
                term,
            )
        case terms.Calculated():
            if unfit := objection(read.evaluation, term):
                return (
                    f"in {term.function}, {unfit}",
                    "check what it is given",
                    dict(term.arguments)[unfit.argument],
                )
            cure = "check its inputs, above all that each effective decline is below 100%"
            return f"{term.function} has no finite result", cure, term
    return "this has no finite result", "check the inputs behind it", term


def _named(read: Read, term: Term) -> str:
    return (
        _shown(read, term)
        if isinstance(term, terms.Constant)
        else f"{term.span.on_one_line} ({_shown(read, term)})"
    )


def _unsolved(read: Read, term: terms.Solved) -> tuple[str, str]:
    evaluation, where = read.evaluation, _first_cell(read.cells)
    solution, figure, target = (
        evaluation.solution(term),
        term.figure.span.on_one_line,
        term.target.span.on_one_line,
    )
    span = f"as {term.unknown} goes from {_shown(read, term.low)} to {_shown(read, term.high)}"
    if cell(solution.repeated, *where):
        return (
            f"{figure} reaches {target} more than once, {span}",
            "narrow the range to the one that is meant",
        )
    if cell(solution.skipped, *where):
        at = show(cell(solution.amounts, *where), term.type)
        return (
            f"{figure} jumps past {target}, at {at}, and never equals it",
            "solve for a figure that moves smoothly",
        )
    ends = (evaluation.trying(term, evaluation.term(end).data) for end in (term.low, term.high))
    first, last = (_shown(replace(read, evaluation=each), term.figure) for each in ends)
    return f"{figure} never reaches {target}: it goes from {first} to {last}, {span}", "widen the range"


def _is_fraction(read: Read, term: terms.Operation, counted: Counted) -> bool:
    amount = read.evaluation.term(term.operands[counted.operand]).at(*_first_cell(read.cells))
    return amount is not None and not is_whole(np.array(amount * counted.per_unit))


def _check_divisor(read: Read, divisor: Term) -> str:
    evaluation = read.evaluation
    if isinstance(divisor, Reference) and (
        column := evaluation.column(evaluation.program.figures[divisor.name])
    ):
        return f"correct it in {column.cell(_first_cell(read.cells)[0] if divisor.table else 0)}"
    return "check the inputs behind it"


def _unmatched(read: Read, term: terms.Aggregate) -> tuple[str, str]:
    table = term.over or "year"
    keys = [
        f"{inner.span.text.removeprefix(f'{table}.')} is {_shown(read, outer)}" for inner, outer in term.keys
    ]
    condition = " ".join(" and ".join([*keys, *([term.where.span.text] if term.where else [])]).split())
    where = f" where {condition}" if condition else ""
    evaluation = read.evaluation
    is_absent = cell(evaluation.term(term).blank, *_first_cell(read.cells))
    if key := evaluation.extent_key(term.over):
        made = evaluation.program.figures[key]
        source = f"the rules make them, at {made.span}"
        if is_absent:
            cure = f"{source}: check what they are made from, or say what holds with no row, with `otherwise`"
            return f"there is no {table}{where}", cure
        return f"there is more than one {table}{where}", f"{source}: narrow the `where`, or take a total"
    if not is_absent:
        return f"there is more than one {table}{where}", "keep one"
    linked = evaluation.case.tables.get(table)
    if isinstance(linked, LinkedTable):
        return f"the case has no {table}{where}", f"its rows come from {linked.case}; check that case"
    return f"the case has no {table}{where}", f"add one to {table} in {evaluation.case.file}"
