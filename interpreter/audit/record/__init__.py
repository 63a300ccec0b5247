"""The sealed record of a run.

1. `transcript`: files for the inputs that came from memory.
2. `sealing`: the record, written with its hashes.
3. `replay`: the record checked and run again, with `mismatches` to say where the results differ.
"""

from .replay import verify
from .sealing import write_record

__all__ = ["verify", "write_record"]
