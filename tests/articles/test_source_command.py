from pathlib import Path

import pytest

from support import HEADER, cli, rules_folder
from wellcited.language import library

PURPOSE, CAP = "We rate loans made to orchards.", "Young trees count for at most 25% of the value."
COSTS, BEES = "These hold: a) Costs stay flat. b) Frost cover is left out.", "Bees must be kept nearby."
RULES = """
paragraph 1 "Purpose" narrative  # café
paragraph 2 "Cap" also cited as 3, "old cap"
  parameter cap = 25%
paragraph 3
  growth = 0%
paragraph "Ours"
  parameter limit = 7%
"""


@pytest.fixture
def rules(tmp_path):
    return rules_folder(tmp_path / "rules", RULES)


@pytest.fixture
def printing(saved):
    def save(name, *texts):
        return saved("\n".join(f"{number}. {text}" for number, text in enumerate(texts, 1)), f"{name}.txt")

    return save


@pytest.fixture
def old(printing):
    return printing("old", PURPOSE, CAP, COSTS)


def labels(folder):
    return {each.label: each.aliases for each in library.load(folder).rule_set.paragraphs}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_rules_that_agree(rules, old):
    outcome = cli("source", rules, old)
    assert outcome.status == 0
    assert "3 paragraphs and 2 lettered items" in outcome.out
    assert "3(b)  Frost cover is left out." in outcome.out
    assert 'own additions: "Ours"' in outcome.out


def test_findings_as_text_and_json(rules, printing):
    new = printing("new", PURPOSE, CAP.replace("25", "20"), COSTS, f"{BEES}\x1b[2J")
    text, data = cli("source", rules, new), cli("source", rules, new, "--format", "json")
    assert (text.status, data.status, data.json["format"]) == (1, 1, 1)
    assert "cap has 25%, which paragraph 2 does not print" in text.out
    assert "\x1b" not in text.out
    assert {it["code"] for it in data.json["findings"]} == {"command/article"}
    assert [(it["kind"], it["paragraph"]) for it in data.json["findings"]] == [
        ("missing", "4"),
        ("figure", "2"),
    ]


def test_against_lists_the_changes_and_the_rules_to_review(rules, old, printing):
    new = printing("new", PURPOSE, BEES, CAP.replace("25", "20"), COSTS.replace("stay", "never stay"))
    outcome = cli("source", rules, new, "--against", old, "--format", "json")
    reworded = [it for it in outcome.json["paragraphs"] if it["status"] == "reworded"]
    assert outcome.status == 1
    assert [(it["old"], it["new"], it["rules"]) for it in reworded] == [
        ("2", "3", ["cap"]),
        ("3(a)", "4(a)", ["growth"]),
    ]
    assert 'figure: "25%" -> "20%"' in cli("source", rules, new, "--against", old).out
    assert cli("source", rules, old, "--against", old).status == 0


def test_renumbering_keeps_old_labels_and_names_what_needs_writing(rules, old, printing):
    outcome = cli("source", rules, printing("new", PURPOSE, BEES, CAP, COSTS), "--against", old, "--renumber")
    assert labels(rules) == {"1": (), "3": ("old cap", "2"), "4": ("3",), "Ours": ()}
    assert "the rules lack paragraph 2: Bees" in outcome.out


@pytest.mark.parametrize(
    "texts", [(PURPOSE, BEES, CAP, COSTS), (PURPOSE, COSTS, CAP), (PURPOSE, COSTS), (PURPOSE, COSTS, BEES)]
)
def test_a_second_renumbering_changes_nothing(rules, old, printing, texts):
    arguments = "source", rules, printing("new", *texts), "--against", old, "--renumber", "--format", "json"
    first, after = cli(*arguments).json, contents(rules)
    second = cli(*arguments).json
    assert first["relabelled"]
    assert (second["relabelled"], second["paragraphs"], contents(rules)) == ([], first["paragraphs"], after)


@pytest.mark.parametrize(
    ("texts", "cap", "costs"),
    [
        ((PURPOSE, BEES, CAP, COSTS), "3", "4"),
        ((PURPOSE, COSTS, CAP), "3", "2"),
        ((PURPOSE, COSTS), '"Former 2: Cap"', "2"),
    ],
)
def test_renumbering_carries_continuations_along(rules, old, printing, texts, cap, costs):
    continued = "paragraph {} continued\n  rest = 100% - cap\n\nparagraph {} continued\n  rise = growth\n"
    (rules / "workings.rules").write_text(continued.format(2, 3))
    cli("source", rules, printing("new", *texts), "--against", old, "--renumber")
    assert (rules / "workings.rules").read_text() == continued.format(cap, costs)
    assert cli("check", rules).status == 0


def test_a_swap_can_be_undone(rules, old, printing):
    new = printing("new", PURPOSE, COSTS, CAP)
    cli("source", rules, new, "--against", old, "--renumber")
    cli("source", rules, old, "--against", new, "--renumber")
    assert cli("source", rules, old).status == 0


def test_a_deleted_paragraph_gives_up_its_number_and_is_reported_until_its_rules_go(rules, old, printing):
    new = printing("new", PURPOSE, COSTS)
    cli("source", rules, new, "--against", old, "--renumber")
    assert list(labels(rules)) == ["1", "Former 2: Cap", "2", "Ours"]
    assert 'deleted paragraph "Former 2: Cap", which still holds cap' in cli("source", rules, new).out


@pytest.mark.parametrize(
    ("encoding", "ending"), [("utf-16", "\r\n"), ("cp1252", "\r\n"), ("utf-8-sig", "\n"), ("utf-8", "\r")]
)
def test_renumbering_keeps_encoding_and_line_ends(rules, old, printing, encoding, ending):
    (rules / "header.rules").write_text(HEADER)
    (rules / "test.rules").write_bytes(RULES.replace("\n", ending).encode(encoding))
    cli("source", rules, printing("new", PURPOSE, CAP, BEES, COSTS), "--against", old, "--renumber")
    expected = RULES.replace("paragraph 3\n", "paragraph 4 also cited as 3\n").replace("\n", ending)
    assert (rules / "test.rules").read_bytes() == expected.encode(encoding)


def test_renumbering_saves_all_files_or_none(rules, old, printing, monkeypatch):
    (rules / "header.rules").write_text(HEADER)
    (rules / "test.rules").write_text(RULES, "utf-8")
    before, replace = contents(rules), Path.replace

    def replace_unless_locked(draft, path):
        if path.name == "test.rules":
            raise PermissionError("locked")
        replace(draft, path)

    monkeypatch.setattr(Path, "replace", replace_unless_locked)
    outcome = cli("source", rules, printing("new", BEES, PURPOSE, CAP, COSTS), "--against", old, "--renumber")
    assert (outcome.status, contents(rules)) == (2, before)


def test_what_renumbering_refuses(rules, old, printing):
    short = printing("short", CAP, PURPOSE)
    refused = {
        (rules, old): "needs two printings",
        ("sp-ep-recovery", old, "--against", old): "shipped rules cannot be renumbered",
        (rules, short, "--against", short): "the rules do not follow",
    }
    for arguments, message in refused.items():
        outcome = cli("source", *arguments, "--renumber")
        assert (outcome.status, outcome.out) == (2, "")
        assert message in outcome.err
