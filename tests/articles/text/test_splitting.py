import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from wellcited.articles.text.splitting import split
from wellcited.diagnostics import InputError


def texts(article):
    return {each.label: each.text for each in split(article, "article").passages}


def test_run_on_text_is_split_without_its_front_matter_headings_and_back_matter():
    assert texts(
        "Orchard Loans (NOTE: Reissued Nov. 2. See below.) 1. We rate orchard loans. SCOPE 2. Apples count. "
        "How we value trees 3. Old trees count for less. END NOTE Pears are not apples."
    ) == {"1": "We rate orchard loans.", "2": "Apples count.", "3": "Old trees count for less."}


@pytest.mark.parametrize(
    "trouble",
    [
        "Frost struck in 2003. Yields fell.",
        "Copyright © 2020 Us. Yields fell.",
        "See paragraph 3. It has the rest.",
        "See paragraphs 1 to 3. They have the rest.",
        "Yields are in table 3. They vary.",
        "The cap is 3. Nothing exceeds it.",
        "Table 1 YIELD 2010 2011 Gala 3.00 4.00 Fuji 3 4.",
        "There are steps:\n1. Count the trees.\n2. Weigh the crop.\n3. Price the crop.",
    ],
)
def test_numbers_inside_a_paragraph_open_no_other(trouble):
    found = texts(f"1. We rate loans.\n2. Trees bear fruit. {trouble}\n3. Old trees go.\n4. That is all.")
    assert list(found) == ["1", "2", "3", "4"]
    assert found["2"] == " ".join(f"Trees bear fruit. {trouble}".split())


def test_a_heading_may_end_in_a_word_that_usually_takes_a_number():
    assert list(texts("1. We rate loans. Prices for the year 2. Pears differ. 3. So do plums.")) == list(
        "123"
    )


def test_a_table_stays_with_its_paragraph_though_no_full_stop_ends_it():
    found = texts(
        "1. Uses differ.\n\nKIND\tSHARE\nGala\t40\tsold as\n\njuice 2. Pears differ. 3. So do plums."
    )
    assert found["1"] == "Uses differ. KIND SHARE Gala 40 sold as juice"


@pytest.mark.parametrize(
    ("labels", "shape"),
    [
        (["1.1", "1.2", "2.1"], "{} "),
        (["1", "2", "3"], "({}) "),
        (["1", "2", "2A", "3"], "{}. "),
        (["1", "2", "5"], "**{}.** "),
        (["1", "2", "3"], "## {}. "),
        (["1"], "{}. "),
    ],
)
def test_other_ways_of_numbering(labels, shape):
    article = "\n\n".join(shape.format(label) + "Trees bear fruit." for label in labels)
    assert texts(article) == dict.fromkeys(labels, "Trees bear fruit.")


LOST = "The price of fruit is taken from the last three harvests."


@pytest.mark.parametrize(
    "article",
    [
        f"1. We rate loans. 2. Trees count. Prices that we assume {LOST} 3. Costs are flat.",
        f"1. We rate loans.\n\n2. Trees count.\n\nPrices\n\n{LOST}\n\n3. Costs are flat.",
        f"1. We rate loans.\n\n2. Trees count.\n\n{LOST}\n\n4. Costs are flat.",
        f"1. We rate loans (paragraph 4).\n\n2. Trees count.\n\n{LOST}\n\n3. Costs are flat.",
    ],
)
def test_a_paragraph_that_lost_its_number(article):
    found = texts(article)
    assert (found["2"], found["2A"]) == ("Trees count.", LOST)


def test_a_blank_line_alone_does_not_make_a_paragraph():
    assert texts(f"1. Trees count.\n\n{LOST}\n\n2. Costs are flat.")["1"] == f"Trees count. {LOST}"


@pytest.mark.parametrize("opener", ["Glossary", "Related Research", "Copyright © 2020 Us."])
def test_what_follows_the_last_paragraph_is_left_out(opener):
    assert texts(f"1. Trees count.\n\n2. Costs are flat.\n\n{opener}\n\n{LOST}")["2"] == "Costs are flat."


@pytest.mark.parametrize(
    ("items", "letters"),
    [
        ("a) One. b) Two. c) Three.", "abc"),
        ("(a) One. (b) Two: (i) this, (ii) that. (c) Three.", "abc"),
        ("a) One. h) Two. c) Three.", "abc"),
        ("a) One. b) Two. e) Three.", "abc"),
        ("a) One. b) Two. d) Four.", "abd"),
        ("a) One, but see b) below. b) Two.", "ab"),
        ("\na. One.\nb. Two.", "ab"),
        ("\n- a) One.\n- b) Two.", "ab"),
        ("a) One alone.", ""),
        ("items (a) and (b) apply.", ""),
    ],
)
def test_lettered_items(items, letters):
    found = texts(f"1. We rate loans. 2. These hold: {items} 3. That is all.")
    assert list(found) == ["1", "2", *(f"2({letter})" for letter in letters), "3"]
    assert not letters or (found["2"], found["2(b)"][:3]) == ("These hold:", "Two")


@pytest.mark.parametrize("gap", ["\n\n", " "])
def test_a_contact_block_in_mid_sentence_is_left_out(gap):
    block = ["PRIMARY ANALYSTS", "A N Example", "Town", "(1) 555-010-0000", "a.example\n@example.com"]
    block += ["CRITERIA OFFICER", "B Example", "(44) 20-0000-0000", "b@example.com"]
    found = texts(gap.join(["1. We weigh market", *block, "prices and costs.", "2. That is all."]))
    assert found["1"] == "We weigh market prices and costs."


@pytest.mark.parametrize(
    "article",
    [
        "**FRUIT**\n- Price (1st yr):** Apples fetch \\$4 in year 1. Pears less.\n- Tax:** It is 5%.",
        "FRUIT SHEET\nPrice (1st yr): Apples fetch $4 in year 1. Pears less.\nTax: It is 5%.",
        "# Fruit\n\nA sheet.\n\n## Price (1st yr)\nApples fetch $4 in year 1. Pears less.\n## Tax\nIt is 5%.",
        "Price (1st yr)\n\nApples fetch $4 in year 1. Pears less.\n\nTax\n\nIt is 5%.\n\nReferences\n\nNone.",
    ],
)
def test_an_article_without_numbers_goes_by_its_headings(article):
    assert texts(article) == {"Price (1st yr)": "Apples fetch $4 in year 1. Pears less.", "Tax": "It is 5%."}


def test_a_short_list_does_not_make_an_article_numbered():
    article = f"## Price\n{LOST}\n## Steps\n1. Count trees.\n2. Weigh fruit.\n## Tax\n{LOST}"
    assert list(texts(article)) == ["Price", "Steps", "Tax"]


@pytest.mark.parametrize(
    ("article", "message"),
    [
        ("Just some words, in one sentence.", "no numbered paragraphs"),
        ("".join(f"# H{n}\nWords.\n" for n in range(1001)), "more than 1,000"),
    ],
    ids=["no labels", "too long"],
)
def test_refusals(article, message):
    with pytest.raises(InputError, match=message):
        split(article, "article")


SENTENCES = st.sampled_from(
    ["Trees bear fruit.", "Frost struck in 2009.", "See paragraph 4.", "The cap is 5.", "We take 2.5% off."]
)


@given(st.lists(st.lists(SENTENCES, min_size=1, max_size=4), min_size=2, max_size=12), st.integers(30, 200))
def test_paragraphs_come_back_however_the_lines_are_wrapped(paragraphs, width):
    expected = {str(number): " ".join([*each, "That is all."]) for number, each in enumerate(paragraphs, 1)}
    assert texts(textwrap.fill(" ".join(f"{n}. {text}" for n, text in expected.items()), width)) == expected


@given(
    st.lists(st.sampled_from([*"\n\f#*.: ", "1. ", "2. ", "1.1 ", "a) ", "b) ", "Aa", " bb", "\n\n", "**"]))
)
def test_any_text_is_split_or_refused_and_no_label_comes_twice(pieces):
    try:
        labels = [each.label for each in split("".join(pieces), "article").passages]
    except InputError as error:
        assert "no numbered paragraphs" in str(error)
    else:
        assert len(set(labels)) == len(labels)
