"""Warnings about a rule set that loads.

1. `sample_rows`: the engine over made-up rows.
2. The searches: `reachability` for rules that never apply, `counterexamples` for rules that disagree, and
   `gaps` for values that no band covers.
3. `rule_warnings`: what they find, as diagnostics.
"""

from .rule_warnings import lint

__all__ = ["lint"]
