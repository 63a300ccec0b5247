import json
import tarfile
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wellcited
from support import CASES, ROOT, cli, edit, program_of
from wellcited.language import library
from wellcited.language.identity import fingerprint, identify

CASE = CASES / "pud-cap" / "case.toml"
RELEASES = ROOT / "tests" / "promises" / "releases"
PARTS = [
    "fact size: USD, at least $0, at most $1 million\n",
    'paragraph 1 "Cap"\n  | At most a quarter.\n  parameter cap = 25%\n  capped = size * cap\n',
    'paragraph 2 "Big"\n  big = capped > $5\n  example "x"\n    given size = $4\n    expect big = no\n',
    "report\n  lead capped, big\n",
]
RULES = "".join(PARTS)


def of(text):
    return fingerprint(program_of(text).rule_set)


@pytest.fixture
def draft(tmp_path):
    cli("criteria", "copy", "sp-ep-recovery", tmp_path / "draft")
    return tmp_path / "draft"


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.permutations(PARTS), st.sampled_from(["", "\n\n", "# A comment.\n"]))
def test_order_and_layout_do_not_move_it(parts, between):
    assert of(between.join(parts)) == of(RULES)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("25%", "25.0%"),
        ("$1 million", "$1000000"),
        ("a quarter", "{cap}"),
        ('"Cap"', '"Limit"'),
        ("size = $4", "size = $3"),
        ("size * cap", "(size  *  cap)"),
        ("at least $0, at most $1 million", "at most $1 million, at least $0"),
        ("lead capped, big", 'show big "Big", capped'),
        ("  big =", "  always small: capped <= size\n  big ="),
    ],
)
def test_what_means_the_same_does_not_move_it(old, new):
    assert old in RULES and of(RULES.replace(old, new)) == of(RULES)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("25%", "25.000001%"),
        ("> $5", ">= $5"),
        ("at least $0", "above $0"),
        ("parameter cap", "judgment cap"),
        ("paragraph 2", "paragraph 3"),
        ("lead capped, big", "lead capped"),
        ("  big =", '  warn odd when size > $9\n    say "odd"\n  big ='),
    ],
)
def test_a_change_in_what_is_worked_out_cited_or_reported_moves_it(old, new):
    assert old in RULES and of(RULES.replace(old, new)) != of(RULES)


def test_the_unit_that_an_amount_is_written_in_moves_it():
    """These take January 31, 2026 to May 31 and to June 2 of 2027."""
    text = "fact day: date\nparagraph 1\n  due = day + {}\n"
    assert of(text.format("16 months")) != of(text.format("487 days"))
    assert of(text.format("1 month")) == of(text.format("1.0 months"))


@pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda release: release.name)
def test_the_rules_of_each_release_are_listed_as_a_revision(release, tmp_path):
    """A new release needs its entries. Otherwise fingerprints have moved, and records will not verify."""
    with tarfile.open(release / "stored.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    listed = tomllib.loads((ROOT / "criteria" / "revisions.toml").read_text("utf-8"))
    found = [identify(library.read_rule_set(folder)) for folder in (tmp_path / "rules").iterdir()]
    assert len(found) >= 6
    entries = {str(it): [each["fingerprint"] for each in listed.get(str(it), [])] for it in found}
    lacking = [f"{it}: {it.fingerprint}" for it in found if it.fingerprint not in entries[str(it)]]
    assert not lacking, "\n".join(["criteria/revisions.toml lacks", *lacking])
    assert [it.revision for it in found] == [entries[str(it)].index(it.fingerprint) + 1 for it in found]


def test_rules_corrected_since_the_first_release_are_a_later_revision():
    today = identify(library.load("sp-ep-recovery").rule_set)
    assert today.revision > 1 and not today.modified


def test_a_plain_copy_is_the_shipped_edition(draft):
    (draft / "inputs.rules").rename(draft / "zz.rules")
    copied, shipped = (wellcited.run(CASE, criteria=it).to_dict()["criteria"] for it in (draft, None))
    assert copied == shipped and shipped["modified"] is False
    assert shipped["uses"] == [{"name": "sp-recovery-ratings", "edition": "2016-12-07"}]


def test_an_edited_copy_is_marked_wherever_it_is_named(draft, tmp_path):
    import openpyxl

    edit(draft, "parameter pud_share_limit = 25%", "parameter pud_share_limit = 20%")
    record, said = tmp_path / "record", "call themselves sp-ep-recovery@2021-11-10, but differ"
    ran, verified = cli("run", CASE, "--criteria", draft, "--out", record), cli("verify", record)
    criteria = json.loads((record / "result.json").read_text("utf-8"))["criteria"]
    assert (criteria["modified"], criteria["revision"], verified.status) == (True, None, 0)
    cells = str([list(sheet.values) for sheet in openpyxl.load_workbook(record / "report.xlsx")])
    for text in (ran.out, verified.out, (record / "report.html").read_text("utf-8"), cells):
        assert said in text and criteria["fingerprint"][:12] in text


def test_an_edition_of_ones_own_is_not_modified_but_a_set_that_it_uses_may_be(draft):
    shipped = identify(library.load("sp-ep-recovery").rule_set)
    edit(draft, "edition 2021-11-10", "edition 2026-06-30")
    own = identify(library.load(draft).rule_set)
    assert (own.fingerprint, own.revision, own.modifications) == (shipped.fingerprint, None, [])

    edit(draft, "prepetition_interest = 6 months", "prepetition_interest = 9 months")
    own = identify(library.load(draft).rule_set)
    assert own.fingerprint != shipped.fingerprint and not own.modified
    assert own.to_dict()["uses"][0]["modified"] and "sp-recovery-ratings@2016-12-07" in own.modifications[0]


def test_a_replay_compares_the_fingerprint_and_not_what_later_releases_change(tmp_path):
    from wellcited.audit.record.mismatches import mismatches

    program, result = library.load("sp-ep-recovery"), wellcited.run(CASE).to_dict()

    def found(**recorded):
        return list(mismatches(result | {"criteria": result["criteria"] | recorded}, result, program))

    assert found(revision=None, modified=True) == []
    assert found(fingerprint="0")[0].text.startswith("criteria.fingerprint is")
