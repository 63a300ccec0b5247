"""Rule text to a checked program.

layout -> parser -> statements give the syntax tree; register -> ordering -> figures -> extras check it.
`library.load` runs them all. slips, with habits and repairs, explains a line that does not parse."""

from .library import load, with_plain_line_ends

__all__ = ["load", "with_plain_line_ends"]
