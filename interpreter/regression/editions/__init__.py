"""Two editions' rules, compared before any case is read.

1. `normal_form`: what a declaration means, however it is spelt.
2. `paragraph_matching`: which new paragraph each old one became.
3. `changes`: what differs, in meaning, in numbering or only editorially.
4. `partial_editions`: the old rules with some of the changes made.
5. `comparison`: all of that, worked out once for every case.
"""

from .changes import Change, outermost
from .comparison import JOINER, Comparison
from .normal_form import subjects
from .partial_editions import Names

__all__ = ["JOINER", "Change", "Comparison", "Names", "outermost", "subjects"]
