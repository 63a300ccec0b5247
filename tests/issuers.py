"""Small made-up issuers, as the mappings that `wellcited.run` takes."""

FACTS = {
    "criteria": "sp-ep-recovery",
    "valuation_date": "2026-01-01",
    "issuer_rating": "B",
    "sec_equivalent_disclosure": True,
    "decline_basis": "secant",
    "current_wti": 68,
    "current_henry_hub": 3.4,
    "reported_price_basis": "recovery",
}

# 100 bbl/day for ever at no cost: $1,826,250 a year at $50.
FLAT_WELL = {
    "id": "W1",
    "category": "PDP",
    "working_interest": 1,
    "net_revenue_interest": 1,
    "fixed_cost": 0,
    "oil_rate": 100,
    "oil_decline": 0,
    "oil_b": 0,
    "abandonment_cost": 0,
}


# 100 mcf/day, likewise.
FLAT_GAS_WELL = {key.replace("oil", "gas"): value for key, value in FLAT_WELL.items()} | {"id": "G1"}


def issuer(*properties, **changes):
    """A change to None takes that key out."""
    case = {**FACTS, "property": list(properties or [FLAT_WELL]), **changes}
    return {key: value for key, value in case.items() if value is not None}


def reported(id, category, pv, **more):
    return {"id": id, "category": category, "reported_pv": pv, **more}


def debt(id, ranking, principal, **more):
    return {"id": id, "kind": "term", "ranking": ranking, "principal": principal, "coupon": 0, **more}


def judgment(name, value, **more):
    return {"name": name, "value": value, "because": "The committee's view.", **more}


def monthly_factors(rate, first, months):
    return [(1 + rate) ** -((month + 0.5) / 12) for month in range(first, first + months)]
