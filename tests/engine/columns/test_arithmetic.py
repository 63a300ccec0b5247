import datetime
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wellcited
from support import program_of


def value_of(expression, type=""):
    rules = 'scale Grade: "A", "B", "C"\nparagraph 1\n  b: Grade = "B"\n'
    rules += f"  v{type and ':'} {type} = {expression}\n"
    return wellcited.run({}, criteria=program_of(rules)).figures["v"]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("2 + 3 * 4 - 6 / 3", 12),
        ("-2 ^ 2", -4),
        ("2 ^ 3 ^ 2", 512),
        ("10 - 4 - 3", 3),
        ("lesser of 3, 1 and 2", 1),
        ("greater of 1 and 1 + 2", 3),
        ("size of (1 - 4)", 3),
        ("0.1 + 0.2 is 0.3", True),
        ("0.1 + 0.2 > 0.3", False),
        ("60 / 50 - 1 >= 20%", True),
        ("1.000001 > 1", True),
        ("not 1 > 2 and 2 > 1", True),
        ("2024-01-31 + 1 month", "2024-02-29"),
        ("2024-02-29 - 1 year", "2023-02-28"),
        ("2024-02-28 + 2 days", "2024-03-01"),
        ("2025-12-31 rounded to 1 month", "2026-01-01"),
        ("2026-05-20 rounded down to 3 months", "2026-04-01"),
        ("month of 1969-12-31", 12),
        ("year of 2026-12-31", 2026),
        ("first_day of 2021", "2021-01-01"),
        ("last_day of 2021", "2021-12-31"),
        ("2026-01-31 + 1 month + 1 month", "2026-03-28"),
        ("1 year", 1.0),
        ("0.3 - 0.1 - 0.2 is 0", True),
        ("100% - 70% - 30% > 0", False),
        ("(0.3 - 0.1 - 0.2) rounded down to 0.05", 0),
        ("$12 billion + $0.01 > $12 billion", True),
        ("$12 billion + $0.01 is $12 billion", False),
        ("($10000250.10 - $10000000) rounded down to $0.01", 250.10),
        ("$10000250.10 - $10000000 >= $250.10", True),
        ("(($100000.01 - $100000) / 2) rounded to $0.01", 0.01),
        ("50% * 10 - 2", 3),
        ("20% / 10% > 3", False),
        ("b + 1 notch", "A"),
        ("b + 5 notches", "A"),
        ("b - 5 notches", "C"),
        ('lesser of b and "A"', "B"),
        ('b is above "C"', True),
    ],
)
def test_operators(expression, expected):
    assert value_of(expression) == expected


@pytest.mark.parametrize(
    ("expression", "type", "expected"),
    [
        ("$42/bbl", "cents/gal", 100),
        ("100 bbl/day * 1 year * $2/bbl", "USD", 73050),
        ("$1/mcfe", "USD/boe", 6),
        ("2026-01-31 - 2026-01-01", "days", 30),
    ],
)
def test_units_convert(expression, type, expected):
    assert value_of(expression, type) == pytest.approx(expected, rel=1e-14)


@given(
    st.decimals(-100, 100, places=3),
    st.sampled_from(["0.05", "0.01", "0.25", "1", "5"]),
    st.sampled_from([("", ROUND_HALF_UP), ("down", ROUND_FLOOR), ("up", ROUND_CEILING)]),
)
def test_rounding_is_as_on_paper(amount, step, way):
    expected = (amount / Decimal(step)).to_integral_value(way[1]) * Decimal(step)
    assert value_of(f"{amount} rounded {way[0]} to {step}") == float(expected)


@given(
    st.integers(0, 10**14),
    st.sampled_from(["0", "0.004", "0.005", "0.006"]),
    st.sampled_from([("", ROUND_HALF_UP), ("down", ROUND_FLOOR), ("up", ROUND_CEILING)]),
)
def test_large_sums_round_to_the_right_cent(cents, part, way):
    amount = Decimal(cents) / 100 + Decimal(part)
    expected = amount.quantize(Decimal("0.01"), way[1])
    assert value_of(f"${amount} rounded {way[0]} to $0.01") == float(expected)


@pytest.mark.parametrize(
    ("expression", "what"),
    [
        ("b + 1.5 notches", "notches"),
        ("b - 3 notches / 2", "notches"),
        ("first_day of 2026.5", "years"),
        ("2026-05-20 rounded to 20 days", "months"),
    ],
)
def test_what_is_counted_is_never_rounded_in_silence(expression, what):
    with pytest.raises(wellcited.InputError, match=f"not a whole number of {what}"):
        value_of(expression)


@given(st.dates(datetime.date(1900, 1, 1), datetime.date(2200, 1, 1)), st.integers(0, 1000))
def test_days_add_as_in_the_calendar(date, days):
    assert value_of(f"{date} + {days} days") == str(date + datetime.timedelta(days))


def test_a_date_off_the_calendar_is_an_error():
    with pytest.raises(wellcited.InputError, match="no finite result"):
        value_of("2026-01-01 + 99999 years")
