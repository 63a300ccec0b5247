"""Edition against edition, and a portfolio against its accepted results.

1. `portfolio`: finds the cases, and runs a task for each.
2. `editions`: what differs between two editions' rules.
3. `movement`: what differs between two results of a case, and why.
4. `impact` puts these together for `diff`, and `baselines` for `regress`.
5. `scenarios`: a portfolio over a grid of what-ifs, for `run`.
"""

from .baselines import Regression, regress
from .impact import Impact, diff

__all__ = ["Impact", "Regression", "diff", "regress"]
