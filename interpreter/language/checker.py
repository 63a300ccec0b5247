"""The checker: a rule set's syntax to a program, or to every mistake in it."""

from . import syntax, terms
from .diagnostics import Diagnostic, RuleError, mistake
from .extras import check_example, check_message, check_report, check_waiver
from .figures import check_figure
from .meaning import Reader
from .ordering import figure_order, override_order
from .program import Program, RuleSet
from .register import Register
from .terms import Assuming, Term

# How deep an evaluation may go, counting through the figures that it needs.
MAX_EVALUATION_DEPTH = 1_000


def check(rule_set: RuleSet) -> Program:
    program, errors = check_leniently(rule_set)
    if errors:
        raise RuleError(*errors)
    return program


def check_leniently(rule_set: RuleSet) -> tuple[Program, list[Diagnostic]]:
    """With errors, the program holds what could be checked: enough for an editor, and never to be run."""
    register = Register(rule_set)
    beats = override_order(register)
    reader = Reader(register, {})
    for name in figure_order(register):
        draft = register.drafts[name]
        with register.noting(draft.first):
            if draft.well_named:
                reader.figures[name] = check_figure(reader, draft, beats)

    checks, examples, waivers = [], [], []
    for declaration in (each for written in rule_set.with_used() for each in written.declarations):
        with register.noting(declaration):
            if isinstance(declaration, syntax.Check):
                checks.append(check_message(reader, declaration))
            elif isinstance(declaration, syntax.Example):
                examples.append(check_example(reader, declaration))
            elif isinstance(declaration, syntax.Waiver):
                waivers += check_waiver(reader, declaration)
    report = check_report(reader, rule_set)
    program = Program(
        rule_set,
        tuple(register.paragraphs),
        reader.figures,
        register.tables,
        register.timeline,
        tuple(checks),
        tuple(examples),
        report,
        tuple(waivers),
    )
    _check_evaluation(program, register)
    return program, _in_file_order(register.errors)


def _check_evaluation(program: Program, register: Register) -> None:
    depths: dict[str, int] = {}
    for name, figure in program.figures.items():
        written = [term for rule in figure.rules for term in (rule.condition, rule.value) if term]
        below = max((depths.get(other, 0) for other in figure.needs), default=0)
        depths[name] = below + max(map(_depth, written), default=0)
        with register.noting(register.drafts[name].first):
            if depths[name] > MAX_EVALUATION_DEPTH >= below:
                problem = f"{name} rests on a chain of more than {MAX_EVALUATION_DEPTH:,} steps"
                raise mistake(problem, figure.span, cure="shorten the chain")
            for term in (part for whole in written for part in terms.walk(whole)):
                if isinstance(term, Assuming):
                    _check_rows_stay(program, term)


def _depth(term: Term) -> int:
    return 1 + max(map(_depth, term.parts), default=0)


def _check_rows_stay(program: Program, term: Assuming) -> None:
    table = program.tables.get(term.table or "")
    keys = [*(table.keys if table and table.derived else ()), *([program.timeline] if term.yearly else [])]
    for assumption in term.assumptions if keys else ():
        changed = [assumption.name] if assumption.value else program.decided_by(assumption.name)
        if not program.reached_by(frozenset(changed)).isdisjoint(keys):
            cure = "ask for a total under the assumption, not for each row or year"
            raise mistake("this could change which rows or years there are", assumption.span, cure=cure)


def _in_file_order(errors: list[Diagnostic]) -> list[Diagnostic]:
    # One mistake can be met from several figures: a formula's, or that of a rule that decides two.
    distinct = {(error.message, error.marks[:1]): error for error in reversed(errors)}
    return sorted(
        distinct.values(),
        key=lambda error: [(mark.span.source.path, mark.span.start) for mark in error.marks[:1]],
    )
