"""Help towards a case that runs.

1. `known_layouts`: the mappings that ship with the rules, and the user's own.
2. `table_finding`: which of the rules' tables each sheet is.
3. `questions`: what is in doubt about one table, each with its likely answer.
4. `fact_finding`: likely answers for the facts that a case lacks.
5. `case_draft`: all that, as a case file in which every guess is a comment.

`inspection` shows how one file would be read, and `blank_workbook` is one to fill in.
"""

from .blank_workbook import workbook_template
from .case_draft import Draft, draft_case
from .inspection import Inspection, inspect_file

__all__ = ["Draft", "Inspection", "draft_case", "inspect_file", "workbook_template"]
