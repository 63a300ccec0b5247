"""Two editions' rules, compared before any case is read.

1. `names`: what each declaration defines and mentions.
2. `paragraph_matching`: which new paragraph each old one became.
3. `changes`: what differs, in meaning, in numbering or only editorially.
4. `partial_editions`: the old rules with some of the changes made.
5. `comparison`: all of that, worked out once for every case.
"""

from .changes import Change, outermost
from .comparison import JOINER, Comparison
from .names import subjects
from .partial_editions import Names

__all__ = ["JOINER", "Change", "Comparison", "Names", "outermost", "subjects"]
