"""What a new edition does to a portfolio.

1. `case_impact`: one case under each edition, and under each change alone.
2. `portfolio_impact`: all the cases, and the verdict.
3. `highlights`: what a reader wants first.
4. `impact_report`: the page, the workbook and the JSON.

`edition_impact` is `diff`, which takes two editions through them all. `live_impact` keeps the cases in
memory, to follow a draft as it is edited.
"""

from .case_impact import CaseImpact
from .edition_impact import Impact, compare_editions, diff
from .highlights import cause, conclusion, count_moves, leading_moves, notices
from .live_impact import LivePortfolio
from .portfolio_impact import NONMATERIAL, PAGE, WORKBOOK, PortfolioImpact

__all__ = [
    "NONMATERIAL",
    "PAGE",
    "WORKBOOK",
    "CaseImpact",
    "Impact",
    "LivePortfolio",
    "PortfolioImpact",
    "cause",
    "compare_editions",
    "conclusion",
    "count_moves",
    "diff",
    "leading_moves",
    "notices",
]
