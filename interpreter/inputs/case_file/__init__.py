"""The TOML of a case.

1. `toml_lines`: its content, with the line of each key.
2. `schema`: the keys that it may have.
3. `table_request`: what it asks of one table.
"""

from .schema import (
    COMPANY_FACTS,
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
from .table_request import Request, misplaced
from .toml_lines import MAX_CASE_BYTES, CaseFile, KeyPath, key_of, read_case_file, toml_of

__all__ = [
    "COMPANY_FACTS",
    "MAX_CASE_BYTES",
    "CaseFile",
    "CompanyFactsForm",
    "JudgmentForm",
    "KeyPath",
    "LinkForm",
    "LongForm",
    "Request",
    "case_model",
    "case_schema",
    "describe",
    "input_tables",
    "key_of",
    "misplaced",
    "read_case_file",
    "row_model",
    "tags_of",
    "toml_of",
]
