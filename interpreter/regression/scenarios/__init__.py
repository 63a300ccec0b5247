"""A portfolio, or one case, over a grid of what-ifs.

1. `what_if_grid`: what `--vary` asks for.
2. `case_findings`: what is kept of a run. `case_scenarios` runs one case at each point of the grid, and
   `portfolio_run` runs them all.
3. What the runs say together: `leading_table`, `heat_maps` and `watch_lists`.
4. `portfolio_report`: the page and the workbook.
"""

from .case_scenarios import Request, Status
from .leading_table import Heading, LeadingTable, leading_tables
from .portfolio_report import PAGE, write_portfolio_report
from .portfolio_run import PortfolioRun, run_portfolio
from .watch_lists import judgment_uses
from .what_if_grid import read_grid

__all__ = [
    "PAGE",
    "Heading",
    "LeadingTable",
    "PortfolioRun",
    "Request",
    "Status",
    "judgment_uses",
    "leading_tables",
    "read_grid",
    "run_portfolio",
    "write_portfolio_report",
]
