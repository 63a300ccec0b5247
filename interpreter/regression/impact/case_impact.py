"""One case under the old edition, under the new, and under each change alone."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...diagnostics import Diagnostic, OutOfScope, RuleError, WellcitedError
from ...engine.evaluator import Evaluation, Shared
from ...engine.runs import settle, start
from ...frozen import frozen
from ...inputs import Case, LinkedTable
from ...inputs.loading import read_case
from ...language.program import Plain, Program, Shown
from ..editions import Comparison, Names, Reported, subjects
from ..movement import (
    JOINT,
    ROUNDING,
    Move,
    Moved,
    Snapshot,
    attribute,
    changed_warnings,
    find_moves,
    name_partners,
    remarks_of,
    take_snapshot,
    warnings_of,
)
from ..portfolio import Substitute, dependence


@frozen
class CaseImpact:
    """What a new edition does to one case.

    `out_of_scope` gives the reason for each side, old or new, that does not cover it. `not_alone` are the
    changes that this case cannot be run under singly, whose effect is in the joint one. `acting` are all the
    changes that bear on it, and `ratings` counts its (figure, old, new) ratings, moved or not.

    `through` says how a case for other criteria draws on those compared. Its figures are then not theirs, so
    each case carries how its own are `shown`, which are `one_sided`, and the `scales` of its ratings.
    """

    name: str
    file: str
    columns: tuple[Moved, ...] = field(default=(), repr=False)
    diagnostics: tuple[Diagnostic, ...] = ()
    out_of_scope: dict[str, str] = field(default_factory=dict)
    not_alone: tuple[str, ...] = ()
    acting: Names = field(default=frozenset(), repr=False)
    ratings: dict[tuple[str, Plain, Plain], int] = field(default_factory=dict, repr=False)
    warnings: dict[str, list[str]] = field(default_factory=dict)
    through: str | None = None
    shown: dict[str, Shown] = field(default_factory=dict, repr=False)
    one_sided: Names = field(default=frozenset(), repr=False)
    scales: dict[str, list[str]] = field(default_factory=dict, repr=False)

    @property
    def errors(self) -> tuple[str, ...]:
        """The diagnostics, as a terminal shows them."""
        return tuple(map(str, self.diagnostics))

    @property
    def status(self) -> str:
        if self.errors:
            return "failed"
        if len(self.out_of_scope) == 1:
            return "left scope" if "new" in self.out_of_scope else "entered scope"
        if self.columns:
            return "ratings moved" if self.moves_ratings else "figures moved"
        return "out of scope" if self.out_of_scope else "same"

    @property
    def moves_ratings(self) -> bool:
        return any(column.is_rating for column in self.columns)

    @property
    def has_moved(self) -> bool:
        return bool(self.columns) or len(self.out_of_scope) == 1

    def moves(self) -> Iterator[Move]:
        return (move for column in self.columns for move in column)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "file": self.file,
            "status": self.status,
            "errors": list(self.errors),
            "diagnostics": [each.to_dict() for each in self.diagnostics],
            "out_of_scope": self.out_of_scope,
            "not_alone": list(self.not_alone),
            "through": self.through,
            "warnings": {"added": [], "removed": []} | self.warnings,
            "moved": [move.to_dict() | {"by": move.by, "together": move.together} for move in self.moves()],
        }


@frozen
class _Outcome:
    """Out of scope, a case has no figures, and `outside` says why.

    `warnings` are None if not looked for. `remarks` are those of them that need no tracing.
    """

    snapshot: Snapshot
    outside: str = ""
    warnings: list[str] | None = None
    remarks: list[str] = field(default_factory=list)


@dataclass
class Kept:
    """A case under the old edition, kept for the next comparison. Its warnings are not compared."""

    shared: Shared
    base: Evaluation | None = None
    before: _Outcome | None = None


def compare_case(
    comparison: Comparison, file: str, threads: int | None, kept: Kept | None = None
) -> CaseImpact:
    name, side = Path(file).name, "old"
    held = kept or Kept(Shared(threads=threads, traces={}))
    try:
        runs = _CaseRuns(comparison, file, held, with_warnings=not kept)
        name, side = runs.base.case.name, "new"
        after = runs.under(comparison.new)
    except WellcitedError as error:
        is_plain = isinstance(error, RuleError) or (side == "old" and _unread_by_new(comparison, file, error))
        where = "" if is_plain else f"under the {side} edition, "
        told = (replace(each, message=where + each.message) for each in error.diagnostics)
        return CaseImpact(name, file, diagnostics=tuple(told))
    before = runs.before
    outside = {side: it.outside for side, it in (("old", before), ("new", after)) if it.outside}
    if len(outside) == 2:
        return CaseImpact(name, file, out_of_scope=outside)

    warnings = _changed_warnings(before, after)
    runs.with_warnings = False  # They cost more than the figures do, and are seldom needed from here on.
    alone, not_alone = runs.each_alone()
    moves = list(find_moves(before.snapshot, after.snapshot, ROUNDING))
    if outside:
        # Every well would be listed otherwise, and none of them is the news.
        moves = [each for each in moves if each.is_rating or each.ids == [None]]
    acting = [group for group, outcome in alone.items() if _differ(before, outcome)]
    snapshots = {comparison.name(group): alone[group].snapshot for group in acting}
    columns = []
    for moved in moves:
        if not outside and (origin := _origin(comparison, runs.reported, moved.place[0])):
            acting.append(origin)
            columns.append(attribute(moved, {comparison.name(origin): after.snapshot}))
        else:
            columns.append(attribute(moved, snapshots))
    if any(JOINT in column.by for column in columns):
        # A change that does nothing alone may still have a hand in a joint effect.
        idle = [(group, runs.without(group)) for group in alone if group not in acting]
        acting += [group for group, outcome in idle if not outcome or _differ(outcome, after)]
    for number, column in enumerate(columns):
        if column.is_rating and JOINT in column.by:
            without = {comparison.name(it): rest.snapshot for it in alone if (rest := runs.without(it))}
            columns[number] = name_partners(column, without)
    if warnings:
        traced = warnings != changed_warnings(before.remarks, after.remarks)
        acting += [group for group in alone if group not in acting and runs.changes_warnings(group, traced)]
    reported, ratings = runs.reported, _ratings(before.snapshot, after.snapshot)
    return CaseImpact(
        name,
        file,
        tuple(columns),
        out_of_scope=outside,
        not_alone=tuple(map(comparison.name, not_alone)),
        acting=frozenset(each for group in [*acting, *not_alone] for each in comparison.members(group)),
        ratings=ratings,
        warnings=warnings,
        through=dependence(Path(file), {comparison.old.name, comparison.new.name}),
        shown=reported.shown,
        one_sided=frozenset(figure for figure in reported.figures if not reported.in_both(figure)),
        scales={figure: reported.scale(figure) for figure, _, _ in ratings},
    )


class _CaseRuns:
    """Every evaluation of the case shares its cash flows, and where it can, the old edition's figures."""

    def __init__(self, comparison: Comparison, file: str, kept: Kept, *, with_warnings: bool) -> None:
        self.comparison = comparison
        self.base = kept.base or start(*_substitute(comparison, comparison.old).open(file), kept.shared)
        program, case = self.base.program, self.base.case
        self.reported = Reported(program, _substitute(comparison, comparison.new).into(program))
        self.with_warnings = with_warnings
        # Only then does all that a change can reach lie within the edition's own figures.
        self._stands_alone = program is comparison.old and not any(
            isinstance(table, LinkedTable) for table in case.tables.values()
        )
        self._cases: dict[Hashable, Case] = {comparison.inputs(program): case}
        self.before = kept.before or self._outcome(self.base, None)
        kept.base, kept.before = self.base, self.before
        self._outcomes = {comparison.old: self.before}

    def under(self, edition: Program) -> _Outcome:
        """Raises InputError or RuleError if the case cannot be run with this edition in place."""
        if edition not in self._outcomes:
            evaluation = self._evaluation(edition)
            reached = evaluation.reached if evaluation.parent and not self.before.outside else None
            self._outcomes[edition] = self._outcome(evaluation, reached)
        return self._outcomes[edition]

    def changes_warnings(self, group: Names, traced: bool) -> bool:
        """Of changes that have been made alone, and left the case in scope. Unless `traced`, its remarks."""
        edition = self.comparison.partials.program(group)
        assert edition and self.before.warnings is not None
        old, find = (self.before.warnings, warnings_of) if traced else (self.before.remarks, remarks_of)
        return bool(changed_warnings(old, find(settle(self._evaluation(edition)))))

    def _evaluation(self, edition: Program) -> Evaluation:
        base, substitute = self.base, _substitute(self.comparison, edition)
        program, files = substitute.into(base.program), substitute.files(base.case)
        inputs = self.comparison.inputs(program)
        if inputs not in self._cases:
            _, self._cases[inputs] = read_case(files, base.case.file, program)
        if self._stands_alone and self._cases[inputs] is base.case:
            return base.under(program, self._changed(program))
        return start(program, replace(self._cases[inputs], files=files), base.shared)

    def each_alone(self) -> tuple[dict[Names, _Outcome], list[Names]]:
        """The outcome under each group of changes, and the groups that have none.

        A rule that gives way to another may leave a gap, or clash with it, until both changes are made. So
        a group that fails is tried again with the other changes to the same figures.
        """
        partials = self.comparison.partials
        tried = {group: self._making(group) for group in self.comparison.groups}
        for group in [group for group, outcome in tried.items() if not outcome]:
            changes = (partials.changes[name] for name in group - partials.passive)
            rivals = partials.deciding(subjects(it for each in changes for it in each.before + each.after))
            joined = _touching(tried, rivals - partials.passive)
            if group not in tried or len(joined) < 2:
                continue
            whole = partials.completed(group.union(*joined))
            if outcome := self._making(whole):
                gone = _touching(tried, whole - partials.passive)
                if all(other - partials.passive <= whole for other in gone):
                    tried = {other: it for other, it in tried.items() if other not in gone} | {whole: outcome}
        alone = {group: outcome for group, outcome in tried.items() if outcome}
        return alone, [group for group in tried if group not in alone]

    def without(self, group: Names) -> _Outcome | None:
        """Under every other group of changes."""
        acting = group - self.comparison.partials.passive
        return self._making(
            frozenset().union(*(each for each in self.comparison.groups if not each & acting))
        )

    def _changed(self, program: Program) -> Names:
        """A judgment for rows chosen by a column depends on that column, though no rule says so."""
        changed = self.comparison.redefined(program)
        for _ in (choosing := [each for each in self.base.case.judgments if each.where]):
            reached = program.reached_by(changed)
            changed |= {each.figure for each in choosing if not reached.isdisjoint(each.where)}
        return changed

    def _making(self, changes: Names) -> _Outcome | None:
        program = self.comparison.partials.program(changes)
        try:
            return self.under(program) if program else None
        except WellcitedError:
            return None

    def _outcome(self, evaluation: Evaluation, reached: Names | None) -> _Outcome:
        try:
            run = settle(evaluation)
        except OutOfScope as outside:
            return _Outcome({}, "; ".join(each.message for each in outside.diagnostics))
        snapshot = self._snapshot(evaluation, reached)
        if not self.with_warnings:
            return _Outcome(snapshot)
        return _Outcome(snapshot, warnings=warnings_of(run), remarks=remarks_of(run))

    def _snapshot(self, evaluation: Evaluation, reached: Names | None) -> Snapshot:
        """Only the `reached` figures are taken anew, if it is known which those are."""
        figures, program = self.reported.figures, evaluation.program
        if reached is None or any(not reached.isdisjoint(table.keys) for table in program.tables.values()):
            return take_snapshot(evaluation, figures.values())
        anew = take_snapshot(evaluation, [figure for name, figure in figures.items() if name in reached])
        kept = {
            place: series
            for place, series in self.before.snapshot.items()
            if place[0] in program.figures and place[0] not in reached
        }
        return kept | anew


def _substitute(comparison: Comparison, edition: Program) -> Substitute:
    editions = comparison.old, comparison.new
    others = tuple(each for each in editions if each is not edition)
    return Substitute(frozenset(each.name for each in editions), edition, others)


def _changed_warnings(old: _Outcome, new: _Outcome) -> dict[str, list[str]]:
    return (
        {} if old.warnings is None or new.warnings is None else changed_warnings(old.warnings, new.warnings)
    )


def _unread_by_new(comparison: Comparison, file: str, error: WellcitedError) -> bool:
    """Whether the new edition finds the same faults in the case's files, so that neither is to blame."""
    try:
        _substitute(comparison, comparison.new).open(file)
    except WellcitedError as other:
        return list(map(str, other.diagnostics)) == list(map(str, error.diagnostics))
    return False


def _touching(groups: Iterable[Names], changes: Names) -> list[Names]:
    return [group for group in groups if group & changes]


def _differ(first: _Outcome, second: _Outcome) -> bool:
    """A figure that only one of them has does not count."""
    if first.outside or second.outside:
        return bool(first.outside) != bool(second.outside)
    both = {name for name, _ in first.snapshot} & {name for name, _ in second.snapshot}
    return any(moved.place[0] in both for moved in find_moves(first.snapshot, second.snapshot, ROUNDING))


def _origin(comparison: Comparison, reported: Reported, figure: str) -> Names:
    """For a figure that only one edition has, the changes that bring it in or retire it."""
    if reported.in_both(figure):
        return frozenset()
    return comparison.partials.with_definitions(comparison.partials.deciding({figure}))


def _ratings(before: Snapshot, after: Snapshot) -> dict[tuple[str, Plain, Plain], int]:
    counts: Counter[tuple[str, Plain, Plain]] = Counter()
    for place, series in (before | after).items():
        if series.is_rating:
            old, new = (
                dict(zip(it.ids, it.values, strict=True)) if (it := side.get(place)) else {}
                for side in (before, after)
            )
            counts.update((place[0], old.get(id), new.get(id)) for id in old | new)
    return dict(counts)
