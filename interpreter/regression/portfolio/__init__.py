"""TODO"""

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
