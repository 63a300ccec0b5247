"""Every case's leading figures and ratings in one table, or in one for each set of rules."""

from collections.abc import Iterator

from ...frozen import frozen
from .case_findings import Finding, Lead
from .case_scenarios import CaseScenarios
from .portfolio_run import PortfolioRun
from .what_if_grid import Point


@frozen
class Heading:
    """`cites` are the paragraphs that decided any value in the column."""

    lead: Lead
    cites: tuple[str, ...]


@frozen
class Line:
    """One `row` of a run's tables. The figures of the whole case are on its first line only."""

    case: str
    file: str
    point: Point
    status: str
    row: str
    findings: dict[str, Finding]


@frozen
class LeadingTable:
    """`rules` is empty for the cases that could not be read."""

    rules: str
    headings: list[Heading]
    lines: list[Line]

    @property
    def row_heading(self) -> str:
        """Empty if no line is about a row."""
        tables = [each.lead.table for each in self.headings if each.lead.table]
        return "Row" if len(set(tables)) > 1 else "".join(tables[:1]).replace("_", " ").capitalize()


def leading_tables(portfolio: PortfolioRun) -> list[LeadingTable]:
    groups: dict[str, list[CaseScenarios]] = {}
    for case in sorted(portfolio.cases, key=lambda case: not case.rules):
        groups.setdefault(case.rules, []).append(case)
    tables = []
    for rules, cases in groups.items():
        lines = [line for case in cases for line in _lines(portfolio.title(case), case)]
        headings = []
        for lead in dict.fromkeys(lead for case in cases for lead in case.leads):
            if column := [line.findings[lead.name] for line in lines if lead.name in line.findings]:
                headings.append(Heading(lead, tuple(dict.fromkeys(c for it in column for c in it.cites))))
        tables.append(LeadingTable(rules, headings, lines))
    return tables


def _lines(title: str, case: CaseScenarios) -> Iterator[Line]:
    for point, scenario in case.scenarios.items():
        rows: dict[str, dict[str, Finding]] = {row: {} for row, _ in scenario.findings if row} or {"": {}}
        first = next(iter(rows))
        for (row, name), finding in scenario.findings.items():
            rows[row or first][name] = finding
        yield from (Line(title, case.file, point, scenario.standing, *each) for each in rows.items())
