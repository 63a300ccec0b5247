"""The goals of two editions: they accept the same cases, and give the same figures for them."""

import math
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from ..engine.evaluator import Evaluation, row_ids
from ..engine.runs import results
from ..engine.trace import find_faults, reference
from ..language.program import Program, plain
from .declared_changes import are_comparable, input_changes, is_held_alike, report_change, row_choosers
from .example_cases import example_trials
from .example_text import listed, literal
from .goals import Event, Evidence, Finding, Goal, Proof, Standing, Topic
from .logic import FALSE, Formula, Solver, some_of
from .prover import SEARCHES, Prover
from .symbolic import Place, SymbolicEvaluation, Unprovable, axes_of, options_of

_FEW_MISMATCHES, _MANY_MISMATCHES, _FEW_SUSPECTS = 4, 60, 8
_AGES = ("old", "new")
# A difference is shown only if it is one that an example would see.
_PLAIN_TO_SEE = 1e-8


def prove_same(old: Program, new: Program, seconds: float | None = None) -> Proof:
    """It ends at the first case that tells them apart. A figure newly reported is no difference."""
    programs, solver = (old, new), Solver(seconds)
    findings = list(input_changes(old, new, solver))
    changes = {name: report_change(name, old, new, results(new)) for name in results(old)}
    findings += filter(None, changes.values())
    if not are_comparable(old, new):
        why = "a value in a case does not mean the same to both"
        span = new.rule_set.header.name.span
        return Proof(
            (
                *findings,
                Finding(Topic.FIGURE, new.name, "the figures are the same", span, Standing.UNDECIDED, why),
            )
        )

    refusals = [tuple(_refusals(edition, program)) for edition, program in enumerate(programs)]
    shared = (name for name in old.figures if name in changes and not changes[name])
    goals = [_same_figure(new, name, refusals[0] + refusals[1]) for name in shared]
    goals += _same_choosers(old, new, changes.keys(), refusals[0] + refusals[1])
    for edition, program in enumerate(programs):
        out_of_scope = tuple(it for it in refusals[1 - edition] if _is_scope(programs[1 - edition], it))
        for event in refusals[edition]:
            excuses = out_of_scope if _is_scope(program, event) else refusals[1 - edition]
            goals.append(_same_refusal(program, event, excuses))
    return Proof((*findings, *_settle(programs, solver, goals)))


def _settle(programs: Sequence[Program], solver: Solver, goals: list[Goal]) -> list[Finding]:
    """Where the editions soon part, a case that shows it is sought before a proof is."""
    for trial in example_trials(programs) if solver.seconds_left > 0 else ():
        if finding := Prover(programs, solver).refute_with(trial, goals):
            return [finding]
    prover = _matched(programs, solver, _FEW_MISMATCHES)
    if not prover.case.patience:
        suspects = islice((it for it in goals if prover.is_open(it)), _FEW_SUSPECTS)
        for goal in suspects:
            if (found := prover.settle([goal], SEARCHES))[0].standing is Standing.REFUTED:
                return found
        prover = _matched(programs, solver, _MANY_MISMATCHES)
    return prover.settle(goals)


def _matched(programs: Sequence[Program], solver: Solver, patience: int) -> Prover:
    prover = Prover(programs, solver, until_refuted=True)
    _evaluate(prover.editions[0])
    prover.case.begin_new_edition(solver, patience)
    _evaluate(prover.editions[1])
    return prover


def _evaluate(root: SymbolicEvaluation) -> None:
    """In the order of the figures, so that each is matched with the old edition's before it is built on."""
    for name, figure in root.program.figures.items():
        with suppress(Unprovable):
            root.value(name, root.anywhere(axes_of(figure)))


# ---- Figures


def _same_figure(new: Program, name: str, excuses: tuple[Event, ...]) -> Goal:
    def broken(editions: Sequence[SymbolicEvaluation]) -> Formula:
        places = (each for it in editions for each in it.places(axes_of(it.program.figures[name])))
        return some_of(there & _differs(editions, name, place) for place, there in places)

    def confirm(runs: Sequence[Evaluation]) -> Evidence | None:
        before, after = (_cells(run, name) for run in runs)
        figure = runs[0].program.figures[name]
        if before.keys() != after.keys():
            over = figure.table if runs[0].rows(figure.table) != runs[1].rows(figure.table) else None
            axis, count = (over, runs[0].rows(over)) if over else ("years", runs[0].years())
            expected = [f"(count of {axis}) = {count}"] if over or figure.yearly else []
            expected += _expected(runs[0], name, runs[0].first_year()) if before else []
            return Evidence(f"the editions give {name} for other rows or years", tuple(expected), 1)
        for (row, year), was in before.items():
            if not _is_same(was[0], (now := after[row, year])[0]):
                where = f" for {figure.table} {row}" * bool(figure.table) + f" in {year}" * figure.yearly
                message = f"in this case{where} it was {was[1]}, and is now {now[1]}"
                return Evidence(message, tuple(_expected(runs[0], name, year)), 1)
        return None

    return Goal(Topic.FIGURE, name, f"{name} is the same", new.figures[name].span, broken, confirm, excuses)


def _same_choosers(
    old: Program, new: Program, reported: Container[str], excuses: tuple[Event, ...]
) -> Iterator[Goal]:
    """A judgment is taken to reach the same rows in both, which is so only if these agree."""
    for name in dict.fromkeys([*row_choosers(old), *row_choosers(new)]):
        if name not in reported and name in old.figures and name in new.figures:
            statement = f"{name}, by which a judgment may choose its rows, is the same"
            yield replace(_same_figure(new, name, excuses), topic=Topic.INPUT, statement=statement)


def _differs(editions: Sequence[SymbolicEvaluation], name: str, place: Place) -> Formula:
    old, new = (it.value(name, place) for it in editions)
    before, after = (it.program.figures[name].type for it in editions)
    lacking = some_of(~editions[0].has(*at).equals(editions[1].has(*at)) for at in place.items())
    if is_held_alike(before, after):
        same = old.data.equals(new.data)
    else:
        codes = dict(zip(after.options, options_of(after), strict=True))
        shared = zip(before.options, options_of(before), strict=True)
        same = some_of(
            old.data.equals(it) & new.data.equals(codes[word]) for word, it in shared if word in codes
        )
    return lacking | ~old.unknown.equals(new.unknown) | (~old.unknown & ~same)


def _cells(run: Evaluation, name: str) -> dict[tuple[str, int], tuple[Any, str]]:
    """By row and year: each as JSON has it, and as an example would write it."""
    figure, value = run.program.figures[name], run.value(name)
    rows = row_ids(run, figure.table) if figure.table else [""]
    years = range(run.first_year(), run.first_year() + run.years()) if figure.yearly else [0]
    cells = (
        ((id, year), value.at(row, column))
        for row, id in enumerate(rows)
        for column, year in enumerate(years)
    )
    return {place: (plain(it, figure.type), literal(it, figure.type)) for place, it in cells}


def _is_same(first: object, second: object) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=_PLAIN_TO_SEE, abs_tol=_PLAIN_TO_SEE)
    return first == second


def _expected(run: Evaluation, name: str, year: int) -> Iterator[str]:
    is_yearly = run.program.figures[name].yearly
    values = [text for (_, its), (_, text) in _cells(run, name).items() if its == year or not is_yearly]
    yield f"{name}{f' in {year}' * is_yearly} = {listed(values)}"


# ---- Refusals


def _refusals(edition: int, program: Program) -> Iterator[Event]:
    """Each way in which a run ends with no results."""
    yield from (Event(edition, it.figure, "fails") for it in program.checks if it.outcome != "say")
    needed = dict.fromkeys([*results(program), *(it.figure for it in program.checks)])
    yield from (Event(edition, name, "faulty") for name in needed)


def _is_scope(program: Program, event: Event) -> bool:
    scope = (it.figure for it in program.checks if it.outcome == "out of scope")
    return event.state == "fails" and event.figure in scope


def _same_refusal(program: Program, event: Event, excuses: tuple[Event, ...]) -> Goal:
    name, age = event.figure, _AGES[event.edition]

    def broken(editions: Sequence[SymbolicEvaluation]) -> Formula:
        ours = event.formula(editions)
        twins = (it.formula(editions) for it in excuses if it[1:] == event[1:])
        return ours & ~next(twins, FALSE)

    def confirm(runs: Sequence[Evaluation]) -> Evidence | None:
        if not event.happens(runs):
            return None
        if event.state == "fails":
            outcome = "puts this case out of scope" if _is_scope(program, event) else "refuses this case"
            return Evidence(f"only the {age} edition {outcome}", (f"{name} = yes",), event.edition)
        run = runs[event.edition]
        causes = [it.message for it in find_faults([reference(run, name, run.value(name).faulty)])]
        message = ": ".join([f"only the {age} edition cannot work out this case", *causes[:1]])
        return Evidence(message, (f"({name} is given) = yes",), event.edition)

    statement = f"{name} stops no case in the {age} edition alone"
    return Goal(Topic.ACCEPTANCE, name, statement, program.figures[name].span, broken, confirm, excuses)
