"""Marks each result where the page prints it, so that `verify` can find it whatever the layout.

    <data value="total">$810</data>              a figure
    <data value="well.value:7">$300</data>       a figure in the row numbered 7 from 0

Records keep these for good, so their form must not change.
"""

from markupsafe import Markup, escape

from ...engine.runs import Run, results
from ..explaining import Subject, subject_of


class Marks:
    def __init__(self, run: Run) -> None:
        # The same figure under other assumptions, or in a linked case, is not a result.
        self._owners = {
            name: subject_of(run.evaluation, name).evaluation
            for name in results(run.program)
            if not run.program.figures[name].yearly
        }
        self._tables = run.program.tables

    def value(self, subject: Subject, text: str) -> str:
        """`text` is the subject's value, to any number of digits."""
        if self._owners.get(subject.name) is not subject.evaluation:
            return text
        address = f"{subject.name}:{subject.row}" if subject.figure.table else subject.name
        return Markup(f'<data value="{escape(address)}">{escape(text)}</data>')

    def row(self, subject: Subject) -> str | None:
        """The name of a result's row, marked where that is the value of its one key."""
        name = subject.row_id
        if name and self._owners.get(subject.name) is subject.evaluation:
            keys = self._tables[subject.figure.table or ""].keys
            owner = self._owners.get(keys[0]) if len(keys) == 1 else None
            if owner and owner.value(keys[0]).at(subject.row) is not None:
                return self.value(Subject(owner, keys[0], subject.row), name)
        return name
