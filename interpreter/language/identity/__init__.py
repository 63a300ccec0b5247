"""Which rules these are.

1. `normal_form`: what a declaration means, however it is spelt.
2. `fingerprints`: a hash of that, for a whole rule set.
3. `revisions`: whether a release shipped rules that mean the same.

`in_force` finds the edition for a date.
"""

from .fingerprints import fingerprint
from .in_force import IN_FORCE, edition_on, shipped_periods
from .normal_form import computes, normal_form
from .revisions import Identity, identify, is_shipped, released_with_text

__all__ = [
    "IN_FORCE",
    "Identity",
    "computes",
    "edition_on",
    "fingerprint",
    "identify",
    "is_shipped",
    "normal_form",
    "released_with_text",
    "shipped_periods",
]
