import pytest

from support import program_of
from wellcited.language import library


@pytest.mark.parametrize(
    ("header", "cell", "name", "expected"),
    [
        (" Working  Interest ", "0.75", "working_interest", 0.75),
        *((each, "75", "working_interest", 0.75) for each in ("WI %", "WI%", "wi (%)", "% WI", "wi_pct")),
        ("WI %", "75%", "working_interest", 0.75),
        ("M41", "0.6", "net_revenue_interest", 0.6),
        ("Lease NRI %", "80", "lease_nri", 0.8),
        *(
            (each, "9871.5", "capex", 9_871_500)
            for each in ("Capex (M$)", "CAPEX M$", "capex_musd", "Capex [$000s]", "Capex, $ thousands")
        ),
        ("capex \uff08MM$\uff09", "9.5", "capex", 9_500_000),
        ("Capex (M$)", "$2 million", "capex", 2_000_000),
        ("Fixed cost ($/well/month)", "5000", "fixed_cost", 5000),
        ("Fixed cost (M$/yr)", "60", "fixed_cost", 5000),
        ("Gas rate (MMcf/d)", "1.5", "gas_rate", 1500),
        ("Shrink (% Remaining)", "85.3", "shrink", 0.147),
        ("shrink % remaining", "85.3%", "shrink", 0.147),
        ("Yield (BBL/MMCF)", "80", "ngl_yield", 80),
        ("BTU factor (Btu/scf)", "1444", "btu_factor", 1.444),
    ],
)
def test_a_header_gives_the_column_and_its_unit(desk, header, cell, name, expected):
    assert desk.read(f'id,"{header}"\nA,{cell}\n')[name] == [expected]


@pytest.mark.parametrize(
    ("headers", "said"),
    [
        ("Capex ($M)", "thousand or million"),
        ("Capex (EUR)", "cannot tell the unit of capex"),
        ("Oil rate (mcf/d)", "measured in bbl/day"),
        ("capx", "misspelling of capex"),
        ("Abandonement Cost", "misspelling of abandonment_cost"),
        ("take_or_pay", "misspelling of take_or_pay_penalty"),
        ("discount_rate", "[[judgment]]"),
        ("capex,Capex", "could both be capex"),
        ("oil_rate,gas_rate,b", "could be oil_b or gas_b"),
        ("WI", 'units = { working_interest = "%" }'),
    ],
)
def test_a_doubtful_header_is_asked_about(desk, headers, said):
    cells = ",".join(str(5 + index) for index, _ in enumerate(headers.split(",")))
    assert said in desk.refusal(f"id,{headers}\nA,{cells}\n")


def test_unused_columns_are_listed_until_they_are_ignored(desk):
    content = "id,County,capx\nA,Reeves,5\n"
    assert desk.read(content, 'ignore = ["capx"]') == {"id": ["A"]}
    assert "1 column not used: `County`" in desk.warnings
    desk.read(content, 'ignore = ["capx", "county"]')
    assert not desk.warnings


def test_a_percent_header_over_fractions_is_asked_about(desk):
    content = "id,WI %\nA,0.75\nB,1\n"
    assert 'working_interest = "fraction"' in desk.refusal(content)
    assert desk.read(content, 'units = { working_interest = "fraction" }')["working_interest"] == [0.75, 1]
    assert desk.read(content, 'units = { working_interest = "%" }')["working_interest"] == [0.0075, 0.01]
    assert desk.read("id,WI %,Ad valorem %\nA,75,0.8\n")["ad_valorem"] == [0.008]
    assert "read as 0.8%" in desk.warnings


@pytest.mark.parametrize(
    "content", ["Values in thousands\nid,capex\nA,5\n", "id,capex\nA,5\nNote: all in M$\n"]
)
def test_a_scale_outside_the_header_is_asked_about(desk, content):
    assert 'capex = "thousand USD"' in desk.refusal(content)
    assert desk.read(content, 'units = { capex = "thousand USD" }')["capex"] == [5000]


def test_a_row_of_units_counts_and_may_not_contradict_the_header(desk):
    assert desk.read("id,capex,WI\n,M$,%\nA,5,75\n") == {
        "id": ["A"],
        "working_interest": [0.75],
        "capex": [5000],
    }
    assert "capex" in desk.refusal("id,capex (M$)\n,MM$\nA,5\n")


def test_combocurve_categories_come_from_both_columns(desk):
    read = desk.read(
        "Well Name,Chosen ID,PRMS Reserves Category,PRMS Reserves Sub Category,oil_rate,Di Eff-Sec (%),b\n"
        "Elm 1,0421,proved,non_producing,90,70,0.9\nElm 2,0422,probable,undeveloped,90,65,1.1\n"
    )
    assert (read["id"], read["category"]) == (["0421", "0422"], ["PDNP", "probable"])
    assert (read["oil_decline"], read["oil_b"]) == ([0.7, 0.65], [0.9, 1.1])
    assert "`probable undeveloped` is probable" in desk.notes


def test_vendors_forecasts_are_in_their_own_units(desk):
    def forecast(content):
        desk.save("f.csv", content)
        return 'forecast = "f.csv"\n[[property]]\nid = "A"'

    desk.open(forecast("PROPNUM,OUTDATE,S370,S371\nA,1/31/2027,1500,2500\n"))
    expected = {"property": ["A"], "date": ["2027-01"], "oil": [1500], "gas": [2500]}
    assert desk.columns("forecast") == expected
    desk.open(forecast("Well,EcoDate,GrossOil,GrossGas\nA,Jan 2027,1.5,2.5\n"))
    assert desk.columns("forecast") == expected
    desk.open(forecast("id,date,oil,gas\nA,2027-01,1500,2500\n"))
    assert desk.columns("forecast") == expected
    assert "misspelling of oil" in desk.case_refusal(forecast("Well,Date,oli\nA,2027,1500\n"))
    assert "`GrossOil` is in mbbl" in desk.case_refusal(forecast("Well,Date,Gross Oil\nA,2027,1500\n"))
    desk.open(forecast("Well,Date,Oil\nA,12/2027,9\nA,12/2028,8\nA,12/2029,7\n"))
    assert "one date a year" in desk.warnings


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("PV 10%", 5),
        ("PV (10%)", 5),
        ("B3", 5),
        ("PV10 M$", 5000),
        ("PV10_MM", 5e6),
        ("PV in thousands", 5000),
    ],
)
def test_a_header_that_the_case_names_keeps_its_unit(desk, header, expected):
    assert desk.read(f"id,{header}\nA,5\n", f'columns = {{ reported_pv = "{header}" }}')["reported_pv"] == [
        expected
    ]


@pytest.mark.parametrize("header", ["Capital (M$) gross", "M$ Capital", "Capital (annual)"])
def test_a_header_that_the_case_names_may_not_hide_a_scale(desk, header):
    assert "cannot tell the unit" in desk.refusal(
        f"id,{header}\nA,5\n", f'columns = {{ capex = "{header}" }}'
    )


@pytest.mark.parametrize("criteria", ["sp-ep-recovery", "tx-mineral-appraisal"])
@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *((each, "4213") for each in ("api", "Lease No", "lease_id", "ngl_cost", "oil_cut", "gas_cum")),
        *((each, "Smith") for each in ("operator", "county", "notes", "Source", "Reserve Class")),
        *((each, "2026-01-31") for each in ("Reserves Date", "Salvage Date", "Abandonment Date")),
    ],
)
def test_a_column_of_something_else_is_no_misspelling(desk, criteria, header, cell):
    desk.program = library.load(criteria)
    table = "lease" if "lease" in desk.program.tables else "property"
    assert desk.read(f"id,capex,{header}\nA,5,{cell}\n", table=table)["capex"] == [5]


@pytest.mark.parametrize(
    "header",
    [
        "lease_nir",
        "oil_cst",
        "gaz_rate",
        "oilrat",
        "oil_sev",
        "oli_b",
        "Severance",
        "fixed_costs",
        "oil_diff",
    ],
)
def test_a_slip_in_one_word_is_a_misspelling(desk, header):
    assert "looks like a misspelling" in desk.refusal(f"id,{header}\nA,$5\n")


@pytest.mark.parametrize(
    ("header", "basis", "is_refused"),
    [
        ("Di Eff-Sec (%)", "secant", False),
        ("Di Eff-Sec (%)", "tangent", True),
        ("DI EFF SEC %", "Nominal", True),
        ("Di Eff-Tan (%)", "secant", True),
        ("nominal_pct", "secant", True),
        ("Section decline %", "tangent", False),
    ],
)
def test_a_header_that_names_the_basis_must_agree_with_the_case(desk, header, basis, is_refused):
    desk.save("t.csv", f"id,{header},Terminal (tangent)\nA,70,6%\n")
    columns = f'{{ oil_decline = "{header}", terminal_decline = "Terminal" }}'
    case = f'decline_basis = "{basis}"\nproperty = {{ file = "t.csv", columns = {columns} }}'
    if is_refused:
        said = desk.case_refusal(case)
        assert f"but the case says {basis.lower()}" in said and "case.toml, line 1" in said
    else:
        desk.open(case)
        assert desk.columns()["oil_decline"] == [0.7]


def test_a_default_does_not_overrule_a_header(desk):
    desk.program = program_of(
        'choice Basis: wet, dry\n  wet also called "as produced"\n'
        "fact basis: Basis, default dry\n"
        'table well\n  id: text\n  gas: mcf, also called "Gas as produced"\n'
        'paragraph 1 "Gas"\n  | Adds it up.\n  all_gas: mcf = sum of well.gas\n'
    )
    assert 'write basis = "wet"' in desk.refusal("id,Gas as produced\nA,5\n", table="well")


def test_a_roll_takes_the_vendors_headers(desk):
    desk.program = library.load("tx-mineral-appraisal")
    desk.save(
        "t.csv",
        "Chosen ID,WI %,NRI %,oil_rate,Di Eff-Sec (%),b,Shrink (% Remaining),Yield (BBL/MMCF)\n"
        "007,75,60,90,70,0.9,85,80\n",
    )
    desk.open('decline_basis = "secant"\nlease = "t.csv"')
    assert [values[0] for values in desk.columns("lease").values()] == [
        "007",
        0.75,
        0.6,
        90,
        0.7,
        0.9,
        0.15,
        80,
    ]
    assert "but the case says tangent" in desk.case_refusal('decline_basis = "tangent"\nlease = "t.csv"')


@pytest.mark.parametrize(
    "content",
    [
        "id,category,RSV_CAT\nA,PDP,1PDP\nB,PUD,3PUD\n",
        "id,category,Sub Category\nA,PDP,Horizontal\nB,PUD,Vertical\n",
        "id,Reserve Category,Sub Category\nA,Proved,PDP\nB,Proved,PUD\n",
        "id,category,RSV_CAT\nA,PDP,\nB,,3PUD\n",
    ],
)
def test_a_second_column_of_categories_counts_where_it_adds_something(desk, content):
    assert desk.read(content)["category"] == ["PDP", "PUD"]


@pytest.mark.parametrize("cells", ["PDP,3PUD", "contingent,undeveloped"])
def test_two_columns_of_categories_may_not_disagree(desk, cells):
    assert "category cannot be" in desk.refusal(f"id,category,RSV_CAT\nA,{cells}\n")


def test_units_and_values_may_name_a_column_by_its_header(desk):
    content, form = "id,RSV_CAT,CAPITAL\nA,3LOC,5\n", 'columns = { capex = "CAPITAL" }\n'
    form += 'values = { RSV_CAT = { 3LOC = "PUD" } }\n'
    read = desk.read(content, form + 'units = { CAPITAL = "M$" }')
    assert (read["category"], read["capex"]) == (["PUD"], [5000])
    assert "twice" in desk.refusal(content, form + 'units = { CAPITAL = "M$", capex = "MM$" }')


@pytest.mark.parametrize(("header", "is_offered"), [("Total Tax", True), ("Total Income Tax", False)])
def test_only_taxes_on_production_are_offered_for_taxes(desk, header, is_offered):
    desk.read(f"Year,Revenue,{header}\n2026,90,5\n", table="engineer_table")
    assert ("may be taxes" in desk.warnings) == is_offered
