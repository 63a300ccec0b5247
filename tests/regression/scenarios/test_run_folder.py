"""Farms of one plot, which earns 100 barrels at the price, less $100. A tenth of that is taken off.

At $10 that leaves $810. The grade is A from a cover of 150%, B from 100%, and C below.
"""

import re

import openpyxl
import pytest
from audit.orchard import RULES, section
from hypothesis import given, settings
from hypothesis import strategies as st

from support import ROOT, cli, rules_folder
from wellcited.diagnostics import InputError
from wellcited.regression.scenarios import case_scenarios, read_grid

PRICES = "price=$5/bbl,$10/bbl,$20/bbl"
CHECKS = """
  require is_small: loan < $9000
    out of scope "the loan is too large"

  warn cheap when price < $6/bbl
    say "the price is very low"

  cover: percent"""
JUDGED = '[[judgment]]\nname = "plot.price"\nvalue = "$20/bbl"\nbecause = "A <b>fixed</b> contract."\n'


@pytest.fixture
def farm(tmp_path):
    rules_folder(tmp_path / "rules", RULES.replace("\n  cover: percent", CHECKS))
    (tmp_path / "farms").mkdir()

    def write(file, loan, more="", name=None):
        path = tmp_path / "farms" / f"{file}.toml"
        facts = f'loan = "{loan}"\nprice = "$10/bbl"\n'
        plot = '[[plot]]\nid = "north"\nharvest = "100 bbl"\ncost = "$100"\n'
        path.write_text(f'criteria = "../rules"\nname = "{name or file}"\n{facts}{plot}{more}', "utf-8")
        return path

    return write


@pytest.fixture
def farms(farm):
    farm("hill", "$500")
    return farm("vale", "$800").parent


def run(*arguments):
    return cli("run", *arguments, "--jobs", "1")


def lines(outcome):
    return [" ".join(line.split()) for line in outcome.out.splitlines()]


def page(folder):
    return (folder / "portfolio.html").read_text("utf-8")


def squares(folder):
    return re.findall(r'<td class="(same|unknown|up-\d|down-\d)"[^>]*>([^<]*)', page(folder))


def rows(folder, sheet):
    return list(openpyxl.load_workbook(folder / "portfolio.xlsx")[sheet].values)[1:]


def test_a_folder_gives_one_table_with_its_paragraphs(farms):
    outcome = run(farms)
    assert outcome.status == 0
    assert {"hill A $810", "vale B $810", "Grade: 6; Total: 4", "2 cases: 2 done"} <= set(lines(outcome))


def test_each_result_is_that_of_the_case_run_alone(farms):
    cases = run(farms, "--vary", PRICES, "--set", "haircut=20%", "--format", "json").json["cases"]
    assert [it["result"]["figures"]["total"]["value"] for it in cases] == pytest.approx([320, 720, 1520] * 2)
    for it in cases:
        what_ifs = "--set", "haircut=20%", "--set", f"price={it['vary']['price']}"
        assert it["result"] == cli("run", it["file"], *what_ifs, "--format", "json").json


def test_workers_give_the_same(farms, farm):
    farm("bad", "lots")
    asked = farms, "--vary", PRICES, "--format", "json"
    assert cli("run", *asked, "--jobs", "2").json == run(*asked).json


def test_other_criteria_stand_in_for_every_case(farms, tmp_path):
    other = rules_folder(tmp_path / "other", RULES.replace("haircut = 10%", "haircut = 50%"))
    assert {"hill C $450", "vale C $450"} <= set(lines(run(farms, "--criteria", other)))


def test_a_bad_case_stops_no_other_and_is_in_every_output(farms, farm, tmp_path):
    farm("empty", "$0")
    farm("huge", "$10000")
    (broken := farms / "broken.toml").write_text('criteria = "../rules"\nname = <')
    expected = {
        str(broken): "failed",
        "empty": "failed",
        "hill": "done",
        "huge": "out of scope",
        "vale": "done",
    }
    outcome = run(farms, "--out", tmp_path / "out")
    assert (outcome.status, "there is no loan" in outcome.err) == (2, True)
    for name, status in expected.items():
        assert any(line.startswith(f"{name} {status}") for line in lines(outcome))
        assert f"{name} {status}" in section(page(tmp_path / "out"), "figures")
    written = rows(tmp_path / "out", "Figures") + rows(tmp_path / "out", "Not run")
    assert {row[0]: row[2] for row in written} == expected
    cases = run(farms, "--format", "json").json["cases"]
    assert {it["name"]: it["status"] for it in cases} == expected
    assert all((it["result"] is None) == bool(it["errors"]) == (it["status"] != "done") for it in cases)


def test_a_fault_of_our_own_spoils_one_case(farms, monkeypatch):
    real = case_scenarios.run_case
    monkeypatch.setattr(case_scenarios, "run_case", lambda *it: 1 / 0 if it[1].name == "hill" else real(*it))
    outcome = run(farms)
    assert (outcome.status, "ZeroDivisionError" in outcome.err) == (4, True)
    assert {"hill failed - -", "vale done B $810"} <= set(lines(outcome))


def test_one_point_may_be_out_of_scope(farm, tmp_path):
    outcome = run(farm("hill", "$500"), "--vary", "loan=$500,$10000", "--out", tmp_path / "out")
    assert (outcome.status, "at loan = $10000:" in outcome.err) == (3, True)
    assert squares(tmp_path / "out") == [("same", "A"), ("unknown", "out of scope")]


def test_the_heat_maps(farms, tmp_path):
    """The totals are $360, $810 and $1,710, and with half taken off, $200, $450 and $950."""
    run(farms, "--vary", PRICES, "--vary", "haircut=10%,50%", "--out", tmp_path / "out")
    drawn = [" ".join(each) for each in squares(tmp_path / "out")]
    assert drawn[:6] == ["down-3 2", "same 0", "same 0", "down-3 2", "down-3 2", "same 0"]
    assert drawn[6:12] == ["down-2 C", "same A", "same A", "down-2 C", "down-2 C", "same A"]
    assert drawn[12:] == ["down-1 C", "same B", "up-1 A", "down-1 C", "down-1 C", "same B"]
    assert rows(tmp_path / "out", "Figures")[3][2:8] == ("$10/bbl", "50%", "done", None, "C", 450)


def test_the_workbook_has_the_heat_maps_too(farms, tmp_path):
    run(farms, "--vary", PRICES, "--vary", "haircut=10%,50%", "--out", tmp_path / "out")
    drawn = rows(tmp_path / "out", "Heat map")
    assert drawn[0] == ("All cases", "Cases with a lower rating, of 2", "10%", "2", "0", "0", "yes")
    assert drawn[4] == ("vale", "Grade: now B", "10%", "C", "B", "A", "yes")
    cells = openpyxl.load_workbook(tmp_path / "out" / "portfolio.xlsx")["Heat map"]["D6:F6"][0]
    assert [it.number_format[:5] for it in cells] == ["[Red]", "Gener", "[Blue"]


def test_a_case_that_no_point_moves_is_set_apart(farms, farm, tmp_path):
    farm("bog", "$5000")
    run(farms, "--vary", PRICES, "--out", tmp_path / "out")
    moving, flat = section(page(tmp_path / "out"), "heat").split("No rating moves on this grid")
    assert ("bog Grade" not in moving, flat.split()[0], "the price is very low" in flat) == (
        True,
        "bog",
        True,
    )


def test_a_case_that_does_not_rest_on_what_is_varied_does_not_pass_for_safe(farms, farm, tmp_path):
    farm("fixed", "$500", JUDGED)
    run(farms, "--vary", PRICES, "--out", tmp_path / "out")
    assert "no point moves any of their leading figures: fixed." in section(page(tmp_path / "out"), "heat")
    assert ("No leading figure moves", "fixed") in rows(tmp_path / "out", "Summary")


def test_on_the_shipped_scales_a_lower_price_is_a_downgrade(tmp_path):
    """Recovery ratings count up as they get worse, and issue ratings go down the alphabet."""
    case = ROOT / "examples" / "portfolio" / "juniper-flats" / "case.toml"
    run(case, "--vary", "recovery_wti=$40/bbl,$60/bbl", "--out", tmp_path / "out")
    shades = [(shade.partition("-")[0], rating) for shade, rating in squares(tmp_path / "out")]
    assert shades[:4] == [("down", "4"), ("up", "1"), ("down", "B-"), ("up", "B+")]
    assert "RBL, Recovery rating: 2 &rarr; 3" in section(page(tmp_path / "out"), "nearest")


def test_a_misspelt_name_is_told_once_and_as_it_was_typed(farm):
    outcome = run(farm("hill", "$500"), "--vary", "prise=$5/bbl,$6/bbl")
    assert (outcome.status, outcome.err.count("--vary prise"), "--set" in outcome.err) == (2, 1, False)


def test_a_third_name_gives_further_maps(farm, tmp_path):
    grid = "--vary", "price=$10/bbl", "--vary", "haircut=10%", "--vary", "loan=$500,$900"
    run(farm("hill", "$500"), *grid, "--out", tmp_path / "out")
    assert squares(tmp_path / "out") == [("same", "A"), ("down-2", "C")]
    assert "at loan = $900" in section(page(tmp_path / "out"), "heat")


def test_a_case_that_did_not_run_is_not_counted_as_safe(farms, farm, tmp_path):
    farm("bad", "lots")
    run(farms, "--vary", "price=$7/bbl,$10/bbl", "--out", tmp_path / "out")
    assert squares(tmp_path / "out")[:2] == [("down-2", "2 + 1?"), ("unknown", "0 + 1?")]


def test_a_warning_stands_beside_the_rating(farm, tmp_path):
    outcome = run(farm("hill", "$500"), "--vary", PRICES, "--out", tmp_path / "out")
    assert {"hill $5/bbl warned C $360", "hill $10/bbl done A $810"} <= set(lines(outcome))
    heat = section(page(tmp_path / "out"), "heat")
    assert "the price is very low" in heat
    assert heat.endswith("C ! A A")


def test_the_nearest_a_downgrade_come_first(farms, farm, tmp_path):
    """$810 can fall by 1.2% to the vale's $800, and by 7.4% to 150% of the hill's $500."""
    farm("bog", "$5000")
    run(farms, "--out", tmp_path / "out")
    nearest = section(page(tmp_path / "out"), "nearest")
    assert (
        "vale 1.2% Grade: B &rarr; C hill 7.4% Grade: A &rarr; B No fall was found to change a rating: bog."
        in nearest
    )
    assert nearest.endswith("not worked out from this figure: bog, hill and vale.")


def test_judgments_are_counted(farms, farm, tmp_path):
    run(farms, "--out", tmp_path / "out")
    assert rows(tmp_path / "out", "Judgments")[0][2:] == ("2", 0, 2)
    farm("mill", "$500", JUDGED)
    assert "Judgment, 2: plot.price, in 1 of 3 cases" in lines(run(farms, "--out", tmp_path / "out"))
    assert rows(tmp_path / "out", "Judgments")[0][2:] == ("2", 1, 3)
    assert "A &lt;b&gt;fixed&lt;/b&gt; contract." in section(page(tmp_path / "out"), "judgments")


def test_names_stay_text_and_twins_are_told_apart(farm, tmp_path):
    name = "=1+<img src=x>"
    files = [farm(each, "$500", name=name) for each in "ab"]
    run(files[0].parent, "--vary", PRICES, "--out", tmp_path / "out")
    assert "<img" not in page(tmp_path / "out")
    cells = openpyxl.load_workbook(tmp_path / "out" / "portfolio.xlsx")["Figures"]["A"][1:]
    assert {(it.value, it.data_type) for it in cells} == {(f"{name} ({file})", "s") for file in files}


def test_a_folder_of_the_users_own_is_not_replaced(farms):
    outcome = run(farms, "--out", farms)
    assert (outcome.status, "already holds something else" in outcome.err) == (2, True)
    assert sorted(each.name for each in farms.iterdir()) == ["hill.toml", "vale.toml"]


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        (["price"], "missing"),
        (["price=1,,2"], "missing"),
        (["price=1,1"], "given twice"),
        (["price=1", "price=2"], "set twice"),
        (["haircut=1%"], "set twice"),
        (["loan=$1,500"], "one value or two"),
        (["loan=1,000,2,500"], "one value or two"),
        ([f"{name}=1,2" for name in "abcdefghi"], "at most 400"),
    ],
)
def test_a_doubtful_grid_is_refused(options, problem):
    with pytest.raises(InputError, match=problem):
        read_grid(options, ["haircut"])


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.integers(0, 10**7), min_size=1, max_size=5, unique=True))
def test_sums_of_money_are_read_whole_or_refused(amounts):
    values = tuple(f"${each:,}" for each in amounts)
    if max(amounts) < 1000:
        assert read_grid([f"loan={','.join(values)}"]).axes == {"loan": values}
    else:
        with pytest.raises(InputError):
            read_grid([f"loan={','.join(values)}"])
