"""Days move a date by days, and months by the calendar, however the length came to be."""

import pytest

import wellcited
from support import program_of

BY_DAYS, BY_MONTHS = "2027-05-03", "2027-05-01"  # From 2026-01-01: 487 days are 16 average months.
RULES = """
fact term: years, optional
fact notice: days, optional
table loan
  id: text
  daily: yes/no
  start: date, optional
paragraph 1
  parameter grace = 1 month
  gap: years = 2027-05-03 - 2026-01-01
  mixed = 1 month + 1 day
  loan.term = if loan.daily then 487 days else 16 months
"""
LOANS = [{"id": "D", "daily": True}, {"id": "M", "daily": False}]


def run(rules, case=None, **options):
    return wellcited.run({"loan": LOANS, **(case or {})}, criteria=program_of(RULES + rules), **options)


@pytest.mark.parametrize(
    ("length", "expected"),
    [
        ("487 days", BY_DAYS),
        ("16 months", BY_MONTHS),
        ("gap", BY_DAYS),
        ("(974 days / 2)", BY_DAYS),
        ("(1 day * 487)", BY_DAYS),
        ("(lesser of gap and 2 years)", BY_DAYS),
        ("(grace with grace = 487 days)", BY_DAYS),
        ('(the loan.term where loan.id is "D")', BY_DAYS),
        ('(the loan.term where loan.id is "M")', BY_MONTHS),
        ("(487 bbl / 1 bbl/day)", BY_DAYS),
        ("(1 month + 1 day)", "2026-02-02"),
        ("mixed", "2026-02-02"),
        ("(2 * mixed)", "2026-03-03"),
        ("(3 years - 1 day)", "2028-12-31"),
        ("(sum of mixed over loan)", "2026-03-03"),
    ],
)
def test_a_length_keeps_its_kind(length, expected):
    assert run(f"  due = 2026-01-01 + {length}\n").figures["due"] == expected


def test_each_row_keeps_its_own():
    assert run("  loan.due = 2026-01-01 + loan.term\n").tables["loan"]["due"] == [BY_DAYS, BY_MONTHS]


@pytest.mark.parametrize("name", ["term", "notice"])
@pytest.mark.parametrize(
    ("written", "expected"), [("487 days", BY_DAYS), ("16 months", BY_MONTHS), ("1 month", "2026-02-01")]
)
def test_a_case_or_a_what_if_may_write_either(name, written, expected):
    rules = f"  due = 2026-01-01 + {name}\n"
    assert run(rules, {name: written}).figures["due"] == expected
    assert run(rules, set={name: written}).figures["due"] == expected


@pytest.mark.parametrize(
    ("test", "is_doubtful"),
    [
        ("2027-01-01 - 2026-01-01 >= 1 year", True),
        ("1 year > 2027-01-01 - 2026-01-01", True),
        ("2026-03-01 - 2026-02-01 >= 1 month", True),
        ("(2027-01-01 - 2026-01-01) rounded down to 1 year", True),
        ("(2027-01-01 - 2026-01-01) / 1 year >= 1", True),
        ("(2026-07-20 - 2026-01-01) / 1 year", False),
        ("2027-01-02 - 2026-01-01 >= 1 year", False),
        ("2026-12-31 - 2026-01-01 >= 1 year", False),
        ("2030-01-01 - 2026-01-01 >= 4 years", False),
        ("2027-01-01 - 2026-01-01 >= 365 days", False),
        ("12 months >= 1 year", False),
        ("2026-01-01 + 1 year <= 2027-01-01", False),
    ],
)
def test_days_against_years_are_doubted_only_where_the_calendar_could_differ(test, is_doubtful):
    warnings = run(f"  v = {test}\n").warnings
    assert ["start + 1 year <= end" in each for each in warnings] == [True] * is_doubtful
