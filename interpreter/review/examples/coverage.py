"""Which rules and branches the examples exercised. Only what a passing expectation rested on counts."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ...diagnostics import Span
from ...frozen import frozen
from ...language.program import Branching, Calculated, Figure, Paragraph, Program, Role, Rule
from ..own_rules import own_rules, terms_of
from .example_results import ExampleResult


@frozen
class Item:
    """One conclusion of a rule, or one branch. A formula's branch is one item, however often it is used."""

    span: Span
    description: str
    exercised: bool


@dataclass
class Coverage:
    rules: list[Item] = field(default_factory=list)
    branches: list[Item] = field(default_factory=list)


def measure_coverage(program: Program, results: Iterable[ExampleResult]) -> dict[Paragraph, Coverage]:
    """For each of the rule set's own paragraphs that has rules, in their order."""
    usages = [result.usage for result in results if result.passed]
    decided = {(_subject(figure, rule), rule.name) for each in usages for _, figure, rule, _ in each.rules()}
    taken = {branch.span for each in usages for branch, _ in each.branches.values()}

    found = {paragraph: Coverage() for paragraph in program.paragraphs}
    seen: set[tuple[str, str] | Span] = set()
    for figure, rule in own_rules(program):
        key = (subject := _subject(figure, rule)), rule.name
        if not rule.paragraph or key in seen:
            continue
        seen.add(key)
        coverage = found[rule.paragraph]
        if figure.role is not Role.FACT:
            named = subject if rule.name == subject else f"rule {rule.name}, for {subject}"
            coverage.rules.append(Item(rule.span, named, key in decided))
        for term in terms_of(rule):
            for branch in term.branches if isinstance(term, Branching) else ():
                if branch.span not in seen:
                    seen.add(branch.span)
                    named = f"the branch `{branch.span.on_one_line}` of {subject}"
                    coverage.branches.append(Item(branch.span, named, branch.span in taken))
    return {paragraph: each for paragraph, each in found.items() if each.rules or each.branches}


def _subject(figure: Figure, rule: Rule) -> str:
    """The outputs of a `calculate` are one statement, and count once."""
    return rule.value.calculation if isinstance(rule.value, Calculated) else figure.name
