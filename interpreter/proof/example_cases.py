"""The cases that stand beside a rule set, as trials. They show differences that no search finds."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..diagnostics import WellcitedError
from ..inputs import Case, Column, InputTable
from ..inputs.loading import open_case
from ..language.program import Figure, Program
from .trials import Trial, Values

_MOST_ROWS = 2_000


def example_trials(programs: Sequence[Program]) -> Iterator[Trial]:
    """Those of the first edition that has any, without their judgments and linked tables."""
    for program in programs:
        folder = program.rule_set.folder
        places = [folder, *sorted(folder.glob("example*"))] if folder else []
        files = [it / "case.toml" for it in places if (it / "case.toml").is_file()]
        for file in files:
            with suppress(WellcitedError):
                trial = _as_trial(programs, *open_case(file, program))
                yield from [trial] * (sum(trial.rows.values()) <= _MOST_ROWS)
        if files:
            return


def _as_trial(programs: Sequence[Program], program: Program, case: Case) -> Trial:
    tables = {name: it for name, it in case.tables.items() if isinstance(it, InputTable) and it.count}
    columns = case.facts | {name: it for table in tables.values() for name, it in table.columns.items()}
    givens = {name: _values(it, program.figures[name]) for name, it in columns.items() if it.given.any()}
    return Trial(programs, {name: it.count for name, it in tables.items()}, givens)


def _values(column: Column, fact: Figure) -> Values:
    cells = zip(column.values.tolist(), column.given.tolist(), strict=True)
    return tuple(
        None if not is_given else fact.type.options[it] if fact.type.choice else it for it, is_given in cells
    )
