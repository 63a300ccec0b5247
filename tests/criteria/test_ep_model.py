"""sp-ep-recovery against a separate scalar model, on made-up issuers."""

import csv
import json
import random
import tomllib
from datetime import date, timedelta

import pytest

import recovery_model
import wellcited
from issuers import debt, issuer, judgment, reported
from support import CASES

ISSUER_RATINGS = [*recovery_model.RATINGS[2:], *recovery_model.DEFAULTED]
RANKINGS = ["priority", *recovery_model.LIENS, "senior_unsecured", "subordinated"]
WORKED = [path for path in sorted(CASES.glob("*/case.toml")) if "sp-ep-recovery" in path.read_text()]


def close(value):
    return value if isinstance(value, str | None) else pytest.approx(value, rel=1e-7, abs=1e-6)


def differences(got, expected):
    """Each expected value that was not matched, with its name."""
    pairs = [(name, got["figures"].get(name), value) for name, value in expected["figures"].items()]
    for table, rows in expected["tables"].items():
        for id, row in rows.items():
            pairs += [(f"{id}.{c}", got["tables"][table][id].get(c), row[c]) for c in row if c != "cites"]
    return [pair for pair in pairs if pair[1] != close(pair[2])]


def product(case):
    result = wellcited.run(case).to_dict()
    return {
        "figures": {name: figure["value"] for name, figure in result["figures"].items()},
        "tables": {name: {row.get("id"): row for row in t["rows"]} for name, t in result["tables"].items()},
    }


def cell(text):
    for read in (json.loads, date.fromisoformat):
        try:
            return read(text)
        except ValueError:
            pass
    return text


def first_of(month):
    return date(month // 12, month % 12 + 1, 1)


class Maker(random.Random):
    """Makes an issuer from a seed, leaving out at random whatever may be left out."""

    def some(self, chance=0.6, **values):
        return {name: value for name, value in values.items() if self.random() < chance}

    def money(self, low, high):
        return round(self.uniform(low, high) * 1e6)

    def dates(self):
        if self.random() < 0.5:
            return [self.first // 12 + year for year in range(self.randint(-1, 0), self.randint(1, 8))]
        return [first_of(self.first + month) for month in range(self.randint(-3, 0), self.randint(1, 30))]

    def curve(self, product):
        return {
            f"{product}_rate": self.choice([0, 3, 40, 300, 900]),
            f"{product}_decline": self.choice([0, 0.03, 0.06, 0.3, 0.7]),
            f"{product}_b": self.choice([0, 0.5, 1, 1.4, 2.5]),
        }

    def economics(self):
        working = self.choice([0, 0.25, 0.6, 1, 1])
        well = {"working_interest": working, "net_revenue_interest": working * 0.8 or 0.03}
        well |= {"fixed_cost": self.choice([0, 2000, 9000, 60000])}
        well |= self.some(oil_cost=4, gas_cost=0.4, shrink=0.2, btu_factor=1.1, ad_valorem=0.025)
        well |= self.some(oil_severance=0.046, gas_severance=0.075, abandonment_cost=self.money(0, 2))
        well |= self.some(0.3, oil_differential=-4, gas_differential=-0.6, net_profits_share=0.3)
        well |= self.some(capex=self.money(0, 12), salvage_value=30000)
        well |= self.choice([{}, {"ngl_yield": 60, "ngl_realization": 0.35}])
        has_costs = any(well.get(cost) for cost in ("fixed_cost", "oil_cost", "gas_cost"))
        return well | self.some(1 if has_costs and not working else 0.2, lease_nri=0.82)

    def engineer(self, well):
        """Adds what an engineer might to a modelled well. Drawn apart, so that the rest is as it would be."""
        draw, id = Maker(f"{self.first}{well}"), well["id"]
        if draw.random() < 0.5:
            return
        start = recovery_model.month_of(well["start_date"]) if "start_date" in well else self.first
        for month in draw.sample(range(start, start + 90), draw.randint(0, 3)):
            row = {"property": id, "start_date": first_of(month)}
            for product in draw.choice([["oil"], ["gas"], ["oil", "gas"]]):
                row |= draw.curve(product) | draw.some(0.2, **{f"{product}_decline": -0.02})
                if draw.random() < 0.5:
                    del row[f"{product}_rate"]
            self.add("segment", row)
        for month in draw.sample(range(self.first - 2, self.first + 60), draw.randint(0, 2)):
            when = draw.choice([{"date": first_of(month)}, {"payout_balance": draw.money(0.01, 3)}])
            interests = {"working_interest": draw.random(), "net_revenue_interest": draw.random()}
            self.add("reversion", {"property": id, **when, **interests})
        for month in draw.sample(range(self.first - 9, self.first + 40), draw.randint(0, 2)):
            self.add("capital", {"property": id, "date": first_of(month), "amount": draw.money(0, 4)})
        if stated := draw.some(0.3, oil_differential=-9, gas_differential_per_mcf=-1.1):
            self.add("yearly_differential", {"property": id, "year": self.first // 12 + 1, **stated})
        well |= draw.some(0.3, uptime=0.95, risk_factor=0.7, gas_differential_per_mcf=-0.3)
        well |= draw.some(0.3, oil_terminal_decline=0.1, gas_terminal_decline=0.04)
        well |= draw.some(0.3 if well["working_interest"] else 0, sold_gas_cost=0.5)

    def property(self, id):
        """A row with one source of value or several, so that their order is tested."""
        well = {
            "id": id,
            "category": self.choice(["PDP"] * 4 + ["PUD", "PDNP"] * 3 + ["probable", "possible"]),
        }
        well |= self.some(0.2, minority_share=0.2, take_or_pay_penalty=self.choice([0, 3e5, 9e6]))
        well |= self.some(0.15, rights_lost_on_default=self.random() < 0.5)
        well |= self.some(
            0.3, end_date=first_of(self.first + self.randint(-2, 60)) - timedelta(self.randint(0, 1))
        )
        sources = self.choices(["curve", "forecast", "pv", "flows", "multiple"], k=self.choice([1, 1, 2]))
        if "curve" in sources or "forecast" in sources:
            well |= self.economics()
        if "curve" in sources:
            for product in self.choice([["oil"], ["gas"], ["oil", "gas"]]):
                well |= self.curve(product)
            well |= self.some(terminal_decline=0.06)
            if "forecast" not in sources:
                start = first_of(self.first + self.choice([-70, -1, 0, 1, 40]))
                well |= self.some(start_date=start.replace(day=self.choice([1, 20])))
        if "forecast" in sources:
            for when in self.dates():
                volumes = self.some(0.9, oil=self.randint(0, 9000), gas=self.randint(0, 30000))
                self.add("forecast", {"property": id, "date": when, **volumes})
        if "curve" in sources or "forecast" in sources:
            self.engineer(well)
        if "flows" in sources:
            for when in self.dates():
                self.add("reported_cash_flow", {"property": id, "date": when, "amount": self.money(-1, 1.5)})
        if "pv" in sources:
            well |= {"reported_pv": self.money(-10, 20)}
            well |= self.some(reported_undiscounted=well["reported_pv"] + self.money(0, 9))
        if "pv" in sources or "flows" in sources:
            well |= self.some(0.4, reported_hedge_pv=self.money(-1, 2), reported_salvage_pv=1e5)
        if "multiple" in sources:
            well |= {"reserves": self.money(0, 2)}
            if set(sources) == {"multiple"}:
                self.case["reserve_multiple"] = 6.5
        return well

    def instrument(self, id):
        kind = self.choice(["rbl", "revolver", "term", "term"])
        row = {"id": id, "kind": kind, "ranking": "first_lien" if kind == "rbl" else self.choice(RANKINGS)}
        row |= self.some(0.9, principal=self.money(0, 15), coupon=0.085)
        if kind != "term":
            row |= {"commitment": self.money(18, 50)}
            row |= self.some(0.4, borrowing_base=self.money(0, 60), projected_usage=self.money(0, 18))
            row |= self.some(letters_of_credit=self.money(0, 3))
        return row

    def hedge(self, id):
        oil, gas = (
            {"oil_volume": 500, "oil_price": self.choice([35, 70])},
            {"gas_volume": 4000, "gas_price": 3},
        )
        start = self.first + self.randint(-14, 8)
        months = {"start": first_of(start), "end": first_of(start + self.randint(0, 30))}
        return {"id": id, **months, **self.choice([oil, gas, oil | gas])}

    def add(self, table, row):
        self.case.setdefault(table, []).append(row)

    def judgments(self):
        given = self.some(0.2, near_term_default=self.random() < 0.6, discount_rate=0.125)
        given |= self.some(0.2, rbl_advance_limit=0.6, renewal_expected=True)
        given |= self.some(0.2, prices_materially_different=self.random() < 0.5)
        given |= self.some(0.4, hedges_survive_default=True, default_before_acnta_relief=True)
        for name, value in given.items():
            self.add("judgment", judgment(name, value))
        for name, value in self.some(0.2, discount_rate=0.2, oil_differential=-1, gas_differential=0).items():
            self.add("judgment", judgment(name, value, id=self.choice(self.case["property"])["id"]))
        if "default_before_acnta_relief" in given and recovery_model.near_term_default(self.case):
            self.case |= {"acnta": self.money(0, 120), "acnta_share": 0.3, "acnta_floor": self.money(0, 25)}

    def issuer(self):
        day = first_of(self.choice([2015, 2020, 2024, 2026]) * 12 + self.choice([0, 1, 5, 11]))
        self.case = case = {
            "criteria": "sp-ep-recovery",
            "valuation_date": day + timedelta(self.choice([0, 0, -1, 6, -6, 13, 17])),
            "issuer_rating": self.choice(ISSUER_RATINGS),
            "sec_equivalent_disclosure": True,
            **self.some(0.3, jurisdiction_group="B", unpledged_share=self.choice([0.07, 0.35, 1])),
            **self.some(0.3, recovery_wti=45, recovery_henry_hub=3),
            **self.some(0.4, whole_year_amounts=self.random() < 0.7),
        }
        self.first = recovery_model.first_month(case)
        case["property"] = [self.property(f"W{n}") for n in range(self.randint(1, 8))]
        for n in range(self.randint(0, 6)):
            self.add("instrument", self.instrument(f"D{n}"))
        for n in range(self.randint(0, 2)):
            self.add("hedge", self.hedge(f"H{n}"))
        for n in range(self.randint(0, 2)):
            columns = self.some(0.8, haircut=0.4, captured_in_pv=n == 1)
            self.add("asset", {"id": f"A{n}", "appraised_value": self.money(0, 9), **columns})
        self.judgments()
        self.give_needed_facts()
        return case

    def give_needed_facts(self):
        """Offers the other facts, and keeps those that the scalar model cannot do without."""
        year = self.first // 12
        offered = {
            "decline_basis": self.choice(["secant", "tangent", "nominal"]),
            "current_wti": self.choice([30, 40, 52, 60, 75]),
            "current_henry_hub": self.choice([2, 2.6, 2.9, 3]),
            "general_deck": [
                {"year": year + n, "wti": self.randint(15, 80), "henry_hub": self.randint(10, 50) / 10}
                for n in range(self.randint(1, 4))
            ],
        }
        if any("end_date" in well for well in self.case["property"]):  # an expired well is still described
            self.case |= offered
        while True:
            try:
                basis = recovery_model.run(self.case)["figures"]["price_basis"]
                if "hedge" in self.case:  # even one that has run out is priced
                    recovery_model.prices(self.case, basis, self.first)
                return
            except KeyError as missing:
                self.case[missing.args[0]] = offered[missing.args[0]]


@pytest.mark.parametrize("path", WORKED, ids=lambda path: path.parent.name)
def test_the_model_reproduces_a_worked_case(path):
    case = tomllib.loads(path.read_text())
    for table in {"property", "forecast", "segment"} & case.keys():
        rows = csv.DictReader((path.parent / case[table]).read_text().splitlines())
        case[table] = [{column: cell(text) for column, text in row.items() if text} for row in rows]
    expected = json.loads(path.with_name("expected.json").read_text())
    assert differences(recovery_model.run(case), expected) == []


@pytest.mark.parametrize("seed", range(80))
def test_a_made_up_issuer(seed):
    case = Maker(seed).issuer()
    assert differences(product(case), recovery_model.run(case)) == []


@pytest.mark.parametrize("percent", [0, 10, 30, 50, 70, 90, 100])
@pytest.mark.parametrize("ranking", ["second_lien", "senior_unsecured"])
def test_a_recovery_on_the_edge_of_a_band(percent, ranking):
    maker = Maker(f"{percent} {ranking}")
    size = maker.randint(1, 999) * 1000
    case = {
        "criteria": "sp-ep-recovery",
        "valuation_date": date(2026, 1, 1),
        "issuer_rating": maker.choice(ISSUER_RATINGS[:6]),
        "sec_equivalent_disclosure": True,
        "jurisdiction_group": maker.choice("AB"),
        "property": [reported("all", "PDP", size * (100 + 1.045 * percent))],
        "instrument": [
            {"id": "loan", "kind": "term", "ranking": "first_lien", "principal": size * 95},
            {"id": "notes", "kind": "term", "ranking": ranking, "principal": size * 95, "coupon": 0.09},
        ],
    }
    expected = recovery_model.run(case)
    assert expected["tables"]["instrument"]["notes"]["recovery"] == percent / 100
    assert differences(product(case), expected) == []


def test_a_judged_differential_cannot_reprice_a_reported_value():
    case = issuer(reported("all", "PDP", 100), judgment=[judgment("oil_differential", -5)])
    result = wellcited.run(case).to_dict()
    assert result["figures"]["reserve_value"]["value"] == 100
    assert "differential changes nothing" in str(result["warnings"])


def test_a_real_aries_table_runs_to_ratings(shared):
    path = shared / "public/aries_style_property_table.csv"
    headers = {"oil_rate": "OIL_IP3", "gas_rate": "GAS_IP3", "oil_cost": "OIL_OPEX", "gas_cost": "GAS_OPEX"}
    headers |= {"oil_b": "OIL_B", "gas_b": "GAS_B", "working_interest": "WI", "net_revenue_interest": "NRI"}
    shares = {"oil_decline": "OIL_DI", "gas_decline": "GAS_DI", "terminal_decline": "Oil_Def"}
    fill = {"fixed_cost": 5000, "lease_nri": 0.875}
    table = {
        "file": str(path),
        "columns": headers | shares,
        "units": dict.fromkeys(shares, "%") | {"shrink": "% remaining"},
        "values": {"category": {"3LOC": "PUD", "3NTI": "PUD"}},
        "keep": {"YEAR": ["", 1], "SCHEDULE TIER": ["", 3]},
        "fill": fill,
    }
    wells = [
        {"id": row["PROPNUM"], "category": "PDP" if row["RSV_CAT"] == "1PDP" else "PUD", **fill}
        | {"start_date": date.fromisoformat(row["Start_Date"] + "-01")}
        | {name: float(row[header]) for name, header in headers.items()}
        | {name: float(row[header]) / 100 for name, header in shares.items()}
        for row in csv.DictReader(path.read_text("utf-8-sig").splitlines())
        if row["PROPNUM"] and row["YEAR"] in ("", "1") and row["SCHEDULE TIER"] in ("", "3")
    ]
    case = issuer(*wells, valuation_date=date(2021, 9, 1), instrument=[debt("loan", "first_lien", 5e5)])
    expected = recovery_model.run(case)
    assert 0 < expected["tables"]["instrument"]["loan"]["recovery"] < 1
    assert differences(product(case | {"property": table}), expected) == []
