"""TODO"""

from .changes import Change, outermost
from .comparison import JOINER, Comparison
from .normal_form import subjects
from .partial_editions import Names

__all__ = ["JOINER", "Change", "Comparison", "Names", "outermost", "subjects"]
