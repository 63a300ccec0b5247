"""Many cases at once.

1. `case_preview`: which criteria a case file asks for.
2. `case_finder`: the cases in some folders.
3. `workers`: a task run for each.
"""

from .case_finder import DEPENDENT_CURE, Location, baseline_path, find_cases, titles
from .workers import Rules, Workers, digest_of

__all__ = [
    "DEPENDENT_CURE",
    "Location",
    "Rules",
    "Workers",
    "baseline_path",
    "digest_of",
    "find_cases",
    "titles",
]
