import pytest

WELLS = "id,category,capex,oil_cost\nA,PDP,100,4\nB,PDP,200,6\n"


@pytest.mark.parametrize(
    "total",
    [
        "TOTAL:,,300,5",
        "Grand Total,PDP,999,",
        ",Total,300,",
        "Total PDP,PDP,300,5",
        "Total (2 wells),,301,",
        ",,300,",
    ],
)
def test_a_total_is_never_a_well(desk, total):
    assert desk.read(f"{WELLS}{total}\n")["id"] == ["A", "B"]
    assert "row 4: skipped as a total" in desk.notes


def test_subtotals_go_too(desk):
    content = f"{WELLS}PDP Total,PDP,300,\nC,PUD,50,\nPUD Total,PUD,50,\nTotal proved,,350,\n"
    assert desk.read(content)["id"] == ["A", "B", "C"]


def test_a_well_may_have_total_in_its_name(desk):
    assert desk.read(f"{WELLS}Total E&P 1,PDP,70,4\n")["id"] == ["A", "B", "Total E&P 1"]
    assert "is read as data" in desk.warnings
    assert desk.read("id,capex\nElm 1,70\nTotal 2H,70\n")["id"] == ["Elm 1", "Total 2H"]
    assert desk.read("id,capex\nTotal,70\n")["id"] == ["Total"]
    assert desk.read("Operator,id,capex\nTotal,A,70\nOxy,B,70\n")["id"] == ["A", "B"]
    assert desk.read("id,capex\nSummit 1,70\nB,70\n")["id"] == ["Summit 1", "B"]


def test_a_table_with_no_key_keeps_a_buyer_called_total(prices):
    content = "buyer,amount\nShell,5\nTotal E&P,9\nBP,2\n"
    assert prices.read(content, table="sale")["amount"] == [5, 9, 2]


def test_keys_must_be_there_and_differ(desk):
    assert "row 4, column A (id)" in desk.refusal(f"{WELLS},PUD,7,\n")
    said = desk.refusal(f"{WELLS}B,PUD,7,\nA,PUD,7,\n")
    assert "`A` is repeated, in rows 2 and 5; so too `B`" in said
    assert "in rows 2, 4, 5, 6, 7 and 2 more" in desk.refusal(WELLS + "A,PUD,7,\n" * 6)
    rows = '[[forecast]]\nproperty = "A"\ndate = 2027\n'
    assert "`A 2027` is repeated, in lines 3 and 6" in desk.case_refusal(
        f'[[property]]\nid = "A"\n{rows * 2}'
    )
    assert "there is no id" in desk.case_refusal('[[property]]\ncategory = "PDP"')


def test_a_row_must_refer_to_a_property(desk):
    desk.save("f.csv", "property,date,oil\n007,2027,1\n7,2027,1\n")
    said = desk.case_refusal('forecast = "f.csv"\n[[property]]\nid = "007"')
    assert "no property with the id `7`" in said and "f.csv, row 3" in said and "did you mean 007?" in said


LONG_FORM = """
columns = { id = "Lease No", capex = "CAPITAL", shrink = "SHR" }
units = { capex = "M$", shrink = "% remaining" }
values = { category = { 3LOC = "PUD" } }
fill = { fixed_cost = "$5,000", oil_cost = 4 }
keep = { INCLUDE = 1, category = ["PDP", "PUD"] }
"""


def test_the_long_form_settles_a_house_file(desk):
    content = (
        "Lease No,RSV_CAT,CAPITAL,SHR,oil_cost,INCLUDE\n"
        "1,1PDP,0,100,6.5,1\n2,3LOC,9871.5,80,,1\n3,3LOC,oops,80,,0\n4,5PROB,1,80,,1\n"
    )
    assert desk.read(content, LONG_FORM) == {
        "id": ["1", "2"],
        "category": ["PDP", "PUD"],
        "shrink": [0, 0.2],
        "fixed_cost": [5000, 5000],
        "oil_cost": [6.5, 4],
        "capex": [0, 9_871_500],
    }
    assert str(desk.cell("property.oil_cost", 1)) == "case.toml, line 7, property.fill.oil_cost"
    assert desk.cell("property.category", 1).conversion == "read as PUD"
    assert "not kept, since INCLUDE is `0`: row 4" in desk.notes and not desk.warnings


@pytest.mark.parametrize(
    ("form", "said"),
    [
        ('columns = { capex = "Capitol" }', "did you mean `Capital`?"),
        ('columns = { Capital = "capex" }', "our name comes first"),
        ('units = { capex = "bbl" }', "measured in USD"),
        ('units = { salvage_value = "M$" }', "no column for salvage_value"),
        ("fill = { shrink = 15 }", "15% or 0.15"),
        ('columns = { capex = "Capital" }\nunits = { capex = "M$" }\nfill = { capex = 5 }', "with its unit"),
        ('keep = { id = "Z" }', "keeps no row"),
        ("keep = { area = 1 }", "no column `area`"),
        ('colums = { capex = "Capital" }', "did you mean columns?"),
        ('dates = "US"', "'month first' or 'day first'"),
        ('sheet = "a"', "is for a workbook"),
        ('encoding = "martian"', "not text in martian"),
        ("current_wti = 68", "move it above"),
    ],
)
def test_a_slip_in_the_long_form_is_explained(desk, form, said):
    assert said in desk.refusal("id,Capital\nA,5\n", form)


def test_a_hundred_thousand_bad_cells_make_a_short_message(desk):
    rows = "".join(f"W{row},x{row},{row} or so,#REF!,{row}/13/13\n" for row in range(25_000))
    said = desk.refusal("id,category,capex,oil_rate,start_date\n" + rows)
    assert len(said) < 2500 and said.count("24,999 more cells") >= 3


def test_totals_by_category_may_be_all_the_data(desk):
    content = "id,category,reported_pv\nTotal PDP,PDP,5\nTotal PUD,PUD,7\nTotal proved,,12\n"
    assert desk.read(content)["reported_pv"] == [5, 7]


def test_a_month_may_not_lie_in_a_year_that_is_given_whole(desk):
    case = 'forecast = "f.csv"\nproperty = [{ id = "A" }, { id = "B" }]'
    desk.save("f.csv", "property,date,oil\nA,2027,5\nA,2026-12,1\nB,2027-03,1\n")
    assert desk.open(case).tables["forecast"].count == 3
    desk.save("f.csv", "property,date,oil\nA,2027,5\nA,2027-03,1\n")
    assert "`2027-03` is in a year that has a row of its own" in desk.case_refusal(case)


@pytest.mark.parametrize("wanted", ["true", '"yes"'])
def test_keeping_a_yes_keeps_it_however_it_is_written(desk, wanted):
    content = "id,capex,Include\nA,1,Yes\nB,2,Y\nC,3,TRUE\nD,4,1\nE,5,N\nF,6,\n"
    assert desk.read(content, f"keep = {{ Include = {wanted} }}")["id"] == ["A", "B", "C", "D"]


def test_a_label_of_totals_with_nothing_beside_it_is_no_well(desk):
    assert desk.read("id,capex\nA,1\nB,2\nTotal (2 wells),\n")["id"] == ["A", "B"]
    assert "skipped as a total" in desk.warnings


@pytest.mark.parametrize("label", ["All wells", "2 Properties"])
def test_a_total_may_be_labelled_by_what_it_counts(desk, label):
    assert desk.read(f"id,capex\nA,1\nB,2\n{label},3\n")["id"] == ["A", "B"]


def test_a_subtotal_that_does_not_add_up_is_not_valued_beside_its_rows(desk):
    content = "id,category,reported_pv\nA,PDP,100\nB,PDP,200\nTotal PDP,PDP,350\n"
    assert "is not their sum" in desk.refusal(content)
    assert desk.read(content.replace(",PDP,", ",PUD,", 2))["id"] == ["A", "B", "Total PDP"]


@pytest.mark.parametrize("label", ["Sum", "S TOT"])
def test_a_total_that_does_not_tie_is_held_against_its_rows(desk, label):
    desk.read(f"{WELLS}{label},,350,\n")
    assert "the file's total is 350, but its rows come to 300" in desk.warnings


@pytest.mark.parametrize("rest", ["Acme Oil,PDP,901.9", "PDP,PDP,901.9\nC,PUD,33", "Average,PDP,451"])
def test_a_summary_that_is_not_called_a_total(desk, rest):
    desk.read(f"id,category,PV10\nA,PDP,501.2\nB,PDP,400.7\n{rest}\n")
    assert f"`{rest.partition(',')[0]}` is read as data, though" in desk.warnings


def test_round_numbers_may_add_up_by_chance(desk):
    desk.read("id,principal\nA,125000000\nB,250000000\nC,375000000\n", table="instrument")
    assert not desk.warnings


def test_a_category_that_sums_those_above_it(desk):
    content = "Category,PV10\nProducing,10\nNon-producing,5\nProved Developed,15\nUndeveloped,7\n"
    assert desk.read(content, 'columns.id = "row number"')["reported_pv"] == [10, 5, 7]


def test_a_total_for_which_the_rules_have_a_row_is_kept(desk):
    content = "Category,oil,pv10\nPDP,10,\nPDNP,1,\nTotal developed,11,500\nPUD,5,\nTotal proved,16,900\n"
    assert desk.read(content, table="disclosed_reserves")["pv10"] == [None, None, 500, None, 900]
    assert not desk.warnings


def test_a_pause_between_months_is_not_a_table_by_years(desk):
    case = 'forecast = "f.csv"\nproperty = [{ id = "A" }, { id = "B" }]'
    for well, is_warned in (("A", False), ("B", True)):
        desk.save("f.csv", f"id,date,oil\nA,2026-01,1\nA,2026-02,1\nA,2027-02,1\n{well},2027-03,1\n")
        desk.open(case)
        assert ("one date a year" in desk.warnings) == is_warned


def test_two_columns_that_could_each_name_the_product(desk):
    content = "id,Type,Product,Rate\nA,Oil,Gas,5\nB,Oil,Oil,6\n"
    assert "and they differ" in desk.refusal(content)
    assert desk.read(content, 'ignore = ["Type"]')["gas_rate"] == [5, None]


def test_a_row_that_names_no_product_is_told_of(desk):
    assert desk.read("id,Product,Rate\nA,Oil,5\nB,,6\n")["id"] == ["A"]
    assert "no product is named, so skipped: row 3" in desk.warnings


def test_terms_are_known_by_their_values(desk):
    read = desk.read("id,Strip,oil_volume\nA,Cal 27,5\nB,2Q26,5\n", table="hedge")
    assert (read["start"], read["end"]) == (["2027-01-01", "2026-04-01"], ["2027-12-01", "2026-06-01"])


def test_a_well_with_none_of_our_products_keeps_its_costs(desk):
    read = desk.read("id,Product,Rate,capex\nA,Oil,5,1\nA,Water,9,7\nB,Water,6,2\nC,,,3\n")
    assert read == {"id": ["A", "B", "C"], "oil_rate": [5, None, None], "capex": [1, 2, 3]}
    assert "`Water`, so skipped: row 3" in desk.warnings and "products share: row 4" in desk.warnings
