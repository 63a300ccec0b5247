import pytest
from hypothesis import given
from hypothesis import strategies as st

from wellcited.articles.reprints.printings import compare
from wellcited.articles.text.splitting import split

TEXTS = [
    "We rate loans made to orchards.",
    "Young trees count for at most 25% of the value.",
    "Costs stay flat unless a contract says otherwise.",
    "Frost cover is left out, since it will have lapsed.",
    "Apples are priced at the mean of three harvests.",
    "Pears are priced at the mean of three harvests.",
]


def article(*texts):
    return split("\n".join(f"{number}. {text}" for number, text in enumerate(texts, 1)), "article")


def outcome(old, new):
    entries = compare(old, new).entries
    return [(it.old and it.old.label, it.new and it.new.label, it.status) for it in entries]


def changes(old, new):
    lead = "For each orchard that we rate in a year,"
    entry = compare(article(f"{lead} {old}.", TEXTS[0]), article(f"{lead} {new}.", TEXTS[0])).entries[0]
    return [(each.old, each.new, each.is_figure) for each in entry.changes]


def test_each_status():
    new = article(TEXTS[0], "Bees must be kept nearby.", TEXTS[1].replace("25", "20"), TEXTS[2], TEXTS[4])
    assert outcome(article(*TEXTS[:5]), new) == [
        ("1", "1", "same"),
        (None, "2", "added"),
        ("2", "3", "reworded"),
        ("3", "4", "renumbered"),
        ("4", None, "deleted"),
        ("5", "5", "same"),
    ]


def test_a_notice_of_deletion_keeps_the_number():
    new = article(TEXTS[0], "This paragraph has been deleted.", TEXTS[2])
    assert outcome(article(*TEXTS[:3]), new)[1] == ("2", "2", "deleted")


def test_a_paragraph_both_moved_and_reworded():
    new = article(TEXTS[0], *TEXTS[2:], TEXTS[1].replace("25", "20"))
    assert outcome(article(*TEXTS), new)[-1] == ("2", "6", "reworded")


def test_a_restored_number():
    old = split(f"1. {TEXTS[0]} How we count the trees The young ones count for less. 2. {TEXTS[2]}", "old")
    new = article(TEXTS[0], "The young ones count for less.", TEXTS[2])
    assert outcome(old, new) == [("1", "1", "same"), ("1A", "2", "renumbered"), ("2", "3", "renumbered")]


def test_headings_pair_by_name_and_by_content():
    old = split(f"## Land Tax\n{TEXTS[0]}\n## Costs\n{TEXTS[2]}\n## Frost\n{TEXTS[3]}", "old")
    new = split(f"## Land tax\n{TEXTS[0]}\n## Expenses\n{TEXTS[2]}\n## Frost\nNone applies.", "new")
    assert [status for _, _, status in outcome(old, new)] == ["same", "renumbered", "reworded"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('the "grower\'s" crop--all of it', "the \u201cgrower\u2019s\u201d crop \u2014 all of it"),
        ("a long-term valuation", "a long term valu-\nation"),
        ("the first profit", "the \ufb01rst pro\xad\ufb01t"),
        ("R&D; costs \\$1,000", "R&D costs $1000"),
        ("15%-20% or -3%", "15% \u2013 20 % or \u22123.0%"),
        ("grade 'BBB-'", "grade \u2018BBB\u2013\u2019"),
    ],
)
def test_typography_is_no_rewording(old, new):
    assert changes(old, new) == []


@pytest.mark.parametrize(
    ("old", "new", "change"),
    [
        ("we take 1.25 off", "we take 12.5 off", ("1.25", "12.5", True)),
        ("we add -3% on", "we add 3% on", ("-3%", "3%", True)),
        ("we add 3% on", "we add 3 on", ("3%", "3", True)),
        ("we add $3 on", "we add 3 on", ("$3", "3", True)),
        ("yields are 10 (12) 15", "yields are 10 12 15", ("(12)", "12", True)),
        ("grade BB+ fails", "grade BB- fails", ("BB+", "BB-", True)),
        ("cover > 2 passes", "cover < 2 passes", (">", "<", False)),
        ("frost is counted", "frost is not counted", ("", "not", False)),
        ("see paragraph 1", "see paragraph 2", ("1", "2", False)),
    ],
)
def test_what_is_always_a_rewording(old, new, change):
    assert changes(old, new) == [change]


def test_references_that_follow_the_renumbering_are_no_rewording():
    items = "These hold: a) Costs are flat. b) Bees are kept."
    old = article("See paragraphs 2 to 4, and paragraph 3(b).", TEXTS[1], items)
    new = article("See paragraphs 3 to 5, and paragraph 4(b).", TEXTS[3], TEXTS[1], items)
    assert outcome(old, new)[0] == ("1", "1", "same")


@given(st.lists(st.sampled_from(TEXTS), min_size=2, unique=True))
def test_paragraphs_are_followed_through_any_shuffle(kept):
    pairs = {old: new for old, new, _ in outcome(article(*TEXTS), article(*kept))}
    assert pairs == {str(n): str(kept.index(t) + 1) if t in kept else None for n, t in enumerate(TEXTS, 1)}
