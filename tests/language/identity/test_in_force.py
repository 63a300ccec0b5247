import re

import pytest

import wellcited
from support import CASES, cli, program_of, rules_folder
from wellcited.diagnostics import RuleError


def dated(result):
    return [it for it in result.to_dict()["diagnostics"] if it["code"] == "case/not-in-force"]


@pytest.fixture
def deck(tmp_path):
    """A deck case with a quote for each year, which both editions can run."""

    def write(edition, day):
        year = int(day[:4])
        rows = "".join(f"{year + n}-12,80,85,4\n" for n in range(4))
        (tmp_path / "futures.csv").write_text(f"month,wti,brent,henry_hub\n{rows}", "utf-8")
        prices = "long_term_wti = 70\nlong_term_brent = 75\nlong_term_henry_hub = 4"
        text = f'criteria = "sp-price-deck{edition}"\nas_of = {day}\nfutures = "futures.csv"\n{prices}\n'
        (tmp_path / "case.toml").write_text(text, "utf-8")
        return tmp_path / "case.toml"

    return write


@pytest.mark.parametrize(
    ("edition", "day", "other"),
    [
        ("", "2013-11-18", "2011-11-16"),
        ("", "2013-11-19", None),
        ("@2011-11-16", "2011-11-16", None),
        ("@2011-11-16", "2013-11-19", "2013-11-19"),
        ("@2011-11-16", "2026-01-01", None),  # Archived, as each run says, with no successor shipped.
    ],
)
def test_the_edition_that_was_in_force_is_named(deck, edition, day, other):
    cures = [it["cure"] for it in dated(wellcited.run(deck(edition, day)))]
    assert [re.search('"sp-price-deck@(.*?)"', cure)[1] for cure in cures] == ([other] if other else [])


@pytest.mark.parametrize(("day", "edition"), [("2013-11-18", "2011-11-16"), ("2013-11-19", "2013-11-19")])
def test_a_case_asks_for_the_edition_in_force(deck, tmp_path, day, edition):
    result = wellcited.run(deck("@in-force", day))
    assert result.to_dict()["criteria"]["edition"] == edition and not dated(result)
    result.save(tmp_path / "record")
    assert cli("verify", tmp_path / "record").status == 0


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("as_of = 2010-01-01", "no shipped edition of sp-price-deck was in force on 2010-01-01"),
        ("as_of = 2018-09-28", "2013-11-19 is in force from 2013-11-19 until 2018-09-28"),
        ("", "as_of is missing"),
        ('as_of = "soon"', "as_of"),
    ],
)
def test_with_no_edition_for_its_date_such_a_case_is_refused(deck, line, said):
    case = deck("@in-force", "2012-01-01")
    case.write_text(case.read_text("utf-8").replace("as_of = 2012-01-01", line), "utf-8")
    outcome = cli("run", case)
    assert outcome.status == 2 and said in outcome.err and "Traceback" not in outcome.err


def test_a_valuation_of_2019_runs_with_a_warning():
    result = wellcited.run(CASES / "pud-cap" / "case.toml", set={"valuation_date": "2019-01-01"})
    (said,) = dated(result)
    assert "2019-01-01" in said["message"] and "in force from 2021-11-10" in said["message"]
    assert "2012-09-14" in said["cure"] and "nonmaterial" in said["cure"]


def test_a_case_without_a_date_is_not_warned(tmp_path):
    rules = '  effective until 2020-01-01 by day\nfact day: date, optional\nparagraph 1 "A"\n  until = 1\n'
    rules_folder(tmp_path, rules + "  effective = until + 1\n" + "\n#")
    assert wellcited.run({"criteria": str(tmp_path)}).warnings == []
    assert len(dated(wellcited.run({"criteria": str(tmp_path), "day": "2020-01-01"}))) == 1


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("by day", "does not say when"),
        ("from 2020-02-30 by day", "no day 2020-02-30"),
        ("from 2020-01-01 until 2020-01-01 by day", "ends before it begins"),
        ("from 2020-01-01 by size", "size is not a date"),
        ("from 2020-01-01 by dya", "dya"),
    ],
)
def test_a_bad_period_is_refused(line, said):
    with pytest.raises(RuleError, match=said):
        program_of(f"  effective {line}\nfact day: date\nfact size: number\n")
