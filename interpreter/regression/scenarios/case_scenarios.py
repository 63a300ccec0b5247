"""One case, read once and run at each point of a grid. Whatever goes wrong is kept, and never raised."""

import traceback
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from ...audit.explaining import result_data, warning_text
from ...diagnostics import Code, Diagnostic, OutOfScope, WellcitedError, fault
from ...engine.evaluator import Shared
from ...engine.runs import Run, run_case
from ...frozen import frozen
from ...inputs.loading import open_case
from ..portfolio import Rules
from . import case_findings
from .case_findings import Cell, Finding, Judgment, Lead, Margin
from .what_if_grid import Grid, Point


class Status(StrEnum):
    DONE = "done"
    OUT_OF_SCOPE = "out of scope"
    FAILED = "failed"


@frozen
class Request:
    """Whole results and headroom are costly, so each is worked out only if it is asked for."""

    grid: Grid
    settings: dict[str, str]
    rules: Rules | None = None
    with_results: bool = False
    with_headroom: bool = False


@frozen
class Scenario:
    """`diagnostics` are the warnings of one that is done, or else why it is not."""

    status: Status
    diagnostics: tuple[Diagnostic, ...]
    findings: dict[Cell, Finding] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    result: dict[str, Any] | None = None

    @property
    def warnings(self) -> list[str]:
        return list(map(warning_text, self.diagnostics)) if self.status is Status.DONE else []

    @property
    def standing(self) -> str:
        """The status, for a table in which a doubtful figure must not pass for a sound one."""
        return "warned" if self.warnings else self.status.value


@dataclass
class CaseScenarios:
    """`base` is the case with nothing varied, which the `margins` and `judgments` are of."""

    name: str
    file: str
    base: Scenario = field(init=False)
    scenarios: dict[Point, Scenario] = field(default_factory=dict)
    rules: str = ""
    leads: list[Lead] = field(default_factory=list)
    margins: dict[str, list[Margin] | None] = field(default_factory=dict)
    judgments: dict[Judgment, list[str]] = field(default_factory=dict)

    @property
    def may_be_rated(self) -> bool:
        return not self.rules or any(lead.scale for lead in self.leads)

    @property
    def is_untouched(self) -> bool:
        """Whether no point moves any leading figure, so that the grid has put no rating to the test."""
        runs = self.base, *self.scenarios.values()
        values = [{cell: it.entry.value for cell, it in run.findings.items()} for run in runs]
        return bool(values[0]) and all(each == values[0] for each in values)

    @property
    def warnings(self) -> list[str]:
        """Those of any run, with nothing varied or on the grid."""
        runs = self.base, *self.scenarios.values()
        return list(dict.fromkeys(each for run in runs for each in run.warnings))

    def said(self, grid: Grid) -> list[tuple[Diagnostic, str]]:
        """Each error and warning once, with the points that it is about, unless that is all of them."""
        points: dict[str, tuple[Diagnostic, dict[Point, None]]] = {}
        for point, scenario in self.scenarios.items():
            for each in scenario.diagnostics:
                points.setdefault(str(each), (each, {}))[1][point] = None
        return [
            (each, "" if len(at) == len(self.scenarios) else "; ".join(map(grid.describe, at)))
            for each, at in points.values()
        ]


def run_scenarios(request: Request, file: str, threads: int | None) -> CaseScenarios:
    found, grid = CaseScenarios(file, file), request.grid
    try:
        program, case = open_case(file, request.rules.load() if request.rules else None)
    except Exception as error:
        found.base = _stopped(error)
        found.scenarios = dict.fromkeys(grid.points, found.base)
        return found
    found.name = case.name
    found.rules, found.leads = case_findings.rules_of(program), case_findings.leads(program)

    def attempt(varied: dict[str, str]) -> Scenario:
        try:
            run = run_case(program, case, request.settings | varied, Shared(threads=threads))
            scenario = _done(run, with_result=request.with_results and len(varied) == len(grid.axes))
            if not varied:
                found.judgments = case_findings.judgments(run)
                found.margins = case_findings.margins(run) if request.with_headroom else {}
        except Exception as error:
            scenario = _stopped(error)
        return replace(scenario, diagnostics=tuple(_as_typed(each, varied) for each in scenario.diagnostics))

    found.base = attempt({})
    found.scenarios = {point: attempt(grid.settings(point)) if point else found.base for point in grid.points}
    return found


def _as_typed(said: Diagnostic, varied: dict[str, str]) -> Diagnostic:
    """The engine knows every what-if as a `--set`."""
    places = {f"--set {name}={value}": f"--vary {name}" for name, value in varied.items()}
    return replace(said, place=places.get(said.place, said.place))


def _done(run: Run, *, with_result: bool) -> Scenario:
    return Scenario(
        Status.DONE,
        tuple(run.warnings),
        case_findings.findings(run),
        tuple(case_findings.notices(run)),
        result_data(run) if with_result else None,
    )


def _stopped(error: Exception) -> Scenario:
    """Even our own fault spoils only the run that met it. A lack of memory or of a library stops all."""
    if isinstance(error, MemoryError | ImportError):
        raise error
    if isinstance(error, WellcitedError):
        status = Status.OUT_OF_SCOPE if isinstance(error, OutOfScope) else Status.FAILED
        return Scenario(status, error.diagnostics)
    problem = f"this is a fault in wellcited itself: {traceback.format_exception_only(error)[-1].strip()}"
    cure = "run this case alone, with --set for any what-ifs, and report what that prints"
    return Scenario(Status.FAILED, (fault(Code.INTERNAL, problem, cure=cure),))
