import pandas as pd
import pytest

import wellcited
from issuers import FACTS

COLUMNS = {"id": ["a", "b"], "category": ["PDP", "PUD"], "reported_pv": [300.0, 200.0]}


def test_the_public_names():
    assert sorted(wellcited.__all__) == [
        "Explanation",
        "Impact",
        "InputError",
        "OutOfScope",
        "Regression",
        "Result",
        "RuleError",
        "WellcitedError",
        "diff",
        "regress",
        "run",
    ]
    assert all(getattr(wellcited, name) for name in wellcited.__all__)


@pytest.mark.parametrize("table", [COLUMNS, pd.DataFrame(COLUMNS)], ids=["dict", "data frame"])
def test_tables_from_memory(table):
    result = wellcited.run(FACTS, tables={"property": table})
    assert result.figures["reserve_value"] == 400
    assert pd.DataFrame(result.tables["property"])["value"].tolist() == [300, 200]
    assert result.explain("property.value", "b").to_dict()["value"] == 200
