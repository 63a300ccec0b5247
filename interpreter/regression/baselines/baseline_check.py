"""A portfolio against its baselines."""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from ...diagnostics import Code, Diagnostic, InputError, OutOfScope, WellcitedError, listing, refusal
from ...engine.evaluator import Shared
from ...engine.runs import results, run_case
from ...frozen import frozen
from ...inputs import Case
from ...inputs.loading import open_case
from ...language import library
from ...language.identity import identify
from ...language.program import Program
from ...storage import save_file
from ..editions import EDITORIAL, Succession, failed_examples, succession
from ..movement import Move, Moved, Tolerance, changed_warnings, find_moves, take_snapshot, warnings_of
from ..portfolio import Location, Rules, Substitute, Workers, baseline_path, find_cases
from .baseline_files import Baseline, Origin, baseline_text, linked_programs, read_baseline

REGRESS_FORMAT = 1

# Wide enough for another machine's last digits, and no wider: a dollar in a billion.
DEFAULT_TOLERANCE = Tolerance(relative=1e-9, absolute=1e-6)

SAME, MOVED, NO_BASELINE, NO_CASE, FAILED = "same", "moved", "no baseline", "no case", "failed"

CURES = {
    NO_BASELINE: "check the results, then run again with --accept",
    NO_CASE: "restore the case, or delete its baseline",
}


@frozen
class CaseRegression:
    """One case against its baseline.

    `changed` says which of the rules, the inputs and the tool are not those of the baseline, and how.
    `out_of_scope` gives the reason for each side that is: old for the baseline, new for this run.
    `succession` says who changed the rules, and `failed_examples` are those of the rules that were accepted.
    """

    name: str
    file: str
    status: str
    columns: tuple[Moved, ...] = field(default=(), repr=False)
    changed: dict[str, str] = field(default_factory=dict)
    out_of_scope: dict[str, str] = field(default_factory=dict)
    diagnostics: tuple[Diagnostic, ...] = ()
    accepted: bool = False
    warnings: dict[str, list[str]] = field(default_factory=dict)
    succession: str | None = None
    failed_examples: tuple[str, ...] = field(default=(), repr=False)

    @property
    def errors(self) -> tuple[str, ...]:
        """The diagnostics, as a terminal shows them."""
        return tuple(map(str, self.diagnostics))

    @property
    def passed(self) -> bool:
        return self.status == SAME or self.accepted

    @property
    def cause(self) -> str:
        """In words."""
        said = [f"the {what} changed ({how})" for what, how in self.changed.items()]
        unexplained = "the rules, the inputs and the tool's version are those of the baseline"
        return listing(said) or (unexplained if self.status == MOVED else "")

    def moves(self) -> Iterator[Move]:
        return (move for column in self.columns for move in column)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "file": self.file,
            "status": self.status,
            "accepted": self.accepted,
            "changed": list(self.changed),
            "succession": self.succession,
            "warnings": {"added": [], "removed": []} | self.warnings,
            "errors": list(self.errors),
            "diagnostics": [each.to_dict() for each in self.diagnostics],
            "out_of_scope": self.out_of_scope,
            "moved": [move.to_dict() for move in self.moves()],
        }


@frozen
class Regression:
    """What `regress` found. `skipped` says why each file or folder was passed over."""

    cases: list[CaseRegression]
    skipped: dict[str, str]
    tolerance: Tolerance

    @property
    def passed(self) -> bool:
        """Whether every case agrees with its baseline, or has just been accepted."""
        return all(case.passed for case in self.cases)

    @property
    def failed(self) -> list[CaseRegression]:
        """The cases that could not be run, or whose baselines could not be read."""
        return [case for case in self.cases if case.errors]

    @property
    def failed_examples(self) -> list[str]:
        """Those of the rules under which results have just been accepted."""
        return list(dict.fromkeys(it for case in self.cases if case.accepted for it in case.failed_examples))

    def to_dict(self) -> dict[str, Any]:
        """What `wellcited regress --format json` prints."""
        return {
            "format": REGRESS_FORMAT,
            "passed": self.passed,
            "failed_examples": self.failed_examples,
            "tolerance": {"relative": self.tolerance.relative, "absolute": self.tolerance.absolute},
            "cases": [case.to_dict() for case in self.cases],
            "skipped": [{"file": file, "because": reason} for file, reason in self.skipped.items()],
        }


def regress(
    folder: Location,
    *,
    criteria: Location | None = None,
    accept: bool = False,
    relative_tolerance: float = DEFAULT_TOLERANCE.relative,
    absolute_tolerance: float = DEFAULT_TOLERANCE.absolute,
    executor: Executor | None = None,
) -> Regression:
    """Compares each case in a folder with its baseline. With `accept`, stores the results as the new ones.

    The cases run in this process, or on `executor`, whose workers must see the same files. One that fails is
    kept with its errors. Raises RuleError, or InputError if the folder holds no cases.
    """
    tolerance = Tolerance(relative_tolerance, absolute_tolerance)
    return compare_with_baselines(folder, criteria, accept, tolerance, Workers(executor))


def compare_with_baselines(
    folder: Location, criteria: Location | None, accept: bool, tolerance: Tolerance, workers: Workers
) -> Regression:
    if not (0 <= tolerance.relative < 1 and 0 <= tolerance.absolute < math.inf):
        cure = (
            "give a relative one from 0 to below 1, such as 0.001 for 0.1%, and an absolute one of 0 or more"
        )
        raise refusal(Code.USAGE, "this tolerance cannot be used", cure=cure)
    rules = None if criteria is None else Rules.of(criteria, library.load(criteria))
    portfolio = find_cases([folder], [_load(rules).name] if rules else [])
    done = workers.map(partial(_compare, rules, tolerance, accept), portfolio.cases)
    # Nothing is written until all have run, and then each baseline whole or not at all.
    cases = [
        _store(replace(case, file=file), text)
        for file, (case, text) in zip(portfolio.cases, done, strict=True)
    ]
    cases += [CaseRegression(Path(file).name, file, NO_CASE) for file in portfolio.orphans]
    return Regression(cases, portfolio.skipped, tolerance)


_load = lru_cache(maxsize=4)(Rules.load)


def _compare(
    rules: Rules | None, tolerance: Tolerance, accept: bool, file: str, threads: int | None
) -> tuple[CaseRegression, bytes | None]:
    """Also gives the baseline to store, if there is a new one."""
    name, outside = Path(file).name, None
    try:
        edition = _load(rules) if rules else None
        program, case = (
            Substitute(frozenset([edition.name]), edition).open(file) if edition else open_case(file)
        )
        name, baseline = case.name, read_baseline(baseline_path(file))
        try:
            run = run_case(program, case, shared=Shared(threads=threads))
            snapshot = take_snapshot(run.evaluation, [program.figures[each] for each in results(program)])
            warnings = warnings_of(run)
        except OutOfScope as error:
            snapshot, warnings, outside = {}, [], "; ".join(each.message for each in error.diagnostics)
    except WellcitedError as error:
        return CaseRegression(name, file, FAILED, diagnostics=error.diagnostics), None

    origin = Origin.of(program, case)
    sides = {
        side: why for side, why in (("old", baseline and baseline.out_of_scope), ("new", outside)) if why
    }
    found = CaseRegression(name, file, NO_BASELINE, out_of_scope=sides)
    if baseline:
        columns = tuple(find_moves(baseline.snapshot(), snapshot, tolerance))
        how = _succession(baseline, program, case) if baseline.origin.rules != origin.rules else None
        found = replace(
            found,
            status=MOVED if columns or len(sides) == 1 else SAME,
            columns=columns,
            changed=dict(_changed(baseline.origin, origin, how)),
            succession=how.kind if how else None,
            warnings={}
            if sides or baseline.warnings is None
            else changed_warnings(baseline.warnings, warnings),
        )
    if not accept or (found.status == SAME and not found.changed and not found.warnings):
        return found, None
    failed = tuple(it for each in case.files.programs.values() for it in failed_examples(each))
    text = baseline_text(program, case, origin, snapshot, outside, warnings)
    return replace(found, failed_examples=failed), text


def _succession(baseline: Baseline, program: Program, case: Case) -> Succession:
    """Of the case's own rules and those of the cases that it links to, the ones that changed in meaning."""
    own = succession(baseline.identity(), identify(program.rule_set))
    found = [own]
    for file, each in linked_programs(case).items():
        if file in baseline.linked:
            kind, words = succession(baseline.linked[file].identity(), identify(each.rule_set))
            found.append(Succession(kind, f"{each.name}, for {file}: {words}"))
    meant = [each for each in found if each.kind != EDITORIAL] or [own]
    return Succession(meant[0].kind, "; ".join(each.words for each in meant))


def _changed(old: Origin, new: Origin, rules: Succession | None) -> Iterator[tuple[str, str]]:
    if rules:
        yield "rules", rules.words
    if files := [name for name in old.inputs | new.inputs if old.inputs.get(name) != new.inputs.get(name)]:
        yield "inputs", listing(files, most=5)
    if old.tool != new.tool:
        yield "tool", f"{old.tool} -> {new.tool}"


def _store(case: CaseRegression, text: bytes | None) -> CaseRegression:
    if text is None:
        return case
    try:
        save_file(baseline_path(case.file), text)
    except InputError as error:
        return replace(case, status=FAILED, diagnostics=error.diagnostics)
    return replace(case, accepted=True)
