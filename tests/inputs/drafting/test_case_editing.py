"""A change to a case file says what was asked, and keeps every comment."""

import copy
import datetime
import tomllib

from hypothesis import given
from hypothesis import strategies as st

from wellcited.inputs.drafting import (
    open_questions,
    reading_column_as,
    with_row_removed,
    with_settings,
    with_value,
    without_question,
)

CASE = """\
# From the lender's pack.
criteria = "sp-ep-recovery"
current_wti = 68  # on the day

# ? issuer_rating (AAA or AA). The files do not say,
#   so this is only an example.
# issuer_rating = "B"

[property]
file = "wells.csv"
columns.oil_rate = "Qi"
# Their engineer's word.
units = { oil_rate = "bbl/month" }

# ? Is `WI` in percent?
# units.working_interest = "%"

[[instrument]]
id = "rbl"
principal = "$5 million"

[[instrument]]
id = "notes"
# Due in 2031.
principal = "$9 million"
"""
PATHS = [
    ("current_wti",),
    ("name",),
    ("property", "sheet"),
    ("property", "columns", "oil_rate"),
    ("property", "columns", "gas_rate"),
    ("property", "units", "gas_rate"),
    ("property", "values", "category", "1 PDP"),
    ("instrument", 0, "coupon"),
    ("instrument", 1, "principal"),
]
VALUES = st.one_of(
    st.text(st.characters(codec="utf-8"), max_size=8), st.integers(0, 99), st.just(datetime.date(2026, 1, 1))
)


def comments(text):
    return {line for line in text.split("\n") if line.startswith("#")}


@given(st.lists(st.tuples(st.sampled_from(PATHS), VALUES), min_size=1, max_size=3))
def test_any_changes_say_what_was_asked_and_keep_the_comments(changes):
    text, wanted = CASE, copy.deepcopy(tomllib.loads(CASE))
    for path, value in changes:
        text, holder = with_value(text, path, value), wanted
        for key in path[:-1]:
            holder = holder[key] if isinstance(key, int) else holder.setdefault(key, {})
        holder[path[-1]] = value
    assert tomllib.loads(text) == wanted
    assert comments(text) == comments(CASE)


def test_a_changed_value_leaves_every_other_letter():
    assert with_value(CASE, ("current_wti",), 70) == CASE.replace("68", "70")


def test_rows_are_added_and_removed():
    text = with_value(CASE, ("instrument", 2), {"id": "loan"})
    assert text == f'{CASE}\n[[instrument]]\nid = "loan"\n'
    text = with_row_removed(text, "instrument", 1)
    assert [row["id"] for row in tomllib.loads(text)["instrument"]] == ["rbl", "loan"]
    assert comments(text) == comments(CASE)


def test_a_file_name_becomes_the_long_form():
    text = with_settings('property = "wells.csv"\nname = "A"\n', "property", {"sheet": "Two"})
    assert tomllib.loads(text) == {"property": {"file": "wells.csv", "sheet": "Two"}, "name": "A"}


def test_a_column_read_as_another_loses_its_unit():
    form = tomllib.loads(reading_column_as(CASE, "property", "Qi", "oil_rate", "gas_rate"))["property"]
    assert (form["columns"], form.get("units", {})) == ({"gas_rate": "Qi"}, {})


def test_a_question_is_open_until_the_case_answers_it():
    rating, share = open_questions(CASE)
    assert (rating.table, rating.answer, rating.is_only_an_example) == (None, {"issuer_rating": "B"}, True)
    assert (share.table, share.answer) == ("property", {"units": {"working_interest": "%"}})
    assert open_questions(with_settings(CASE, "property", share.answer)) == [rating]
    assert open_questions(without_question(CASE, rating)) == [share]
