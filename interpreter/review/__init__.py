"""Holds a rule set to account before any case.

1. `own_rules`: what the set says itself, apart from those that it uses.
2. `lint` warns of what could go wrong, and `examples` runs its examples and measures them.
3. `book`: the rules, with both, as a page for a committee.
"""

from .own_rules import programs

__all__ = ["programs"]
