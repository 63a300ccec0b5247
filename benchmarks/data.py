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
    _write_table(folder / "wells.csv", wells(count, seed))
    debt = {"drawn": 5e5, "rbl": 2e6, "second": 1e6, "notes": 4e6}
    (folder / "case.toml").write_text(CASE.format(**{name: count * each for name, each in debt.items()}))
    return folder / "case.toml"


def with_judgments(case: Path, count: int) -> Path:
    """Each gives one well a discount rate of its own."""
    judgments = (
        f'[[judgment]]\nname = "discount_rate"\nvalue = "{11 + n % 40 / 10:.1f}%"\nid = "W{7 * n}"\n'
        f'because = "Reason {n}."\n'
        for n in range(count)
    )
    return _beside(case, "judged.toml", "\n".join([case.read_text(), *judgments]))


def on_general_deck(case: Path, years: int) -> Path:
    """An issuer near default, on a deck that changes for so many years."""
    deck = (
        f"[[general_deck]]\nyear = {2026 + n}\nwti = {60 + n / 2}\nhenry_hub = {3 + n / 50:.2f}\n"
        for n in range(years + 1)
    )
    text = "\n".join([case.read_text().replace('"B"', '"CCC+"'), *deck])
    return _beside(case, f"deck-{years}.toml", text)


def engineered(case: Path, count: int) -> Path:
    """Each well gains a second curve, a refrac, and a reversion: half by date, and half at payout."""
    random, own = np.random.default_rng(1), wells(count)
    start = own["start_date"].fill_null(np.datetime64("2026-01-01").item()).to_numpy(False)

    def later(low: int, high: int) -> Any:
        return (start.astype("datetime64[M]") + random.integers(low, high, count)).astype("datetime64[D]")

    segments = {
        "property": np.tile(own["id"], 2),
        "start_date": np.concatenate([later(12, 36), later(48, 96)]),
        "oil_rate": pa.array(np.tile(own["oil_rate"] / 2, 2), mask=np.arange(2 * count) < count),
        "oil_decline": random.uniform(0.15, 0.5, 2 * count).round(3),
        "oil_b": random.uniform(0.3, 1.2, 2 * count).round(3),
    }
    by_date = np.arange(count) % 2 == 0
    reversions = {
        "property": own["id"],
        "date": pa.array(later(12, 120), mask=~by_date),
        "payout_balance": pa.array(random.uniform(5e5, 4e6, count).round(), mask=by_date),
        "working_interest": (own["working_interest"] * 0.75).round(5),
        "net_revenue_interest": (own["net_revenue_interest"] * 0.75).round(5),
    }
    _write_table(case.with_name("segments.csv"), segments)
    _write_table(case.with_name("reversions.csv"), reversions)
    text = f'segment = "segments.csv"\nreversion = "reversions.csv"\n{case.read_text()}'
    return _beside(case, "engineered.toml", text)


def write_long_rules(folder: Path, count: int) -> Path:
    """Gives the case file. Each paragraph has ten rules, and one total rests on them all."""
    paragraphs = [
        f"""paragraph {n + 1} "Part {n}"
  parameter limit_{n} = ${500 + n}
  parameter share_{n} = {1 + n % 9}%
  rule usual_{n}
    loan.charge_{n}: USD = loan.amount * share_{n}
  rule large_{n} overrides usual_{n}
    when loan.amount > limit_{n}
    loan.charge_{n} = limit_{n} * share_{n}
  charged_{n}: USD = sum of loan.charge_{n}
  floor_{n}: USD = income * share_{n}
  due_{n}: USD = greater of charged_{n} and floor_{n}
  is_high_{n} = due_{n} > limit_{n}
  relief_{n}: USD = if is_high_{n} then due_{n} * share_{n} else $0
  so_far_{n}: USD = {f"so_far_{n - 1} + " if n % 50 else ""}due_{n} - relief_{n}
"""
        for n in range(count // 10)
    ]
    total = " + ".join(f"so_far_{n}" for n in range(49, count // 10, 50))
    shown = "".join(f"  show due_{n}\n" for n in range(count // 10))
    head = 'criteria long "Many rules"\n  publisher "Made up"\n  edition 2026-01-01\n\nfact income: USD\n'
    table = "table loan\n  id: text\n  amount: USD\n"
    ending = f'paragraph 0 "Total"\n  total: USD = {total}\n\nreport\n  lead total\n{shown}'
    (folder / "rules").mkdir(parents=True)
    (folder / "rules" / "long.rules").write_text("\n".join([head, table, *paragraphs, ending]))
    loans = ", ".join(f'{{ id = "L{n}", amount = {300 * (n + 1)} }}' for n in range(3))
    (folder / "case.toml").write_text(f'criteria = "rules"\nincome = 1000\nloan = [{loans}]\n')
    return folder / "case.toml"


def _beside(case: Path, name: str, text: str) -> Path:
    case.with_name(name).write_text(text)
    return case.with_name(name)


def _write_table(path: Path, columns: dict[str, Any]) -> None:
    csv.write_csv(pa.table(columns), path, csv.WriteOptions(quoting_style="none"))
