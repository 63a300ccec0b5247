"""TODO"""

from .baseline_check import CURES, DEFAULT_TOLERANCE, MOVED, SAME, Regression, compare_with_baselines, regress
from .junit import junit_xml

__all__ = [
    "CURES",
    "DEFAULT_TOLERANCE",
    "MOVED",
    "SAME",
    "Regression",
    "compare_with_baselines",
    "junit_xml",
    "regress",
]
