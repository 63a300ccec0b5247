"""Proof that something is so for every case, or a case in which it is not.

1. `logic`: formulas over exact numbers, and the solver. Only it imports Z3, and only once it is asked.
2. `symbolic`: the engine over again, giving each figure as a formula.
3. `trials` turns the solver's answer into a case for the real engine, and `example_text` writes that out.
   `example_cases` makes trials of the cases that come with the rules.
4. `goals` says what is to be shown, and `prover` tries proofs and searches by turns, ever deeper.
5. `rule_proof` has the goals of one rule set. `edition_proof` has those of two, with `declared_changes`.
"""

from .edition_proof import prove_same
from .example_text import literal
from .goals import Finding, Proof, Standing, Topic
from .rule_proof import prove_rules

__all__ = ["Finding", "Proof", "Standing", "Topic", "literal", "prove_rules", "prove_same"]
