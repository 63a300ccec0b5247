"""Edition against edition: what changed, and what that does to a portfolio."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from ...audit.explaining import criteria_data
from ...language import library
from ...language.program import Program
from ..editions import Change, Comparison
from ..portfolio import Location, Rules, Workers, find_cases
from .case_trials import CaseImpact, compare_case

DIFF_FORMAT = 1

NONMATERIAL, FIGURES_MOVED, RATINGS_MOVED = "nonmaterial", "figures moved", "ratings moved"


@dataclass(frozen=True)
class Impact:
    """What `diff` found. `editions` are in words, and `skipped` says why each file was passed over.

    `not_compared` are the skipped cases that are for other criteria but draw on these, and so may move.
    """

    comparison: Comparison = field(repr=False)
    editions: tuple[str, str]
    cases: list[CaseImpact]
    skipped: dict[str, str]
    not_compared: list[str]

    @property
    def changes(self) -> list[Change]:
        """Those in meaning, and then the renumberings."""
        return [*self.comparison.differences.meaning, *self.comparison.differences.renumbered]

    @property
    def compared(self) -> list[CaseImpact]:
        """The cases that ran, and that at least one edition covers."""
        return [case for case in self.cases if not case.errors and len(case.out_of_scope) < 2]

    @property
    def failed(self) -> list[CaseImpact]:
        return [case for case in self.cases if case.errors]

    @property
    def verdict(self) -> str | None:
        """None if the meaning changed and nothing is seen to move, but no case ran or some did not."""
        if any(case.has_moved for case in self.cases):
            return RATINGS_MOVED if any(case.moves_ratings for case in self.cases) else FIGURES_MOVED
        if self.comparison.differences.meaning and (self.failed or self.not_compared or not self.cases):
            return None
        return NONMATERIAL

    @property
    def moved_nothing(self) -> list[str]:
        """The changes in meaning that bear on none of the cases that ran."""
        acting = {name for case in self.cases for name in case.acting}
        changes = self.comparison.differences.meaning if len(self.cases) > len(self.failed) else ()
        return [change.name for change in changes if change.name not in acting]

    def to_dict(self) -> dict[str, Any]:
        """What `wellcited diff --format json` prints."""
        comparison = self.comparison
        return {
            "format": DIFF_FORMAT,
            "old": criteria_data(comparison.old),
            "new": criteria_data(comparison.new),
            "verdict": self.verdict,
            "changes": [change.to_dict() for change in self.changes],
            "editorial": [change.to_dict() for change in comparison.differences.editorial],
            "moved_nothing": self.moved_nothing,
            "cases": [case.to_dict() for case in self.cases],
            "skipped": [{"file": file, "because": reason} for file, reason in self.skipped.items()],
            "not_compared": self.not_compared,
        }

    def save(self, folder: Location) -> None:
        """Writes the impact report, as `wellcited diff --out` does."""
        from .impact_report import write_report

        write_report(self, Path(folder))


def diff(
    old: Location,
    new: Location,
    cases: Location | Iterable[Location] = (),
    *,
    executor: Executor | None = None,
) -> Impact:
    """Compares two editions, and runs under both any `cases`, which are case files or folders of them.

    The cases run in this process, or on `executor`, whose workers must see the same files. One that fails is
    kept with its errors. Raises RuleError, or InputError if there are no cases where they are looked for.
    """
    return compare_editions(
        old, new, [cases] if isinstance(cases, str | os.PathLike) else cases, Workers(executor)
    )


def compare_editions(old: Location, new: Location, places: Iterable[Location], workers: Workers) -> Impact:
    editions = Rules.of(old, library.load(old)), Rules.of(new, library.load(new))
    comparison = _comparison(*editions)
    portfolio = find_cases(places, {comparison.old.name, comparison.new.name})
    if portfolio.cases:
        comparison.groups  # noqa: B018 - found before the workers start, so that forked ones have them
    cases = workers.map(partial(_compare, *editions), portfolio.cases)
    named = [replace(case, file=file) for case, file in zip(cases, portfolio.cases, strict=True)]
    titles = _title(old, comparison.old), _title(new, comparison.new)
    return Impact(comparison, titles, named, portfolio.skipped, portfolio.dependent)


def _title(criteria: Location, program: Program) -> str:
    """A draft may still have the old edition's date, so its folder is named too."""
    title = f"{program.name}@{program.edition}"
    return title if criteria in (title, program.name) else f"{os.fspath(criteria)} ({title})"


@lru_cache(maxsize=4)
def _comparison(old: Rules, new: Rules) -> Comparison:
    return Comparison(old.load(), new.load())


def _compare(old: Rules, new: Rules, file: str, threads: int | None) -> CaseImpact:
    return compare_case(_comparison(old, new), file, threads)
