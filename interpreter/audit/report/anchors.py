"""Addresses within the report. They are made of names, so they are the same in every run of a case.

    #p-13-f            paragraph 13(f)
    #total             a figure
    #well:Oak+7        the row `Oak 7`
    #well.value:Oak+7  a figure in that row

Those of a linked case, or of a figure asked for under other assumptions, have a prefix that ends in `~`.
"""

import re
import zlib

from ...engine.evaluator import Evaluation, row_id
from ...engine.runs import Run
from ...frozen import frozen
from ...language.program import Paragraph
from ..explaining import Subject, assumptions
from ..rendering import slug

_LONGEST = 48


@frozen
class Scope:
    """A case under some assumptions. `home` is the prefix of the same case under none."""

    prefix: str
    home: str
    label: str


class Anchors:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._scopes: dict[Evaluation, Scope] = {}
        self._rows: dict[tuple[str, str, int], str] = {}
        self._cells: dict[tuple[Evaluation, str, int], str] = {}
        self._taken: dict[tuple[str, str], object] = {}

    def scope(self, evaluation: Evaluation) -> Scope:
        if evaluation not in self._scopes:
            file = "" if evaluation.case is self._run.case else evaluation.case.file
            assumed = ", ".join(assumptions(evaluation))
            home = file and f"{self._unique('case', slug(file), file)}~"
            prefix = home + (assumed and f"{self._unique('assumed', slug(assumed)[:_LONGEST], assumed)}~")
            label = ", ".join(filter(None, [file and f"in the linked case {file}", assumed]))
            self._scopes[evaluation] = Scope(prefix, home, label)
        return self._scopes[evaluation]

    def paragraph(self, evaluation: Evaluation, paragraph: Paragraph) -> str:
        citation = paragraph.citation
        return f"{self.scope(evaluation).home}p-{self._unique('paragraph', slug(citation), citation)}"

    def figure(self, evaluation: Evaluation, name: str) -> str:
        return self.scope(evaluation).prefix + name

    def row(self, subject: Subject) -> str:
        return f"{self.scope(subject.evaluation).prefix}{subject.figure.table}:{self._row(subject)}"

    def cell(self, subject: Subject) -> str:
        key = subject.evaluation, subject.name, subject.row
        if key not in self._cells:
            figure = self.figure(subject.evaluation, subject.name)
            self._cells[key] = f"{figure}:{self._row(subject)}" if subject.figure.table else figure
        return self._cells[key]

    def _row(self, subject: Subject) -> str:
        home, table = self.scope(subject.evaluation).home, subject.figure.table or ""
        key = home, table, subject.row
        if key not in self._rows:
            name = _spelt(row_id(subject.evaluation, table, subject.row))
            self._rows[key] = self._unique(f"{home}{table}:", name, key)
        return self._rows[key]

    def _unique(self, kind: str, stem: str, owner: object) -> str:
        """Two names may come to the same address, and then the later is numbered."""
        address, number = stem, 1
        while self._taken.setdefault((kind, address), owner) != owner:
            address = f"{stem}-{(number := number + 1)}"
        return address


def _spelt(name: str) -> str:
    """A row's name in an address. One that loses characters gains a checksum, to tell it from its like."""
    kept = re.sub(r"[^\w. -]", "", name)[:_LONGEST]
    checksum = "" if kept == name else f"-{zlib.crc32(name.encode(errors='replace')):08x}"
    return kept.replace(" ", "+") + checksum
