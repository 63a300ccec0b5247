"""A whole case: what-ifs applied, scope and requirements checked, every reported figure worked out."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from ...diagnostics import BadValue, Code, Diagnostic, InputError, OutOfScope, fault, suggest, warning
from ...frozen import frozen
from ...inputs import Case
from ...inputs.cells import read_value
from ...language.program import FINE_DIGITS, Check, Figure, Program, Role, Scalar, show
from ..columns import NOWHERE, Mask, anywhere, either, rows_of, single
from ..evaluator import Evaluation, Shared, name_rows
from ..trace import Usage, calendar_doubts, find_faults, find_usage, reference, unread
from .edition_doubts import edition_doubts
from .linking import Linker

WHAT_IF = "what-if"

_CODES = {"say": Code.WARNED, "refuse": Code.REFUSED, "out of scope": Code.OUT_OF_SCOPE}


@frozen
class WhatIf:
    figure: Figure
    value: Scalar
    written: str = ""


@frozen
class Run:
    """An evaluation whose reported figures are all known."""

    evaluation: Evaluation
    what_ifs: tuple[WhatIf, ...] = ()

    @property
    def program(self) -> Program:
        return self.evaluation.program

    @property
    def case(self) -> Case:
        return self.evaluation.case

    @cached_property
    def usage(self) -> Usage:
        return find_usage(reference(self.evaluation, name) for name in results(self.program))

    @cached_property
    def linked(self) -> list["Run"]:
        """The runs of the other cases that the results take tables from."""
        others = {link.evaluation.case.file: link.evaluation for link in self.evaluation.links.values()}
        read = {evaluation.case.file for evaluation, _ in self.usage.figures} if others else ()
        return [Run(other) for file, other in others.items() if file in read]

    @cached_property
    def with_linked(self) -> list["Run"]:
        """This run, and once each, all that it rests on."""
        return self._with(lambda run: run.linked)

    def with_opened(self) -> list["Run"]:
        """The same, and those that only another reading or a bridge has asked for."""
        return self._with(lambda run: [Run(link.evaluation) for link in run.evaluation.links.values()])

    def _with(self, below: Callable[["Run"], list["Run"]]) -> list["Run"]:
        found: dict[str, Run] = {}
        pending = [self]
        while pending:
            if (run := pending.pop()).case.file not in found:
                found[run.case.file] = run
                pending += reversed(below(run))
        return list(found.values())

    @cached_property
    def warnings(self) -> list[Diagnostic]:
        return [each for run in self.with_linked for each in (*run.remarks, *run.doubts)]

    @cached_property
    def remarks(self) -> list[Diagnostic]:
        """What the readers and the rules warn of."""
        spoken = (_spoken(self.evaluation, check) for check in self.program.checks if check.outcome == "say")
        return [*self.case.warnings, *filter(None, spoken), *_broken_claims(self.evaluation)]

    @cached_property
    def doubts(self) -> list[Diagnostic]:
        """The engine's own warnings, which no paragraph words. To find them is to trace every result."""
        tests = (each for each in self.usage.length_tests if each.evaluation.case is self.case)
        read = {name for evaluation, name in self.usage.figures if evaluation.case is self.case}
        cautions = (caution for name, caution in self.program.cautions if name in read)
        return [
            *edition_doubts(self.evaluation),
            *unread(self.evaluation, results(self.program), self.usage),
            *calendar_doubts(tests),
            *cautions,
        ]


def start(program: Program, case: Case, shared: Shared | None = None) -> Evaluation:
    """An evaluation that can follow the case's links to other cases."""
    return Evaluation(program, case, shared or Shared(), Linker(settle))


def run_case(
    program: Program, case: Case, settings: Mapping[str, object] | None = None, shared: Shared | None = None
) -> Run:
    evaluation = start(program, case, shared)
    what_ifs = _read_settings(program, settings or {})
    for each in what_ifs:
        value = single(each.value, each.figure.type)
        evaluation = evaluation.setting(each.figure.name, value, WHAT_IF, each.written)
    return settle(evaluation, what_ifs)


def settle(evaluation: Evaluation, what_ifs: tuple[WhatIf, ...] = ()) -> Run:
    """Raises OutOfScope, or InputError with every fault."""
    program = evaluation.program
    errors: list[Diagnostic] = []
    for name in dict.fromkeys(judgment.figure for judgment in evaluation.case.judgments):
        try:
            if name in program.figures:
                evaluation.decision(name)
        except InputError as error:
            errors += error.diagnostics
    if errors:
        raise InputError(*dict.fromkeys(errors))

    check_scope(evaluation)
    refused: dict[str, Mask] = {}
    for check in program.checks:
        if check.outcome == "refuse" and (refusal := _spoken(evaluation, check)):
            errors.append(refusal)
            if table := program.figures[check.figure].table:
                refused[table] = either(refused.get(table, NOWHERE), evaluation.value(check.figure).fails)
    faults = _faults(evaluation, [*results(program), *(check.figure for check in program.checks)], refused)
    # Where a paragraph has said in its own words what is wrong, what its rules then trip over adds nothing.
    said = {error.paragraph for error in errors}
    errors += [each for each in faults if each.paragraph not in said]
    if errors:
        raise InputError(*errors)
    return Run(evaluation, what_ifs)


def check_scope(evaluation: Evaluation) -> None:
    checks = (check for check in evaluation.program.checks if check.outcome == "out of scope")
    if outside := [said for check in checks if (said := _spoken(evaluation, check))]:
        raise OutOfScope(*outside)


def results(program: Program) -> list[str]:
    """The figures that a run gives out, with the keys of their tables."""
    shown = [program.figures[each.figure] for each in program.report.shown]
    keys = (key for figure in shown if figure.table for key in program.tables[figure.table].keys)
    return list(dict.fromkeys([*keys, *(figure.name for figure in shown)]))


def _faults(evaluation: Evaluation, names: list[str], excused: dict[str, Mask]) -> list[Diagnostic]:
    faulty = ((name, evaluation.value(name).faulty) for name in names)
    return find_faults(
        [reference(evaluation, name, cells) for name, cells in faulty if anywhere(cells)], excused
    )


def _spoken(evaluation: Evaluation, check: Check) -> Diagnostic | None:
    """What a check says of the case, with the values of the first row that it is about."""
    figure, value = evaluation.program.figures[check.figure], evaluation.value(check.figure)
    cells = value.holds if check.outcome == "say" else value.fails
    if not anywhere(cells) or not len(rows := rows_of(cells, evaluation.rows(figure.table))):
        return None

    def filled(name: re.Match[str]) -> str:
        type = evaluation.program.figures[name[1]].type
        return show(
            evaluation.value(name[1]).at(int(rows[0])), type, digits=0 if type.is_rounded else FINE_DIGITS
        )

    message, cure = (re.sub(r"\{([^{}]*)\}", filled, part) for part in (check.message, check.cure))
    place = evaluation.case.file
    if figure.table:
        source = evaluation.table(figure.table)
        place = str(source.place(int(rows[0]))) if source else place
        message = f"{name_rows(evaluation, figure.table, rows)}: {message}"
    make = warning if check.outcome == "say" else fault
    return make(_CODES[check.outcome], message, place, cure=cure, paragraph=figure.paragraph)


def _broken_claims(evaluation: Evaluation) -> Iterator[Diagnostic]:
    """A claim that cannot be worked out for this case is not broken by it, and never stops a run."""
    for name in evaluation.program.claims:
        claim = evaluation.program.figures[name]
        try:
            rows = rows_of(evaluation.value(name).fails, evaluation.rows(claim.table))
        except InputError:
            continue
        if len(rows):
            whose = name_rows(evaluation, claim.table, rows) if claim.table else "this case"
            yield warning(
                Code.BROKEN_CLAIM,
                f"the claim {name} does not hold for {whose}",
                claim.rules[0].value.span,
                cure="unless a what-if is the cause, the rules or the claim are wrong: see `wellcited prove`",
                paragraph=claim.paragraph,
            )


def _read_settings(program: Program, settings: Mapping[str, object]) -> tuple[WhatIf, ...]:
    settable = dict(settable_figures(program))
    what_ifs, errors = [], []
    for name, written in settings.items():
        place = f"--set {name}={written}"
        if name not in settable:
            worked_out = name in program.figures
            message = (
                f"{name} is worked out by the rules"
                if worked_out
                else f"there is nothing called {name} to set"
            )
            advice = "set a fact, a parameter, a reading or a judgment"
            errors.append(
                fault(
                    Code.WHAT_IF,
                    message,
                    place,
                    cure=advice if worked_out else suggest(name, settable, advice),
                )
            )
            continue
        try:
            what_ifs.append(WhatIf(settable[name], read_value(written, settable[name]), str(written)))
        except BadValue as error:
            errors.append(fault(Code.WHAT_IF, error.problem, place, cure=error.cure))
    if errors:
        raise InputError(*errors)
    return tuple(what_ifs)


def settable_figures(program: Program) -> Iterator[tuple[str, Figure]]:
    """A judgment in a table goes by its short name too, as it does in a case file."""
    for name, figure in program.figures.items():
        is_key = bool(figure.table) and name in program.tables[figure.table or ""].keys
        if figure.judgment or (figure.role in (Role.FACT, Role.PARAMETER, Role.READING) and not is_key):
            yield name, figure
        if figure.judgment and figure.short_name not in program.figures:
            yield figure.short_name, figure
