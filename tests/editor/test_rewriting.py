"""The values that can be changed in plain fields."""

from support import program_of
from wellcited.editor.rewriting import fields_of

RULES = """
choice Size: small, large
fact size: Size
fact margin: percent

paragraph 1 "Limits"
  reading base: net, or gross
  parameter floor = -5%
  judgment limit: percent = by size across margin
           below 10%, from 10%
    small: 1%,        2%
    large: 3%,        4%
"""


def test_each_value_has_a_field_that_says_when_it_applies():
    reading, *fields = (it for each in program_of(RULES).rule_set.declarations for it in fields_of(each))
    assert reading.choices == {"net": "net, or gross", "gross": "gross, or net"}
    assert [(each.span.text, each.branch) for each in fields] == [
        ("-5%", ""),
        ("1%", "size is small and margin is below 10%"),
        ("2%", "size is small and margin is from 10%"),
        ("3%", "size is large and margin is below 10%"),
        ("4%", "size is large and margin is from 10%"),
    ]
