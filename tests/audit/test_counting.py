import pytest

from support import program_of
from wellcited.engine.evaluator.row_names import count_rows

TABLES = """
table property
  id: text, key

table deck
  year: year, key

table grade
  name: text, key

table production_payment
  id: text, key

table sale
  amount: USD
"""


@pytest.mark.parametrize(
    ("table", "count", "words"),
    [
        ("property", 1, "1 property"),
        ("property", 1200, "1,200 properties"),
        ("deck", 3, "3 deck rows"),
        ("deck", 1, "1 deck row"),
        ("grade", 2, "2 grade rows"),
        ("production_payment", 2, "2 production_payment rows"),
        ("sale", 0, "0 sale rows"),
    ],
)
def test_only_rows_with_an_id_and_a_one_word_name_are_counted_as_things(table, count, words):
    assert count_rows(program_of(TABLES), table, count) == words
