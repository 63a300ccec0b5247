"""One printing of an article against the next.

1. `alignment` pairs their passages by what they say.
2. `printings` says what became of each.
3. `renumbering` gives the rules the new labels.
"""

from .printings import PassageFate, Reprint, compare
from .renumbering import Relabelling, renumber, rules_to_review

__all__ = ["PassageFate", "Relabelling", "Reprint", "compare", "renumber", "rules_to_review"]
