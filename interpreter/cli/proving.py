"""The command that shows something of every case: `prove`."""

import typer

from .app import Criteria, Format, FormatOption, Seconds, app
from .printing import progress_bar, say, say_json, tell


@app.command()
def prove(criteria: Criteria, seconds: Seconds = 120, format: FormatOption = Format.TEXT) -> None:
    """Prove that no case makes the rules clash, fall through or break an `always`, or find one that does."""
    from ..language import load
    from ..proof import prove_rules
    from .proving_text import division_warnings, rule_proof_lines

    program = load(criteria)
    with progress_bar("Proving"):
        proof = prove_rules(program, seconds)
    if format is Format.JSON:
        say_json(proof.to_dict())
    else:
        tell(division_warnings(proof))
        say(*rule_proof_lines(program, proof))
    raise typer.Exit(int(not proof.is_proved))


def prove_editions(old: str, new: str, seconds: float) -> tuple[bool, dict[str, object], list[str]]:
    """For `diff --prove`: whether they are proved the same, and what to say of it as JSON and as text."""
    from ..language import load
    from ..proof import prove_same
    from .proving_text import edition_proof_lines

    with progress_bar("Proving"):
        proof = prove_same(load(old), load(new), seconds)
    return proof.is_proved, {"proof": proof.to_dict()}, list(edition_proof_lines(proof))
