"""An article's text to its paragraphs and their lettered items."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from string import ascii_uppercase

from ...diagnostics import Code, refusal
from ...storage import refuse_out_of_bounds
from . import headings, markers
from .article import Article, Passage
from .article_files import read_text
from .cleaning import cleaned, one_line
from .markers import Marker
from .references import leading_number, references

MAX_PASSAGES = 1_000


def read_article(path: Path) -> Article:
    """Reads a .txt, .md, .html or .pdf file. Raises InputError, with advice."""
    refuse_out_of_bounds(path)
    return split(read_text(path), str(path))


def split(text: str, name: str) -> Article:
    text = cleaned(text)
    too_long = refusal(
        Code.ARTICLE,
        f"{name} has more than {MAX_PASSAGES:,} paragraphs and items",
        cure="split it into several",
    )
    candidates = markers.candidates(text)
    if len(candidates) > markers.MAX_CANDIDATES:
        raise too_long
    numbers, titles = markers.paragraph_numbers(candidates), headings.section_headings(text)
    numbered = bool(numbers) and not _is_only_a_list(numbers, titles, text)
    text = headings.without_copyright(
        text, max((it.end for it in (numbers if numbered else titles)), default=0)
    )
    paragraphs = _numbered(text, numbers) if numbered else _headed(text, titles)
    passages = tuple(passage for paragraph in paragraphs for passage in _with_items(paragraph, numbered))
    if not passages:
        cure = "each paragraph must begin with its number (1. 2. 3.), or stand under a heading"
        raise refusal(Code.ARTICLE, f"found no numbered paragraphs and no headings in {name}", cure=cure)
    if len(passages) > MAX_PASSAGES:
        raise too_long
    return Article(name, numbered, passages)


def _is_only_a_list(numbers: list[Marker], titles: list[Marker], text: str) -> bool:
    """Whether the numbers all stand under one heading, with more of the article under the others."""
    outside = [
        (title, body)
        for title, body in _pieces(text, titles)
        if not title.start <= numbers[0].start <= numbers[-1].start < title.end + len(body)
        and headings.without_back_matter(f"{title.label}\n{body}").count(" ") > 5
    ]
    between = any(numbers[0].start <= title.start <= numbers[-1].start for title in titles)
    others = sum(len(headings.without_back_matter(body)) for _, body in outside)
    return not between and len(outside) >= 2 and others > 2 * (numbers[-1].start - numbers[0].start)


def _pieces(text: str, found: list[Marker]) -> list[tuple[Marker, str]]:
    """Each marker, with the text from it to the next."""
    ends = [*(marker.start for marker in found[1:]), len(text)]
    return [(marker, text[marker.end : end]) for marker, end in zip(found, ends, strict=False)]


def _headed(text: str, titles: list[Marker]) -> Iterator[Passage]:
    seen: Counter[str] = Counter()
    for title, body in _pieces(text, titles):
        if seen and not headings.without_back_matter(title.label):
            return
        own = headings.without_back_matter(body)
        if own.strip():
            seen[title.label] += 1
            yield Passage(title.label + (f" ({seen[title.label]})" if seen[title.label] > 1 else ""), own)
        if own != body:
            return


def _numbered(text: str, numbers: list[Marker]) -> Iterator[Passage]:
    bodies = {
        marker.label: headings.without_closing_heading(headings.without_back_matter(body))
        for marker, body in _pieces(text, numbers)
    }
    breaks = _lost_numbers(bodies)
    for (label, body), following in zip(bodies.items(), [*list(bodies)[1:], ""], strict=True):
        if not following and not breaks[label]:
            # What stands under a heading after the last paragraph is an appendix or a notice.
            body = body[: next((each.start for each in headings.inner_headings(body)), len(body))]
        yield Passage(label, body[: breaks[label][0].start] if breaks[label] else body)
        free = [label + letter for letter in ascii_uppercase if label + letter not in bodies]
        skipped = range(leading_number(label) + 1, leading_number(following))
        for index, (marker, lost) in enumerate(_pieces(body, breaks[label][: len(free)])):
            other = str(skipped[index]) if len(skipped) == len(breaks[label]) else ""
            yield Passage(free[index], lost, note=f"has no number: {marker.label}", other_label=other)


def _lost_numbers(bodies: dict[str, str]) -> dict[str, list[Marker]]:
    """Where, in each paragraph's text, another begins that has lost its number. Each is labelled with why."""
    labels = list(bodies)
    breaks: dict[str, list[Marker]] = {label: [] for label in labels}
    if not all(label.rstrip(ascii_uppercase).isdigit() for label in labels):
        return breaks
    for label, following in pairwise(labels):
        breaks[label] = _under_headings(bodies[label])
        skipped = leading_number(following) - leading_number(label) - 1
        if skipped > 0 and not breaks[label]:
            starts = headings.block_starts(bodies[label])[-skipped:]
            breaks[label] = [Marker("the numbers skip here", start, start) for start in starts]
    cited = (leading_number(label) for body in bodies.values() for _, _, label in references(body))
    if not any(breaks.values()) and max(cited, default=0) == leading_number(labels[-1]) + 1:
        places = [(label, start) for label in labels for start in headings.block_starts(bodies[label])]
        breaks[labels[-1]] = _under_headings(bodies[labels[-1]])[:1]
        if len(places) == 1 and not breaks[labels[-1]]:
            label, start = places[0]
            breaks[label] = [Marker("the article's references run one higher", start, start)]
    return breaks


def _under_headings(body: str) -> list[Marker]:
    found = headings.inner_headings(body)
    return [replace(each, label=f'it follows the heading "{each.label}"') for each in found]


def _with_items(paragraph: Passage, numbered: bool) -> Iterator[Passage]:
    letters = markers.item_letters(paragraph.text) if numbered else []
    lead = paragraph.text[: letters[0].start] if letters else paragraph.text
    yield replace(paragraph, text=one_line(lead))
    for letter, body in _pieces(paragraph.text, letters):
        item = Passage(f"{paragraph.label}({letter.label})", one_line(body), paragraph.label)
        if letter.printed:
            note, other = f'is printed "{letter.printed})"', f"{paragraph.label}({letter.printed})"
            item = replace(item, note=note, other_label=other)
        yield item
