"""TODO"""

from .caveats import departures, unverified
from .citations import citations_by_row, cited, cited_in
from .derivation import Derivation, Part, Subject, assumptions, subject_of
from .derivation_cache import Deriver
from .explanation import Explanation, explain, follow
from .labels import in_column, label
from .results import (
    criteria_data,
    plain_column,
    reported,
    reported_tables,
    result_data,
    unit_name,
    warning_text,
)
from .working import years_of

__all__ = [
    "Derivation",
    "Deriver",
    "Explanation",
    "Part",
    "Subject",
    "assumptions",
    "citations_by_row",
    "cited",
    "cited_in",
    "criteria_data",
    "departures",
    "explain",
    "follow",
    "in_column",
    "label",
    "plain_column",
    "reported",
    "reported_tables",
    "result_data",
    "subject_of",
    "unit_name",
    "unverified",
    "warning_text",
    "years_of",
]
