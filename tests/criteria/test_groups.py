"""Groups of entities, against a separate model, published waterfalls and figures worked by hand."""

import random

import pytest
from pytest import approx

import wellcited
from group_model import LIENS, distribute, drawn, reserves_by_entity
from issuers import FLAT_WELL, debt, issuer, judgment, reported

MILLION = 1e6
RANKINGS = ("priority", *LIENS, "senior_unsecured", "subordinated")
PAIR = [{"id": "top"}, {"id": "sub", "parent": "top"}]


def claim(id, ranking, principal, **more):
    return {"id": id, "ranking": ranking, "principal": principal * MILLION, "coupon": 0, **more}


def company(*claims, shares=(0.6, 0.4), sub=None, **changes):
    entities = [PAIR[0] | {"value_share": shares[0]}, PAIR[1] | {"value_share": shares[1]} | (sub or {})]
    case = {"criteria": "sp-recovery-ratings", "issuer_rating": "B", "net_value": 100 * MILLION}
    case |= {"entity": entities, "instrument": list(claims or [claim("loan", "first_lien", 90)]), **changes}
    return {key: value for key, value in case.items() if value is not None}


def made_up_entities(chance):
    entities = [{"id": "E0"}]
    for number in range(1, chance.randint(1, 7)):
        entities.append({"id": f"E{number}", "parent": chance.choice(entities)["id"]})
        entities[-1]["ownership"] = chance.choice([1, 1, 0.8, 0.51, 0])
        entities[-1]["stock_pledged"] = chance.choice([0, 0.65, 1])
    chance.shuffle(entities)
    return entities


def made_up_debts(chance, entities):
    debts = []
    for number in range(chance.randint(1, 14)):
        debts.append(each := claim(f"D{number}", chance.choice(RANKINGS), chance.randint(0, 200)))
        each["coupon"] = chance.choice([0, 0.08])
        if chance.random() < 0.7:
            each["entity"] = chance.choice(entities)["id"]
            each["guaranteed_by_parent"] = each["entity"] != "E0" and chance.random() < 0.5
        if each["ranking"] in LIENS:
            each["payout_order"] = chance.choice([1, 1, 2, 3])
    return debts


def with_claims(debts, borrowed):
    return [it | {"claim": borrowed.get(it["id"], it["principal"]) * (1 + it["coupon"] / 2)} for it in debts]


def assert_agrees(result, expected):
    paid, passed_up, for_unsecured = expected
    entity = result.tables["entity"]
    assert result.tables["instrument"]["paid"] == approx(paid, abs=0.01)
    assert dict(zip(entity["id"], entity["passed_up"], strict=True)) == approx(
        passed_up | {"E0": None}, abs=0.01
    )
    assert result.figures["value_for_unsecured"] == approx(for_unsecured, abs=0.01)


@pytest.mark.parametrize("seed", range(60))
def test_made_up_groups_agree_with_the_model(seed):
    chance = random.Random(seed)
    entities = made_up_entities(chance)
    debts = made_up_debts(chance, entities)
    weights = [chance.choice([0, 1, 1]) * chance.random() for _ in entities[1:]] + [chance.random()]
    for each, weight in zip(entities, weights, strict=True):
        each["value_share"] = weight / sum(weights)
    net, unpledged = chance.choice([0, 50, 400, 900, 3000]) * MILLION, chance.choice([0, 0.1, 1])
    result = wellcited.run(company(*debts, entity=entities, net_value=net, unpledged_share=unpledged))
    own = {each["id"]: net * each["value_share"] for each in entities}
    assert_agrees(result, distribute(entities, with_claims(debts, {}), own, unpledged))


@pytest.mark.parametrize("seed", range(30))
def test_made_up_producers_agree_with_the_model(seed):
    chance = random.Random(seed)
    entities = made_up_entities(chance)
    debts = [each | {"kind": "term"} for each in made_up_debts(chance, entities)]
    properties = [
        reported(f"{each['id']} {category}", category, chance.randint(low, 300) * MILLION, entity=each["id"])
        for each in entities
        for category, low in (("PDP", -60), ("PUD", 0))
    ]
    rigs = {"id": "rigs", "appraised_value": 80 * MILLION, "haircut": 0.25, "entity": entities[0]["id"]}
    reserves, borrowed = reserves_by_entity(entities, properties), {}
    for name, value in reserves.items():
        loans = [
            claim(f"{name} RBL {number}", "first_lien", chance.randint(0, 60), kind="rbl", entity=name)
            | {"commitment": chance.randint(60, 300) * MILLION}
            for number in range(chance.randint(0, 2))
        ]
        debts, borrowed = debts + loans, borrowed | drawn(loans, value)
    result = wellcited.run(issuer(*properties, entity=entities, asset=[rigs], instrument=debts))
    own = {
        name: 0.95 * max(value + 60 * MILLION * (name == rigs["entity"]), 0)
        for name, value in reserves.items()
    }
    assert result.tables["entity"]["reserve_value"] == approx(list(reserves.values()), abs=0.01)
    assert_agrees(result, distribute(entities, with_claims(debts, borrowed), own, 0))


@pytest.mark.parametrize("seed", range(10))
def test_a_group_of_one_is_the_issuer_alone(seed):
    debts = made_up_debts(random.Random(seed), [{"id": "E0"}])
    alone = [{key: value for key, value in each.items() if key != "entity"} for each in debts]
    terms = {"net_value": 400 * MILLION, "unpledged_share": 0.2}
    one = wellcited.run(company(*debts, entity=[{"id": "E0", "value_share": 1}], **terms))
    none = wellcited.run(company(*alone, entity=None, **terms))
    for name in ("paid", "recovery_rating", "issue_rating"):
        assert one.tables["instrument"][name] == approx(none.tables["instrument"][name])


def test_resolute_in_2016():
    claims = [claim("secured", "first_lien", 548), claim("unsecured", "senior_unsecured", 764)]
    others = claim("others", "senior_unsecured", 259, entity="sub", rated=False)
    result = wellcited.run(company(*claims, others, net_value=855 * MILLION))
    assert result.figures["value_for_unsecured"] == approx(83 * MILLION)
    assert 0.1 <= result.tables["instrument"]["recovery"][1] < 0.2


@pytest.mark.parametrize(("ranking", "within"), [("subordinated", 1), ("senior_unsecured", MILLION)])
def test_erickson_in_2016_however_its_unrated_claims_rank(ranking, within):
    claims = [claim("first", "first_lien", 125), claim("second", "second_lien", 370)]
    claims.append(claim("unrated", ranking, 11, rated=False))
    case = company(*claims, net_value=295 * MILLION, shares=(0.8, 0.2), sub={"stock_pledged": 0.65})
    result = wellcited.run(case)
    assert result.tables["instrument"]["paid"][1] == approx(170 * MILLION, abs=within)
    assert result.tables["instrument"]["recovery_rating"] == ["1", "4", None]
    assert round(result.figures["value_for_unsecured"] / MILLION) == 21


def test_a_minority_comes_off_once_and_after_the_subsidiarys_debt():
    entities = [PAIR[0], PAIR[1] | {"ownership": 0.51}]
    fields = [reported("own", "PDP", 100 * MILLION), reported("shared", "PDP", 400 * MILLION, entity="sub")]
    debts = [debt("notes", "senior_unsecured", 9e8), debt("loan", "first_lien", 180 * MILLION, entity="sub")]
    result = wellcited.run(issuer(*fields, entity=entities, instrument=debts))
    assert result.tables["instrument"]["paid"] == approx([(95 + 0.51 * 200) * MILLION, 180 * MILLION])
    assert not result.warnings


def test_a_subsidiarys_loan_is_tested_on_the_recovery_deck():
    loans = [debt(name, "first_lien", 0, kind="rbl", commitment=1e9, entity=name) for name in ("top", "sub")]
    wells = [FLAT_WELL, FLAT_WELL | {"id": "W2", "oil_rate": 200, "entity": "sub"}]
    deck = [{"year": 2026, "wti": 25, "henry_hub": 2}]
    case = issuer(*wells, entity=PAIR, instrument=loans, issuer_rating="CCC", general_deck=deck)
    tables = wellcited.run(case).tables
    at_fifty = [2 * value for value in tables["property"]["value"]]
    assert tables["instrument"]["availability"] == approx([0.85 * value for value in at_fifty])


def test_a_judged_loan_takes_only_from_its_own_entitys_ceiling():
    owed_by = {"A": "sub", "B": "sub", "C": "top"}
    loans = [debt(id, "first_lien", 0, kind="rbl", commitment=1e9, entity=by) for id, by in owed_by.items()]
    fields = [reported(name, "PDP", 200 * MILLION, entity=name) for name in ("top", "sub")]
    judged = [judgment("availability", 150 * MILLION, id="A")]
    result = wellcited.run(issuer(*fields, entity=PAIR, instrument=loans, judgment=judged))
    assert result.tables["instrument"]["availability"] == approx([150 * MILLION, 20 * MILLION, 170 * MILLION])
    assert "normally $85" in str(result.explain("instrument.availability", "A"))


FLOATING = {"id": "loan", "ranking": "first_lien", "principal": 200, "floating_spread": "3%"}


@pytest.mark.parametrize(("base", "floor", "owed"), [(0.04, 0.01, 207), (0, 0.01, 204), (-0.005, 0, 203)])
def test_a_floating_coupon(base, floor, owed):
    result = wellcited.run(company(FLOATING | {"base_rate_floor": floor}, entity=None, base_rate=base))
    assert result.tables["instrument"]["claim"] == approx([owed])
    assert not result.warnings


def tree(**parents):
    rows = [{"id": name, "value_share": 1 / len(parents)} for name in parents]
    return [row | ({"parent": parents[row["id"]]} if parents[row["id"]] else {}) for row in rows]


def producer(*properties, **changes):
    return issuer(*properties or [reported("field", "PDP", MILLION)], **{"entity": PAIR} | changes)


REFUSED = {
    "2 entities have no parent": company(entity=tree(A=None, B=None)),
    "0 entities have no parent": company(entity=tree(A="B", B="A")),
    "circle: entity B -> entity C -> entity B": company(entity=tree(A=None, B="C", C="B")),
    "circle: entity B -> entity B": company(entity=tree(A=None, B="B")),
    "Nobody": company(entity=tree(A=None, B="Nobody")),
    "adds up to 90%": company(shares=(0.5, 0.4)),
    "adds up to 140%": company(shares=(1, 0.4)),
    "no parent owns or pledges": company(entity=[{"id": "top", "value_share": 1, "stock_pledged": 0.65}]),
    "no entity called Sub Inc": company(claim("loan", "first_lien", 1, entity="Sub Inc")),
    "no parent can guarantee": company(claim("loan", "first_lien", 1, guaranteed_by_parent=True)),
    "top entity's own debt": company(claim("loan", "first_lien", 1, guaranteed_by_parent=True), entity=None),
    "this claim has no lien": company(claim("notes", "senior_unsecured", 1, payout_order=2)),
    "intercompany loans are not": company(claim("loan", "first_lien", 1, entity="sub", owed_to_entity="top")),
    "crossing pools are not": company(
        claim("ABL", "first_lien", 1, collateral_pool="receivables"), claim("loan", "first_lien", 1)
    ),
    "give gross_value, or net_value": company(net_value=None),
    "base_rate is missing": company(FLOATING),
    "both a fixed coupon": company(FLOATING | {"coupon": 0.08}, base_rate=0.04),
    "sub holds no reserves": producer(instrument=[debt("RBL", "first_lien", 1, kind="rbl", entity="sub")]),
    "top holds no reserves": producer(
        reported("field", "PDP", MILLION, entity="sub"), instrument=[debt("RBL", "first_lien", 1, kind="rbl")]
    ),
    "no entity called Sub LLC": producer(reported("field", "PDP", MILLION, entity="Sub LLC")),
    "no entity called Pipes": producer(asset=[{"id": "line", "appraised_value": 1, "entity": "Pipes"}]),
    "would come off twice": producer(
        reported("field", "PDP", MILLION, entity="sub", minority_share=0.49),
        entity=[PAIR[0], PAIR[1] | {"ownership": 0.51}],
    ),
    "value_share": producer(entity=company()["entity"]),
    "net_value": producer(net_value=MILLION),
}


@pytest.mark.parametrize("said", REFUSED)
def test_what_is_inconsistent_or_not_modelled_is_refused_for_that_alone(said):
    with pytest.raises(wellcited.InputError) as refusal:
        wellcited.run(REFUSED[said])
    assert [said in f"{each.message}; {each.cure}" for each in refusal.value.diagnostics] == [True]


def test_with_no_entity_table_an_entity_column_changes_nothing_and_is_warned_of():
    notes = debt("notes", "senior_unsecured", 200 * MILLION, entity="Parent")
    result = wellcited.run(issuer(reported("field", "PDP", 1e8, entity="Lease 7"), instrument=[notes]))
    assert result.tables["instrument"]["paid"] == approx([95 * MILLION])
    assert ["no entity table" in str(each) for each in result.warnings] == [True, True]
