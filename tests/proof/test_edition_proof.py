"""What `diff --prove` says of small republications, each worked out by hand."""

import pytest

from proofs import compared
from support import cli, edit, rules_folder
from wellcited.language import load
from wellcited.proof import prove_same

OLD = """
choice Kind: auto, home
scale Grade: "A", "B"
fact cost: USD, at least $0
fact floor: USD, default $5
fact signed: date, optional
table loan
  id: text
  kind: Kind
  amount: USD, at least $0, also called "Balance"
  parent: loan, optional
table other is loan
timeline year from 2026 to 2027
paragraph 1 "Advance"
  parameter rate = 80%
  reading base: gross, or net
  judgment haircut: percent = 0%
    at least 0%, at most 50%
  rule counted
    loan.value: USD = loan.amount * rate
  rule homes overrides counted
    when loan.kind is home and loan.amount > $100
    loan.value = $80
  pool: USD = sum of loan.value
  lent: USD = by base
    gross: greater of pool * (100% - haircut) and floor
    net: pool - cost
  stressed: USD = lent with rate = 50%
  loan.tree: USD = loan.value + (sum of other.tree where other.parent is loan.id)
  loan.sale = calculate waterfall
    available = cost
    claim = loan.value
  grade: Grade = if lent >= cost then "A" else "B"
  due: date = if signed is given then signed + 16 months else none
  interest: USD = cost * (year - 2025)
  even = the cost from $0 to $1000 at which cost * 2 reaches $10
  require affordable: cost < $1000
    refuse "too dear"
report
  lead lent, stressed, grade, due, even
  show loan.value, loan.tree, loan.sale.paid, interest
"""


def republished(*edits):
    new = OLD
    for before, after in zip(edits[::2], edits[1::2], strict=True):
        assert before in new
        new = new.replace(before, after)
    return compared(OLD, new)


@pytest.mark.parametrize(
    "edits",
    [
        (),
        ("paragraph 1", "paragraph 7(b)"),
        ("pool", "collateral"),
        ("auto, home", "home, auto"),
        ("80%", "0.8 * 100%"),
        ("loan.amount * rate", "loan.amount - loan.amount * (100% - rate)"),
        ("sum of loan.value\n", "sum of (loan.value * 2 / 2) where loan.amount >= $0\n"),
        ("sum of loan.value\n", "sum of loan.value where loan.value is not $0\n"),
        ("greater of pool * (100% - haircut) and floor", "greater of floor and pool - pool * haircut"),
        ("net: pool - cost", "net: pool"),
        ("available = cost", "available = greater of cost and $0"),
        (
            "loan.value + (sum of other.tree where other.parent is loan.id)",
            "(sum of other.tree where loan.id is other.parent) + loan.value",
        ),
        ('if lent >= cost then "A" else "B"', 'if lent < cost then "B" else "A"'),
        ("cost < $1000", "not (cost >= $1000)"),
        ("at most 50%", "at most 50%, below 60%"),
        ("show loan.value", "show pool, loan.value"),
    ],
)
def test_a_nonmaterial_change_is_proved(edits):
    assert [it for it in republished(*edits).findings if it.standing != "proved"] == []


@pytest.mark.parametrize(
    ("edits", "topic"),
    [
        (("rate = 80%", "rate = 80.001%"), "figure"),
        (("rate = 50%", "rate = 51%"), "figure"),
        (("gross, or net", "net, or gross"), "figure"),
        (("default $5", "default $6"), "figure"),
        (("percent = 0%", "percent = 1%"), "figure"),
        (("pool * (100% - haircut)", "pool"), "figure"),
        (("lent >= cost", "lent > cost"), "figure"),
        (("loan.amount > $100", "loan.amount > $101"), "figure"),
        (("(sum of other.tree", "(sum of other.value"), "acceptance"),
        (("claim = loan.value", "claim = loan.amount"), "figure"),
        (("16 months", "487 days"), "figure"),
        (("else none", "else 2030-01-01"), "figure"),
        (("to 2027", "to 2028"), "figure"),
        (("reaches $10", "reaches $12"), "figure"),
        (("lead lent, ", "lead "), "figure"),
        (("cost < $1000", "cost <= $1000"), "acceptance"),
        (('refuse "too dear"', 'out of scope "too dear"'), "acceptance"),
        ((", default $5", ""), "acceptance"),
        (("interest: USD = cost *", "interest: USD = cost * (cost / cost) *"), "acceptance"),
        (("cost: USD, at least $0", "cost: USD, above $0"), "input"),
        (("at most 50%", "at most 60%"), "input"),
        (("cost: USD,", "cost: musd,"), "input"),
        (("auto, home", "auto, home, boat"), "input"),
        (("  parameter rate = 80%", "  judgment rate = 80%"), "input"),
    ],
)
def test_a_material_change_is_refuted(edits, topic):
    assert topic in [it.topic for it in republished(*edits).findings if it.standing == "refuted"]


def test_a_change_to_how_files_are_read_is_never_proved():
    assert republished('"Balance"', '"Balance" in musd').standing == "undecided"


JUDGED = """
unit km
unit mile = 1.6 km
choice Kind: auto, home
fact distance: km
table loan
  id: text
  kind: Kind, default auto
  due: date, optional
paragraph 1
  judgment loan.weight: percent = 100%
  table deck for each year from 2026 to 2028
  judgment deck.share: percent = 10%
  weighted = (sum of loan.weight) * (sum of deck.share where deck.year is 2026)
report
  lead weighted, distance
"""


@pytest.mark.parametrize(
    ("old", "new", "subject"),
    [
        ("1.6 km", "1.609 km", "distance"),  # A case may give "5 miles".
        ("default auto", "default home", "loan.kind"),  # It may judge the loans `where` the kind is auto.
        ("date, optional", "date", "loan.due"),  # It may link to a table that has no such column.
        ("to 2028", "to 2027", "deck.year"),  # It may judge the row 2028.
    ],
)
def test_what_no_rule_reads_may_still_decide_how_a_case_is_read(old, new, subject):
    findings = compared(JUDGED, JUDGED.replace(old, new)).findings
    assert [(it.topic, it.subject) for it in findings if it.standing != "proved"] == [("input", subject)]


def test_a_figure_that_moves_in_a_case_for_other_rules_fails_the_command(tmp_path):
    """The proof is of what these rules report. Rules that use them may read more."""
    text = "paragraph 1\n  parameter hidden = 1\n  shown = 2\nreport\n  lead shown\n"
    old = rules_folder(tmp_path / "host" / "test", text)
    new = rules_folder(tmp_path / "new", text.replace("= 1", "= 3"))
    host = 'criteria host "Host"\n  edition 1\nuse test\nparagraph 1\n  twice = hidden * 2\n'
    (tmp_path / "host" / "host.rules").write_text(host, encoding="utf-8")
    (case := tmp_path / "case.toml").write_text('criteria = "host"\n', encoding="utf-8")
    assert cli("diff", old, new, "--prove").status == 0
    outcome = cli("diff", old, new, case, "--prove")
    assert (outcome.status, "Proved" in outcome.out, "But figures moved" in outcome.out) == (1, True, True)


def test_the_case_that_comes_with_the_rules_shows_what_no_search_finds(tmp_path):
    """It takes five loans, where a search tries three. The other four are pared away."""
    text = "table loan\n  id: text\nparagraph 1\n  is_many = (count of loan) >= 5\n"
    old, new = rules_folder(tmp_path / "old", text), rules_folder(tmp_path / "new", text.replace("5", "10"))
    assert prove_same(load(old), load(new)).standing == "undecided"
    (old / "example").mkdir()
    loans = "".join(f'[[loan]]\nid = "{number}"\n' for number in range(9))
    (old / "example" / "case.toml").write_text(f'criteria = ".."\n{loans}', encoding="utf-8")
    (found,) = prove_same(load(old), load(new)).findings
    assert (found.standing, found.detail) == ("refuted", "in this case it was yes, and is now no")
    assert found.example.count(",") == 4


def test_the_command_on_a_copy_of_a_shipped_edition(tmp_path):
    copy = tmp_path / "new"
    assert cli("criteria", "copy", "sp-ep-recovery", copy).status == 0
    edit(
        copy,
        "reserve_value: USD = developed_value + pud_allowed",
        "reserve_value: USD = pud_allowed + developed_value",
    )
    same = cli("diff", "sp-ep-recovery", copy, "--prove")
    assert same.status == 0 and "Proved: both editions accept the same cases" in same.out

    edit(copy, "pud_share_limit = 25%", "pud_share_limit = 30%")
    changed = cli("diff", "sp-ep-recovery", copy, "--prove", "--format", "json", "--seconds", 600)
    (found,) = [it for it in changed.json["proof"]["findings"] if it["standing"] == "refuted"]
    assert changed.status == 1 and "PUD" in found["example"]
    (copy / "pasted.rules").write_text(f"paragraph 13(h) continued\n{found['example']}\n", encoding="utf-8")
    assert f'example "{found["statement"]}" fails' in cli("test", copy).out


def test_without_the_flag_diff_says_nothing_of_proof(tmp_path):
    folder = rules_folder(tmp_path, OLD)
    assert "proof" not in cli("diff", folder, folder, "--format", "json").json
