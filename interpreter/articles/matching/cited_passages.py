"""Which passage of an article each paragraph of the rules stands for."""

import re
from collections.abc import Callable

from ...language import syntax
from ...language.program import Program
from ..text import Article, Passage, heading_key


def cited_passages(program: Program, article: Article) -> dict[str, Passage]:
    """By the label in the rules. Only the rule set's own paragraphs count, and none shares a passage."""
    labels = [each.label for each in program.rule_set.paragraphs if not is_addition(each, article)]
    found: dict[str, Passage] = {}

    def match(ours: Callable[[str], str], theirs: Callable[[Passage], str]) -> None:
        taken = {passage.label for passage in found.values()}
        free: dict[str, list[Passage]] = {}
        for passage in article.passages:
            if passage.label not in taken:
                free.setdefault(theirs(passage), []).append(passage)
        for label in labels:
            if label not in found and ours(label) and len(free.get(ours(label), [])) == 1:
                (found[label],) = free.pop(ours(label))

    match(str, lambda passage: passage.label)
    if article.numbered:
        match(str.lower, lambda passage: passage.label.lower())
        match(str, lambda passage: passage.other_label)
    else:
        match(heading_key, lambda passage: heading_key(passage.label))
        match(_short_key, lambda passage: _short_key(passage.label))
    return {label: found[label] for label in labels if label in found}


def covering_labels(program: Program, article: Article) -> dict[str, str]:
    """For each passage that the rules cover, the label that they give it.

    A paragraph covers its lettered items too, unless the rules cite some of them.
    """
    cited = cited_passages(program, article)
    covering = {passage.label: label for label, passage in cited.items()}
    itemised = {passage.parent for passage in cited.values()}
    for passage in article.passages:
        if passage.parent in covering and passage.parent not in itemised:
            covering[passage.label] = covering[passage.parent]
    return covering


def quotations(program: Program, article: Article) -> dict[str, str]:
    """The text of each of the rule set's own paragraphs that the article has, by citation.

    A paragraph is quoted with its lettered items, unless the rules cite those one by one.
    """
    cited = cited_passages(program, article)
    itemised = {passage.parent for passage in cited.values()}
    return {
        label: passage.text if passage.label in itemised else article.whole_text(passage)
        for label, passage in cited.items()
    }


def is_addition(paragraph: syntax.Paragraph, article: Article) -> bool:
    """Where the article has numbers, a paragraph that goes by a heading is the authors' own."""
    return article.numbered and paragraph.label == paragraph.title


def declared_in(program: Program, label: str) -> list[str]:
    """The names of what a paragraph of the rules declares, other than its examples."""
    found = (
        each for each in program.rule_set.declarations if each.paragraph and each.paragraph.label == label
    )
    return list(dict.fromkeys(each.name.text for each in found if not isinstance(each, syntax.Example)))


def written_label(label: str) -> str:
    """A label as a rule file writes it: a number bare, and a heading in quotes."""
    return label if syntax.LABEL.fullmatch(label) and re.search(r"\d|^[IVX]+\b|^.\b", label) else f'"{label}"'


def _short_key(heading: str) -> str:
    return heading_key(re.sub(r"\([^()]*\)\W*$", "", heading))
