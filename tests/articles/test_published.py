"""The published articles, which are not ours to commit."""

import re
import shutil
import textwrap

import pytest

from support import cli
from wellcited.articles import read_article
from wellcited.language import library

ARTICLES = {
    ("sp-ep-recovery", "2021-11-10"): "ep-recovery-2021.txt",
    ("sp-price-deck", "2011-11-16"): "price-deck-2011.txt",
    ("sp-price-deck", "2013-11-19"): "price-deck-2013.txt",
    ("sp-ngl-prices", None): "ngl-prices-2009.txt",
    ("tx-mineral-appraisal", "2021"): "texas-appraisal-2021.txt",
}
SHIPPED = {
    f"{name}@{shipped}": file
    for (name, edition), file in ARTICLES.items()
    for shipped in library.shipped().get(name, ())
    if edition in (None, shipped)
}


def numbers(first, last):
    return [str(number) for number in range(first, last + 1)]


def texts(shared, file):
    return {each.label: each.text for each in read_article(shared / "sources" / file).passages}


def test_the_labels_of_each_article(shared):
    assert list(texts(shared, "ep-recovery-2021.txt")) == [
        *numbers(1, 8),
        *(f"8({letter})" for letter in "abc"),
        *["9", "9A", *numbers(10, 13)],
        *(f"13({letter})" for letter in "abcdefghi"),
        *numbers(14, 19),
    ]
    assert list(texts(shared, "price-deck-2011.txt")) == numbers(1, 14)
    assert list(texts(shared, "price-deck-2013.txt")) == numbers(1, 19)
    assert list(texts(shared, "ngl-prices-2009.txt")) == numbers(1, 22)
    assert len(texts(shared, "texas-appraisal-2021.txt")) == 12


def test_contacts_and_back_matter_are_out_and_tables_are_in(shared):
    for file in ARTICLES.values():
        assert not re.search("@|Copyright|RELATED|REVISIONS|END NOTE", " ".join(texts(shared, file).values()))
    ngl = texts(shared, "ngl-prices-2009.txt")
    assert ("66.25" in ngl["5"], "0.120" in ngl["10"], "84.39" in ngl["22"]) == (True, True, True)


@pytest.mark.parametrize("edition", SHIPPED)
def test_the_shipped_rules_agree_with_their_articles(shared, edition):
    outcome = cli("source", edition, shared / "sources" / SHIPPED[edition], "--format", "json")
    assert (outcome.json["findings"], outcome.status) == ([], 0)


@pytest.mark.parametrize("file", ARTICLES.values())
def test_an_article_set_again_as_a_pdf_is_the_same(shared, saved, pdf_of, file):
    original = shared / "sources" / file
    text = original.read_text("utf-8").replace("\u2014", "--").replace("©", "(c)").replace("**", "")
    lines = [line for block in text.split("\n") for line in textwrap.wrap(block, 80)]
    pages = [["Reprint", *lines[at : at + 30], f"Page {at // 30 + 1}"] for at in range(0, len(lines), 30)]
    outcome = cli("source", "sp-ep-recovery", saved(pdf_of(*pages), "a.pdf"), "--against", original)
    assert outcome.status == 0, outcome.out


@pytest.mark.parametrize("restored", [False, True])
@pytest.mark.parametrize("references_too", [False, True])
def test_numbers_raised_from_10_and_one_figure_changed(shared, saved, tmp_path, restored, references_too):
    original = shared / "sources" / "ep-recovery-2021.txt"

    def raised(found):
        return re.sub(r"\d\d", lambda number: str(int(number[0]) + 1), found[0])

    text = re.sub(r"(?<!paragraph) 1\d\. (?=[A-Z])", raised, original.read_text("utf-8")).replace(
        "25%", "20%"
    )
    if references_too:
        text = re.sub(r"paragraphs? \d+( (to|and) \d+)?", raised, text)
    if restored:
        text = text.replace(" used The ", " used 10. The ")
    rules = shutil.copytree(library.locate("sp-ep-recovery@2021-11-10"), tmp_path / "rules")
    new = saved(text)

    outcome = cli("source", rules, new, "--against", original, "--renumber", "--format", "json")
    entries = {each["old"]: each for each in outcome.json["paragraphs"]}
    cap, lost = entries.pop("13(h)"), entries.pop("9A")
    assert (cap["new"], cap["status"]) == ("14(h)", "reworded")
    assert cap["changes"] == [{"old": "25%", "new": "20%", "figure": True}]
    assert "pud_share_limit" in cap["rules"]
    assert (lost["new"], lost["status"]) == (("10", "renumbered") if restored else ("9A", "same"))
    for label, entry in entries.items():
        expected = re.sub(r"\d\d", raised, label)
        assert (entry["new"], entry["status"]) == (expected, "same" if expected == label else "renumbered")
    remaining = cli("source", rules, new, "--format", "json").json["findings"]
    assert [(each["kind"], each["paragraph"]) for each in remaining] == [("figure", "14(h)")]
