"""What `prove` and `diff --prove` print."""

from collections.abc import Iterator

from ..diagnostics import Code, Diagnostic, counted, warning
from ..language.program import Program
from ..proof import Finding, Proof, Standing, Topic

_TERMS = "Proofs are over exact numbers, not floats, and cover every case within the declared limits."
_WHOLE = {Topic.CLASH: "no two rules clash", Topic.GAP: "some rule and some branch always apply"}


def rule_proof_lines(program: Program, proof: Proof) -> Iterator[str]:
    findings = [each for each in proof.findings if each.topic is not Topic.DIVISION]
    for topic, statement in _WHOLE.items():
        if all(each.standing is Standing.PROVED for each in findings if each.topic is topic):
            yield f"Proved: {statement}"
    proved = (it for it in findings if it.topic is Topic.CLAIM and it.standing is Standing.PROVED)
    yield from (f"Proved: {each.statement}" for each in proved)
    yield from _unproved(findings)
    yield from ("", f"{program.name} {program.edition}: {_tally(findings)}", _TERMS)


def edition_proof_lines(proof: Proof) -> Iterator[str]:
    yield from _unproved(list(proof.findings))
    figures = counted(sum(each.topic is Topic.FIGURE for each in proof.findings), "reported figure")
    verdicts = {
        Standing.PROVED: f"Proved: both editions accept the same cases, and agree on {figures} in every one.",
        Standing.REFUTED: "The editions differ. The search stopped at the first case that shows it.",
        Standing.UNDECIDED: "Undecided: they are not proved the same, and no case shows a difference.",
    }
    yield from ("", verdicts[proof.standing], _TERMS)


def _unproved(findings: list[Finding]) -> Iterator[str]:
    for each in (it for it in findings if it.standing is not Standing.PROVED):
        yield from (
            "",
            f"{each.standing.capitalize()}: {each.statement}",
            f"  {each.span}",
            f"  {each.detail}",
        )
        yield from ("", *each.example.split("\n")) if each.example else ()


def _tally(findings: list[Finding]) -> str:
    counts = (
        (sum(each.standing is it for each in findings), it) for it in (Standing.REFUTED, Standing.UNDECIDED)
    )
    return ", ".join(f"{count} {standing}" for count, standing in counts if count) or "all proved"


def division_warnings(proof: Proof) -> Iterator[Diagnostic]:
    for each in (
        it for it in proof.findings if it.topic is Topic.DIVISION and it.standing is not Standing.PROVED
    ):
        message, cure = (
            "this divisor is not proved to be other than 0",
            "a limit, a `require` or an `if` may settle it",
        )
        if each.standing is Standing.REFUTED:
            givens = (line.strip() for line in each.example.split("\n"))
            case = ", ".join(it.removeprefix("given ") for it in givens if it.startswith("given "))
            message = f"this divisor is 0 {f'given {case}' if case else 'in a case that gives nothing'}"
            cure = (
                "the run would stop there; keep 0 out with a limit or a `require`, or test for it with `if`"
            )
        yield warning(Code.DIVISOR, message, each.span, cure=cure)
