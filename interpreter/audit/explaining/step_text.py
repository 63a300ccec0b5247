"""One step of a derivation as text: the figure, where it came from, and the rules that were asked."""

from collections.abc import Iterator

from ...engine.evaluator import count_rows
from ...language.program import Paragraph, Program
from .derivation import Basis, Derivation, Part, Standing

_MARGIN = 88


def statement(it: Derivation, assumed: tuple[str, ...], *, worked: bool = True, row: bool = True) -> str:
    """`figure [row] = value = working`. What is `assumed` has been said further up."""
    subject = it.subject
    head = f"{subject.name}{f' [{subject.row_id}]' if row and subject.row_id else ''} = {subject.text}"
    working = next((each.working for each in it.grounds if each.standing is Standing.DECIDED), "")
    if worked and not it.years and working and working != subject.text and it.basis is not Basis.READING:
        is_answer = subject.text in ("yes", "no")
        is_prose = is_answer or working.startswith(("the ", "looked"))
        head += f", {'since ' * is_answer}{working}" if is_prose else f" = {working}"
    return head + "".join(f", {each}" for each in it.assuming if each not in assumed)


def beside(head: str, note: str) -> str:
    return f"{head:<{_MARGIN}}  {note}".rstrip()


def _citation(paragraph: Paragraph | None, subject_program: Program, home: Program) -> str:
    """A linked case's paragraphs carry the name of their rule set."""
    if not paragraph:
        return ""
    foreign = subject_program is not home and paragraph.rule_set == subject_program.name
    return f"{subject_program.name} {paragraph.citation}" if foreign else paragraph.citation


def source(it: Derivation, home: Program) -> str:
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


def remarks(it: Derivation, home: Program) -> Iterator[str]:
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


def year_lines(it: Derivation) -> Iterator[str]:
    for each in it.years:
        if each.skipped:
            yield f"... {each.skipped} more years"
        yield f"in {each.year}, {each.text}{each.working and f' = {each.working}'}"


def group_lines(part: Part, indent: str, home: Program, shown: int) -> Iterator[str]:
    program = part.evaluation.program
    rows = count_rows(program, program.figures[part.name].table or "", len(part.rows))
    if part.selects:
        yield f"{indent}| rows chosen by {part.name}"
        return
    following = "the largest follows" if shown == 1 else f"{shown} follow"
    head = f"{indent}{part.name} in {rows}{f', of which {following}' * (shown < len(part.rows))}"
    counts = (f"{count:,} by {_citation(each, program, home)}" for each, count in part.by_paragraph().items())
    yield beside(head, ", ".join(counts))
