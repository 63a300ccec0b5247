import pytest

from support import CASES, cli
from wellcited.language.library import shipped

PUD_CAP = CASES / "pud-cap" / "case.toml"
EDITIONS = [f"{name}@{edition}" for name, editions in shipped().items() for edition in editions]


def test_the_summary_puts_each_figure_beside_its_paragraph():
    lines = [" ".join(line.split()) for line in cli("run", PUD_CAP).out.splitlines()]
    assert "Reserve value $400.0 million 13(h) PUD cap" in lines
    assert "RBL claim $343.2 million 18 Reserve-based loans" in lines
    assert "Issue rating BB- B- sp-recovery-ratings Notching" in lines


def test_the_json_keeps_its_shape():
    data = cli("run", PUD_CAP, "--format", "json").json
    assert (data["format"], data["warnings"]) == (1, [])
    assert data["criteria"].items() >= {"name": "sp-ep-recovery", "edition": "2021-11-10"}.items()
    assert data["figures"]["reserve_value"] == {"value": 400e6, "unit": "USD", "cites": ["13(h)"]}
    assert data["tables"]["property"]["units"]["value"] == "USD"
    rbl, notes = data["tables"]["instrument"]["rows"]
    assert (rbl["cites"]["availability"], notes["availability"]) == (["18"], None)
    assert rbl["cites"]["issue_rating"] == ["sp-recovery-ratings Notching"]


def test_a_what_if_is_marked_in_the_summary():
    assert "What-if: pud_share_limit = 30%" in cli("run", PUD_CAP, "--set", "pud_share_limit=30%").out


@pytest.mark.parametrize(
    ("arguments", "status", "said"),
    [
        (["run", PUD_CAP, "--set", "issuer_rating=BBB"], 3, "paragraph 2"),
        (["run", PUD_CAP, "--set", "pud_share_limit"], 2, "NAME=VALUE"),
        (["run", PUD_CAP, "--criteria", "sp-ep-recovry"], 2, "did you mean sp-ep-recovery?"),
        (["run", PUD_CAP, "--criteria", "sp-ep-recovery@1999"], 2, "2021-11-10"),
        (["run", PUD_CAP, "--article", "x.txt"], 2, "--out"),
        (["run", CASES / "nowhere.toml"], 2, "nowhere.toml"),
        (["new", "sp-ep-recovery", CASES], 2, "new or empty folder"),
    ],
)
def test_a_refusal_has_its_status_and_prints_no_result(arguments, status, said):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out) == (status, "") and said in outcome.err


def test_criteria_lists_every_edition():
    listed = [line.split()[:2] for line in cli("criteria").out.splitlines()[1:]]
    assert sorted(map("@".join, listed)) == sorted(EDITIONS)


@pytest.mark.parametrize("edition", EDITIONS)
def test_a_new_case_runs_on_one_screen_and_alike_from_workbooks_and_from_a_copy(edition, tmp_path):
    assert cli("new", edition, tmp_path / "plain").status == 0
    outcome = cli("run", tmp_path / "plain" / "case.toml")
    assert outcome.status == 0 and len(outcome.out.splitlines()) <= 45

    assert cli("new", edition, tmp_path / "workbooks", "--xlsx").status == 0
    assert cli("criteria", "copy", edition, tmp_path / "rules").status == 0
    assert cli("new", tmp_path / "rules", tmp_path / "copied").status == 0
    plain, *others = (
        cli("run", tmp_path / folder / "case.toml", "--format", "json").json
        for folder in ("plain", "workbooks", "copied", "rules/example")
    )
    for other in others:
        assert (other["figures"], other["tables"]) == (plain["figures"], plain["tables"])
