"""Two editions' rules, compared before any case is read.

1. `names`: what each declaration defines and mentions.
2. `paragraph_matching`: which new paragraph each old one became.
3. `changes`: what differs, in meaning, in numbering or only editorially. `change_wording` sums each up.
4. `partial_editions`: the old rules with some of the changes made. `figure_changes` compares checked figures.
5. `comparison`: all of that, worked out once for every case.

`succession` says who changed the rules, and `failed_examples` whether their examples were kept up.
"""

from .changes import Change, outermost
from .comparison import JOINER, Comparison, Reported
from .failed_examples import failed_examples
from .names import subjects
from .partial_editions import Names
from .succession import CORRECTED, EDITORIAL, Succession, succession

__all__ = [
    "CORRECTED",
    "EDITORIAL",
    "JOINER",
    "Change",
    "Comparison",
    "Names",
    "Reported",
    "Succession",
    "failed_examples",
    "outermost",
    "subjects",
    "succession",
]
