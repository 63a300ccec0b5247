"""Rule text to a checked program.

1. `syntax`: the outline of a file's lines, and the tree that they become.
2. `parser`: text to that tree, with syntax errors put in plain words.
3. `checker`: the tree to a program, with names, types and units checked.
4. `program`: what comes out, and all that the engine knows of the rules.

`library` finds a rule set and takes it through them all. `identity` says which rules those are.
"""

from .library import load, with_plain_line_ends

__all__ = ["load", "with_plain_line_ends"]
