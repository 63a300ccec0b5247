"""A summary as it holds for one run."""

from ...engine.evaluator import Evaluation
from ...language.program import show


def worded(summary: str, evaluation: Evaluation) -> str:
    """Where the run did not use a value that is quoted, it says so on the spot."""

    def as_used(name: str, written: str) -> str:
        if assumed := evaluation.assumed.get(name):
            figure = evaluation.program.figures[name]
            used = "another value" if figure.table else show(assumed.value.at(), figure.type, exact=True)
            how = "assumed here" if assumed.assumption else "a what-if"
            return written if used == written else f"{used} [{how}: the rules say {written}]"
        if any(each.figure == name for each in evaluation.case.judgments):
            return f"{written} [judged otherwise in this case]"
        return written

    return evaluation.program.worded(summary, as_used)
