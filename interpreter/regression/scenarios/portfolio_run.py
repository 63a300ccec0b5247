"""Every case in a folder, run over a grid."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from ...diagnostics import counted, listing
from ...frozen import frozen
from ...language import library
from ..portfolio import Rules, Workers, find_cases, titles
from .case_scenarios import CaseScenarios, Request, Scenario, Status, run_scenarios
from .what_if_grid import Grid, Point

PORTFOLIO_FORMAT = 1


@frozen
class PortfolioRun:
    """`skipped` says why each file or folder was passed over."""

    place: Path
    grid: Grid
    settings: dict[str, str]
    cases: list[CaseScenarios]
    skipped: dict[str, str]

    def runs(self) -> Iterator[tuple[CaseScenarios, Point, Scenario]]:
        return ((case, point, it) for case in self.cases for point, it in case.scenarios.items())

    @cached_property
    def _titles(self) -> dict[str, str]:
        return titles((case.file, case.name) for case in self.cases)

    def title(self, case: CaseScenarios) -> str:
        return self._titles[case.file]

    @property
    def statuses(self) -> Counter[Status]:
        return Counter(scenario.status for _, _, scenario in self.runs())

    @property
    def tally(self) -> str:
        size, statuses = counted(len(self.cases), "case"), self.statuses
        size += f" at {counted(len(self.grid.points), 'point')}" * bool(self.grid.axes)
        warned = sum(bool(scenario.warnings) for _, _, scenario in self.runs())
        asides = {Status.DONE: f" ({warned:,} with warnings)"} if warned else {}
        counts = (f"{statuses[each]:,} {each}{asides.get(each, '')}" for each in Status if statuses[each])
        return f"{size}: {', '.join(counts)}"

    @property
    def notices(self) -> list[str]:
        """Each once, with the cases that it is about."""
        about: dict[str, dict[str, None]] = {}
        for case, _, scenario in self.runs():
            for notice in scenario.notices:
                about.setdefault(notice, {})[self.title(case)] = None
        fixed = ", ".join(f"{name} = {value}" for name, value in self.settings.items())
        return [
            *([f"What-if: {fixed}"] if fixed else []),
            *(
                f"{notice} ({'every case' if len(who) == len(self.cases) else listing(list(who), most=5)})"
                for notice, who in about.items()
            ),
            *(f"Skipped {file}: {why}" for file, why in self.skipped.items()),
        ]

    def to_dict(self) -> dict[str, Any]:
        """What `wellcited run FOLDER --format json` prints."""
        return {
            "format": PORTFOLIO_FORMAT,
            "cases": [
                {
                    "name": case.name,
                    "file": case.file,
                    "vary": self.grid.settings(point),
                    "status": it.status,
                    "result": it.result,
                    "errors": [each.to_dict() for each in it.diagnostics if it.status is not Status.DONE],
                }
                for case, point, it in self.runs()
            ],
            "skipped": [{"file": file, "because": why} for file, why in self.skipped.items()],
        }


def run_portfolio(place: Path, criteria: str | None, request: Request, workers: Workers) -> PortfolioRun:
    """`criteria` take the place of each case's own."""
    if criteria:
        request = replace(request, rules=Rules.of(criteria, library.load(criteria)))
    found = find_cases([place])
    cases = workers.map(partial(run_scenarios, request), found.cases)
    return PortfolioRun(place, request.grid, request.settings, cases, found.skipped)
