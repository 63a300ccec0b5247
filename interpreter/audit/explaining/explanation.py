"""A figure's derivation, followed down to paragraphs and input cells, as text or as data."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ...diagnostics import Code, listing, printable, refusal, suggest
from ...engine.columns import EVERYWHERE, only_row
from ...engine.evaluator import Evaluation, find_row, row_ids
from ...engine.runs import Run
from ...engine.trace import checked, find_usage, reference
from ...language.program import Program
from .cash_flows import Statement, models
from .derivation import Derivation, Ground, Part, Subject, derive, subject_of
from .main_path import SCREEN, main_path
from .results import plain_value, unit_name
from .step_text import beside, group_lines, remarks, source, statement, year_lines
from .value_texts import value_text

EXPLANATION_FORMAT = 1
MOST_ROWS = 3
MOST_LINKS = 3


@dataclass
class Explanation:
    """How a figure came to be. `str()` gives it as text, and `to_dict()` as data.

    Each cell is followed once, and of many rows only the largest; `cut` marks where the depth ran out.
    """

    _derivation: Derivation
    _parts: list[tuple[Part, list["Explanation"]]] = field(default_factory=list)
    _cut: str = ""
    _skipped: int = 0

    def __str__(self) -> str:
        return "\n".join(
            map(printable, self._lines("", False, self._derivation.subject.evaluation.program, ()))
        )

    def _on_one_screen(self) -> str:
        """All of it if that fits, and otherwise the main path and the way to see more."""
        count = len(lines := str(self).split("\n"))
        if count > SCREEN + 20:
            more = f"This is the main path. --all gives all {count:,} lines, and --depth N the first N steps."
            lines = [*main_path(self._derivation.subject), "", more]
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        return {"format": EXPLANATION_FORMAT, **self._data()}

    def _lines(self, indent: str, binds: bool, home: Program, assumed: tuple[str, ...]) -> Iterator[str]:
        it, subject = self._derivation, self._derivation.subject
        head = indent + statement(it, assumed, worked=self._cut != "repeated")
        head += "  <- binds" * binds + {"repeated": "  (as above)", "depth": "  ..."}.get(self._cut, "")
        if self._skipped:
            yield f"{indent}... {self._skipped:,} more rows of the chain, and then"
        yield beside(head, source(it, home))
        if self._cut == "repeated":
            return
        inner = indent + "  "
        if not indent and subject.text.count("million") == 1:
            value = subject.evaluation.value(subject.name)
            exact = value_text(subject.evaluation, value, subject.figure.type, subject.row, exact=True)
            yield f"{inner}| in full, {exact}"
        yield from (f"{inner}| {remark}" for remark in (*remarks(it, home), *year_lines(it)))
        for part, children in self._parts:
            nested = inner
            if len(part.rows) > 1:
                yield from group_lines(part, inner, home, len(children))
                nested += "  "
            for child in children:
                yield from child._lines(nested, part.binds, home, it.assuming)

    def _data(self) -> dict[str, Any]:
        it, subject = self._derivation, self._derivation.subject
        data: dict[str, Any] = {
            "figure": subject.name,
            "id": subject.row_id,
            "value": plain_value(subject.evaluation, subject.name, subject.row),
            "unit": unit_name(subject.figure),
            "criteria": subject.evaluation.program.name,
            "basis": it.basis.value,
            "cites": [paragraph.citation for paragraph in it.cites],
            "assuming": list(it.assuming),
            "cut": self._cut or None,
        }
        if self._skipped:
            data["skipped"] = self._skipped
        if it.years:
            data["years"] = [{"year": each.year, "working": each.working or None} for each in it.years]
        if it.cell:
            names = ("file", "sheet", "row", "column", "written", "conversion")
            data["cell"] = {name: getattr(it.cell, name) or None for name in names}
        if it.judgment:
            data["because"] = it.judgment.because
        data["rules"] = [_ground_data(ground) for ground in it.grounds]
        data["from"] = [
            {
                "figure": part.name,
                "rows": len(part.rows),
                "binds": part.binds,
                "shown": [c._data() for c in children],
            }
            for part, children in self._parts
        ]
        return data


def explain(run: Run, name: str, row: str | None = None, depth: int | None = None) -> Explanation:
    """Raises InputError for a figure or a row that does not exist, or that the case cannot give."""
    figures = run.program.figures
    if name not in figures:
        named = [figure for figure in figures.values() if figure.short_name == name]
        columns = [it.name for it in [it for it in named if run.evaluation.rows(it.table)] or named]
        cure = (
            f"did you mean {listing(columns, 'or')}?"
            if columns
            else suggest(name, figures, "`run` lists the main ones")
        )
        raise refusal(Code.USAGE, f"there is no figure called {name}", cure=cure)
    table, index = figures[name].table, 0
    if table and row is None:
        ids = row_ids(run.evaluation, table)
        cure = f"choose one with --id: {listing(ids, 'or', 8)}" if ids else "the case has none"
        raise refusal(Code.USAGE, f"{name} has a value for each {table}", cure=cure)
    if row is not None:
        if not table:
            raise refusal(Code.USAGE, f"{name} is one value, with no rows", cure="leave out --id")
        index = find_row(run.evaluation, table, row)
    checked(run.evaluation, name, index if table else None)
    return follow(run.evaluation, name, index, depth)


def default_text(explanation: Explanation, *, is_on_screen: bool) -> str:
    """A rating rests on the whole case, so it is always cut short. Any other figure is whole in a file."""
    is_rating = explanation._derivation.subject.figure.type.is_scale
    return explanation._on_one_screen() if is_rating or is_on_screen else str(explanation)


def statements_behind(explanation: Explanation, *, monthly: bool = False) -> list[Statement]:
    """The cash flows of the wells whose value the figure rests on."""
    subject = explanation._derivation.subject
    evaluation, table = subject.evaluation, subject.figure.table
    cells = only_row(subject.row, evaluation.rows(table)) if table else EVERYWHERE
    usage = find_usage([reference(evaluation, subject.name, cells)])
    return [it.statements([it.rows], monthly=monthly)[0] for it in models(evaluation, usage, subject.name)]


def follow(evaluation: Evaluation, name: str, row: int = 0, depth: int | None = None) -> Explanation:
    return _follow(subject_of(evaluation, name, row), float("inf") if depth is None else depth, set())


def _follow(subject: Subject, depth: float, seen: set[Subject], chain: tuple[str, ...] = ()) -> Explanation:
    """`chain` are the figures on the way here that rest on themselves."""
    skipped = 0
    if subject.name in subject.evaluation.program.recurrences:
        if chain.count(subject.name) == MOST_LINKS and depth > 0 and len(rest := _chain_from(subject)) > 3:
            subject, skipped = rest[-2], len(rest) - 2
        chain += (subject.name,)
    derivation = derive(subject)
    if derivation.parts and (subject in seen or depth <= 0):
        return Explanation(derivation, _cut="repeated" if subject in seen else "depth", _skipped=skipped)
    seen.add(subject)
    parts = []
    for part in derivation.parts:
        shown = part.subjects(0 if part.selects and len(part.rows) > 1 else MOST_ROWS)
        below = [_follow(each, 0 if index else depth - 1, seen, chain) for index, each in enumerate(shown)]
        parts.append((part, below))
    return Explanation(derivation, parts, _skipped=skipped)


def _chain_from(subject: Subject) -> list[Subject]:
    """The rows of one figure that each rest on the next, down the largest way, to one that rests on none."""
    circle = subject.evaluation.program.recurrences[subject.name]
    found, met, pending = [subject], {subject}, [subject]
    while pending:
        parts = (part for part in derive(pending.pop()).parts if part.name in circle)
        below = [each for part in parts for each in part.subjects(1) if each not in met]
        met.update(below)
        if link := next((each for each in below if each.name == subject.name), None):
            found.append(link)
        pending = [link] if link else pending + below[::-1]
    return found


def _ground_data(ground: Ground) -> dict[str, Any]:
    return {
        "rule": ground.rule.name,
        "paragraph": ground.rule.paragraph.citation if ground.rule.paragraph else None,
        "standing": ground.standing.value,
        "why": ground.why or None,
        "working": ground.working or None,
        "sources": [notes.source for notes in ground.notes if notes.source],
        "unverified": [notes.unverified for notes in ground.notes if notes.unverified is not None],
    }
