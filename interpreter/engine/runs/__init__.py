"""A whole run.

`file_run` opens a case file, `case_run` applies what-ifs and checks, and `linking` runs the cases that it
takes tables from. `edition_doubts` holds its date against the edition's. `example_run` runs an example
in the rules.
"""

from .case_run import Run, check_scope, results, run_case, settable_figures, settle, start
from .example_run import Failure, Outcome, own_examples, run_example
from .file_run import run_file

__all__ = [
    "Failure",
    "Outcome",
    "Run",
    "check_scope",
    "own_examples",
    "results",
    "run_case",
    "run_example",
    "run_file",
    "settable_figures",
    "settle",
    "start",
]
