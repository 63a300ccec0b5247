"""Totals, groups, look-ups and years, held against plain Python."""

import statistics

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wellcited
from support import program_of

TABLES = """
table owner
  id: text
table item
  owner: owner
  year: year
  amount: number
timeline year from 2020 to 2024
paragraph 1
"""
FUNCTIONS = {"sum": sum, "mean": statistics.fmean, "highest": max, "lowest": min}
OWNERS = ["a", "b", "c"]
YEARS = range(2020, 2025)

items = st.lists(
    st.fixed_dictionaries(
        {"owner": st.sampled_from(OWNERS), "year": st.integers(2019, 2025), "amount": st.integers(-9, 9)}
    ),
    max_size=12,
)


def run(definitions, items, shown):
    program = program_of(
        TABLES + "".join(f"  {line}\n" for line in definitions) + f"report\n  show {shown}\n"
    )
    return wellcited.run({"owner": [{"id": id} for id in OWNERS], "item": items}, criteria=program)


def total(function, amounts):
    amounts = list(amounts)
    return pytest.approx(FUNCTIONS[function](amounts)) if amounts or function == "sum" else None


@given(items, st.sampled_from(list(FUNCTIONS)))
def test_over_a_table_its_groups_and_its_years(items, function):
    result = run(
        [
            f"whole = {function} of item.amount where item.amount > -5",
            f"owner.each = {function} of item.amount where item.owner is owner.id and item.amount > -5",
            f"owner.yearly = {function} of item.amount where item.year is year and owner.id is item.owner",
            f"owner.so_far = {function} of item.amount where item.owner is owner.id and item.year <= year",
            "owner.number = count of item where item.owner is owner.id",
        ],
        items,
        "whole, owner.each, owner.yearly, owner.so_far, owner.number",
    )
    assert result.figures["whole"] == total(function, (i["amount"] for i in items if i["amount"] > -5))
    table = result.tables["owner"]
    for row, owner in enumerate(OWNERS):
        own = [item for item in items if item["owner"] == owner]
        assert table["number"][row] == len(own)
        assert table["each"][row] == total(function, (i["amount"] for i in own if i["amount"] > -5))
        for year in YEARS:
            assert table["yearly"][row][str(year)] == total(
                function, (i["amount"] for i in own if i["year"] == year)
            )
            assert table["so_far"][row][str(year)] == total(
                function, (i["amount"] for i in own if i["year"] <= year)
            )


@given(items.filter(bool), st.sampled_from(list(FUNCTIONS)))
def test_values_that_flatten_in_different_years(items, function):
    result = run(
        [
            "item.series = (lesser of year and item.year) * item.amount + (lesser of year and 2021)",
            f"item.across = {function} of item.series over years where year is not 2022",
            "item.picked = item.series in 2023",
            "item.found = the item.series over years where year is 2021",
            f"down = {function} of item.series",
        ],
        items,
        "item.across, item.picked, item.found, down",
    )
    series = [{y: min(y, item["year"]) * item["amount"] + min(y, 2021) for y in YEARS} for item in items]
    table = result.tables["item"]
    assert table["across"] == [total(function, (row[y] for y in YEARS if y != 2022)) for row in series]
    assert (table["picked"], table["found"]) == ([row[2023] for row in series], [row[2021] for row in series])
    assert result.figures["down"] == {str(y): total(function, (row[y] for row in series)) for y in YEARS}


@given(items)
def test_a_derived_table_has_each_distinct_value_once(items):
    lines = ["table g for each id in item.owner", "g.total = sum of item.amount where item.owner is g.id"]
    owners = sorted({item["owner"] for item in items})
    totals = [sum(item["amount"] for item in items if item["owner"] == owner) for owner in owners]
    assert run(lines, items, "g.total").tables["g"] == {"id": owners, "total": totals}


LOOK_UP = "the item.amount where item.owner is owner.id"
ITEM = {"owner": "a", "year": 2020, "amount": 7}


def test_a_look_up_is_none_where_nothing_matches():
    assert run([f"owner.v = {LOOK_UP}"], [ITEM], "owner.v").tables["owner"]["v"] == [7, None, None]
    assert run([f"owner.v = {LOOK_UP} otherwise 0"], [ITEM], "owner.v").tables["owner"]["v"] == [7, 0, 0]


@pytest.mark.parametrize(
    ("value", "items", "said"),
    [
        (f"({LOOK_UP}) + 1", [ITEM], "the case has no item where owner is b, for 2 owners"),
        (LOOK_UP, [ITEM, ITEM], "more than one item where owner is a, for owner a"),
        (
            "sum of item.amount where item.owner is owner.id",
            [ITEM, {"owner": "b"}],
            "amount is missing, for item 2",
        ),
        (
            "sum of item.amount where item.owner is owner.id",
            [ITEM, {"amount": 1}],
            "owner is missing, for item 2",
        ),
        ("count of item where item.year > 2000", [ITEM, {"owner": "b"}], "year is missing, for item 2"),
        ("year in 2031", [], "the year 2031 is not on the timeline"),
    ],
)
def test_no_row_is_lost_in_silence(value, items, said):
    with pytest.raises(wellcited.InputError, match=said):
        run([f"owner.v = {value}"], items, "owner.v")


def test_rows_that_cannot_be_counted_are_an_error_not_one_row():
    lines = ["fact first: year", "table span for each year from first to 2030", "n = count of span"]
    with pytest.raises(wellcited.InputError, match="first is missing"):
        run(lines, [], "n")


def test_a_year_picked_from_a_series_blames_the_series():
    with pytest.raises(wellcited.InputError) as caught:
        run(["v = ((the item.amount where item.year is year) + 1) in 2022"], [ITEM], "v")
    assert [each.message for each in caught.value.diagnostics] == ["the case has no item where year is 2022"]
