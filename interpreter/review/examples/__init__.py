"""A rule set's examples, and how much they prove.

1. `example_results`: each example, run.
2. `coverage`: the rules and branches that they exercised.
3. `mutation`: small slips made in the rules, and those that no example notices.
"""

from .coverage import Coverage, Item, measure_coverage
from .example_results import ExampleResult, run_examples
from .mutation import Mutation, run_mutation

__all__ = [
    "Coverage",
    "ExampleResult",
    "Item",
    "Mutation",
    "measure_coverage",
    "run_examples",
    "run_mutation",
]
