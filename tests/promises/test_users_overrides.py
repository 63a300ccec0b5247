"""A user's rules may read any figure and override any rule that the first release shipped."""

import pytest

import wellcited

HOUSE = """criteria house "House view"
  edition 1
use sp-recovery-ratings
paragraph 1
  rule dearer overrides net_value
    when gross_value > $100
    net_value = gross_value * 90%
report
  lead net_value
"""


@pytest.mark.parametrize(("gross", "net"), [("$200", 180), ("$100", 95)])
def test_net_value_can_be_overridden_though_a_case_may_now_give_it(tmp_path, gross, net):
    (tmp_path / "house.rules").write_text(HOUSE)
    notes = {"id": "A", "ranking": "senior_unsecured", "principal": "$100", "coupon": "0%"}
    case = {"issuer_rating": "B", "gross_value": gross, "instrument": [notes]}
    assert wellcited.run(case, criteria=tmp_path).figures["net_value"] == pytest.approx(net)


def test_a_case_that_gives_both_values_is_told_which_was_used():
    case = {"issuer_rating": "B", "gross_value": "$100", "net_value": "$90"}
    case["instrument"] = [{"id": "A", "ranking": "senior_unsecured", "principal": "$100", "coupon": "0%"}]
    result = wellcited.run(case, criteria="sp-recovery-ratings")
    assert result.tables["instrument"]["paid"] == [90]
    assert any("but net_value is $90" in str(each) for each in result.warnings)
