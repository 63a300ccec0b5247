import re

import pytest

from support import CASES, cli
from wellcited.regression import diff

RULES = """
choice Kind: oil, gas, water

table well
  id: text
  kind: Kind
  size: USD, at least $0, at most $9 million

paragraph 1 "Purpose" narrative
  | Why.

paragraph 2 "Value"
  | How much.
  parameter share = 25%
    source "the text"
  reading base: gross, net, or half
  formula less(amount, part) = amount * (100% - part)
  well.weight = by well.kind
    oil, gas: 1
    water: 0
  rule counted
    well.value: USD = less(well.size, share) * well.weight
  rule small overrides counted
    when well.size < $2 million
    well.value = $0
  rule dry overrides counted, small
    when well.kind is one of water, gas
    well.value = $1

paragraph 3 "Total"
  total: USD = sum of well.value
  warn large when total > $5 million
    say "that is a lot"
"""
WELLS = """
well = [{id = "a", kind = "oil", size = 4000000}, {id = "b", kind = "gas", size = 3000000}]
"""


@pytest.mark.parametrize(
    "edit",
    [
        ("25%", "25.0%"),
        ("$2 million", "$2000000"),
        ('"the text"', '"a later text"'),
        ("| How much.", "| What it is worth."),
        ('"Total"', '"The sum"'),
        ("oil, gas, water", "water, oil, gas"),
        ("gross, net, or half", "gross, half, or net"),
        ("  id: text\n  kind: Kind\n", "  kind: Kind\n  id: text\n"),
        ("at least $0, at most $9 million", "at most $9 million, at least $0"),
        ("counted, small", "small, counted"),
        ("one of water, gas", "one of gas, water"),
        ("    oil, gas: 1\n    water: 0", "    water: 0\n    gas, oil: 1"),
        ("less(amount, part) = amount * (100% - part)", "less(x, y) = x * (100% - y)"),
        ("= sum of well.value", "=   (sum of well.value)  # all of them"),
        ("that is a lot", "{total} is a lot"),
        ("  warn large", '  example "none"\n    expect total = $0\n  warn large'),
    ],
)
def test_spelling_order_and_notes_are_editorial(editions, case, edit):
    old, new = editions(RULES, edit)
    assert cli("diff", old, new).status == 0
    found = diff(old, new, case(WELLS)).to_dict()
    assert found["editorial"]
    assert (found["changes"], found["verdict"], found["cases"][0]["status"]) == ([], "nonmaterial", "same")


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (("25%", "25.01%"), ("share", "parameter", "2", "25% -> 25.01%")),
        (("gross, net,", "net, gross,"), ("base", "reading", "2", "gross -> net")),
        (
            ("size < $2", "size <= $2"),
            ("small", "rule", "2", "condition: well.size < $2 million -> well.size <= $2 million"),
        ),
        (("= $1\n", "= $2\n"), ("dry", "rule", "2", "result: $1 -> $2")),
        (("counted, small", "counted"), ("dry", "override", "2", "overrides counted and small -> counted")),
        (
            ("100% - part", "99% - part"),
            ("less", "formula", "2", "definition: amount * (100% - part) -> amount * (99% - part)"),
        ),
        (("table well", "table rig\n  id: text\ntable well"), ("rig", "table", None, "added")),
        (
            ("$9 million", "$8 million"),
            ("well.size", "input", None, "limits: at most $9 million -> at most $8 million"),
        ),
        (("parameter share", "judgment share"), ("share", "judgment", "2", "parameter -> judgment")),
        (("  warn large", "  parameter floor = $3\n  warn large"), ("floor", "parameter", "3", "added ($3)")),
    ],
)
def test_a_change_in_meaning_is_named(editions, edit, expected):
    outcome = cli("diff", *editions(RULES, edit), "--format", "json")
    assert (outcome.status, outcome.json["verdict"]) == (1, None)
    changes = outcome.json["changes"]
    assert [(it["name"], it["kind"], it["paragraph"], it["summary"]) for it in changes] == [expected]


TABLES = """
choice Kind: truck, van
scale Grade: "A", "B", "C"
fact kind: Kind
fact grade: Grade
fact day: date
fact cover: percent
table old_loan
  id: text
table new_loan
  id: text
table other is old_loan
paragraph 1
  judgment grace = 16 months
    at most 20 years
  reading base: gross, or net
  term: years = by kind across grade
           "A",     otherwise
    truck: 7 years, 5 years
    van:   4 years, 3 years
  parameter rate: percent = by day
    from 2020-01-01: 10%
    from 2025-07-01: 15%
  points: number = by cover
    below 100%: 0
    from 100% below 200%: 0 to 10
    from 200%: 10
  floor: percent = cover / 2
  steps: number = by cover
    below 0%: 0
    from 0%: 1
    from floor: 2
    from rate: 3
  loans = count of other
  due: date = day + grace
report
  lead term, points, loans, due
"""


@pytest.mark.parametrize(
    ("edit", "summary"),
    [
        (("4 years", "6 years"), 'at van and "A": 4 years -> 6 years'),
        (("other is old_loan", "other is new_loan"), "rows of: old_loan -> new_loan"),
        (("15%", "16%"), "at from 2025-07-01: 15% -> 16%"),
        (("2025-07-01", "2025-08-01"), "from 2025-07-01 -> from 2025-08-01"),
        (("15%\n", "15%\n    from 2026-01-01: 9%\n"), "from 2026-01-01 added"),
        (("    from 2025-07-01: 15%\n", ""), "from 2025-07-01 removed"),
        (("0 to 10", "0 to 9"), "at from 100% below 200%, at its top: 10 -> 9"),
        (('"B", "C"', '"B", "C", "D"'), 'options: "D" added'),
        (("gross, or net", "net, gross, or half"), "options: half added; chosen: gross -> net"),
        (
            ("16 months\n    at most 20", "18 months\n    at most 2"),
            "value: 16 months -> 18 months; limits: at most 20 years -> at most 2 years",
        ),
        (("from floor: 2\n    from rate: 3", "from rate: 3\n    from floor: 2"), "result changed"),
    ],
)
def test_a_summary_says_where_in_a_declaration_the_change_is(editions, edit, summary):
    assert [it.summary for it in diff(*editions(TABLES, edit)).changes] == [summary]


@pytest.mark.parametrize(
    ("edit", "judged", "expected"),
    [
        (("other is old_loan", "other is new_loan"), "", ("loans", 2, 1, ["other"])),
        # One length, by the calendar and by the day.
        (("16 months", "487 days"), "", ("due", "2027-05-31", "2027-06-02", ["grace"])),
        # A bare number is read in the unit of the normal value.
        (("= 16 months", "= 1.3333333333333333 years"), "3", ("due", "2026-04-30", "2029-01-31", ["grace"])),
    ],
)
def test_a_move_is_found_where_the_checked_rules_look_alike(editions, case, edit, judged, expected):
    facts = 'kind = "van"\ngrade = "A"\nday = 2026-01-31\ncover = "150%"\n'
    loans = 'old_loan = [{id = "a"}, {id = "b"}]\nnew_loan = [{id = "c"}]\n'
    judgment = f'judgment = [{{name = "grace", value = {judged}, because = "Agreed."}}]' * bool(judged)
    (found,) = diff(*editions(TABLES, edit), case(facts + loans + judgment)).cases
    assert [(it.figure, it.old, it.new, list(it.by)) for it in found.moves()] == [expected]


def test_the_order_of_a_scale_is_its_meaning(editions):
    impact = diff(*editions(RULES.replace("choice", "scale"), ("oil, gas, water", "gas, oil, water")))
    assert [(it.name, it.summary) for it in impact.changes] == [("Kind", "options in another order")]


def test_a_change_comes_with_its_text_before_and_after(editions):
    (change,) = diff(*editions(RULES, ("$2 million", "$3 million"))).to_dict()["changes"]
    assert change["old"] == "rule small overrides counted\n  when well.size < $2 million\n  well.value = $0"
    assert change["new"] == change["old"].replace("$2", "$3")


def test_a_rule_that_moves_to_another_paragraph_is_renumbered(editions):
    total = "  total: USD = sum of well.value\n"
    impact = diff(*editions(RULES, (total, ""), ("  rule counted\n", f"{total}  rule counted\n")))
    assert [(it.name, it.kind, it.paragraph, it.summary) for it in impact.changes] == [
        ("total", "renumbered", "2", "moved from 3")
    ]
    assert impact.verdict == "nonmaterial"


def test_raising_every_number_from_ten_on_is_nonmaterial(republished):
    new, raised = republished(), {}

    def raise_it(found):
        raised[f"{int(found[1]) + 1}{found[2]}"] = f"was {found[1]}{found[2]}"
        return f"paragraph {int(found[1]) + 1}{found[2]}"

    for path in new.glob("*.rules"):
        text = re.sub(r"(?m)^paragraph (\d\d)(\S*)", raise_it, path.read_text("utf-8"))
        path.write_text(re.sub(r' also cited as [\w()", ]+?(?= narrative|\n)', "", text), "utf-8")
    assert raised["14(h)"] == "was 13(h)"
    for cases in ([], [CASES / "pud-cap", CASES / "well-by-well"]):
        outcome = cli("diff", "sp-ep-recovery", new, *cases, "--format", "json")
        assert (outcome.status, outcome.json["verdict"]) == (0, "nonmaterial")
        assert {it["kind"] for it in outcome.json["changes"]} == {"renumbered"}
        assert {it["paragraph"]: it["summary"] for it in outcome.json["changes"]} == raised
        assert [it["moved"] for it in outcome.json["cases"]] == [[]] * len(cases)


def test_a_change_in_a_used_rule_set_is_cited_with_its_name(republished):
    new = republished(("administrative_share = 5%", "administrative_share = 7%"))
    impact = diff("sp-ep-recovery", new, CASES / "pud-cap")
    (change,) = impact.changes
    assert change.paragraph.startswith("sp-recovery-ratings ")
    (move,) = [move for move in impact.cases[0].moves() if move.figure == "net_value"]
    assert move.by == {"administrative_share": pytest.approx(-0.02 * 400e6)}


def test_an_edition_against_itself(republished):
    found = diff("sp-ep-recovery", republished()).to_dict()
    assert (found["verdict"], found["changes"], found["editorial"]) == ("nonmaterial", [], [])


def test_a_table_written_again_to_add_a_column_has_not_moved(editions):
    old, new = editions(
        RULES, ("choice Kind", 'paragraph 9 "More"\n  table well\n    age: years\n\nchoice Kind')
    )
    assert [each["name"] for each in diff(old, new).to_dict()["changes"]] == ["well.age"]
