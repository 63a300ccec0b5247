"""The TOML of a case.

1. `toml_lines`: its content, with the line of each key.
2. `schema`: the keys that it may have.
3. `exchange_rates`: the other currencies that it uses.
4. `table_request`: what it asks of one table.
5. `mappings`: such a request, saved to be used again.
"""

from .exchange_rates import Rates, at_rates, read_rates
from .mappings import Settings, read_mapping, with_mapping
from .schema import (
    COMPANY_FACTS,
    RATES,
    CompanyFactsForm,
    JudgmentForm,
    LinkForm,
    LongForm,
    case_model,
    case_schema,
    describe,
    input_tables,
    row_model,
    tags_of,
)
from .table_request import Request, is_end, merged, misplaced
from .toml_lines import MAX_CASE_BYTES, CaseFile, KeyPath, key_of, read_case_file, toml_of

__all__ = [
    "COMPANY_FACTS",
    "MAX_CASE_BYTES",
    "RATES",
    "CaseFile",
    "CompanyFactsForm",
    "JudgmentForm",
    "KeyPath",
    "LinkForm",
    "LongForm",
    "Rates",
    "Request",
    "Settings",
    "at_rates",
    "case_model",
    "case_schema",
    "describe",
    "input_tables",
    "is_end",
    "key_of",
    "merged",
    "misplaced",
    "read_case_file",
    "read_mapping",
    "read_rates",
    "row_model",
    "tags_of",
    "toml_of",
    "with_mapping",
]
