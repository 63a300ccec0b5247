"""A figure's derivation, followed down to paragraphs and input cells, as text or as data."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ...diagnostics import Code, listing, printable, refusal, suggest
from ...engine.evaluator import Evaluation, count_rows, find_row, row_ids
from ...engine.runs import Run
from ...engine.trace import checked
from ...language.program import Paragraph, Program
from .derivation import Basis, Derivation, Ground, Part, Standing, Subject, derive, subject_of
from .results import plain_value, unit_name
from .value_texts import value_text

EXPLANATION_FORMAT = 1
MOST_ROWS = 3
MOST_LINKS = 3
_MARGIN = 88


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

    def to_dict(self) -> dict[str, Any]:
        return {"format": EXPLANATION_FORMAT, **self._data()}

    def _lines(self, indent: str, binds: bool, home: Program, assumed: tuple[str, ...]) -> Iterator[str]:
        it, subject = self._derivation, self._derivation.subject
        decided = [ground for ground in it.grounds if ground.standing is Standing.DECIDED]
        row = f" [{subject.row_id}]" if subject.row_id else ""
        head = f"{indent}{subject.name}{row} = {subject.text}"
        working = decided[0].working if decided and self._cut != "repeated" and not it.years else ""
        if working and working != subject.text and it.basis is not Basis.READING:
            is_prose = working.startswith(("the ", "looked")) or subject.text in ("yes", "no")
            head += (
                f", {'since ' * (subject.text in ('yes', 'no'))}{working}" if is_prose else f" = {working}"
            )
        head += "".join(f", {each}" for each in it.assuming if each not in assumed)
        head += "  <- binds" * binds + {"repeated": "  (as above)", "depth": "  ..."}.get(self._cut, "")
        if self._skipped:
            yield f"{indent}... {self._skipped:,} more rows of the chain, and then"
        yield f"{head:<{_MARGIN}}  {_source(it, home)}".rstrip()
        if self._cut == "repeated":
            return
        inner = indent + "  "
        if not indent and subject.text.count("million") == 1:
            value = subject.evaluation.value(subject.name)
            exact = value_text(subject.evaluation, value, subject.figure.type, subject.row, exact=True)
            yield f"{inner}| in full, {exact}"
        yield from (f"{inner}| {remark}" for remark in (*_remarks(it, home), *_year_lines(it)))
        for part, children in self._parts:
            nested = inner
            if len(part.rows) > 1:
                yield from _group_lines(part, inner, home, len(children))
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
        columns = [each for each, figure in figures.items() if figure.short_name == name]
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


def _citation(paragraph: Paragraph | None, subject_program: Program, home: Program) -> str:
    """A linked case's paragraphs carry the name of their rule set."""
    if not paragraph:
        return ""
    foreign = subject_program is not home and paragraph.rule_set == subject_program.name
    return f"{subject_program.name} {paragraph.citation}" if foreign else paragraph.citation


def _source(it: Derivation, home: Program) -> str:
    program = it.subject.evaluation.program
    cites = "; ".join(f"{_citation(each, program, home)} {each.title}".strip() for each in it.cites)
    if it.basis in (Basis.INPUT, Basis.LINKED):
        return str(it.cell or "")
    if it.basis in (Basis.DEFAULT, Basis.ABSENT):
        return "; ".join(filter(None, [it.basis.value, f"blank in {it.cell}" if it.cell else "", cites]))
    if it.basis is Basis.ASSUMED:
        assumed = it.subject.evaluation.assumed[it.subject.name]
        return "; ".join(filter(None, ["assumed" if assumed.assumption else assumed.reason, cites]))
    if it.basis is Basis.RULE:
        return f"normal judgment; {cites}" if it.subject.figure.judgment else cites
    return f"{it.basis.value}; {cites}"


def _remarks(it: Derivation, home: Program) -> Iterator[str]:
    if it.cell and it.cell.conversion:
        yield f"written {it.cell.written}: {it.cell.conversion}"
    if it.judgment:
        yield f"normally {it.normal}; judged in {it.judgment.cell}, because: {it.judgment.because}"
    for ground in it.grounds:
        rule = ground.rule
        named = f"rule {rule.name}, {_citation(rule.paragraph, it.subject.evaluation.program, home)},"
        if ground.standing is not Standing.DECIDED:
            yield f"{named} {ground.standing.said}{ground.why and f': {ground.why}'}"
        elif len(it.grounds) > 1 or rule.condition:
            yield f"{named} decided{ground.why and f': {ground.why}'}"
        elif ground.why:
            yield f"since {ground.why}"
        for notes in ground.notes:
            if notes.source:
                yield f"source: {notes.source}"
            if notes.unverified is not None:
                yield f"unverified{notes.unverified and f': {notes.unverified}'}"


def _year_lines(it: Derivation) -> Iterator[str]:
    for each in it.years:
        if each.skipped:
            yield f"... {each.skipped} more years"
        yield f"in {each.year}, {each.text}{each.working and f' = {each.working}'}"


def _group_lines(part: Part, indent: str, home: Program, shown: int) -> Iterator[str]:
    program = part.evaluation.program
    rows = count_rows(program, program.figures[part.name].table or "", len(part.rows))
    if part.selects:
        yield f"{indent}| rows chosen by {part.name}"
        return
    head = f"{indent}{part.name} in {rows}{f', of which {shown} follow' * (shown < len(part.rows))}"
    counts = (f"{count:,} by {_citation(each, program, home)}" for each, count in part.by_paragraph().items())
    yield f"{head:<{_MARGIN}}  {', '.join(counts)}".rstrip()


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
