"""A figure may rest on itself in other years and in other rows."""

import pytest

import wellcited
from support import program_of

SWEEP = """
paragraph 1
  parameter last = 2029
  parameter rate = 10%
  timeline year from 2026 to last
  formula previous(x) = x in (year - 1)
  opening: USD = if year is 2026 then $100 else previous(closing)
  closing = greater of opening * (100% + rate) - $40 and $0
  repaid_in = lowest of year over years where closing is $0
  dearer = repaid_in with rate = 50%
report
  lead closing, repaid_in, dearer
"""
GROUP = """
table entity
  id: text
  parent: entity, optional
  assets: USD
table child is entity
paragraph 1
  entity.worth: USD = entity.assets + (sum of child.worth where child.parent is entity.id)
"""


def chain(length):
    ids = [f"E{number}" for number in range(length)]
    return {"entity": {"id": ids, "parent": [None, *ids[:-1]], "assets": [1] * length}}


def test_a_cash_sweep_and_its_trail():
    result = wellcited.run({}, criteria=program_of(SWEEP))
    assert list(result.figures["closing"].values()) == pytest.approx([70, 37, 0.7, 0])
    assert (result.figures["repaid_in"], result.figures["dearer"]) == (2029, None)
    assert "in 2027, $37 = the greater of $70 x (100% + 10%) - $40 and $0" in str(result.explain("closing"))


def test_a_long_run_of_years_is_shortened():
    told = str(wellcited.run({}, criteria=program_of(SWEEP), set={"last": 2075}).explain("closing"))
    assert "... 41 more years" in told and "in 2075, $0" in told


def test_a_parent_rests_on_its_subsidiaries_however_deep():
    result = wellcited.run({}, criteria=program_of(GROUP), tables=chain(300))
    assert result.tables["entity"]["worth"] == list(range(300, 0, -1))
    told = str(result.explain("entity.worth", "E0"))
    assert "295 more rows of the chain" in told and "entity.assets [E299]" in told
    assert len(told.splitlines()) < 60


def test_a_circle_in_the_data_names_its_rows():
    tables = {"entity": {"id": ["top", "A", "B", "C"], "parent": [None, "C", "A", "B"], "assets": [1] * 4}}
    with pytest.raises(wellcited.InputError, match="circle: entity A -> entity B -> entity C -> entity A"):
        wellcited.run({}, criteria=program_of(GROUP), tables=tables)


def test_a_missing_fact_deep_in_the_chain_is_named():
    tables = chain(5)
    tables["entity"]["assets"][4] = None
    with pytest.raises(wellcited.InputError, match="assets is missing, for entity E4"):
        wellcited.run({}, criteria=program_of(GROUP), tables=tables)


def test_a_chain_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("wellcited.engine.evaluator.recurring.MAX_LEVELS", 20)
    assert wellcited.run({}, criteria=program_of(GROUP), tables=chain(20)).tables["entity"]["worth"][0] == 20
    with pytest.raises(wellcited.InputError, match="more than 20 levels"):
        wellcited.run({}, criteria=program_of(GROUP), tables=chain(30))


def test_a_waterfall_at_each_level_of_a_group():
    rules = """
    table entity
      id: text
      parent: entity, optional
      assets: USD
    table debt
      id: text
      entity: entity
      claim: USD
      rank: number
    table child is entity
    paragraph 1
      entity.value: USD = entity.assets + (sum of child.left where child.parent is entity.id)
      debt.share = calculate waterfall
        group = debt.entity
        available = the entity.value where entity.id is debt.entity
        claim = debt.claim
        seniority = debt.rank
      entity.left = entity.value - (sum of debt.share.paid where debt.entity is entity.id)
    """
    tables = {
        "entity": {"id": ["top", "mid", "low"], "parent": [None, "top", "mid"], "assets": [10, 20, 130]},
        "debt": {
            "id": ["first", "second", "also", "mid", "low"],
            "entity": ["top", "top", "top", "mid", "low"],
            "claim": [50, 90, 30, 20, 30],
            "rank": [2, 1, 1, 1, 1],
        },
    }
    result = wellcited.run({}, criteria=program_of(rules), tables=tables)
    assert result.tables["debt"]["share.paid"] == [50, 45, 15, 20, 30]
    assert "debt.claim [low]" in str(result.explain("debt.share.paid", "second"))


def test_what_is_left_may_go_to_the_rows_that_are_not_judged():
    rules = """
    table loan
      id: text
    paragraph 1
      taken: USD = sum of loan.share where loan.share is judged
      judgment loan.share: USD = ($90 - taken) / (count of loan where loan.share is not judged)
    """
    judged = [{"name": "loan.share", "id": "A", "value": "$10", "because": "Agreed."}]
    case = {"loan": [{"id": name} for name in "ABC"], "judgment": judged}
    assert wellcited.run(case, criteria=program_of(rules)).tables["loan"]["share"] == [10, 40, 40]


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ("x: number = year + (x in year)", "x needs itself"),
        ("x: number = year + (sum of x over years where year > 2026)", "x needs itself"),
        ("x: number = y + (x in (year - 1))\n  y: number = x + year", "in a circle: . -> . -> ."),
        ("entity.x: USD = sum of child.x where child.id is entity.id", "entity.x needs itself"),
        ("entity.x: USD = entity.x + (sum of child.x where child.parent is entity.id)", "needs itself"),
        ("entity.x: number = count of child where child.x > entity.x", "needs itself"),
        ("x = if year is 2026 then 1 else x in (year - 1)", "give its type"),
        ("p = 1\n  x: number = year + ((x in (year - 1)) with p = 2)", "under other assumptions"),
    ],
)
def test_a_true_circle_does_not_load(lines, said):
    with pytest.raises(wellcited.RuleError, match=said):
        program_of(f"{GROUP}  timeline year from 2026 to 2030\n  {lines}\n")


def test_a_year_that_rests_on_itself_is_named():
    rules = (
        "paragraph 1\n  timeline year from 2026 to 2028\n  x: number = year + (x in 2027)\n  y = x in 2026\n"
    )
    with pytest.raises(wellcited.InputError, match="circle: 2027 -> 2027"):
        wellcited.run({}, criteria=program_of(rules))


def test_equal_seniorities_share_alike_whatever_floats_made_of_them():
    rules = "table t\n  a: number\n  b: number\nparagraph 1\n  t.w = calculate waterfall\n"
    rules += "    available = $10\n    claim = $10\n    seniority = t.a + t.b\n"
    tables = {"t": {"a": [0.1, 0.3], "b": [0.2, 0]}}
    assert wellcited.run({}, criteria=program_of(rules), tables=tables).tables["t"]["w.paid"] == [5, 5]


@pytest.mark.parametrize(
    ("value", "off"),
    [
        ("b in (year - 1) + $1", 2025),
        ("(b in (year - 1) otherwise $0) + $1", 2025),
        ("if year is 2025 then $1 else b in (year - 1) + $1", 2025),
        ("if year is 2026 then $1 else b in (year - 2) + $1", 2025),
        ("b in (year + 1) * 2", 2029),
    ],
)
def test_a_recurrence_with_no_year_to_start_from_is_an_error(value, off):
    rules = f"paragraph 1\n  timeline year from 2026 to 2028\n  b: USD = {value}\n  t = sum of b over years\n"
    with pytest.raises(wellcited.InputError, match=f"the year {off} is not on the timeline, 2026 to 2028"):
        wellcited.run({}, criteria=program_of(rules + "report\n  lead t\n"))


def test_a_fact_missing_deep_in_a_chain_is_named():
    tables = chain(5)
    tables["entity"]["assets"][3] = None
    with pytest.raises(wellcited.InputError, match=r"assets .*E3"):
        wellcited.run({}, criteria=program_of(GROUP.replace("USD\n", "USD, optional\n", 1)), tables=tables)


@pytest.mark.parametrize("value", ["if year is 2026 then $1 else b in year - 1", "$2 * c in year + 1"])
def test_an_offset_left_outside_the_year_is_refused_with_its_cure(value):
    with pytest.raises(wellcited.RuleError, match=r"write . in \(year . 1\)"):
        program_of(f"paragraph 1\n  timeline year from 2026 to 2028\n  c = year - 2025\n  b: USD = {value}\n")


def test_where_that_slip_has_a_type_it_runs_with_a_warning():
    rules = "paragraph 1\n  timeline year from 2026 to 2027\n  c = year - 2025\n  g = {}\nreport\n  lead g\n"
    (said,) = wellcited.run({}, criteria=program_of(rules.format("c - c in year - 1"))).warnings
    assert "`- 1` applies to c here" in str(said)
    assert not wellcited.run({}, criteria=program_of(rules.format("c - (c in year) - 1"))).warnings
