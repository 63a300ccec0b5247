"""A run's results, and how each came to be.

1. `value_texts` and `working`: a term with one row's values filled in.
2. `derivation`: one step back from a cell. `derivation_cache` shares it among rows that are alike.
3. `explanation`: those steps, followed down to paragraphs and input cells. `main_path` keeps to the chief
   of them, and `step_text` words each.

`results` gives the run as data, with `citations` for the paragraphs that decided each value and `caveats`
for what to know before trusting it. `labels` heads figures that stand in columns, and `summaries` fills in
the parameters that a summary quotes. `cash_flows` opens the model of the wells.
"""

from .cash_flows import MONEY, PRINTED_YEARS, VOLUMES, Model, Statement, amount_text, carriers, models
from .caveats import approvals, defaults, departures, unverified
from .citations import citations_by_row, cited, cited_in
from .derivation import Derivation, Part, Subject, assumptions, derive, subject_of
from .derivation_cache import DerivationCache
from .explanation import Explanation, default_text, explain, follow, statements_behind
from .labels import in_column, label
from .results import (
    criteria_data,
    plain_cells,
    plain_column,
    plain_value,
    reported,
    reported_tables,
    result_data,
    result_json,
    unit_name,
    warning_text,
)
from .step_text import remarks, source, statement, year_lines
from .summaries import worded
from .value_texts import years_of

__all__ = [
    "MONEY",
    "PRINTED_YEARS",
    "VOLUMES",
    "Derivation",
    "DerivationCache",
    "Explanation",
    "Model",
    "Part",
    "Statement",
    "Subject",
    "amount_text",
    "approvals",
    "assumptions",
    "carriers",
    "citations_by_row",
    "cited",
    "cited_in",
    "criteria_data",
    "default_text",
    "defaults",
    "departures",
    "derive",
    "explain",
    "follow",
    "in_column",
    "label",
    "models",
    "plain_cells",
    "plain_column",
    "plain_value",
    "remarks",
    "reported",
    "reported_tables",
    "result_data",
    "result_json",
    "source",
    "statement",
    "statements_behind",
    "subject_of",
    "unit_name",
    "unverified",
    "warning_text",
    "worded",
    "year_lines",
    "years_of",
]
