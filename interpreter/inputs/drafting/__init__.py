"""Help towards a case that runs.

- `inspection`: how a file would be read.
- `blank_workbook`: a workbook to fill in.
"""

from .blank_workbook import workbook_template
from .inspection import Inspection, inspect_file

__all__ = ["Inspection", "inspect_file", "workbook_template"]
