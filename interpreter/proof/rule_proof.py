"""The goals of one rule set: no clash, no gap, no broken claim, and no division by zero."""

from collections.abc import Iterator, Sequence
from functools import cache

from ..diagnostics import Code, Diagnostic, Span
from ..engine.columns import NOWHERE, any_of, anywhere, but_not
from ..engine.evaluator import Evaluation
from ..engine.runs import results
from ..engine.trace import find_faults, reference
from ..language.program import Program, Reference, Role
from .goals import Event, Evidence, Finding, Goal, Proof, Standing, Topic
from .logic import FALSE, Formula, Solver, some_of
from .prover import BRIEF, Prover
from .symbolic import Hazard, Trouble, Unprovable, find_hazards, met_by_readers, met_by_runs

_TOPICS = {Trouble.CLASH: Topic.CLASH, Trouble.DIVISION: Topic.DIVISION}
_STATEMENTS = {
    Trouble.CLASH: "no two rules clash on {}",
    Trouble.NO_RULE: "some rule gives {}",
    Trouble.NO_BRANCH: "some branch gives {}",
    Trouble.DISORDER: "the bands of {} are in order",
    Trouble.DIVISION: "nothing is divided by zero in {}",
}


def prove_rules(program: Program, seconds: float | None = None, *, divisions: bool = True) -> Proof:
    """With no `seconds`, the work goes on until every means has been tried."""
    prover = Prover([program], Solver(seconds))
    # Hazards at one place in the text are one goal, however many figures they serve.
    places: dict[tuple[Trouble, Span], dict[Hazard, Formula]] = {}
    findings: list[Finding] = []
    doubtful: set[str] = set()
    for figure in (it for it in program.figures.values() if it.name not in program.claims):
        try:
            for hazard, condition in find_hazards(prover.editions[0], figure).items():
                alike = places.setdefault((hazard.trouble, hazard.span), {})
                alike[hazard] = alike.get(hazard, FALSE) | condition
                doubtful.update([figure.name] if hazard.trouble is not Trouble.DIVISION else [])
        except Unprovable as reason:
            for topic, trouble in ((Topic.CLASH, Trouble.CLASH), (Topic.GAP, Trouble.NO_RULE)):
                statement = _STATEMENTS[trouble].format(figure.name)
                findings.append(
                    Finding(topic, figure.name, statement, figure.span, Standing.UNDECIDED, str(reason))
                )
            doubtful.add(figure.name)

    goals = [_claim(program, name) for name in program.claims]
    goals += [
        _hazard(program, each, doubtful) for (it, _), each in places.items() if it is not Trouble.DIVISION
    ]
    findings += prover.settle(goals)
    if divisions:
        goals = [
            _hazard(program, each, doubtful) for (it, _), each in places.items() if it is Trouble.DIVISION
        ]
        findings += prover.settle(goals, BRIEF)
    return Proof(tuple(findings))


def _hazard(program: Program, hazards: dict[Hazard, Formula], doubtful: set[str]) -> Goal:
    first, names = next(iter(hazards)), frozenset(each.figure for each in hazards)
    asked = _asked_for(program, names)

    def confirm(runs: Sequence[Evaluation]) -> Evidence | None:
        for name in (each for each in asked if Event(0, each, "faulty").happens(runs)):
            faults = find_faults([reference(runs[0], name, runs[0].value(name).faulty)])
            said = next((each.message for each in faults if _tells_of(each, first)), None)
            if said := said or (_undecided(runs[0], first) if name == first.figure else ""):
                return Evidence(said, (f"({name} is given) = yes",))
        return None

    return Goal(
        _TOPICS.get(first.trouble, Topic.GAP),
        first.figure,
        _STATEMENTS[first.trouble].format(first.figure),
        first.span,
        cache(lambda editions: met_by_runs(editions[0], hazards, asked)),
        confirm,
        # A `require` that a hazard leaves unknown must not excuse that hazard.
        tuple(_refusals(program, program.reached_by(names.union(doubtful)))),
        wider=(
            lambda _: some_of(hazards.values()),
            cache(lambda editions: met_by_readers(editions[0], hazards, asked)),
        ),
    )


def _asked_for(program: Program, names: frozenset[str]) -> list[str]:
    """Of the figures that rest on some, those that a run may work out in any cell, and those that none reads.

    Any other is worked out only where a rule reads it, and need have no value elsewhere.
    """
    own = [it for it in program.figures.values() if it.name not in program.claims]
    read = {name for it in own for name in it.needs}
    asked = {*results(program), *(it.figure for it in program.checks)}
    asked.update(it.name for it in own if it.name not in read or it.role is Role.KEY)
    asked.update(
        it.name
        for it in own
        if it.name in program.recurrences
        and (
            len(names) > 1
            or it.name not in names
            or any(isinstance(term, Reference) and term.name == it.name for term in it.terms())
        )
    )
    return [it.name for it in own if it.name in asked and it.name in program.reached_by(names)]


def _refusals(program: Program, doubtful: frozenset[str] = frozenset()) -> Iterator[Event]:
    """A case gives no results if a `require` fails, or cannot be worked out."""
    for check in program.checks:
        if check.outcome != "say":
            yield Event(0, check.figure, "fails")
            if check.figure not in doubtful:
                yield Event(0, check.figure, "faulty")


def _claim(program: Program, name: str) -> Goal:
    event = Event(0, name, "fails")

    def confirm(runs: Sequence[Evaluation]) -> Evidence | None:
        return Evidence("this case breaks it", (f"{name} = yes",)) if event.happens(runs) else None

    span = program.figures[name].span
    return Goal(Topic.CLAIM, name, f"always {name}", span, event.formula, confirm, tuple(_refusals(program)))


def _undecided(run: Evaluation, hazard: Hazard) -> str:
    """From the engine's own record, for where its message blames a `none` in one of the rules."""
    figure, decision = run.program.figures[hazard.figure], run.decision(hazard.figure)
    if hazard.trouble is Trouble.CLASH and anywhere(decision.conflict):
        return f"two rules disagree on {figure.name}"
    applied = (decision.applied.get(it.name, NOWHERE) for it in figure.rules if not it.cancels)
    unsure = (run.term(it.condition).unknown for it in figure.rules if it.condition)
    is_gap = anywhere(but_not(decision.value.faulty, any_of([*applied, *unsure])))
    return f"no rule gives {figure.name}" if hazard.trouble is Trouble.NO_RULE and is_gap else ""


def _tells_of(fault: Diagnostic, hazard: Hazard) -> bool:
    if hazard.trouble in (Trouble.CLASH, Trouble.NO_RULE):
        code = Code.CLASH if hazard.trouble is Trouble.CLASH else Code.NO_RULE
        return fault.code is code and hazard.figure in fault.message.replace(",", " ").split()
    is_division = fault.message.startswith(Trouble.DIVISION)
    is_there = fault.code is Code.NO_VALUE and fault.marks[0].span == hazard.span
    return is_there and is_division == (hazard.trouble is Trouble.DIVISION)
