"""The examples that an edition fails: a sign that its rules and its article have come apart."""

from functools import lru_cache

from ...engine.runs import own_examples, run_example
from ...language.checker import check
from ...language.identity import is_shipped
from ...language.program import Program


@lru_cache(maxsize=8)
def failed_examples(program: Program) -> tuple[str, ...]:
    """Each with its rule set and paragraph, as `test` would find them. Shipped rules are known to pass."""
    edited = (each for each in reversed(program.rule_set.with_used()) if not is_shipped(each))
    return tuple(
        f'{each.name} {example.paragraph.citation}: "{example.name}"'
        for each in (program if it is program.rule_set else check(it) for it in edited)
        for example in own_examples(each)
        if run_example(each, example).failures
    )
