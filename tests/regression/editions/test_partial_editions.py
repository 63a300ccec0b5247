from itertools import combinations

import pytest

from support import program_of
from wellcited.regression.editions import Comparison

RULES = """
table well
  id: text
  size: USD

paragraph 1
  parameter share = 25%
  parameter wait = 6 months
  formula less(amount) = amount * (100% - share)
  rule counted
    well.value: USD = less(well.size)
  rule small overrides counted
    when well.size < $2 million
    well.value = $0
  total: USD = sum of well.value
  yearly_total = total / wait
"""
EDITS = {
    "share": ("25%", "30%"),
    "wait": ("6 months", "9 months"),
    "small": ("< $2 million", "<= $3 million"),
    "counted": ("less(well.size)", "less(well.size) * 2"),
    "less": ("(100% - share)", "(90% - share)"),
    "total": ("sum of well.value", "sum of well.size"),
}


def edition(names):
    text = RULES
    for name in names:
        text = text.replace(*EDITS[name])
    return program_of(text)


@pytest.mark.parametrize("names", [*combinations(EDITS, 2), ("share", "wait", "small"), tuple(EDITS)])
def test_some_of_the_changes_give_the_figures_that_the_text_with_just_those_edits_has(names):
    partials = Comparison(edition(()), edition(names)).partials
    assert set(partials.changes) == set(names)
    for made in [*combinations(names, 1), *combinations(names, len(names) - 1)]:
        assert partials.program(frozenset(made)).figures == edition(made).figures
