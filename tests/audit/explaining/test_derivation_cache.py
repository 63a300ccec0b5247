from dataclasses import replace

import pytest
from audit.orchard import page_of, record_of, section, write_case

from support import CASES
from wellcited.audit.explaining.derivation import derive, subject_of
from wellcited.audit.explaining.derivation_cache import DerivationCache
from wellcited.engine.columns.cells import cell, fit
from wellcited.engine.runs.case_run import run_case
from wellcited.inputs.loading import open_case


def comparable(derivation):
    parts = [replace(part, rows=part.rows.tolist()) for part in derivation.parts]
    return replace(derivation, parts=parts)


@pytest.mark.parametrize(
    "case", ["near-term-default", "well-by-well", "take-or-pay", "texas-roll", "price-deck-2011"]
)
def test_a_row_that_borrows_anothers_derivation_gets_what_it_would_have_got_alone(case):
    run = run_case(*open_case(CASES / case / "case.toml"))
    cache, compared = DerivationCache(), 0
    for (evaluation, name), used in run.usage.figures.items():
        for row in range(min(evaluation.rows(evaluation.program.figures[name].table), 30)):
            if cell(fit(used, True, False), row):
                subject = subject_of(evaluation, name, row)
                assert comparable(cache.derive(subject)) == comparable(derive(subject))
                compared += 1
    assert compared > 50


def test_a_linked_case_that_no_row_needs_is_not_opened(tmp_path):
    rules = """
table market
  grade: text, key
  quote: USD

table lot
  id: text, key
  agreed: USD

paragraph 1 "Price"
  lot.quoted: USD = sum of market.quote
  lot.price: USD = if lot.agreed > $0 then lot.agreed else lot.quoted

report
  lead lot.price
"""
    case = 'criteria = "rules"\nname = "Lots"\nlot = "plots.csv"\n[market]\ncase = "broken.toml"\n'
    (tmp_path / "broken.toml").write_text('criteria = "nowhere"')
    path = write_case(tmp_path, case, "id,agreed\na,5\nb,5\n", rules)
    assert "price = $5" in section(page_of(record_of(path, tmp_path / "out")), "lot:b")
