"""The whole sp-ep-recovery job, one number and one month at a time, sharing nothing with the product.

A case is the mapping that `wellcited.run` takes, with bare numbers and inline rows. A month is counted
from January of year 0. The waterfall is in exact fractions, so a recovery on a band's edge stays on it.
"""

import math
from datetime import date
from fractions import Fraction

HORIZON = 600
DAYS = 365.25 / 12
RATINGS = ["BBB", "BBB-", "BB+", "BB", "BB-", "B+", "B", "B-", "CCC+", "CCC", "CCC-", "CC", "C"]
DEFAULTED = ["SD", "D"]
LIENS = ["first_lien", "second_lien", "third_lien"]
NOTCHES = {1: 2, 2: 1, 3: 0, 4: 0, 5: -1, 6: -2}
TOP_STEP = {1: 95, 2: 85, 3: 65, 4: 45, 5: 25, 6: 5}


def month_of(day):
    return day.year * 12 + day.month - 1


def first_month(case):
    day = case["valuation_date"]
    following = date(day.year + day.month // 12, day.month % 12 + 1, 1)
    return month_of(day) + ((following - day).days < day.day - 1)


def judged(case, name, normally, row=None):
    given = {j.get("id"): j["value"] for j in case.get("judgment", []) if j["name"] == name}
    return given.get(row, given.get(None, normally))


def discounted(flows, rate):
    """Flows are pairs of an amount and its distance in months."""
    return sum(amount / (1 + rate) ** (months / 12) for amount, months in flows)


# Prices


def recovery_prices(case):
    day = case["valuation_date"]
    gas = 2.5 if day >= date(2020, 3, 13) else 2.75 if day >= date(2019, 12, 10) else 3.5
    return case.get("recovery_wti", 50), case.get("recovery_henry_hub", gas)


def near_term_default(case):
    return judged(case, "near_term_default", case["issuer_rating"][0] != "B")


def sales(case, well, deck, months):
    """Revenue from oil and NGL, and from gas, up to the economic limit within so many months."""
    gross = modelled(case, deck, well, months)[1]
    share = well["net_revenue_interest"] * (1 - well.get("minority_share", 0))
    ngl = gross["gross_gas"] / 1000 * well.get("ngl_yield", 0) * well.get("ngl_realization", 0)
    mmbtu = gross["gross_gas"] * (1 - well.get("shrink", 0)) * well.get("btu_factor", 1)
    return share * (gross["gross_oil"] + ngl) * deck[0], share * mmbtu * deck[1]


def is_produced(case, well, deck):
    if well["category"] != "PUD" and not is_project(case, well):
        return True
    value = discounted(modelled(case, deck, well)[0], judged(case, "discount_rate", 0.1, well["id"]))
    return value >= -well.get("take_or_pay_penalty", 0)


def minor_benchmarks(case):
    """Whether oil, and gas, is known to earn under a tenth of revenue: in one year, in five, and in all."""
    wells = [well for well in case["property"] if counts(well)]
    if not all(is_modelled(case, well) for well in wells):
        return False, False
    wti, henry_hub = recovery_prices(case)
    deck = max(wti, case.get("current_wti", 0)), max(henry_hub, case.get("current_henry_hub", 0))
    wells = [well for well in wells if is_produced(case, well, deck)]
    spans = []
    for months in (12, 60, HORIZON):
        sold = [sales(case, well, deck, months) for well in wells]
        spans.append((sum(oil for oil, _ in sold), sum(gas for _, gas in sold)))
    spans = [span for span in spans if any(span)]
    if not spans:
        return False, False
    return all(9 * oil < gas for oil, gas in spans), all(9 * gas < oil for oil, gas in spans)


def price_basis(case):
    if not near_term_default(case):
        return "recovery"
    far = judged(case, "prices_materially_different", None)
    if far is None:
        currents = case["current_wti"], case["current_henry_hub"]
        benchmarks = zip(currents, recovery_prices(case), minor_benchmarks(case), strict=True)
        far = any(round(abs(now / deck - 1), 12) >= 0.2 and not minor for now, deck, minor in benchmarks)
    return "general" if far else "recovery"


def prices(case, basis, month):
    """A basis is a deck's name, or a flat pair of prices."""
    if isinstance(basis, tuple):
        return basis
    if basis == "recovery":
        return recovery_prices(case)
    row = max((row for row in case["general_deck"] if row["year"] <= month // 12), key=lambda r: r["year"])
    return row["wti"], row["henry_hub"]


# Volumes


def cumulative(rate, nominal, b, terminal, years):
    """The integral of a modified Arps curve, from a daily rate."""
    rate *= 365.25
    if b == 0 or nominal <= terminal:
        return rate * years if nominal == 0 else rate * -math.expm1(-nominal * years) / nominal
    curved = min(years, (nominal / terminal - 1) / (b * nominal)) if terminal else years
    base = 1 + b * nominal * curved
    volume = rate / nominal * (math.log(base) if b == 1 else (1 - base ** (1 - 1 / b)) / (1 - b))
    return volume + cumulative(rate / 365.25 * base ** (-1 / b), terminal, 0, 0, years - curved)


def shape_of(case, well, product, row):
    """The nominal decline, b and terminal decline of the curve in a property's or a segment's row."""
    decline, b = row[f"{product}_decline"], row[f"{product}_b"]
    if case["decline_basis"] == "nominal":
        nominal = decline
    elif case["decline_basis"] == "tangent" or b == 0:
        nominal = -math.log(1 - decline)
    else:
        nominal = ((1 - decline) ** -b - 1) / b
    terminal = well.get(f"{product}_terminal_decline", well.get("terminal_decline", 0))
    return nominal, b, -math.log(1 - terminal)


def rate_after(rate, nominal, b, terminal, years):
    if b == 0 or nominal <= terminal:
        return rate * math.exp(-nominal * years)
    curved = min(years, (nominal / terminal - 1) / (b * nominal)) if terminal else years
    return rate * (1 + b * nominal * curved) ** (-1 / b) * math.exp(-terminal * (years - curved))


def stream(case, well, product):
    """A function from a month to its gross volume."""
    forecast = rows_for(case, "forecast", well)
    dated = by_month(case, forecast, product, last_month(case, well))
    curves = []  # the month in which each starts, its rate and its shape
    if well.get(f"{product}_rate") and not any(product in row for row in forecast):
        curves.append(
            (start_month(case, well), well[f"{product}_rate"], *shape_of(case, well, product, well))
        )
    for row in sorted(rows_for(case, "segment", well), key=lambda row: row["start_date"]):
        if f"{product}_decline" in row:
            month = month_of(row["start_date"])
            reached = dated.get(month - 1, 0) / DAYS
            if curves:
                reached = rate_after(*curves[-1][1:], (month - curves[-1][0]) / 12)
            curves.append((month, row.get(f"{product}_rate", reached), *shape_of(case, well, product, row)))

    def volume(month):
        for start, *curve in reversed(curves):
            if start <= month:
                return cumulative(*curve, (month - start + 1) / 12) - cumulative(*curve, (month - start) / 12)
        return dated.get(month, 0)

    return volume


def last_month(case, well):
    expires = "end_date" in well and not judged(case, "renewal_expected", False, well["id"])
    return month_of(well["end_date"]) if expires else math.inf


def by_month(case, rows, column, last):
    """Amounts by month. Only outlays go on after month `last`."""
    first, amounts = first_month(case), {}
    for row in rows:
        when = row["date"]
        months = range(when * 12, when * 12 + 12) if isinstance(when, int) else [month_of(when)]
        ahead = [month for month in months if month >= first]
        for month in ahead:
            amount = row.get(column, 0) / len(months if case.get("whole_year_amounts") else ahead)
            if month <= last or amount < 0:
                amounts[month] = amounts.get(month, 0) + amount
    return {month: amount for month, amount in amounts.items() if month < first + HORIZON}


def rows_for(case, table, well):
    return [row for row in case.get(table, []) if row["property"] == well["id"]]


def start_month(case, well):
    return month_of(well["start_date"]) if "start_date" in well else first_month(case)


def is_modelled(case, well):
    reported = "reported_pv" in well or rows_for(case, "reported_cash_flow", well)
    return not reported and ("oil_rate" in well or "gas_rate" in well or rows_for(case, "forecast", well))


def volumes(case, well):
    """Each month in which the well may produce, with its gross oil and gas."""
    first, start, last = first_month(case), start_month(case, well), last_month(case, well)
    oil, gas = stream(case, well, "oil"), stream(case, well, "gas")
    kept = well.get("uptime", 1) * well.get("risk_factor", 1)
    for month in range(max(start, first), min(first + HORIZON, last + 1)):
        yield month, kept * oil(month), kept * gas(month)


# Cash flows


def revenue_after_tax(case, well, month, deck, oil, gas):
    def stated(row, name, otherwise):
        if f"{name}_per_mcf" in row:
            return row.get(name, 0) + row[f"{name}_per_mcf"] / well.get("btu_factor", 1)
        return row.get(name, otherwise)

    def realized(product, price, current):
        name = f"{product}_differential"
        differential = stated(well, name, 0)
        for row in rows_for(case, "yearly_differential", well):
            if row["year"] == month // 12:
                differential = stated(row, name, differential)
        differential = judged(case, name, differential, well["id"])
        return price * (1 + differential / case[current]) if differential else price

    from_oil = oil * realized("oil", deck[0], "current_wti")
    sold = gas * (1 - well.get("shrink", 0)) * well.get("btu_factor", 1)
    from_gas = sold * realized("gas", deck[1], "current_henry_hub")
    from_ngl = gas / 1000 * well.get("ngl_yield", 0) * deck[0] * well.get("ngl_realization", 0)
    kept = 1 - well.get("ad_valorem", 0)
    return from_oil * (kept - well.get("oil_severance", 0)) + (from_gas + from_ngl) * (
        kept - well.get("gas_severance", 0)
    )


def capex_ahead(case, well):
    outlays = [(month_of(row["date"]), row["amount"]) for row in rows_for(case, "capital", well)]
    outlays.append((start_month(case, well), well.get("capex", 0)))
    return [(month, amount) for month, amount in outlays if month >= first_month(case) and amount]


def modelled(case, basis, well, horizon=HORIZON):
    """The flows of one well, and its gross volumes up to the economic limit."""
    first, start = first_month(case), start_month(case, well)
    begin = max(start, first)
    working, net = well["working_interest"], well["net_revenue_interest"]
    lease = well.get("lease_nri", net / working if working else 1)

    reversions = rows_for(case, "reversion", well)
    changes = {month_of(row["date"]): row for row in reversions if "date" in row}
    payouts = sorted((row for row in reversions if "date" not in row), key=lambda row: row["payout_balance"])

    def held(month):
        return changes.get(max((each for each in changes if each <= month), default=None), well)

    months, total, peak, life, earned = [], 0, 0, 0, 0
    for month, oil, gas in volumes(case, well):
        if month >= first + horizon:
            break
        revenue = revenue_after_tax(case, well, month, prices(case, basis, month), oil, gas)
        cost = well["fixed_cost"] + oil * well.get("oil_cost", 0) + gas * well.get("gas_cost", 0)
        cost += gas * (1 - well.get("shrink", 0)) * well.get("sold_gas_cost", 0)
        cash = revenue * held(month)["net_revenue_interest"] - cost * held(month)["working_interest"]
        earned += cash
        while payouts and earned >= payouts[0]["payout_balance"]:
            changes[month + 1] = payouts.pop(0)
        months.append((cash - max(cash, 0) * well.get("net_profits_share", 0), month - first + 0.5, oil, gas))
        total += revenue * lease - cost
        if total > peak:
            peak, life = total, len(months)

    flows = [month[:2] for month in months[:life]]
    flows += [(-amount * working, month - first + 0.5) for month, amount in capex_ahead(case, well)]
    closing = held(begin + max(life - 1, 0))["working_interest"]
    flows.append((-well.get("abandonment_cost", 0) * closing, begin - first + life))
    return flows, {
        "gross_oil": sum(month[2] for month in months[:life]),
        "gross_gas": sum(month[3] for month in months[:life]),
    }


def present_value(case, basis, well):
    removed = well.get("reported_hedge_pv", 0) + well.get("reported_salvage_pv", 0)
    if "reported_pv" in well:
        known = {"undiscounted": well["reported_undiscounted"]} if "reported_undiscounted" in well else {}
        return {"pv": well["reported_pv"] - removed, **known}
    rate = judged(case, "discount_rate", 0.1, well["id"])
    if reported := rows_for(case, "reported_cash_flow", well):
        amounts = by_month(case, reported, "amount", last_month(case, well))
        flows = [(amount, month - first_month(case) + 0.5) for month, amount in amounts.items()]
        return {"pv": discounted(flows, rate) - removed, "undiscounted": discounted(flows, 0)}
    if is_modelled(case, well):
        flows, gross = modelled(case, basis, well)
        return {"pv": discounted(flows, rate), "undiscounted": discounted(flows, 0), **gross}
    return {"pv": well["reserves"] * case["reserve_multiple"]}


def counts(well):
    return well["category"] not in ("probable", "possible") and not well.get("rights_lost_on_default")


def is_project(case, well):
    return (
        well["category"] == "PDNP"
        and capex_ahead(case, well)
        and start_month(case, well) >= first_month(case)
    )


def counted(case, well, result):
    if not counts(well):
        return 0
    value, penalty = result["pv"], well.get("take_or_pay_penalty", 0)
    if value < 0 and (well["category"] == "PUD" or result.get("undiscounted", 0) > 0):
        value = max(value, -penalty)
    elif is_project(case, well):
        value = max(value, -penalty - well.get("abandonment_cost", 0) * well["working_interest"])
    return value * (1 - well.get("minority_share", 0))


def reserves(case, basis):
    rows, developed, pud = {}, 0, 0
    for well in case["property"]:
        row = rows[well["id"]] = present_value(case, basis, well)
        row["value"] = counted(case, well, row)
        if well["category"] == "PUD":
            pud += row["value"]
        else:
            developed += row["value"]
    allowed = min(pud, max(developed, 0) / 3)
    totals = {"developed_value": developed, "pud_value": pud, "pud_allowed": allowed}
    return rows, {**totals, "reserve_value": developed + allowed}


def hedge_value(case, basis):
    first, flows = first_month(case), []
    for hedge in case.get("hedge", []):
        for month in range(max(month_of(hedge["start"]), first), month_of(hedge["end"]) + 1):
            for product, price in zip(("oil", "gas"), prices(case, basis, month), strict=True):
                gain = hedge.get(f"{product}_volume", 0) * DAYS * (hedge.get(f"{product}_price", 0) - price)
                flows.append((gain, month - first + 0.5))
    return discounted(flows, judged(case, "discount_rate", 0.1))


# Claims and ratings


def shared(total, floors, tops):
    """Each facility's floor, and the same fraction of the way to its top, as far as `total` goes."""
    gap = sum(tops[id] - floors[id] for id in floors)
    fraction = min(max((total - sum(floors.values())) / gap, 0), 1) if gap else 0
    return {id: floor + fraction * (tops[id] - floor) for id, floor in floors.items()}


def availabilities(case, reserve_value):
    debts = case.get("instrument", [])
    facilities = {debt["id"]: debt for debt in debts if debt["kind"] != "term"}
    drawn, used, available = {}, {}, {}
    for id, each in facilities.items():
        drawn[id] = each.get("principal", 0) + each.get("letters_of_credit", 0)
        used[id] = max(drawn[id], each.get("projected_usage", 0))
        available[id] = max(used[id], min(each.get("commitment", 0), each.get("borrowing_base", math.inf)))
    rbls = {id: used[id] for id, each in facilities.items() if each["kind"] == "rbl"}
    available |= shared(judged(case, "rbl_advance_limit", 0.85) * reserve_value, rbls, available)
    if near_term_default(case) and judged(case, "default_before_acnta_relief", False):
        term = sum(d.get("principal", 0) for d in debts if d["kind"] == "term" and d["ranking"] in LIENS)
        basket = max(case["acnta_floor"], case["acnta_share"] * case["acnta"])
        secured = {id: drawn[id] for id, each in facilities.items() if each["ranking"] in LIENS}
        available |= shared(basket - term, secured, available)
    return available


def exact(number):
    return Fraction(str(round(number, 6)))


def recoveries(case, net_value, claims):
    """The share of its claim that each ranking is paid."""
    owed = dict.fromkeys(["priority", *LIENS, "senior_unsecured", "subordinated"], 0)
    for debt in case.get("instrument", []):
        owed[debt["ranking"]] += exact(claims[debt["id"]])
    paid = dict.fromkeys(owed, 0)

    def pay(pot, *rankings):
        short = {ranking: owed[ranking] - paid[ranking] for ranking in rankings}
        spent = min(pot, sum(short.values()))
        for ranking in rankings:
            paid[ranking] += spent and spent * short[ranking] / sum(short.values())
        return pot - spent

    rest = pay(exact(net_value), "priority")
    unpledged = rest * exact(case.get("unpledged_share", 0))
    pledged = rest - unpledged
    for lien in LIENS:
        pledged = pay(pledged, lien)
    pay(pay(pledged + unpledged, *LIENS, "senior_unsecured"), "subordinated")
    return {ranking: paid[ranking] / owed[ranking] for ranking in owed if owed[ranking]}


def ratings(case, ranking, recovery):
    issuer, group_b = case["issuer_rating"], case.get("jurisdiction_group") == "B"
    percent = math.floor(recovery * 20) * 5
    band = 1 + sum(percent < edge for edge in (90, 70, 50, 30, 10))
    if group_b and band < 3:
        band += 1
    if ranking in ("senior_unsecured", "subordinated"):
        band = max(band, 3 if group_b or issuer.startswith("BB") else 2)
    notches = min(NOTCHES[band], {"BB+": 1, "BB": 2}.get(issuer, 3))
    return {
        "recovery": float(recovery),
        "rounded_recovery": min(percent, TOP_STEP[band]) / 100,
        "recovery_rating": str(band),
        "issue_rating": None
        if issuer in DEFAULTED
        else RATINGS[min(RATINGS.index(issuer) - notches, len(RATINGS) - 1)],
    }


def run(case):
    """Figures by name, and the rows of each table by id. What does not apply is left out."""
    basis = price_basis(case)
    properties, figures = reserves(case, basis)
    lendable = (figures if basis == "recovery" else reserves(case, "recovery")[1])["reserve_value"]
    hedges = hedge_value(case, basis)
    kept = hedges if judged(case, "hedges_survive_default", False) else 0
    assets = [asset for asset in case.get("asset", []) if not asset.get("captured_in_pv")]
    other = sum(asset.get("appraised_value", 0) * (1 - asset.get("haircut", 0)) for asset in assets)
    net_value = max(figures["reserve_value"] + other + kept, 0) * 0.95

    debts, available = {}, availabilities(case, lendable)
    for debt in case.get("instrument", []):
        row = debts[debt["id"]] = {}
        borrowed = debt.get("principal", 0)
        if debt["kind"] != "term":
            row["availability"] = available[debt["id"]]
            borrowed = row["availability"] - debt.get("letters_of_credit", 0)
        row["claim"] = borrowed * (1 + debt.get("coupon", 0) / 2)
    shares = recoveries(case, net_value, {id: row["claim"] for id, row in debts.items()})
    for debt in case.get("instrument", []):
        if debts[debt["id"]]["claim"]:
            debts[debt["id"]] |= ratings(case, debt["ranking"], shares[debt["ranking"]])

    figures |= {"price_basis": basis, "hedge_value": hedges, "hedge_value_counted": kept}
    figures |= {"nonreserve_value": other, "net_value": net_value}
    return {"figures": figures, "tables": {"property": properties, "instrument": debts}}
