"""Every rule set that is shipped or shown proves, and no slip that an example catches is proved harmless."""

import os

import pytest

from support import ROOT
from wellcited.engine.runs import results
from wellcited.language.library import load, shipped
from wellcited.proof import prove_rules, prove_same
from wellcited.review.examples.example_results import run_examples
from wellcited.review.examples.mutation import make_mutants, run_mutation

SHIPPED = [f"{name}@{each}" for name, editions in shipped().items() for each in editions]
SHOWN = [str(ROOT / "examples" / name) for name in ("borrowing-base", "corporate-scorecard")]
# Set WELLCITED_MUTANTS higher to try more of each rule set's, and for longer.
SAMPLE = int(os.environ.get("WELLCITED_MUTANTS", 4))
SECONDS = 2 * SAMPLE


@pytest.mark.parametrize("criteria", SHIPPED + SHOWN)
def test_it_proves_and_is_the_same_as_itself(criteria):
    proof = prove_rules(load(criteria), divisions=False)
    assert [each.to_dict() for each in proof.findings if each.standing != "proved"] == []
    assert prove_same(load(criteria), load(criteria)).is_proved


def test_the_recovery_rules_make_their_claims():
    assert {
        "pud_within_its_share",
        "property.unproved_count_for_nothing",
        "instrument.available_covers_usage",
        "instrument.within_unsecured_cap",
    } <= set(load("sp-ep-recovery").claims)


def caught_mutants(program):
    """Those that an example notices, in figures that a result rests on."""
    survivors = {(it.span, it.change) for it in run_mutation(program, run_examples(program)).survivors}
    needed = program.needed_by(results(program))
    mutants = (it for it in make_mutants(program) if (it.span, it.change) not in survivors)
    return [it for it in mutants if not needed.isdisjoint(it.figures)]


@pytest.mark.parametrize("criteria", ["sp-recovery-ratings", "sp-ngl-prices", "sp-price-deck"])
def test_a_mutant_that_an_example_catches_is_never_proved_the_same(criteria):
    program = load(criteria)
    mutants = caught_mutants(program)
    sample = mutants[:: max(len(mutants) // SAMPLE, 1)]
    # What takes the time is to end as undecided. Each set's example case refutes some, however short it is.
    standings = {it.change: prove_same(program, it.applied_to(program), SECONDS).standing for it in sample}
    assert [change for change, standing in standings.items() if standing == "proved"] == []
    assert "refuted" in standings.values()
