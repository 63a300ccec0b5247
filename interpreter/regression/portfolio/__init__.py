"""Many cases at once.

1. `case_preview`: which criteria a case file asks for.
2. `case_finder`: the cases in some folders.
3. `substitution`: a case read with one edition in place of another.
4. `workers`: a task run for each.
"""

from .case_finder import Location, baseline_path, find_cases, titles
from .case_preview import dependence
from .substitution import Substitute
from .workers import Rules, Workers, digest_of

__all__ = [
    "Location",
    "Rules",
    "Substitute",
    "Workers",
    "baseline_path",
    "dependence",
    "digest_of",
    "find_cases",
    "titles",
]
