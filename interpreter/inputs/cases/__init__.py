"""TODO"""

from .blank_workbook import workbook_template
from .case_reader import PartlyRead, open_case, read_case
from .inspection import Inspection, inspect_file

__all__ = ["Inspection", "PartlyRead", "inspect_file", "open_case", "read_case", "workbook_template"]
