"""A portfolio against its accepted results.

1. `baseline_files`: those results, stored beside each case.
2. `baseline_check`: each case run and held against them, which is `regress`.
3. `junit`: the outcome, for build servers.
"""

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
