import pytest

from support import program_of
from wellcited.articles import quotations
from wellcited.articles.matching.discrepancies import find_discrepancies
from wellcited.articles.text.splitting import split

ITEMS = (
    "1. We rate loans. 2. These hold: a) Costs are flat. b) The cap is 25%. 3. This item has been deleted."
)
SHEET = (
    "- **Price (1st yr):** It is $4.\n- **Price (later):** It is $5.\n- **Land/ Other Tax (all):** It is 5%."
)


def faults(rules, article):
    return [
        (each.kind, each.paragraph)
        for each in find_discrepancies(program_of(rules), split(article, "article"))
    ]


def paragraphs(*headings):
    return "".join(f"paragraph {each}\n" for each in headings)


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        (["1", "2", "3 deleted"], []),
        (["1", "2", "2(a)", "2(b)", "3 deleted", '"Our own checks" narrative'], []),
        (["1", "3 deleted"], [("missing", "2")]),
        (["1", "2", "2(b)", "3 deleted"], [("missing", "2(a)")]),
        (["1", "2", "3 deleted", "4", "1(a)"], [("uncited", "4"), ("uncited", "1(a)")]),
        (["1 deleted", "2", "3 deleted"], [("deleted", "1")]),
        (["1", "2", "3\n  x = 1"], [("deleted", "3")]),
    ],
)
def test_paragraphs_on_either_side(headings, expected):
    assert faults(paragraphs(*(h if " " in h else f"{h} narrative" for h in headings)), ITEMS) == expected


def test_headings_match_leniently_but_never_by_a_guess():
    rules = paragraphs('"price, 1st yr" narrative', '"PRICE (later)" narrative', '"Land/other tax" narrative')
    assert faults(rules, SHEET) == []
    assert faults(paragraphs('"Price" narrative', '"Land, other tax" narrative'), SHEET) == [
        ("missing", "Price (1st yr)"),
        ("missing", "Price (later)"),
        ("uncited", "Price"),
    ]


def test_a_paragraph_is_quoted_with_its_items_unless_the_rules_cite_them():
    article = split(ITEMS, "article")
    whole = quotations(program_of(paragraphs("2 narrative", '"Ours" narrative', "9 narrative")), article)
    assert whole == {"2": "These hold: (a) Costs are flat. (b) The cap is 25%."}
    apart = quotations(program_of(paragraphs("2 narrative", "2(b) narrative")), article)
    assert apart == {"2": "These hold:", "2(b)": "The cap is 25%."}


def is_printed(value, words):
    rules = f"scale Grade: A, B\nparagraph 1\n  parameter x = {value}\nparagraph 2 narrative\n"
    return not faults(rules, f"1. We take {words} here.\n2. That is all, at 77%.")


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("25%", "25.0%"),
        ("25%", "twenty-five percent"),
        ("25%", "a quarter"),
        ("4.6%", "0.046"),
        ("0.046", "4.6 %"),
        ("0.5%", "50 basis points"),
        ("12%", "12-16%"),
        ("20%", "15%-20%"),
        ("40%", "% of crop: Gala 40 Fuji 60"),
        ("-1.048%", "\u22121.048%"),
        ("-3%", "a 3.0% deduction"),
        ("100% - 3%", "3% off"),
        ("1 / 3", "one-third"),
        ("$38.40/bbl", "\\$38.40/bbl"),
        ("$450 million", "$450,000,000"),
        ("$1500000", "$1.5 million"),
        ("37 cents/gal", "(CENTS/GALLON) Gala 37.00"),
        ("$0.37/gal", "(CENTS/GALLON) Gala 37.00"),
        ("$55/bbl", "crude ($/barrel) 55 60"),
        ("7", "a 7:1 ratio"),
        ("1.25", "1.25x"),
        ("2", "twice"),
        ("2", "two years"),
        ("2 years", "a two-year span"),
        ("1 year", "12 months"),
        ("1 year", "one year"),
        ("3 months", "stock quarterly"),
        ("4", "stock quarterly"),
        ("6 months", "stock twice annually"),
        ("6 years", "years 2 through 6"),
        ("2012", "2012+"),
        ("0%", "nothing"),
        ("B", "grade 'B'"),
    ],
)
def test_usual_forms_of_a_figure(value, words):
    assert is_printed(value, words)


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("25%", "20%"),
        ("25%", "125% or 2.5% or 25.5%"),
        ("25%", "25 years, $25, 25 trees and 3%"),
        ("77%", "what the next paragraph says"),
        ("100%", "one tree"),
        ("1.048%", "-1.048%"),
        ("-2%", "2% a year for the first six years, with no de-escalation"),
        ("-20%", "15%-20%"),
        ("$38/bbl", "$38.40/bbl or 38 trees"),
        ("$450 million", "$450"),
        ("2 years", "two months or two trees"),
        ("1 year", "stock twice annually"),
        ("2", "what paragraph 2 says"),
        ("B", "grade 'B+'"),
    ],
)
def test_what_only_looks_like_the_figure(value, words):
    assert not is_printed(value, words)


def test_a_source_excuses_only_the_figures_under_it():
    rules = """
        fact day: date
        paragraph 1
          parameter ours = 9%
            source "our choice"
          parameter dated: percent = by day
            from 2001-01-01: 1%
              source "an older article"
            from 2002-01-01: 2%
            from 2003-01-01: 3%
        paragraph 2 narrative
        """
    (finding,) = find_discrepancies(program_of(rules), split("1. It is 2%. 2. It was 3%.", "article"))
    assert finding.span.text == "3%"
    assert "it prints 2%; the figure stands in 2" in finding.cure
