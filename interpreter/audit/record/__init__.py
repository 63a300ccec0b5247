"""The sealed record of a run.

1. Writing: `transcript` makes files of the inputs that came from memory, and `sealing` writes the record.
   `environment` is what it notes of the machine.
2. Checking: `replay` runs it again, and `mismatches` says where the results differ. `shown_figures` holds the
   page and, through `sheet_cells`, the workbook against them. `agreement` says what counts as the same.
3. `record_signatures`: who has signed it.
4. `verdict`: all that as one finding, with the `corrections` that could explain a difference.
"""

from .corrections import release_of
from .environment import changes_since
from .record_signatures import sign_record
from .sealing import write_record
from .verdict import Finding, Verdict, verify

__all__ = ["Finding", "Verdict", "changes_since", "release_of", "sign_record", "verify", "write_record"]
