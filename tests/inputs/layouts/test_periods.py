import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st


def flows(desk, rows, form=""):
    desk.save("f.csv", "date,amount\n" + "".join(f"{date},{amount}\n" for date, amount in rows))
    desk.open(
        f'property = [{{ id = "A" }}]\n[reported_cash_flow]\nfile = "f.csv"\nfill.property = "A"\n{form}'
    )
    read = desk.columns("reported_cash_flow")
    return dict(zip(map(str, read["date"]), read["amount"], strict=True))


@pytest.mark.parametrize("label", ["Thereafter", "AFTER", "Remainder", "2028+", "After 2027"])
def test_a_remainder_keeps_the_last_decline_until_it_is_used_up(desk, label):
    read = flows(desk, [(2026, 1000), (2027, 500), (label, 375)])
    assert read == pytest.approx({"2026": 1000, "2027": 500, "2028": 250, "2029": 125})
    assert "2028 to 2029" in desk.warnings and "50% a year" in desk.warnings
    cell = desk.cell("reported_cash_flow.amount", 3)
    assert (cell.row, cell.written) == (4, "375") and "33.33% of it" in cell.conversion


@settings(max_examples=20, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.integers(-500, 5000), min_size=2, max_size=6))
def test_a_remainder_is_never_lost_and_ends_within_the_horizon(desk, amounts):
    read = flows(desk, [*enumerate(amounts[:-1], 2026), ("Thereafter", amounts[-1])])
    assert sum(read.values()) == pytest.approx(sum(amounts), abs=1e-6) and max(read) < "2076"


def test_a_quarter_shares_its_amount_and_repeats_its_price(desk, prices):
    assert flows(desk, [("1Q26", 30), ("Q2 2026", 60)]) == {
        f"2026-0{month}": 10 if month < 4 else 20 for month in range(1, 7)
    }
    assert prices.read("month,wti\n4Q26,63\nCal 27,60\n", table="futures")["wti"] == [63] * 3 + [60] * 12


def test_months_that_give_way_to_years(desk):
    rows = [("2026-05-31", 5), ("2026-06-30", 4), ("2026-12-31", 12), ("2027-12-31", 20)]
    assert "2027-12" in flows(desk, rows) and 'periods = "ending"' in desk.warnings
    rest = {f"2026-{month:02}": 2 for month in range(7, 13)}
    assert flows(desk, rows, 'periods = "ending"') == {"2026-05": 5, "2026-06": 4, **rest, "2027": 20}
    assert flows(desk, [("2026-01", 9), ("2027-01", 8)], 'periods = "starting"') == {"2026": 9, "2027": 8}


def test_a_year_after_its_months_is_their_total_or_what_is_left(desk):
    months = [("2026-10", 5), ("2026-11", 4)]
    assert flows(desk, [*months, (2026, 9), (2027, 7)]) == {"2026-10": 5, "2026-11": 4, "2027": 7}
    assert flows(desk, [*months, (2026, 3)], 'periods = "ending"') == {
        "2026-10": 5,
        "2026-11": 4,
        "2026-12": 3,
    }


@pytest.mark.parametrize(
    ("term", "first", "last"),
    [
        ("Cal 27", 1, 12),
        ("2027", 1, 12),
        ("3Q27", 7, 9),
        ("2H 2027", 7, 12),
        ("Feb-Jun 2027", 2, 6),
        ("Mar 27 - May 27", 3, 5),
    ],
)
def test_a_hedge_for_a_term_with_all_its_volume(desk, term, first, last):
    read = desk.read(f"id,Period,Product,Volume (Mbbl),Price\nA,{term},Crude oil,90,60\n", table="hedge")
    assert (read["start"], read["end"]) == ([f"2027-{first:02}-01"], [f"2027-{last:02}-01"])
    assert read["oil_volume"][0] * (last - first + 1) * 365.25 / 12 == pytest.approx(90_000)
    assert "all of its row's volume" in desk.warnings


@pytest.mark.parametrize(
    ("basis", "b", "yearly"),
    # With b = 1, a rate that falls 10% in a month is 1 / (1 + t / 9) after t months.
    [
        ("nominal", 1, 1.2),
        ("tangent", 1, 1 - 0.9**12),
        ("secant", 0, 1 - 0.9**12),
        ("secant", 1, 1 - 1 / (1 + 12 / 9)),
    ],
)
def test_a_decline_for_a_month(desk, basis, b, yearly):
    desk.save("t.csv", f"id,Oil Di (%/month),oil_b,terminal_decline (%/mo)\nA,10,{b},0.5\n")
    desk.open(f'decline_basis = "{basis}"\nproperty = "t.csv"')
    assert desk.columns()["oil_decline"] == pytest.approx([yearly])
    assert desk.columns()["terminal_decline"] == pytest.approx([1 - 0.995**12])
    assert "decline_basis" in desk.case_refusal('property = "t.csv"')


def test_totals_are_tied_either_way(desk):
    desk.read("id,capex\nA,100.4\nB,200.4\nTotal,300.8\n")
    assert "tie to the file's own totals, in row 4" in desk.notes and not desk.warnings
    desk.read("id,capex\nA,100000\nB,200123\nTotal,300423\n")
    assert "total is 300,423, but its rows come to 300,123" in desk.warnings
    desk.read("id,category,capex\nA,PDP,11\nB,PUD,23\nC,PDP,45\nTotal PDP,,56\nTotal PUD,,23\nTotal,,79\n")
    assert "do not tie" not in desk.warnings and "come to" not in desk.warnings
    desk.save("f.csv", "Well,2026,2027,Total\nA,900,400,1320\n")
    desk.open('reported_cash_flow = "f.csv"\nproperty = [{ id = "A" }]')
    assert "total is 1,320, but the periods come to 1,300" in desk.warnings


def test_no_row_takes_an_earlier_sections_category(desk):
    assert "`Contingent`" in desk.refusal("id,capex\nPDP,\nA,1\nContingent,\nB,2\n")
    nested = "id,capex\nProved,\nProducing,\nA,1\nProbable,\nProducing,\nB,2\nUndeveloped,\nC,3\n"
    assert desk.read(nested)["category"] == ["PDP", "probable", "probable"]
    repeated = "Proved Developed Producing Reserves,\nid,capex\nA,1\n,\nPUD:,\nid,capex\nB,2\n"
    assert desk.read(repeated) == {"id": ["A", "B"], "category": ["PDP", "PUD"], "capex": [1, 2]}


def test_products_must_agree_in_what_they_share(desk):
    assert "differs from `2026-01`" in desk.refusal(
        "id,Phase,Rate,start_date\nA,Oil,1,2026-01\nA,Gas,2,2027-01\n"
    )
    assert "more than once" in desk.refusal("id,Phase,Rate\nA,Oil,1\nA,Gas,2\nA,Oil,3\n")
    assert desk.read("id,Phase,Rate\nA,Oil,1\nA,NGL,2\n")["oil_rate"] == [1] and "`NGL`" in desk.warnings


@pytest.mark.parametrize(
    "content",
    [
        "Period ending,Net gas,Revenue,Operating\n"
        "12/31/2026,8,80,-8\n12/31/2027,4,40,-4\nS TOT,12,120,-12\nAFTER,2,20,-2\n",
        "Line,2026,2027,Thereafter\nNet gas,8,4,2\nRevenue,80,40,20\nOperating,(8),(4),(2)\n",
    ],
)
def test_an_engineers_table_has_no_key_and_takes_the_same_layouts(desk, content):
    read = desk.read(content, table="engineer_table")
    assert [*map(str, read["date"])] == ["2026", "2027", "2028"]
    assert [*read["gas"], *read["operating_cost"]] == pytest.approx([8, 4, 2] * 2)


@pytest.mark.parametrize(
    "content",
    [
        "Well,Year,Quarter,amount\nA,2026,1,3\nA,2026,2,6\n",
        "Well,Quarter,amount\nA,1Q26,3\nA,2Q26,6\n",
        "Well,1Q26,2Q26,2026\nA,3,6,9\n",
        "Well: A\nQuarter,amount\n1Q26,3\n2Q26,6\n",
    ],
)
def test_quarters(desk, content):
    desk.save("f.csv", content)
    desk.open('property = [{ id = "A" }]\nreported_cash_flow = "f.csv"')
    read = desk.columns("reported_cash_flow")
    assert read["date"] == [f"2026-0{month}" for month in range(1, 7)]
    assert read["amount"] == [1, 1, 1, 2, 2, 2] and not desk.warnings


def test_periods_that_stop_at_four_may_be_months_or_quarters(desk):
    case, rows = 'property = [{ id = "A" }]\nreported_cash_flow = "f.csv"', "A,2026,1,3\nA,2026,2,6\n"
    desk.save("f.csv", f"Well,Year,Period,Amount\n{rows}")
    assert "may be months or quarters" in desk.case_refusal(case)
    for content in (f"Well,Year,Month,Amount\n{rows}", f"Well,Year,Period,Amount\n{rows}A,2026,5,1\n"):
        desk.save("f.csv", content)
        desk.open(case)
        assert desk.columns("reported_cash_flow")["date"][:2] == ["2026-01", "2026-02"]


def test_a_year_that_is_not_the_total_of_its_quarters_is_refused(desk):
    desk.save("f.csv", "Well,1Q26,2Q26,2026\nA,3,6,20\n")
    said = desk.case_refusal('property = [{ id = "A" }]\nreported_cash_flow = "f.csv"')
    assert "in a year that has a row of its own" in said


def test_a_line_that_is_taken_off(desk):
    read = desk.read("Line,2026,2027\nRevenue,9,8\nLess: Opex,(2),(3)\n", table="engineer_table")
    assert read["operating_cost"] == [2, 3]
