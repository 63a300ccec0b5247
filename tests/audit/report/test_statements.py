"""The cash flow model, opened: in `explain`, the page and the workbook."""

import pytest
from python_calamine import CalamineWorkbook

import wellcited
from support import cli

RULES = """criteria wells "Wells"
  edition 1
choice Kind: old, young
table well
  id: text
  kind: Kind
  rate: bbl/day
  is_ours: yes/no
paragraph 1 "Value"
  timeline year from 2026 to 2028
  well.model = calculate well_cash_flows
    valuation_date = 2026-07-01
    horizon = 2 years
    period = 1 month
    discount_rate = 10%
    start_date = 2026-07-01
    decline_basis = "nominal"
    oil_rate = well.rate
    working_interest = 50%
    net_revenue_interest = 40%
    lease_nri = 80%
    oil_price = if year is 2026 then $50/bbl else $60/bbl
    oil_severance = 5%
    ad_valorem = 2%
    fixed_cost = $1000/month
    oil_cost = $4/bbl
    capex = $9000
    abandonment_cost = $700
paragraph 2 "What counts"
  well.value = if well.is_ours then (greater of well.model.pv and $0) else 0 * well.model.pv
  total = sum of well.value
  young_value = sum of well.value where well.kind is young
  wells = count of well
report
  lead total
  show well.kind, well.value "Value counted"
"""
WELLS = "id,kind,rate (bbl/day),is_ours\n=A,old,10,yes\nB,young,20,yes\nC,young,40,no\n"


def by_hand(rate):
    """Each month's net cash flow, and the present value of them all."""
    oil = rate * 365.25 / 12
    flows = [0.4 * oil * price * 0.93 - 0.5 * (1000 + 4 * oil) for price in [50] * 6 + [60] * 18]
    flows[0] -= 4500
    pv = sum(flow / 1.1 ** ((month + 0.5) / 12) for month, flow in enumerate(flows)) - 350 / 1.1**2
    return [*flows[:-1], flows[-1] - 350], pv


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wells")
    (folder / "rules").mkdir()
    (folder / "rules/a.rules").write_text(RULES)
    (folder / "wells.csv").write_text(WELLS)
    (folder / "case.toml").write_text('criteria = "rules"\n[well]\nfile = "wells.csv"\n')
    return folder / "case.toml"


@pytest.fixture(scope="module")
def record(case):
    wellcited.run(case).save(case.parent / "trail")
    return case.parent / "trail"


def opened(case, *more):
    (found,) = cli("explain", case, *more, "--format", "json").json["statements"]
    return found


def test_a_well_by_year(case):
    found, oil = opened(case, "well.value", "--id", "B", "--years"), 20 * 365.25 / 2
    assert [it["period"] for it in found["periods"]] == ["2026", "2027", "2028"]
    expected = {
        "gross_oil": oil,
        "net_oil": 0.4 * oil,
        "oil_price": 50,
        "revenue": 20 * oil,
        "severance": oil,
    }
    expected |= {
        "ad_valorem": 0.4 * oil,
        "operating_costs": 3000 + 2 * oil,
        "capital": 4500,
        "abandonment": 0,
    }
    assert {name: found["periods"][0][name] for name in expected} == pytest.approx(expected)
    assert found["periods"][-1]["abandonment"] == 350
    assert [found["total"]["pv"], found["value"]] == pytest.approx([by_hand(20)[1]] * 2)


def test_a_well_by_month(case):
    months = opened(case, "well.value", "--id", "B", "--months")["periods"]
    assert (months[0]["period"], months[6]["period"], months[-1]["period"]) == (
        "2026-07",
        "2027-01",
        "2028-06",
    )
    assert [it["net_cash_flow"] for it in months] == pytest.approx(by_hand(20)[0])


@pytest.mark.parametrize(("figure", "rates"), [("young_value", (20, 40)), ("total", (10, 20, 40))])
def test_a_total_opens_the_wells_that_it_rests_on(case, figure, rates):
    assert opened(case, figure, "--years")["total"]["pv"] == pytest.approx(
        sum(by_hand(it)[1] for it in rates)
    )


def test_in_a_terminal(case):
    assert "--years gives the cash flow statement" in cli("explain", case, "total").out
    told = cli("explain", case, "well.value", "--id", "B", "--years").out
    assert told.rstrip().endswith(f"{by_hand(20)[1]:,.0f}") and "Gross gas" not in told
    assert "rests on the value of no modelled well" in cli("explain", case, "wells", "--years").err


def test_the_workbook_leads_from_a_well_to_what_is_counted(record):
    book = CalamineWorkbook.from_path(record / "report.xlsx")

    def values(sheet):
        head, *rows = book.get_sheet_by_name(sheet).to_python()
        return {(row[0], row[1]): row[head.index("Present value (USD)")] for row in rows}

    wells, groups = values("Cash flows by well"), values("Cash flows")
    a, b, c = (by_hand(rate)[1] for rate in (10, 20, 40))
    assert sum(wells["well =A", year] for year in (2026, 2027, 2028)) == pytest.approx(a)
    assert [wells["well C", "Total"], wells["well C", "Value counted"]] == pytest.approx([c, 0])
    assert groups["young: 2 wells", "Total"] == pytest.approx(b + c)
    assert groups["Whole case: 3 wells", "Total"] == pytest.approx(a + b + c)
    assert groups["Whole case: 3 wells", "Value counted, of 3 wells"] == pytest.approx(a + b)


def test_the_page_has_each_statement_and_each_rate(record):
    page = (record / "report.html").read_text()
    assert all(f"<td>{by_hand(rate)[1]:,.0f}" in page for rate in (10, 20, 40))
    assert page.count("<polyline") == 3 and "ends production, after 2028-06" in page
