"""TODO"""

from .parse_failure import Stumble
from .syntax_errors import explain_syntax_error

__all__ = ["Stumble", "explain_syntax_error"]
