import datetime

import pytest

STRIP = {
    "month": ["2027-06-01", "2027-07-01", "2029-12-01"],
    "wti": [70.1, 69.5, 61],
    "henry_hub": [3.1, None, None],
}
CONTRACTS = [
    ("CL", 6, "JUN 27", "M27", 70.1),
    ("CL", 7, "JLY 27", "N27", 69.5),
    ("HO", 6, "JUN 27", "M27", 2.4),
    ("NG", 6, "JUN 27", "M27", 3.1),
    ("CL", 12, "DEC 29", "Z29", 61),
]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "PRODUCT SYMBOL,CONTRACT MONTH,CONTRACT YEAR,CONTRACT,SETTLE,EST. VOL",
            "{0},{1:02},20{5},{0}{3},{4},9",
        ),
        ("PRODUCT SYMBOL,CONTRACT MONTH,CONTRACT YEAR,SETTLE", "{0},{1},{5},{4}"),
        ("Product,Month,Year,Settle ($)", "{0},{2},20{5},{4}"),
        ("Contract,Settle", "{0}{3},{4}"),
        ("Symbol,Settlement Price", "{0}{3},{4}"),
        ("Product,Month,Settle", "{0},{2},{4}"),
    ],
)
def test_an_exchanges_contracts_become_months(prices, header, row):
    content = "\n".join([header, *(row.format(*each, each[3][1:]) for each in CONTRACTS)])
    assert prices.read(content, table="futures") == STRIP
    assert prices.cell("futures.henry_hub", 0).row == 5
    assert "other products: the rows for `HO`" in prices.notes and not prices.warnings


def test_several_days_of_settlements_must_be_told_apart(prices):
    content = "CONTRACT,SETTLE,TRADEDATE\nCLM27,70,01/14/2027\nCLM27,71,01/15/2027\n"
    assert "several prices, in rows 2 and 3" in prices.refusal(content, table="futures")
    assert prices.read(content, 'keep = { TRADEDATE = "01/15/2027" }', "futures")["wti"] == [71]


def test_a_product_under_another_symbol_is_named_in_the_case(prices):
    content = "CONTRACT,SETTLE\nWSM27,70\n"
    assert "none of its products (`WS`)" in prices.refusal(content, table="futures")
    assert prices.read(content, 'columns = { wti = "WS" }', "futures")["wti"] == [70]


def test_one_products_page_needs_only_its_column_named(prices):
    content = "MONTH,OPEN,SETTLE\nJUN 27,70.0A,70.1\nJLY 27,-,69.5\nTotal,,\n"
    read = prices.read(content, 'columns = { wti = "SETTLE" }', "futures")
    assert read == {"month": STRIP["month"][:2], "wti": [70.1, 69.5]}


def test_a_year_in_a_strip_stands_for_its_months(prices):
    read = prices.read("month,wti\n2026/12,63\n2027,60\n", table="futures")
    assert read["month"] == ["2026-12-01", *(f"2027-{month:02}-01" for month in range(1, 13))]
    assert read["wti"] == [63] + [60] * 12
    assert (prices.cell("futures.month", 5).row, prices.cell("futures.month", 5).written) == (3, "2027")
    assert "is repeated" in prices.refusal("month,wti\n2027/12,63\n2027,60\n", table="futures")


@pytest.mark.parametrize("form", ["", 'columns = { price = "RWTC" }', 'columns = { price = "Spot Price" }'])
def test_a_workbook_shaped_like_the_eias(prices, form):
    data = [
        ["Back to Contents", "Data 1: Spot Price (Dollars per Barrel)"],
        ["Sourcekey", "RWTC"],
        ["Date", "Spot Price (Dollars per Barrel)"],
        [datetime.date(2020, 4, 15), 16.55],
    ]
    book = prices.workbook(Contents=[[None, "Workbook Contents"]], Data=data)
    assert prices.read(book, form, "spot", "t.xlsx") == {"month": ["2020-04-15"], "price": [16.55]}


def test_gas_prices_are_not_taken_for_oil(prices):
    content = "Date,Hub Price (Dollars per Million Btu)\n2020-04-15,1.74\n"
    assert "measured in USD/bbl" in prices.refusal(content, 'columns = { price = "Hub Price" }', "spot")


def test_a_unit_over_the_settlements_counts(prices):
    assert prices.read("CONTRACT,SETTLE (cents/bbl)\nCLZ27,4865\n", table="futures")["wti"] == [48.65]
    assert "cannot tell the unit" in prices.refusal("CONTRACT,SETTLE (points)\nCLZ27,4865\n", table="futures")


@pytest.mark.parametrize(("code", "said"), [("CLH7", "which decade"), ("CLA27", "cannot tell the month")])
def test_a_contract_of_ours_with_no_clear_month_is_not_taken_for_another_product(prices, code, said):
    assert said in prices.refusal(f"CONTRACT,SETTLE\n{code},70\nCLZ30,60\n", table="futures")


@pytest.mark.parametrize(
    "content",
    [
        "PRODUCT SYMBOL,CONTRACT MONTH,CONTRACT YEAR,SETTLE\nCL,3.0,2027.0,70\n",
        "Date,WTI ($/bbl)\n2027-03-01,70\n",
        "Strip of April 10\nContract Month,CL\nMar 27,70\n",
        "month,Date,wti\n2027-03,2026-04-10,70\n",
    ],
)
def test_months_are_found_however_they_are_headed(prices, content):
    assert prices.read(content, table="futures") == {"month": ["2027-03-01"], "wti": [70]}


def test_two_columns_that_could_be_the_month_are_asked_about(prices):
    said = prices.refusal("Date,Delivery Month,wti\n2026-04-10,2027-03,70\n", table="futures")
    assert "columns = { month =" in said
