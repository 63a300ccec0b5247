"""What a new edition does to a portfolio.

1. `case_impact`: one case under each edition, and under each change alone.
2. `portfolio_impact`: all the cases, and the verdict.
3. `highlights`: what a reader wants first.
4. `impact_report`: the page, the workbook and the JSON.

`edition_impact` is `diff`, which takes two editions through them all.
"""

from .case_impact import CaseImpact
from .edition_impact import Impact, compare_editions, diff
from .highlights import cause, conclusion, count_moves, leading_moves, notices
from .portfolio_impact import NONMATERIAL, PAGE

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
    "notices",
]
