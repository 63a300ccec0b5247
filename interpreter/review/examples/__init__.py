"""TODO"""

from .coverage import Coverage, Item, measure_coverage
from .example_results import Trial, run_trials
from .mutation import Mutation, run_mutation

__all__ = ["Coverage", "Item", "Mutation", "Trial", "measure_coverage", "run_mutation", "run_trials"]
