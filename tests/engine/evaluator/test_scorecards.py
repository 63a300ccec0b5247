"""Grids, bands, sliding values, distances in notches, printed labels, and rules that cancel."""

import pytest

import wellcited
from support import cli, program_of, rules_folder

HEAD = """
scale Grade: "AA", "A", "BBB", "BB"
choice Risk: low, high
fact risk: Risk
fact cover: multiple

paragraph 1
  parameter strong = 3x
"""
GRID = """  v: Grade = by risk across cover
          below 2x, from 2x up to strong, above strong
    low:  "BBB",    "A",                  "AA"
    high: "BB",     "BBB",                "A"
"""


def value(lines, cover, risk="low", **options):
    case = {"risk": risk, "cover": cover}
    return wellcited.run(case, criteria=program_of(HEAD + lines), **options).figures["v"]


@pytest.mark.parametrize(
    ("risk", "cover", "grade"), [("low", 1.9, "BBB"), ("low", 2, "A"), ("high", 3, "BBB"), ("high", 3.1, "A")]
)
def test_a_grid(risk, cover, grade):
    assert value(GRID, cover, risk) == grade


def test_fmt_lines_a_grid_up_like_the_printed_table(tmp_path):
    ragged = "\n".join(f"{line[:4]}{' '.join(line[4:].split())}" for line in GRID.splitlines())
    assert cli("fmt", rules_folder(tmp_path, f"{HEAD}{ragged}\n")).status == 0
    assert (tmp_path / "test.rules").read_text().endswith(GRID)


def test_an_end_that_is_a_parameter_moves_with_it_but_never_past_its_neighbour():
    assert value(GRID, 3.5, set={"strong": 4}) == "A"
    with pytest.raises(wellcited.InputError, match=r"out of order: 2x and strong \(1x\)"):
        value(GRID, 1.5, set={"strong": 1})


@pytest.mark.parametrize(
    ("cover", "score"), [(0.5, 20), (1, 20), (1.5, 15), (2, 10), (2.75, 7), (3, 6), (9, 1)]
)
def test_a_score_slides_within_its_band(cover, score):
    bands = "  v = by cover\n    up to 1x: 20\n    up to 2x: 20 to 10\n"
    bands += "    up to strong: 10 to 6\n    otherwise: 1\n"
    assert value(bands, cover) == score


def test_the_distance_between_two_ratings():
    assert value('  a: Grade = "AA"\n  v = a - "BBB"\n', 1) == 2
    assert value('  a: Grade = "BB"\n  v = a - "A"\n', 1) == -2


def test_a_figure_that_no_band_takes_in_is_warned_of(tmp_path):
    rules_folder(tmp_path, f"{HEAD}  v = by cover\n    below strong: 1\n    above strong: 2\n")
    assert "no band covers cover from 3x up to 3x" in cli("check", tmp_path).err


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (GRID.replace(',                "A"', ""), "2 values, under 3 headings"),
        (GRID.replace("    high:", "    # high:"), "no branch for high"),
        ("  v = by risk across risk\n    low: 1\n    high: 2\n", "a line of headings"),
        ("  v = by cover\n    up to 2x: 1\n    from 2x: 2\n", "begin the higher one with `above`"),
        ("  v = by cover\n    from 1x to 2x: 1\n", "from 1x up to 2x"),
        ("  v = by cover\n    from 1x: 1 to 2\n", "a band with no end"),
        ('  v: Grade = by cover\n    from 1x below 2x: "A" to "AA"\n', "only a number can slide"),
        ("  rule r cancels strong\n", "no rule called strong"),
        ("  v = 1\n  rule r cancels v\n    v = 2\n", "gives no value of its own"),
        ("  rule a cancels b\n  rule b cancels a\n", "cancel each other in a circle"),
    ],
)
def test_slips(lines, said):
    with pytest.raises(wellcited.RuleError, match=said):
        program_of(HEAD + lines)


@pytest.mark.parametrize(
    "label", ["IV", "A.1", "II.B", "0600-11-.08", "IV.A.2(b)(iii)", "iv", "B", "23.175(A)"]
)
def test_a_label_is_cited_as_it_is_printed(label, tmp_path):
    rules = (
        f'\nparagraph {label} "Title" also cited as V.C\n  v = 1\n\nparagraph {label} continued\n  w = 2\n'
    )
    figures = wellcited.run({}, criteria=program_of(rules)).to_dict()["figures"]
    assert figures["v"]["cites"] == figures["w"]["cites"] == [label]
    assert cli("fmt", rules_folder(tmp_path, rules), "--check").status == 0


EXCEPTIONS = """
table loan
  size: number
paragraph 1
  rule base
    loan.fee = loan.size * 10
paragraph 2
  rule large overrides base
    when loan.size > 1
    loan.fee = 0
paragraph 3
  rule huge cancels large
    when loan.size > 2
paragraph 4
  rule vast cancels huge
    when loan.size > 3
"""


def test_cancelling_an_exception_brings_back_what_it_overrode():
    result = wellcited.run({}, criteria=program_of(EXCEPTIONS), tables={"loan": {"size": [1, 2, 3, 4]}})
    rows = result.to_dict()["tables"]["loan"]["rows"]
    assert [(row["fee"], row["cites"]["fee"]) for row in rows] == [
        (10, ["1"]),
        (0, ["2"]),
        (30, ["1", "3"]),
        (0, ["2", "4"]),
    ]
    told = str(result.explain("loan.fee", 3))
    assert "rule huge, 3, cancelled another: loan.size (3) is above 2" in told
    assert "rule large, 2, is cancelled: by huge" in told


def test_diff_lays_a_move_at_the_door_of_a_new_cancelling_rule(tmp_path):
    old = rules_folder(tmp_path / "old", EXCEPTIONS.partition("paragraph 3")[0])
    new = rules_folder(tmp_path / "new", EXCEPTIONS.partition("paragraph 4")[0])
    (case := tmp_path / "case.toml").write_text('criteria = "old"\n[[loan]]\nsize = 3\n')
    (moved,) = cli("diff", old, new, case, "--format", "json").json["cases"][0]["moved"]
    assert moved["by"] == {"huge": 30}
