"""Help towards a case that runs.

1. `known_layouts`: the mappings that ship with the rules, and the user's own.
2. `table_finding`: which of the rules' tables each sheet is.
3. `questions`: what is in doubt about one table, each with its likely answer.
4. `fact_finding`: likely answers for the facts that a case lacks.
5. `case_draft`: all that, as a case file in which every guess is a comment.

`inspection` shows how one file would be read, and `blank_workbook` is one to fill in.

For a case that exists: `open_questions` finds what its comments still ask, `table_view` shows how it reads a
table, and `case_editing` changes it and keeps its comments.
"""

from .blank_workbook import workbook_template
from .case_draft import Draft, draft_case
from .case_editing import with_row_removed, with_settings, with_value
from .inspection import Inspection, inspect_file
from .open_questions import OpenQuestion, open_questions, without_question
from .table_view import TableView, reading_column_as, view_table

__all__ = [
    "Draft",
    "Inspection",
    "OpenQuestion",
    "TableView",
    "draft_case",
    "inspect_file",
    "open_questions",
    "reading_column_as",
    "view_table",
    "with_row_removed",
    "with_settings",
    "with_value",
    "without_question",
    "workbook_template",
]
