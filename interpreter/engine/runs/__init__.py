"""TODO"""

from .case_run import Run, results, run_case, settle, start
from .example_run import Failure, Outcome, own_examples, run_example
from .file_run import run_file

__all__ = [
    "Failure",
    "Outcome",
    "Run",
    "own_examples",
    "results",
    "run_case",
    "run_example",
    "run_file",
    "settle",
    "start",
]
