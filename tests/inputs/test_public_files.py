"""Real files, which are not ours to commit. The expected values were read off them by other means."""

import csv

from wellcited.language import library

ARIES = """
columns = { oil_rate = "OIL_IP3", gas_rate = "GAS_IP3", terminal_decline = "Oil_Def", capex = "CAPITAL", btu_factor = "BTU", oil_differential = "PAJ_OIL" }
units = { oil_decline = "%", gas_decline = "%", terminal_decline = "%", shrink = "% remaining", capex = "M$", btu_factor = "btu/cf" }
values = { category = { 3LOC = "PUD", 3NTI = "PUD" } }
"""  # noqa: E501


def test_the_aries_table(desk, shared):
    content = (shared / "public/aries_style_property_table.csv").read_bytes()
    assert "the id `81244` is repeated" in desk.refusal(content, ARIES)
    read = desk.read(content, ARIES + 'keep = { YEAR = ["", 1], "SCHEDULE TIER" = ["", 3] }')
    first, second = ({name: values[row] for name, values in read.items()} for row in (0, 1))
    assert (first["id"], first["category"], first["start_date"]) == ("3501123860", "PDP", "2021-09-01")
    assert (first["shrink"], first["btu_factor"], first["oil_decline"]) == (0, 1.444, 0.2522968)
    assert (second["category"], second["capex"], second["oil_differential"]) == ("PUD", 9_871_576.156, -2.11)


def test_the_strip_of_months_and_years(desk, shared):
    desk.program = library.load("sp-price-deck")
    form = 'columns = { month = "Date", wti = "OilPrice", henry_hub = "GasPrice" }'
    read = desk.read((shared / "public/strip_2021-07-15.csv").read_bytes(), form, "futures")
    wti = dict(zip(read["month"], read["wti"], strict=True))
    assert (len(wti), wti["2021-01-01"], wti["2023-01-01"], wti["2023-12-01"]) == (60, 47.74, 60.845, 60.845)


def test_the_eias_workbooks(desk, shared):
    desk.program = library.load("tx-mineral-appraisal")
    for table, first in (("wti", ("1986-01-15", 22.93)), ("henry_hub", ("1997-01-15", 3.45))):
        read = desk.read((shared / f"public/eia_{table}_monthly.xls").read_bytes(), table=table, name="t.xls")
        assert (read["month"][0], read["price"][0]) == first and not desk.warnings


def test_the_table_of_declines(desk, shared):
    path = shared / "public/decline_conversions.csv"
    form = 'columns = { id = "nominal_pct", oil_decline = "tangent_pct", gas_decline = "secant_b0.5" }\n'
    read = desk.read(path.read_bytes(), form + 'units = { gas_decline = "%" }')
    rows = list(csv.DictReader(path.read_text().splitlines()))
    for name, header in (("oil_decline", "tangent_pct"), ("gas_decline", "secant_b0.5")):
        assert [round(share * 100, 8) for share in read[name]] == [float(row[header]) for row in rows]
