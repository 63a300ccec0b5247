"""Settles goals by turns: a proof that looks so deep, then a search among cases so large, and then again.

Only the solver's "never", about a case of any size, proves a goal. Only the real engine refutes one.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from ..diagnostics import InputError
from ..language.program import Program
from .example_text import example_text
from .goals import Event, Evidence, Finding, Goal, Standing
from .logic import FALSE, TRUE, Formula, Solver, all_of, named, nearby
from .symbolic import AnyCase, SmallCase, SymbolicEvaluation, Unprovable
from .trials import Trial, suggested

_ALL_THE_WAY = 10_000
_MOST_PARINGS = 200


class _Attempt(NamedTuple):
    """At a proof. Excuses bring in much of a rule set, so it uses only those about figures so near."""

    depth: int
    steps: int
    is_wide: bool = False
    nearness: int | None = 2


class _Search(NamedTuple):
    rows: int
    steps: int
    plain: bool = False
    only: frozenset[str] | None = None


BRIEF = (
    _Attempt(4, 100_000, is_wide=True, nearness=None),
    _Attempt(6, 200_000, is_wide=True),
    _Attempt(10, 300_000),
    _Search(1, 500_000, plain=True),
    _Search(1, 500_000),
)
THOROUGH = (
    *BRIEF,
    _Attempt(12, 1_000_000, is_wide=True, nearness=4),
    _Search(2, 2_000_000, plain=True),
    _Search(2, 3_000_000),
    _Attempt(24, 4_000_000, nearness=6),
    _Attempt(12, 4_000_000, nearness=_ALL_THE_WAY),
    _Search(3, 6_000_000),
)
SEARCHES = (_Search(2, 1_000_000, plain=True), _Search(1, 500_000))


@dataclass
class Prover:
    """With `until_refuted`, one refuting case is enough, and the goals still open are left out."""

    programs: Sequence[Program]
    solver: Solver
    until_refuted: bool = False

    def __post_init__(self) -> None:
        self.case = AnyCase()
        self.editions = tuple(SymbolicEvaluation(program, self.case) for program in self.programs)
        self._small: dict[object, tuple[SymbolicEvaluation, ...]] = {}
        self._subjects: dict[Event, set[Formula]] = {}
        self._met: dict[tuple[Event, ...], list[Event]] = defaultdict(list)

    def settle(self, goals: Sequence[Goal], turns: Sequence[_Attempt | _Search] = THOROUGH) -> list[Finding]:
        found: dict[Goal, Finding] = {}
        for turn in turns:
            for goal in (each for each in goals if each not in found):
                if finding := self._take_turn(goal, turn):
                    found[goal] = finding
                    if self.until_refuted and finding.standing is Standing.REFUTED:
                        return [found[each] for each in goals if each in found]
        is_late = self.solver.seconds_left <= 0
        why = "the time ran out" if is_late else "no proof was found, and no case against it"
        return [found.get(each) or _finding(each, Standing.UNDECIDED, why) for each in goals]

    def refute_with(self, trial: Trial, goals: Sequence[Goal]) -> Finding | None:
        """Of the first goal that a case breaks, if any. A search may find a smaller case that does."""
        goal = None
        with suppress(InputError):
            runs = trial.evaluations()
            goal = next((each for each in goals if each.confirm(runs)), None)
        if not goal or not _evidence(goal, trial):
            return None
        only = frozenset([*trial.rows, *trial.givens])
        (found,) = self.settle([goal], [_Search(rows, 2_000_000, plain=True, only=only) for rows in (1, 2)])
        return found if found.standing is Standing.REFUTED else self._refuted(goal, trial)

    def is_open(self, goal: Goal) -> bool:
        """Whether the solver is needed at all."""
        with suppress(Unprovable):
            return goal.broken(self.editions) is not FALSE
        return False

    def _take_turn(self, goal: Goal, turn: _Attempt | _Search) -> Finding | None:
        if self.solver.seconds_left <= 0:
            return None
        try:
            return self._prove(goal, turn) if isinstance(turn, _Attempt) else self._refute(goal, turn)
        except Unprovable as reason:
            return _finding(goal, Standing.UNDECIDED, str(reason))

    def _prove(self, goal: Goal, attempt: _Attempt) -> Finding | None:
        for broken in goal.wider if attempt.is_wide and goal.wider else [goal.broken]:
            formula = broken(self.editions)
            excuses = self._near(formula, goal.excuses, attempt.nearness)
            formula &= all_of(~it.formula(self.editions) for it in excuses)
            if self.solver.ask(formula, attempt.depth, attempt.steps, self._in_other_rows(excuses)).is_never:
                return _finding(goal, Standing.PROVED)
        return None

    def _near(self, formula: Formula, excuses: Sequence[Event], nearness: int | None) -> Sequence[Event]:
        if nearness is None or nearness == _ALL_THE_WAY:
            return excuses if nearness else ()
        near = {it for it in nearby(formula, nearness) if not self.case.table_of(it)}
        return [it for it in excuses if not near.isdisjoint(self._about(it))]

    def _about(self, excuse: Event) -> set[Formula]:
        if excuse not in self._subjects:
            self._subjects[excuse] = nearby(excuse.formula(self.editions), 1)
        return self._subjects[excuse]

    def _in_other_rows(self, excuses: Sequence[Event]) -> Callable[[Formula], Formula]:
        """No excuse happens in any row that the facts of a total bring in, either."""

        def premise(use: Formula) -> Formula:
            if not (table := self.case.table_of(use)):
                return TRUE
            own = (it for it in excuses if self.programs[it.edition].figures[it.figure].table == table)
            return use.implies(named(all_of(~it.formula(self.editions, {table: use.parts[0]}) for it in own)))

        return premise

    def _refute(self, goal: Goal, search: _Search) -> Finding | None:
        """Each case that turns out to be excused teaches the search one more thing to avoid."""
        if (size := (search.rows, search.plain, search.only)) not in self._small:
            shared = SmallCase(*size)
            self._small[size] = tuple(SymbolicEvaluation(program, shared) for program in self.programs)
        editions, met = self._small[size], self._met[goal.excuses]
        case = editions[0].case
        assert isinstance(case, SmallCase)
        while True:
            formula = goal.broken(editions) & all_of(~it.formula(editions) for it in met)
            if (values := self.solver.ask(formula, _ALL_THE_WAY, search.steps).values) is None:
                return None
            trial = suggested(self.programs, case, values)
            if _evidence(goal, trial):
                return self._refuted(goal, trial)
            if not (more := [it for it in _excuses(goal, trial) if it not in met]):
                return None
            met += [it for it in more if it.state == "fails"] or more

    def _refuted(self, goal: Goal, trial: Trial) -> Finding:
        tries = count()

        def will_do(smaller: Trial) -> bool:
            has_time = next(tries) < _MOST_PARINGS and self.solver.seconds_left > 0
            return has_time and bool(_evidence(goal, smaller))

        trial = trial.pared(will_do)
        evidence = _evidence(goal, trial)
        assert evidence
        example = example_text(goal.statement, trial, self.programs[evidence.edition], evidence.expectations)
        return _finding(goal, Standing.REFUTED, evidence.message, example)


def _excuses(goal: Goal, trial: Trial) -> list[Event]:
    runs = trial.evaluations()
    with suppress(InputError):
        return [it for it in goal.excuses if it.happens(runs)]
    return []


def _evidence(goal: Goal, trial: Trial) -> Evidence | None:
    with suppress(InputError):
        if trial.could_be_read and (evidence := goal.confirm(runs := trial.evaluations())):
            return None if any(it.happens(runs) for it in goal.excuses) else evidence
    return None


def _finding(goal: Goal, standing: Standing, detail: str = "", example: str = "") -> Finding:
    return Finding(goal.topic, goal.subject, goal.statement, goal.span, standing, detail, example)
