"""Meaning that stands outside a header, and units from further afield."""

import pytest

from support import program_of


def forecast(desk, content):
    desk.save("f.csv", content)
    desk.open('forecast = "f.csv"\nproperty = [{ id = "A" }]')
    return desk.columns("forecast")


@pytest.mark.parametrize("groups", ["Gross,,Net,", "Gross Production,,Net Production,"])
def test_gross_is_read_where_net_stands_beside_it(desk, groups):
    read = forecast(
        desk, f",,{groups}\nWell,Date,Oil,Gas,Oil,Gas\n,,Mbbl,MMcf,Mbbl,MMcf\nA,2026,100,200,40,80\n"
    )
    assert (read["oil"], read["gas"]) == ([100_000], [200_000])


@pytest.mark.parametrize(
    "content",
    [
        ",,Net,\nWell,Date,Oil,Gas\nA,2026,4,8\n",
        ",,Net,\n,,Volumes,\nWell,Date,Oil,Gas\nA,2026,4,8\n",
        "Net production by year\nWell,Date,Oil,Gas\nA,2026,4,8\n",
        "Well,Date,Basis,Oil,Gas\nA,2026,Net,4,8\n",
    ],
)
def test_net_where_the_rules_ask_for_gross(desk, content):
    forecast(desk, content)
    assert "says net, and the rules take gas to be gross" in desk.warnings


def test_a_group_may_give_a_unit_or_a_doubt(desk):
    assert desk.read(",Costs (M$)\nid,capex\nA,5\n")["capex"] == [5000]
    desk.read(",After tax\nid,PV10\nA,5\n")
    assert "`After tax` stands over `PV10`" in desk.warnings


@pytest.mark.parametrize(
    ("headers", "rows"),
    [
        ("RsvClass,RsvCat", ["Proved,Producing", "Probable,Undeveloped"]),
        ("RsvCat,Tier", ["PDP,Proved", "PUD,Probable"]),
        ("Reserve Category,Status", ["Proved,Developed Producing", "Probable,Undeveloped"]),
    ],
)
def test_a_class_counts_whatever_its_header(desk, headers, rows):
    assert desk.read(f"id,{headers}\nA,{rows[0]}\nB,{rows[1]}\n")["category"] == ["PDP", "probable"]


def test_a_class_that_is_not_reserves_is_refused(desk):
    assert "`Contingent Undeveloped`" in desk.refusal(
        "id,Class,RsvCat\nA,Proved,Producing\nB,Contingent,Undeveloped\n"
    )


def test_a_column_of_units_or_of_currencies(desk):
    assert desk.read("id,oil_rate,Units\nA,5,bbl/d\nB,2,Mbbl/d\n")["oil_rate"] == [5, 2000]
    desk.save("d.csv", "id,Principal (MM),Currency\nA,100,USD\nB,200,EUR\n")
    assert "exchange_rates" in desk.case_refusal('instrument = "d.csv"')
    desk.open('exchange_rates = { EUR = "$1.25" }\ninstrument = "d.csv"')
    assert desk.columns("instrument")["principal"] == [100e6, 250e6]


def test_a_basis_for_each_row_must_be_the_cases(desk):
    desk.save("t.csv", "id,oil_decline,Type\nA,0.5,secant\nB,0.5,nominal\n")
    assert "`nominal` is not secant" in desk.case_refusal('decline_basis = "secant"\nproperty = "t.csv"')


def test_a_row_of_data_is_not_the_header(desk):
    assert "`API/UWI`" in desk.refusal(
        "API/UWI,Lease,Entity Type,Daily Oil\n42000000010000,North 1H,WELL,300\n"
    )
    assert "header = 0" in desk.refusal("A,5\nB,6\n", 'columns = { id = "column A", capex = "column B" }')


def test_a_present_value_beside_its_own_inputs_does_not_replace_them(desk):
    assert desk.read("id,PV-10 (M$)\nA,5\n")["reported_pv"] == [5000]
    assert (
        "reported_pv" not in desk.read("id,fixed_cost,PV10\nA,100,5\n")
        and "may be reported_pv" in desk.warnings
    )


@pytest.mark.parametrize(
    ("header", "cell", "name", "expected"),
    [
        ("oil_rate (m3/d)", 100, "oil_rate", 628.981),
        ("gas_rate (e3m3/d)", 100, "gas_rate", 3531.467),
        ("gas_rate (10³m³/day)", 100, "gas_rate", 3531.467),
        ("ngl_yield (m3/e6m3)", 100, "ngl_yield", 17.8108),
        ("gas_differential ($/GJ)", 1, "gas_differential", 1.055056),
        ("PV10 ($B)", 1.5, "reported_pv", 1.5e9),
        ("capex (C$000)", 8, "capex", 6000),
        ("capex (C$000)", "$8", "capex", 6000),
        ("capex (M$)", "€8", "capex", 10_000),
        ("oil_cost (CAD/m3)", 62.8981, "oil_cost", 7.5),
        ("capex", "€2 million", "capex", 2.5e6),
        ("WI", "3/16", "working_interest", 0.1875),
        *(("WI", each, "working_interest", 0.0875) for each in ("8 3/4%", "8-3/4%", "8¾%")),
    ],
)
def test_units_from_elsewhere(desk, header, cell, name, expected):
    desk.save("t.csv", f"id,{header}\nA,{cell}\n")
    desk.open('exchange_rates = { CAD = "$0.75", EUR = "1.25 USD" }\nproperty = "t.csv"')
    assert desk.columns()[name] == pytest.approx([expected], rel=1e-5)


@pytest.mark.parametrize(
    "rates", ["EUR = 1.25", 'EUR = "1.25"', 'EUR = "$0"', 'Euro = "$1.25"', 'EUR = "$1/bbl"']
)
def test_a_rate_says_what_it_is_in(desk, rates):
    assert "exchange_rates" in desk.case_refusal(f"exchange_rates = {{ {rates} }}")


def test_a_rule_sets_own_units(desk):
    desk.program = program_of(
        "unit EUR\nunit acre\nunit section = 640 acre\nfact debt: EUR\n"
        "table farm\n  id: text\n  area: acre\n  rent: EUR/acre\n  price: EUR\n"
        'paragraph 1 "Area"\n  | Adds it up.\n  land: acre = sum of farm.area\n'
    )
    desk.save("t.csv", "id,Area (sections),rent,Price (€000)\nA,2,€30,€5\nB,1,4 EUR/acre,£8\n")
    desk.open('exchange_rates = { GBP = "€1.25" }\ndebt = "£4 million"\nfarm = "t.csv"')
    assert desk.columns("farm") == {
        "id": ["A", "B"],
        "area": [1280, 640],
        "rent": [30, 4],
        "price": [5000, 10_000],
    }
    assert desk.case.facts["debt"].values[0] == 5e6
    assert desk.read("id,area\nA,2\n", 'units = { area = "section" }', "farm")["area"] == [1280]
    assert "it is in EUR, not USD" in desk.case_refusal('debt = "$5"')


@pytest.mark.parametrize(
    ("title", "said"),
    [
        ("Present values after income taxes", "a title says `after income taxes`"),
        (",,After Income Tax", "stands over `PV10`"),
        ("Probable reserves", "under `Probable reserves` it may be probable"),
    ],
)
def test_a_title_that_changes_what_a_column_means(desk, title, said):
    desk.read(f"{title}\nid,category,PV10\nA,Undeveloped,5\n")
    assert said in desk.warnings and len(desk.case.warnings) == 1


@pytest.mark.parametrize("title", ["Values before and after tax", "Proved reserves", "Proved and probable"])
def test_a_title_that_does_not(desk, title):
    assert desk.read(f"{title}\nid,category,PV10\nA,Undeveloped,5\n")["category"] == ["PUD"]
    assert not desk.warnings


def test_rates_under_the_header_of_a_volume(desk):
    forecast(desk, "Daily production\nWell,Date,Oil\nA,2026-01,4\n")
    assert "a title says `Daily production`" in desk.warnings


def test_a_net_column_is_neither_read_as_gross_nor_offered_for_ignoring(desk):
    assert "capex" not in desk.read("id,Net Capex (M$)\nA,5\n")
    assert "the rules take capex to be gross" in desk.warnings and "ignore" not in desk.warnings
