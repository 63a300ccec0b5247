"""A syntax error, in a criteria officer's words.

`parse_failure` says where the parser stopped. `syntax_errors` tries each explanation in turn: among them
`foreign_notation`, for Word's and Excel's signs, and `repairs`, which looks for the one word that is wrong.
"""

from .parse_failure import ParseFailure
from .syntax_errors import explain_syntax_error

__all__ = ["ParseFailure", "explain_syntax_error"]
