"""Warnings about a rule set that loads: what would go wrong with some case, and what serves nothing."""

from collections.abc import Iterator
from itertools import combinations, islice

from ...articles import stale_summaries
from ...diagnostics import Code, Diagnostic, Mark, Span, listing, warning
from ...engine.columns import Mask, anywhere, both
from ...language.checker import check
from ...language.program import Figure, Program, Reference, Role, Rule, walk
from ..own_rules import own_rules
from .counterexamples import find_counterexample
from .gaps import find_gaps
from .reachability import Reachability

# The pairs of one figure's rules that are searched for a clash.
MAX_PAIRS = 200


def lint(program: Program) -> list[Diagnostic]:
    """Those of its own text, and of each used set that it carries in a subfolder, in file order."""
    reachability, rules = Reachability(program), list(own_rules(program))
    found = [*(each for _, each in program.cautions), *_unused(program), *_without_examples(program, rules)]
    found += (gap for figure, rule in rules for gap in find_gaps(reachability, figure, rule))
    found += stale_summaries(program)
    own = {rule.name for _, rule in rules}
    for figure in {figure.name: figure for figure, _ in rules}.values():
        if len(figure.rules) > 1 or figure.rules[0].condition:
            wins = reachability.wins(figure.rules) if not any(it.cancels for it in figure.rules) else None
            found += _never_winning(reachability, figure, own, wins)
            found += _clashes(reachability, figure, own, wins)
    for used in program.rule_set.used:
        if used.folder and used.folder.parent == program.rule_set.folder:
            found += lint(check(used))
    return sorted(dict.fromkeys(found), key=lambda it: (it.marks[0].span.source.path, it.marks[0].span.start))


def _never_winning(
    reachability: Reachability, figure: Figure, own: set[str], wins: dict[str, Mask] | None
) -> Iterator[Diagnostic]:
    """An exception that the rules somewhere set aside or cancel is not counted against the others."""
    set_aside = {each.name for each in reachability.assumptions if not each.value}
    set_aside.update(*(each.cancels for each in figure.rules))
    for rule in (rule for rule in figure.rules if rule.name in own):
        if wins and anywhere(wins[rule.name]):
            continue
        above = [each for each in figure.rules if rule.name in each.overrides and each.name not in set_aside]
        if _may_win(reachability, rule, above):
            continue
        if rule.condition and not _may_win(reachability, rule, []):
            mark = Mark(rule.condition.span, "this is never true")
            yield warning(
                Code.UNREACHABLE,
                f"rule {rule.name} can never apply",
                mark,
                cure="correct its `when`",
                paragraph=rule.paragraph,
            )
            continue
        for other in list(above):
            if not _may_win(reachability, rule, fewer := [each for each in above if each is not other]):
                above = fewer
        names = listing([each.name for each in above], "or")
        yield warning(
            Code.UNREACHABLE,
            f"rule {rule.name} can never decide {figure.name}: wherever it applies, {names} overrides it",
            Mark(_heading(rule)),
            *(Mark(_heading(each), "this wins") for each in above),
            cure="narrow the `when` of the rule that wins, turn the override round, or take this rule out",
            paragraph=rule.paragraph,
        )


def _may_win(reachability: Reachability, rule: Rule, above: list[Rule]) -> bool:
    wins = reachability.wins([*above, rule])
    return wins is None or anywhere(wins[rule.name])


def _clashes(
    reachability: Reachability, figure: Figure, own: set[str], wins: dict[str, Mask] | None
) -> Iterator[Diagnostic]:
    rivals = (
        (first, second)
        for first, second in combinations(figure.rules, 2)
        if own & {first.name, second.name}
        and not (first.cancels or second.cancels)
        and second.name not in first.overrides
        and first.value != second.value
        and (wins is None or anywhere(both(wins[first.name], wins[second.name])))
    )
    for pair in islice(rivals, MAX_PAIRS):
        # The rule with less under it is the likelier newcomer, so the warning stands there.
        first, second = sorted(
            pair, key=lambda rule: (rule.name not in own, not rule.condition, len(rule.overrides))
        )
        if counterexample := find_counterexample(reachability, figure, first, second):
            when = f"when {listing(counterexample.row)}" if counterexample.row else "in any case"
            marks = [
                Mark(rule.value.span, f"rule {rule.name}, in paragraph {rule.paragraph}, gives {value}")
                for rule, value in zip((first, second), counterexample.values, strict=True)
            ]
            yield warning(
                Code.POSSIBLE_CLASH,
                f"rules {first.name} and {second.name} can disagree on {figure.name}: both apply {when}",
                *marks,
                cure=f"say which wins, as in: rule {first.name} overrides {second.name}",
                paragraph=first.paragraph,
            )


def _unused(program: Program) -> Iterator[Diagnostic]:
    used = {
        *_named_outside_rules(program),
        *(name for each in program.figures.values() for name in each.needs),
    }
    paths = {file.source.path for file in program.rule_set.files}
    nouns = {Role.FACT: "input", Role.PARAMETER: "parameter", Role.READING: "reading"}
    for figure in program.figures.values():
        if figure.role in nouns and figure.name not in used and figure.span.source.path in paths:
            yield warning(
                Code.UNUSED,
                f"no rule uses the {nouns[figure.role]} {figure.name}",
                Mark(figure.span),
                cure="use it in a rule, show it in the report, or take it out",
                paragraph=figure.paragraph,
            )


def _named_outside_rules(program: Program) -> Iterator[str]:
    report = program.report
    yield from (key for table in program.tables.values() for key in table.keys)
    yield from (name for each in program.checks for name in each.mentions)
    yield from (each.fact for each in program.waivers)
    yield from (each.figure for each in (*report.shown, *report.headroom))
    yield from report.drawn()
    values = (each.value for bridge in report.bridges for step in bridge.steps for each in step.assumptions)
    yield from (term.name for value in values if value for term in walk(value) if isinstance(term, Reference))


def _without_examples(program: Program, rules: list[tuple[Figure, Rule]]) -> Iterator[Diagnostic]:
    with_rules = {rule.paragraph for figure, rule in rules if figure.role is not Role.FACT}
    with_examples = {example.paragraph for example in program.examples}
    for paragraph in program.paragraphs:
        if paragraph in with_rules and paragraph not in with_examples:
            yield warning(
                Code.UNTESTED,
                f"paragraph {paragraph} has rules but no example",
                Mark(paragraph.written.heading_span),
                cure='add `example "what it shows"`, with `given` and `expect` lines indented under it',
            )


def _heading(rule: Rule) -> Span:
    first_line = rule.span.text.partition("\n")[0]
    return Span(rule.span.source, rule.span.start, rule.span.start + len(first_line))
