"""TODO"""

from .diagnostic import (
    MAX_MISTAKES,
    Diagnostic,
    InputError,
    Mark,
    OutOfScope,
    RuleError,
    Source,
    Span,
    WellcitedError,
    counted,
    is_one_slip,
    listing,
    mistake,
    nearest,
    printable,
    suggest,
)

__all__ = [
    "MAX_MISTAKES",
    "Diagnostic",
    "InputError",
    "Mark",
    "OutOfScope",
    "RuleError",
    "Source",
    "Span",
    "WellcitedError",
    "counted",
    "is_one_slip",
    "listing",
    "mistake",
    "nearest",
    "printable",
    "suggest",
]
