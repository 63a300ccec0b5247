"""TODO"""

from .case_trials import CaseImpact
from .edition_impact import NONMATERIAL, Impact, compare_editions, diff
from .highlights import cause, conclusion, count_moves, leading_moves
from .impact_report import PAGE

__all__ = [
    "NONMATERIAL",
    "PAGE",
    "CaseImpact",
    "Impact",
    "cause",
    "compare_editions",
    "conclusion",
    "count_moves",
    "diff",
    "leading_moves",
]
