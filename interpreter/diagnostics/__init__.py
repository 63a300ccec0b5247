"""Errors and warnings as data: a code, a message, a cure and a place.

`codes` lists the kinds. `diagnostic` makes one, as a `fault` or a `warning`, and `errors` raises one, as a
`refusal`. `spans` are places in rule text, `excerpts` underlines them, and `phrasing` words a list.
`libraries` tells their failures from damage to a file.
"""

from .codes import Code
from .diagnostic import MAX_MISTAKES, Diagnostic, fault, warning
from .errors import BadValue, InputError, OutOfScope, RuleError, WellcitedError, refusal
from .excerpts import excerpt, printable
from .libraries import REINSTALL, blame
from .phrasing import counted, is_one_slip, listing, nearest, suggest
from .spans import Mark, Source, Span

__all__ = [
    "MAX_MISTAKES",
    "REINSTALL",
    "BadValue",
    "Code",
    "Diagnostic",
    "InputError",
    "Mark",
    "OutOfScope",
    "RuleError",
    "Source",
    "Span",
    "WellcitedError",
    "blame",
    "counted",
    "excerpt",
    "fault",
    "is_one_slip",
    "listing",
    "nearest",
    "printable",
    "refusal",
    "suggest",
    "warning",
]
