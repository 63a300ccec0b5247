"""Edition against edition: what changed, and what that does to a portfolio."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path

from ...frozen import frozen
from ...language import library
from ...language.program import Program
from ..editions import Comparison, failed_examples
from ..portfolio import Location, Rules, Workers, find_cases
from .case_impact import CaseImpact, compare_case
from .portfolio_impact import PortfolioImpact


@frozen
class Impact(PortfolioImpact):
    """What `diff` found."""

    def save(self, folder: Location) -> None:
        """Writes the impact report, as `wellcited diff --out` does."""
        from .impact_report import write_report  # Slow to load: jinja2.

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
    cases = workers.map(
        partial(_compare, *editions), portfolio.cases, partial(failed_examples, comparison.new)
    )
    named = [replace(case, file=file) for case, file in zip(cases, portfolio.cases, strict=True)]
    titles = _title(old, comparison.old), _title(new, comparison.new)
    return Impact(comparison, titles, named, portfolio.skipped)


def _title(criteria: Location, program: Program) -> str:
    """A draft may still have the old edition's date, so its folder is named too."""
    title = f"{program.name}@{program.edition}"
    return title if criteria in (title, program.name) else f"{os.fspath(criteria)} ({title})"


@lru_cache(maxsize=4)
def _comparison(old: Rules, new: Rules) -> Comparison:
    return Comparison(old.load(), new.load())


def _compare(old: Rules, new: Rules, file: str, threads: int | None) -> CaseImpact:
    return compare_case(_comparison(old, new), file, threads)
