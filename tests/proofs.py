"""Helpers for the tests of proof."""

import textwrap

from support import program_of
from wellcited.engine.runs import run_example
from wellcited.proof import prove_rules, prove_same


def with_example(text, finding):
    """The rules with a finding's example pasted in, and what running it gives."""
    program = program_of(f'{textwrap.dedent(text)}\nparagraph "Pasted"\n{finding.example}\n')
    return run_example(program, program.examples[-1])


def unproved(text):
    """What is not proved of some rules. Each example that is shown must parse, and fail."""
    findings = [each for each in prove_rules(program_of(text)).findings if each.standing != "proved"]
    assert all(with_example(text, each).failures for each in findings if each.standing == "refuted")
    return findings


def compared(old, new):
    """The proof of two editions. An example of a changed figure passes in the old, and fails in the new."""
    proof = prove_same(program_of(old), program_of(new))
    same_inputs = all(each.topic != "input" for each in proof.findings)
    for each in (it for it in proof.findings if it.example):
        before, after = (bool(with_example(text, each).failures) for text in (old, new))
        assert (after and not before) if each.topic == "figure" and same_inputs else (before or after), each
    return proof
