import pytest

import wellcited
from support import CASES, cli, edit, program_of, rules_folder
from wellcited.articles import outdated_summaries, stale_summaries

RULES = """
fact size: USD
  | What is lent against, at {limit}.
paragraph 1 "Advance"
  | At most {limit} is lent, as in {this} or {}.
  parameter limit = 85%
  judgment limit
  rule lent
    | So {limit} of the size.
    loan = size * limit
"""


def with_summary(summary, limit="85%"):
    return program_of(f'paragraph 1 "A"\n  | {summary}\n  parameter limit = {limit}\n  twice = limit * 2\n')


def test_every_page_fills_a_summary_in_and_leaves_other_braces(tmp_path):
    rules = rules_folder(tmp_path / "rules", RULES)
    wellcited.run({"criteria": str(rules), "size": 10}).save(tmp_path / "trail")
    cli("book", rules, "--out", tmp_path / "book")
    for folder in ("trail", "book"):
        text = "".join(it.read_text("utf-8") for it in (tmp_path / folder).glob("*.html"))
        assert "At most 85% is lent, as in {this} or {}." in text and "So 85% of" in text
        assert "{limit}" not in text
    with pytest.raises(wellcited.InputError, match="lent against, at 85%"):
        wellcited.run({"criteria": str(rules)})


@pytest.mark.parametrize(
    ("case", "settings", "said"),
    [
        ({}, {"limit": "80%"}, "At most 80% [a what-if: the rules say 85%] is lent"),
        (
            {"judgment": [{"name": "limit", "value": "70%", "because": "Risk."}]},
            {},
            "At most 85% [judged otherwise in this case] is lent",
        ),
    ],
)
def test_the_trail_says_where_the_run_used_another_value(tmp_path, case, settings, said):
    rules = rules_folder(tmp_path / "rules", RULES)
    wellcited.run({"criteria": str(rules), "size": 10, **case}, set=settings).save(tmp_path / "trail")
    assert said in (tmp_path / "trail" / "report.html").read_text("utf-8")


def test_the_shipped_summary_follows_its_limit(tmp_path):
    cli("criteria", "copy", "sp-ep-recovery", tmp_path / "draft")
    edit(tmp_path / "draft", "parameter rbl_advance_limit = 85%", "parameter rbl_advance_limit = 80%")
    wellcited.run(CASES / "pud-cap" / "case.toml", criteria=tmp_path / "draft").save(tmp_path / "trail")
    page = (tmp_path / "trail" / "report.html").read_text("utf-8")
    assert "at most 80% of the reserve value" in page and "at most 85%" not in page


@pytest.mark.parametrize(
    ("summary", "limit", "said"),
    [
        ("At most 85%.", "80%", "says 85%"),
        ("At most $5 million.", "$4 million", "says $5 million"),
        ("For 6 months.", "9 months", "says 6 months"),
        ("At most {limt}.", "80%", "did you mean {limit}?"),
        ("At most {twice}.", "80%", "quotes {twice}"),
        ("At most 85%, since 2012 (see paragraph 4), on a $5 fee.", "85%", None),
        ("For 12 months.", "1 year", None),
        ("At most {limit}, or {x}.", "80%", None),
    ],
)
def test_check_flags_a_figure_that_the_paragraph_lacks(summary, limit, said):
    found = list(map(str, stale_summaries(with_summary(summary, limit))))
    assert [said in each for each in found] == ([True] if said else [])


@pytest.mark.parametrize(
    ("summary", "is_stale"),
    [("A quarter.", True), ("At most 25%.", True), ("{limit}.", False), ("20%.", False)],
)
def test_diff_flags_a_figure_that_has_gone_even_in_words(summary, is_stale):
    assert (
        len(list(outdated_summaries(with_summary(summary, "25%"), with_summary(summary, "20%")))) == is_stale
    )


def test_both_commands_print_it(tmp_path):
    written = RULES.replace("At most {limit}", "At most 85%")
    old, new = (
        rules_folder(tmp_path / "a", written),
        rules_folder(tmp_path / "b", written.replace("= 85", "= 80")),
    )
    said = "the summary of paragraph 1 says 85%"
    assert said in cli("check", new).err and said in cli("diff", old, new).out
    assert said not in cli("check", old).err


def test_the_editor_fills_it_in_and_renames_within_it(tmp_path):
    from wellcited.editor.analysis import analyse
    from wellcited.editor.hover import described
    from wellcited.editor.renaming import renamed

    analysis = analyse(rules_folder(tmp_path, RULES), {})
    target = next(each for each in analysis.occurrences if each.symbol.name == "limit")
    assert "At most 85% is lent" in described(analysis, target.symbol)
    assert [span.text for span, _ in renamed(analysis, target, "cap")] == ["limit"] * RULES.count("limit")
