"""What a rule set says itself, apart from the sets that it uses. Each is reviewed under its own program."""

from collections.abc import Iterator

from ..language.checker import check
from ..language.program import Figure, Program, Rule, Term, walk


def programs(program: Program) -> list[Program]:
    """The program, and then that of each rule set that it rests on."""
    return [program, *map(check, reversed(program.rule_set.with_used()[:-1]))]


def own_rules(program: Program) -> Iterator[tuple[Figure, Rule]]:
    """Each conclusion, parameter and default, in the order of writing. Claims are left to proof."""
    paths = {file.source.path for file in program.rule_set.files}
    found = [
        (figure, rule)
        for figure in program.figures.values()
        for rule in figure.rules
        if rule.span.source.path in paths and figure.name not in program.claims
    ]
    yield from sorted(found, key=lambda pair: (pair[1].span.source.path, pair[1].value.span.start))


def terms_of(rule: Rule) -> Iterator[Term]:
    for whole in (rule.condition, rule.value):
        yield from walk(whole) if whole else ()
