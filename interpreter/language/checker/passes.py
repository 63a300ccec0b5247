"""The checker: a rule set's syntax to a program, or to every mistake in it."""

from dataclasses import replace

from ...diagnostics import Diagnostic, RuleError
from .. import syntax
from ..program import Program, RuleSet
from .assertions import check_effective, check_example, check_message, check_waiver
from .dependencies import figure_order, override_order
from .expression_types import ExpressionReader
from .figures import check_figure
from .name_resolution import Register
from .recurrences import check_recurrence
from .report_items import check_report
from .row_use import check_row_use
from .thresholds import with_thresholds
from .workload import check_workload


def check(rule_set: RuleSet) -> Program:
    program, errors = check_leniently(rule_set)
    if errors:
        raise RuleError(*errors)
    return program


def check_leniently(rule_set: RuleSet) -> tuple[Program, list[Diagnostic]]:
    """With errors, the program holds what could be checked: enough for an editor, and never to be run."""
    register = Register(rule_set)
    beats = override_order(register)
    reader = ExpressionReader(register, {})
    recurrences: dict[str, tuple[str, ...]] = {}
    for step in figure_order(register):
        if isinstance(step, dict):
            names = check_recurrence(reader, step, beats)
            recurrences |= dict.fromkeys(names, names)
        elif (draft := register.drafts[step]).well_named:
            with register.noting(draft.first):
                reader.figures[step] = check_figure(reader, draft, beats)

    checks, examples, waivers = [], [], []
    for declaration in (each for written in rule_set.with_used() for each in written.declarations):
        with register.noting(declaration):
            if isinstance(declaration, syntax.Check):
                checks.append(check_message(reader, declaration))
            elif isinstance(declaration, syntax.Example):
                examples.append(check_example(reader, declaration))
            elif isinstance(declaration, syntax.Waiver):
                waivers += check_waiver(reader, declaration)
    if rule_set.header.effective:
        with register.noting(rule_set.header):
            check_effective(reader, rule_set.header.effective)
    report = check_report(reader, rule_set)
    program = Program(
        rule_set,
        tuple(register.paragraphs),
        with_thresholds(reader.figures),
        register.tables,
        register.timeline,
        tuple(each for each in checks if each.outcome != "always"),
        tuple(examples),
        report,
        tuple(waivers),
        register.aliases,
        recurrences,
        claims=tuple(each.figure for each in checks if each.outcome == "always"),
    )
    check_workload(program, register)
    cautions = check_row_use(program, register)
    quoting = {
        name: replace(figure, worded_summary=program.worded(figure.notes.summary))
        for name, figure in program.figures.items()
        if "{" in figure.notes.summary
    }
    return replace(program, figures=program.figures | quoting, cautions=cautions), _in_file_order(
        register.errors
    )


def _in_file_order(errors: list[Diagnostic]) -> list[Diagnostic]:
    # One mistake can be met from several figures: a formula's, or that of a rule that decides two.
    distinct = {(error.message, error.marks[:1]): error for error in reversed(errors)}
    return sorted(
        distinct.values(),
        key=lambda error: [(mark.span.source.path, mark.span.start) for mark in error.marks[:1]],
    )
