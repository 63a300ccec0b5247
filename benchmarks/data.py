"""Seeded, made-up wells and issuers."""

from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

CATEGORIES = np.array(["PDP", "PDNP", "PUD", "probable", "possible"])

CASE = """\
criteria = "sp-ep-recovery"
valuation_date = 2026-01-01
issuer_rating = "B"
sec_equivalent_disclosure = true
decline_basis = "secant"
current_wti = 68
current_henry_hub = 3.4
property = "wells.csv"

[[instrument]]
id = "rbl"
kind = "rbl"
ranking = "first_lien"
principal = {drawn}
coupon = 0.075
commitment = {rbl}

[[instrument]]
id = "second"
kind = "term"
ranking = "second_lien"
principal = {second}
coupon = 0.11

[[instrument]]
id = "notes"
kind = "term"
ranking = "senior_unsecured"
principal = {notes}
coupon = 0.085
"""


def wells(count: int, seed: int = 0) -> dict[str, Any]:
    """Each has an oil and a gas curve. Half produce now, and the rest start within five years."""
    random = np.random.default_rng(seed)

    def between(low: float, high: float, digits: int = 3) -> Any:
        return random.uniform(low, high, count).round(digits)

    category = random.choice(CATEGORIES, count, p=[0.5, 0.1, 0.25, 0.1, 0.05])
    old = category == "PDP"
    interest = between(0.2, 1)
    start = (np.datetime64("2026-02") + random.integers(0, 58, count)).astype("datetime64[D]")
    return {
        "id": np.char.add("W", np.arange(count).astype(str)),
        "category": category,
        "working_interest": interest,
        "net_revenue_interest": (interest * between(0.72, 0.87)).round(5),
        "terminal_decline": between(0.05, 0.08),
        "fixed_cost": between(1500, 9000, 0),
        "oil_cost": between(1, 6, 2),
        "gas_cost": between(0.1, 0.6, 2),
        "oil_differential": between(-6, 1, 2),
        "gas_differential": between(-0.9, 0.1, 2),
        "shrink": between(0.02, 0.3),
        "btu_factor": between(0.98, 1.25),
        "ngl_yield": between(0, 110, 1),
        "ngl_realization": between(0.25, 0.5),
        "oil_severance": np.full(count, 0.046),
        "gas_severance": np.full(count, 0.075),
        "ad_valorem": np.full(count, 0.025),
        "abandonment_cost": between(4e4, 2.5e5, 0),
        "salvage_value": between(0, 4e4, 0),
        "oil_rate": np.where(old, between(5, 500, 2), between(300, 1800, 2)),
        "oil_decline": np.where(old, between(0.1, 0.45), between(0.6, 0.8)),
        "oil_b": between(0.5, 1.5),
        "gas_rate": np.where(old, between(25, 1200, 2), between(1000, 4000, 2)),
        "gas_decline": np.where(old, between(0.1, 0.45), between(0.6, 0.8)),
        "gas_b": between(0.4, 1.5),
        "start_date": pa.array(start, mask=old),
        "capex": pa.array(np.where(category == "PDNP", between(5e5, 3e6, 0), between(5e6, 1e7, 0)), mask=old),
    }


def write_issuer(folder: Path, count: int, seed: int = 0) -> Path:
    """Gives the case file. The debt is sized so that the value runs out in the notes."""
    folder.mkdir(parents=True)
    csv.write_csv(pa.table(wells(count, seed)), folder / "wells.csv", csv.WriteOptions(quoting_style="none"))
    debt = {"drawn": 5e5, "rbl": 2e6, "second": 1e6, "notes": 4e6}
    (folder / "case.toml").write_text(CASE.format(**{name: count * each for name, each in debt.items()}))
    return folder / "case.toml"
