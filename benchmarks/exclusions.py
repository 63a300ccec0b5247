"""The shipped exclusion and take-or-pay rules on a million rows, beside numpy, OpenFisca and zen-engine.

Each peer computes the same values, which is checked before it is timed.
"""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from wellcited.engine.columns.cells import known
from wellcited.engine.evaluator.evaluation import Evaluation
from wellcited.inputs.loading import open_case

from .data import CATEGORIES
from .timing import Line, race

ROWS = 1_000_000
ZEN_ROWS = 20_000
PUD = 2

Columns = dict[str, Any]
Contender = Callable[[], Any]


def exclusions(scratch: Path) -> Iterator[Line]:
    random = np.random.default_rng(0)
    pv = random.normal(1e6, 3e6, ROWS)
    rows = {
        "category": random.choice(5, ROWS, p=[0.5, 0.1, 0.25, 0.1, 0.05]).astype(np.int16),
        "pv": pv,
        "undiscounted": pv + random.uniform(0, 3e6, ROWS),
        "committed": random.random(ROWS) < 0.1,
        "penalty": random.uniform(0, 4e6, ROWS),
    }
    contenders = [make(rows) for make in (_wellcited, _numpy, _openfisca, _zen)]
    expected = contenders[1]()[0]
    for contender, precision in zip(contenders, (0, 0, 1e-6, 1e-9), strict=True):
        values = contender()[0]
        np.testing.assert_allclose(values, expected[: len(values)], rtol=precision)

    ours, plain, openfisca = race(*contenders[:3], rounds=15)
    zen = race(contenders[3], rounds=1)[0] * ROWS / ZEN_ROWS
    work, took = "Exclusion rules on 1,000,000 rows", f"{ours * 1e3:.1f} ms"
    yield Line(
        work, took, f"numpy, {plain * 1e3:.1f} ms", f"{ours / plain:.2f}x", "1.2x", ours <= 1.2 * plain
    )
    yield Line(work, took, f"OpenFisca, {openfisca * 1e3:.1f} ms", f"{ours / openfisca:.2f}x")
    yield Line(work, took, f"zen-engine, {zen:.1f} s", f"{zen / ours:,.0f}x faster")


def _wellcited(rows: Columns) -> Contender:
    table = {
        "id": np.arange(ROWS).astype(str),
        "category": CATEGORIES[rows["category"]],
        "take_or_pay_penalty": pa.array(rows["penalty"], mask=~rows["committed"]),
    }
    program, case = open_case({"criteria": "sp-ep-recovery"}, tables={"property": pa.table(table)})

    def decide() -> tuple[Any, Any]:
        evaluation = Evaluation(program, case)
        for name in ("pv", "undiscounted"):
            evaluation = evaluation.setting(f"property.{name}", known(rows[name][:, None]), "benchmark")
        decision = evaluation.decision("property.value")
        return decision.value.data[:, 0], decision.applied

    return decide


def _numpy(rows: Columns) -> Contender:
    def decide() -> tuple[Any, Any]:
        pv, category = rows["pv"], rows["category"]
        unproved = category > PUD
        uneconomic = (pv < 0) & ((category == PUD) | (rows["undiscounted"] > 0)) & ~unproved
        committed = uneconomic & rows["committed"]
        value = np.where(
            committed, np.maximum(pv, -rows["penalty"]), np.where(unproved | uneconomic, 0.0, pv)
        )
        return value, unproved.view(np.int8) * 3 + uneconomic + committed

    return decide


def _openfisca(rows: Columns) -> Contender:
    """It holds float32, and records no branch. Only `calculate` is timed, with its inputs already set."""
    from openfisca_core import entities, periods, simulations, taxbenefitsystems, variables

    well = entities.build_entity("well", "wells", "A well", is_person=True)

    def formula(each: Any, period: Any) -> Any:
        pv, category = each("pv", period), each("category", period)
        uneconomic = (pv < 0) * ((category == PUD) + (each("undiscounted", period) > 0))
        return np.select(
            [category > PUD, uneconomic * each("committed", period), uneconomic],
            [0, np.maximum(pv, -each("penalty", period)), 0],
            pv,
        )

    system = taxbenefitsystems.TaxBenefitSystem([well])
    for name in (*rows, "value"):
        value_type = {"category": int, "committed": bool}.get(name, float)
        members = {"value_type": value_type, "entity": well, "definition_period": periods.YEAR}
        system.add_variable(
            type(name, (variables.Variable,), members | ({"formula": formula} if name == "value" else {}))
        )
    simulation = simulations.SimulationBuilder().build_default_simulation(system, ROWS)
    for name, column in rows.items():
        simulation.set_input(name, "2026", column)

    def decide() -> tuple[Any, None]:
        simulation.delete_arrays("value")
        return simulation.calculate("value", "2026"), None

    return decide


def _zen(rows: Columns) -> Contender:
    import zen

    uneconomic = f"pv < 0 and (category == {PUD} or undiscounted > 0)"
    branches = [
        (f"category > {PUD}", "0"),
        (f"{uneconomic} and committed", "max([pv, -penalty])"),
        (uneconomic, "0"),
        ("", "pv"),
    ]
    table = {
        "hitPolicy": "first",
        "inputs": [{"id": "when", "name": "when"}],
        "outputs": [{"id": name, "name": name, "field": name} for name in ("value", "rule")],
        "rules": [
            {"_id": str(n), "when": when, "value": value, "rule": str(n)}
            for n, (when, value) in enumerate(branches)
        ],
    }
    graph = {
        "nodes": [
            {"id": "in", "name": "in", "type": "inputNode"},
            {"id": "table", "name": "table", "type": "decisionTableNode", "content": table},
            {"id": "out", "name": "out", "type": "outputNode"},
        ],
        "edges": [
            {"id": "a", "sourceId": "in", "targetId": "table"},
            {"id": "b", "sourceId": "table", "targetId": "out"},
        ],
    }
    engine = zen.ZenEngine({"loader": {"type": "static", "content": {"rules": graph}}})
    contexts = pa.table({name: column[:ZEN_ROWS] for name, column in rows.items()}).to_pylist()
    requests = [{"key": "rules", "context": json.dumps(context)} for context in contexts]

    def decide() -> tuple[Any, Any]:
        results = [each["data"]["result"] for each in engine.evaluate_batch(requests)]
        return [each["value"] for each in results], [each["rule"] for each in results]

    return decide
