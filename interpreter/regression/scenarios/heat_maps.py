"""Ratings across a grid, each against the same rating with nothing varied."""

from collections.abc import Callable
from functools import partial
from itertools import product

from ...frozen import frozen
from .case_findings import Cell, Lead
from .case_scenarios import CaseScenarios, Status
from .portfolio_run import PortfolioRun
from .what_if_grid import Grid, Point

SHADES = 3


@frozen
class Square:
    """`heat` is above nought for worse and below for better, and None where nothing can be compared."""

    text: str
    heat: int | None
    note: str = ""
    is_warned: bool = False

    @property
    def shade(self) -> str:
        if not self.heat:
            return "unknown" if self.heat is None else "same"
        return f"{'down' if self.heat > 0 else 'up'}-{min(abs(self.heat), SHADES)}"


@frozen
class HeatMap:
    """The first name that is varied runs across, and the second down. `held` gives the values of any more."""

    title: str
    held: str
    rows: dict[str, list[Square]]

    @property
    def is_flat(self) -> bool:
        return all(square.heat == 0 for squares in self.rows.values() for square in squares)


def case_maps(case: CaseScenarios, grid: Grid) -> list[HeatMap]:
    maps = []
    for cell, lead in _rated(case).items():
        base = case.base.findings.get(cell)
        title = ", ".join(filter(None, [cell[0], lead.label])) + (f": now {base.text}" if base else "")
        maps += _draw(title, grid, partial(_rating_square, case, cell, lead))
    return maps


def portfolio_maps(portfolio: PortfolioRun) -> list[HeatMap]:
    """At each point, how many cases have a rating that is lower than now."""
    cases = [(case, _rated(case)) for case in portfolio.cases if case.may_be_rated]
    cases = [(case, rated) for case, rated in cases if rated or case.base.status is not Status.DONE]

    def square(point: Point) -> Square:
        lower, unknown = [], 0
        for case, rated in cases:
            steps = [_steps_down(case, cell, lead, point) for cell, lead in rated.items()]
            if any(each and each > 0 for each in steps):
                lower.append(portfolio.title(case))
            elif not steps or None in steps:
                unknown += 1
        heat = -(-SHADES * len(lower) // len(cases)) if lower or not unknown else None
        is_warned = any(case.scenarios[point].warnings for case, _ in cases)
        return Square(f"{len(lower)}" + f" + {unknown}?" * bool(unknown), heat, ", ".join(lower), is_warned)

    if len(cases) < 2 or not any(rated for _, rated in cases):
        return []
    return _draw(f"Cases with a lower rating, of {len(cases):,}", portfolio.grid, square)


def _rated(case: CaseScenarios) -> dict[Cell, Lead]:
    """Row by row, the ratings that the case has anywhere on the grid."""
    leads = {lead.name: lead for lead in case.leads if lead.scale}
    cells = dict.fromkeys(cell for it in (case.base, *case.scenarios.values()) for cell in it.findings)
    rows = dict.fromkeys(row for row, _ in cells)
    return {cell: leads[cell[1]] for cell in product(rows, leads) if cell in cells}


def _steps_down(case: CaseScenarios, cell: Cell, lead: Lead, point: Point) -> int | None:
    base, there = case.base.findings.get(cell), case.scenarios[point].findings.get(cell)
    if not base or not there:
        return None
    return lead.scale.index(there.text) - lead.scale.index(base.text)


def _rating_square(case: CaseScenarios, cell: Cell, lead: Lead, point: Point) -> Square:
    scenario = case.scenarios[point]
    if scenario.status is not Status.DONE:
        return Square(scenario.status, None, scenario.diagnostics[0].message)
    found = scenario.findings.get(cell)
    if not found:
        return Square("none", None)
    note = "\n".join([", ".join(found.cites), *scenario.warnings])
    return Square(found.text, _steps_down(case, cell, lead, point), note, bool(scenario.warnings))


def _draw(title: str, grid: Grid, square: Callable[[Point], Square]) -> list[HeatMap]:
    if not grid.axes:
        return []
    axes = list(grid.axes.items())
    others = Grid(dict(axes[2:]))
    return [
        HeatMap(
            title,
            others.describe(held),
            {
                "".join(down): [square((across, *down, *held)) for across in axes[0][1]]
                for down in Grid(dict(axes[1:2])).points
            },
        )
        for held in others.points
    ]
