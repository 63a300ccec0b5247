"""Rule text to its syntax tree, one line at a time, so that one mistake hides no other.

`file_parser` reads paragraphs, `declarations` each statement, `bodies` and `branch_tables` the lines under
it, and `expressions` its values. All ask `line_parser`, which runs lark, and `messages` explains what lark
refuses. `bad_lines` carries on past those. `formatter` goes the other way, from a file to its one layout.
"""

from .file_parser import parse
from .formatter import formatted

__all__ = ["formatted", "parse"]
