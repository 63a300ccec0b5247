import multiprocessing
import os
import pickle
import shutil
import signal
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest

import wellcited
from support import CASES, ROOT, cli, edit
from wellcited.regression import diff
from wellcited.regression.portfolio import workers
from wellcited.regression.portfolio.case_finder import find_cases

PORTFOLIO = ROOT / "examples" / "portfolio"


def test_the_shipped_issuers_run_without_warnings():
    cases = find_cases([PORTFOLIO]).cases
    assert len(cases) == 12
    assert [warning for case in cases for warning in wellcited.run(case).warnings] == []


def test_what_counts_as_a_case(tmp_path, republished):
    republished()
    for name, text in {
        "a/case.toml": "not toml at all",
        "a/deep/second.toml": '# A note\r\n"criteria" = "sp-ep-recovery@2021-11-10"\r\nbroken',
        "a/deck.toml": 'criteria = "sp-price-deck"',
        "a/own.toml": 'criteria = "../new"',
        "a/settings.toml": '[tool]\ncriteria = "sp-ep-recovery"',
        ".hidden/case.toml": "",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-16" if "second" in name else "utf-8")
    assert cli("run", CASES / "pud-cap" / "case.toml", "--out", tmp_path / "record").status == 0
    (tmp_path / "a" / "loop").symlink_to(tmp_path)

    found = find_cases([tmp_path, tmp_path / "a" / "case.toml"], ["sp-ep-recovery"])
    relative = [Path(each).relative_to(tmp_path).as_posix() for each in [*found.cases, *found.skipped]]
    assert relative[:3] == ["a/case.toml", "a/own.toml", "a/deep/second.toml"]
    examples = ["new/example", "new/example-annual-report", "new/sp-recovery-ratings/example"]
    assert relative[3:] == ["a/deck.toml", *examples, "record"]


@pytest.mark.parametrize(
    ("place", "said"),
    [("nowhere", "there is no file or folder"), ("price-deck-2013", "it is a case for sp-price-deck")],
)
def test_finding_no_case_is_an_error(place, said):
    outcome = cli("diff", "sp-ep-recovery", "sp-ep-recovery", CASES / place)
    assert outcome.status == 2 and said in outcome.err


def test_a_bad_case_is_reported_and_the_rest_still_run(tighter, portfolio):
    (portfolio / "caprock" / "reserves.csv").unlink()
    outcome = cli("diff", "sp-ep-recovery", tighter, portfolio, "--format", "json", "--jobs", "2")
    assert outcome.status == 2
    assert "caprock" in outcome.err and "reserves.csv" in outcome.err
    statuses = [case["status"] for case in outcome.json["cases"]]
    assert (len(statuses), statuses.count("failed"), outcome.json["verdict"]) == (12, 1, "ratings moved")


def test_a_bad_case_withholds_the_verdict_nonmaterial(tighter, portfolio):
    (portfolio / "caprock" / "reserves.csv").unlink()
    assert diff("sp-ep-recovery", tighter, [portfolio / "kestrel"]).verdict == "nonmaterial"
    assert diff("sp-ep-recovery", tighter, [portfolio / "kestrel", portfolio / "caprock"]).verdict is None


def test_any_executor_gives_the_same_answer_from_small_tasks(tighter):
    class Measuring(ThreadPoolExecutor):
        def submit(self, *task):
            sizes.append(len(pickle.dumps(task)))
            return super().submit(*task)

    sizes, cases = [], [PORTFOLIO / name for name in ("alder-creek", "caprock", "larkspur")]
    expected = diff("sp-ep-recovery", tighter, cases).to_dict()
    for executor in (Measuring(3), ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))):
        with executor:
            assert diff("sp-ep-recovery", tighter, cases, executor=executor).to_dict() == expected
    assert len(sizes) == 3 and max(sizes) < 2000


def test_a_worker_refuses_rules_that_differ_from_the_callers(tighter):
    rules = workers.Rules.of(tighter, wellcited.language.library.load(tighter))
    edit(tighter, "pud_share_limit = 20%", "pud_share_limit = 21%")
    with pytest.raises(wellcited.RuleError, match="not those that this run began with"):
        rules.load()


def test_two_cases_start_no_pool(tighter, monkeypatch):
    monkeypatch.delattr(workers, "ProcessPoolExecutor")
    assert cli("diff", "sp-ep-recovery", tighter, PORTFOLIO / "larkspur", PORTFOLIO / "kestrel").status == 1


def dawdle(file, threads):
    time.sleep(0 if file == "quick" else 600)


def die(file, threads):
    os.kill(os.getpid(), signal.SIGTERM)


forks = pytest.mark.skipif(
    multiprocessing.get_all_start_methods()[0] != "fork", reason="a worker must find this file's functions"
)


@forks
def test_ctrl_c_ends_the_workers_at_once():
    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        workers.Workers(jobs=2, progress=interrupt).map(dawdle, ["quick", *"abcdefgh"])
    assert not multiprocessing.active_children()


@forks
def test_a_worker_that_dies_is_a_plain_error():
    with pytest.raises(wellcited.InputError, match="--jobs 1"):
        workers.Workers(jobs=2).map(die, list("abc"))


def test_a_deck_that_a_case_links_to_is_skipped_and_still_used(tighter, portfolio):
    folder = portfolio / "caprock"
    shutil.copytree(CASES / "price-deck-2013", folder / "deck")
    text = (folder / "case.toml").read_text("utf-8")
    (folder / "case.toml").write_text(text.replace("deck.csv", "deck/case.toml"), "utf-8")
    impact = diff("sp-ep-recovery", tighter, folder)
    assert list(impact.skipped.values()) == ["it is a case for sp-price-deck"]
    assert [case.has_moved for case in impact.cases] == [True]


@pytest.fixture
def linking(tmp_path):
    """A folder with a price-deck case, and a function that writes a recovery case beside it."""
    shutil.copytree(CASES / "price-deck-2013", tmp_path / "cases" / "the deck")

    def write(text, name="issuer.toml"):
        (tmp_path / "cases" / name).write_text(f'criteria = "sp-ep-recovery"\n{text}\n', "utf-8")
        return tmp_path / "cases" / name

    return write


@pytest.mark.parametrize(
    ("text", "draws"),
    [
        ('general_deck = "the deck/case.toml"  # the new one', True),
        ("[general_deck]\ncase = 'the deck\\case.toml'", True),
        ('general_deck = { table = "deck", case = "the deck/case.toml" }', True),
        ('general_deck = "between.toml"', True),
        ('# general_deck = "the deck/case.toml"', False),
        ('general_deck = "issuer.toml"', False),
        ('general_deck = "nowhere.toml"', False),
    ],
)
def test_a_case_that_takes_a_table_from_the_compared_criteria_is_known(linking, text, draws):
    linking('general_deck = "the deck/case.toml"', "between.toml")
    issuer = linking(text)
    found = find_cases([issuer.parent], ["sp-price-deck"])
    assert (str(issuer) in found.cases, str(issuer) in found.skipped) == (draws, not draws)


def test_namesakes_are_told_apart_and_their_paths_stay_whole(tmp_path):
    folders = [shutil.copytree(CASES / "pud-cap", tmp_path / f"a {'long ' * 20}{it}") for it in "bc"]
    titles = [f"Example Resources ({folder / 'case.toml'})" for folder in folders]
    outcome = cli("diff", "sp-ep-recovery", "sp-ep-recovery", *folders, "--out", tmp_path / "report")
    page = (tmp_path / "report" / "impact.html").read_text("utf-8")
    assert all(title in outcome.out and title in page for title in titles)


def test_regress_names_a_case_that_is_out_of_scope(tmp_path):
    case = shutil.copytree(CASES / "pud-cap", tmp_path / "high") / "case.toml"
    case.write_text(case.read_text("utf-8").replace('rating = "B"', 'rating = "A"'), "utf-8")
    for flags in (["--accept"], []):
        outcome = cli("regress", tmp_path, *flags)
        assert outcome.status == 0 and "Out of scope, so with no figures: Example Resources" in outcome.out


def test_a_fault_under_both_editions_is_blamed_on_neither(editions, case):
    old, new = editions(
        """
        fact size: number, at most 5
        paragraph 1 "Twice"
          twice = size * 2
        """,
        ("at most 5", "at most 9"),
    )
    broken, large = diff(old, new, [case("size =", "a"), case("size = 7", "b")]).failed
    assert broken.errors[0].startswith("error: cannot read")
    assert large.errors[0].startswith("error: under the old edition, ")
    assert [each["code"] for each in broken.to_dict()["diagnostics"]] == ["input/case-file"]
