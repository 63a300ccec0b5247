"""A long explanation fits a screen, and still goes from the rating to a cell."""

import re

import wellcited
from support import CASES, ROOT, cli
from wellcited.audit.explaining import default_text

EXAMPLE = ROOT / "criteria" / "sp-ep-recovery" / "2021-11-10" / "example" / "case.toml"
RATING = ("explain", EXAMPLE, "instrument.issue_rating", "--id", "2031 notes")


def test_a_rating_is_followed_through_the_waterfall_to_a_wells_cell():
    lines = cli(*RATING).out.splitlines()
    path = [line.split()[0] for line in lines if re.match(r"[a-z][\w.]* ", line)]
    wanted = ["instrument.issue_rating", "instrument.recovery", "net_value", "reserve_value", "property.pv"]
    assert [name for name in path if name in wanted] == wanted
    assert len(lines) <= 45 and re.search(r"(wells.csv, row|case.toml, line) \d+", lines[-5])
    assert f"--all gives all {len(cli(*RATING, '--all').out.splitlines())} lines" in lines[-3]


def test_any_other_figure_is_cut_only_on_a_screen_and_only_if_it_does_not_fit():
    long = wellcited.run(EXAMPLE).explain("reserve_value")
    assert default_text(long, is_on_screen=False) == str(long)
    assert len(default_text(long, is_on_screen=True).splitlines()) <= 45
    short = wellcited.run(CASES / "pud-cap" / "case.toml").explain("pud_share_limit")
    assert default_text(short, is_on_screen=True) == str(short)
