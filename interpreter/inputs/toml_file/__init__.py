"""TODO"""

from .schema import (
    JudgmentForm,
    LinkForm,
    LongForm,
    case_model,
    case_schema,
    describe,
    input_tables,
    row_model,
)
from .toml_lines import MAX_CASE_BYTES, CaseFile, KeyPath, key_of, read_case_file, toml_of

__all__ = [
    "MAX_CASE_BYTES",
    "CaseFile",
    "JudgmentForm",
    "KeyPath",
    "LinkForm",
    "LongForm",
    "case_model",
    "case_schema",
    "describe",
    "input_tables",
    "key_of",
    "read_case_file",
    "row_model",
    "toml_of",
]
