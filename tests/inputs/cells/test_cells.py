import datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wellcited.diagnostics import BadValue
from wellcited.inputs.cells import read_value
from wellcited.language.program.display import plain


def read(program, name, written):
    figure = program.figures[name]
    return plain(read_value(written, figure), figure.type)


@pytest.mark.parametrize(
    ("name", "written", "expected"),
    [
        *(
            ("acnta", written, -1234.5)
            for written in ("-1234.5", "($1,234.50)", "$(1,234.50)", "-$1,234.5", "$-1234.5", "1,234.5-")
        ),
        ("acnta", "\u22121\xa0234.5", -1234.5),
        ("acnta", "\uff11\uff12", 12),
        ("acnta", " $ -   ", 0),
        ("acnta", "1.5E+03", 1500),
        *(("acnta", each, 450e6) for each in ("$450 million", "$450MM", "450 MM$", "450,000 M$", "$0.45bn")),
        *(("current_wti", each, 68) for each in (68, "$68", "$68/bbl", "68 USD per barrel", "68/bbl")),
        ("current_wti", "100 cents/gal", 42),
        ("property.fixed_cost", "$120,000/year", 10_000),
        ("property.oil_rate", "1.2 MBOPD", 1200),
        ("property.btu_factor", "1,444 btu/scf", 1.444),
        ("reserve_multiple", "$1/mcfe", 6),
        *(("unpledged_share", each, 0.321) for each in (0.321, "32.1%", "32.1 %", "32.1 percent")),
        ("property.oil_decline", 1.5, 1.5),
        *(("sec_equivalent_disclosure", each, True) for each in (True, "Yes", "Y", 1, "TRUE", "1.0")),
        *(("sec_equivalent_disclosure", each, False) for each in (False, "no", "N", 0)),
        *(
            ("property.category", each, "PUD")
            for each in ("pud", "3PUD", "4PUD", "Proved Undeveloped", "PUD.")
        ),
        ("issuer_rating", "b\u2013", "B-"),
        ("instrument.ranking", "First-Lien", "first_lien"),
        ("instrument.recovery_rating", 1, "1"),
        ("instrument.recovery_rating", "1+", "1+"),
        *(
            ("valuation_date", written, "2027-01-31")
            for written in (
                *(datetime.date(2027, 1, 31), datetime.datetime(2027, 1, 31, 9), "2027/01/31", "20270131"),
                *("1/31/2027", "31/01/2027", "1/31/27 12:00:00 AM", "31.01.2027", "31-Jan-27"),
                *("January 31st, 2027", "2027-01-31T00:00:00Z", 46418, "46418.5"),
            )
        ),
        *(
            ("valuation_date", written, "2027-07-01")
            for written in ("Jul 2027", "JLY 27", "Jul-27", "2027/07", "7/2027", "202707", "CLN27", "N27")
        ),
        *(("forecast.date", each, "2027") for each in (2027, "2027", "2027.0")),
        ("forecast.date", "3/31/2027", "2027-03"),
        ("property.id", "007", "007"),
        ("property.id", '="007"', "007"),
        ("property.id", 42123456780000.0, "42123456780000"),
        ("property.id", "Pe\u0301rez\xa01H", "P\xe9rez 1H"),
    ],
)
def test_a_value_is_read_as_it_was_meant(recovery, name, written, expected):
    assert read(recovery, name, written) == expected


@pytest.mark.parametrize(
    ("name", "written", "advice"),
    [
        ("acnta", "$450M", "thousand or million"),
        ("acnta", "12,5", "a point for the decimal mark"),
        *(
            ("acnta", each, "write a number")
            for each in ("nan", "inf", "about 5", "-(5)", "(5", "\u20ac5", True)
        ),
        *(("acnta", each, "too large") for each in ("1e999", "1e200")),
        ("acnta", "5%", "measured in USD"),
        ("acnta", "#REF!", "mend the formula"),
        ("acnta", [1], "one value"),
        ("acnta", "", "give it a value"),
        ("current_wti", "$3/mmbtu", "measured in USD/bbl"),
        ("unpledged_share", 75, "write 75% or 0.75"),
        ("unpledged_share", "101%", "at most 100%"),
        ("issuer_rating", "B--", "write AAA"),
        ("property.category", "33PUD", "write PDP"),
        ("property.category", "proved", "write PDP"),
        ("valuation_date", "03/04/2027", "either way round"),
        ("valuation_date", "CLG5", "which decade"),
        ("valuation_date", 2027, "which month"),
        ("valuation_date", "2027-02-29", "no such date"),
        *(("valuation_date", each, "write a date") for each in ("JUIN 27", "27-Jan", "1Q27", "12/30/1899")),
        ("property.id", "4.21235E+13", "rounded this long number"),
        ("property.id", "#N/A", "mend the formula"),
    ],
)
def test_a_doubtful_value_is_refused_with_advice(recovery, name, written, advice):
    with pytest.raises(ValueError, match=advice):
        read(recovery, name, written)


@pytest.mark.parametrize(
    ("name", "written", "advice"),
    [("growth", 30, "30% or 0.3"), ("wells", 2.5, "whole number"), ("first_year", 27, "a year such as")],
)
def test_a_figure_with_no_limits_is_still_checked(price_rules, name, written, advice):
    with pytest.raises(ValueError, match=advice):
        read(price_rules, name, written)


@given(st.decimals(-(10**9), 10**9, places=2))
def test_every_way_to_write_an_amount_gives_the_same_number(recovery, amount):
    size = abs(amount)
    forms = [
        f"{amount}",
        f"{amount:,}",
        f"(${size:,})" if amount < 0 else f"${size:,}",
        f"{amount / 1000} M$",
    ]
    assert {read(recovery, "acnta", form) for form in forms} == {float(amount)}


@given(st.decimals(0, 100, places=6))
def test_a_percent_is_exactly_its_fraction(recovery, percent):
    assert read(recovery, "unpledged_share", f"{percent:f}%") == float(percent / Decimal(100))


@given(st.dates(datetime.date(1901, 1, 1), datetime.date(2199, 12, 31)))
def test_every_way_to_write_a_date_gives_the_same_day(recovery, date):
    forms = [
        f"{date:%d %b %Y}",
        f"{date:%B %d, %Y}",
        f"{date:%d.%m.%Y}",
        f"{date:%Y%m%d}",
        f"{date:%Y/%m/%d}",
    ]
    assert {read(recovery, "valuation_date", form) for form in forms} == {date.isoformat()}


@given(st.text("0123456789.,-+()$%eEM /:#\0\u2212\u0663\xb2", max_size=12))
def test_any_text_gives_a_value_or_advice(recovery, text):
    for name in ("acnta", "unpledged_share", "valuation_date", "forecast.date", "issuer_rating"):
        try:
            value = read_value(text, recovery.figures[name])
        except ValueError as error:
            assert type(error) is BadValue and "literal" not in str(error) and "convert" not in str(error)
        else:
            assert abs(value) < 1e100
