"""Finds headings: between numbered paragraphs, run into their text, or as all that divides an article."""

import re

from .markers import Marker

# A lone capital and its stop, as in "B. Review", numbers a heading and ends no sentence.
_SENTENCE_END = re.compile(r"(?<!\s[A-Z])[.!?][\"'\u201d\u2019)*]*\s+")
_TITLE = r"(?:#+ |\*\*)?(?:[A-Z]\. )?(?!We |Table |Chart |Source)[A-Z][^\d.,:;!?\"\u201c|•\t]{3,120}?"
_OPENER = r"(?:The|This|These|Those|There|We|Our|It|In|For|When|Where|While|If|An|As|Each|All|Most|Many)"
_RUN_IN = re.compile(rf"({_TITLE})\s+(?={_OPENER}\s+[a-z])")
_SET_APART = re.compile(rf"({_TITLE})\n\n(?=[A-Z])|(#+ .+)\n+(?=[A-Z])")
_LEADS_ON = re.compile(r"\b(?:a|an|the|of|to|in|on|by|for|and|or|as|at|with|from|see|than|that|is|are)$")
_BACK_MATTER = (
    r"END\s?NOTES?|FOOTNOTES|REVISIONS?\s+(?:AND\s+UPDATES|HISTORY)|CHANGE\s+(?:LOG|HISTORY)|BIBLIOGRAPHY|"
    r"RELATED\s+(?:CRITERIA|RESEARCH|PUBLICATIONS|ARTICLES)(?:\s+AND\s+RESEARCH)?|REFERENCES|DISCLAIMER"
)
_END = re.compile(rf"\b(?:{_BACK_MATTER})\b|^[#* ]*(?=[A-Z])(?i:{_BACK_MATTER})[:* ]*$", re.MULTILINE)
_COPYRIGHT = re.compile(r"(?:Copyright\s+(?:©|\(c\))?|©)\s*\d{4}")

_BULLET = r"^ {0,3}(?:[-*•] +)?"
_MARKED = re.compile(
    rf"^#+ +(.{{1,120}})$|{_BULLET}(?:\*\*)?([A-Z][^*:\n]{{1,80}})(?::\*\*|\*\*:)"
    r"|^\*\*([A-Z][^*\n]{1,80})\*\*$",
    re.MULTILINE,
)
_BEFORE_COLON = re.compile(rf"{_BULLET}([A-Z][^\s.,:;]*(?: [^\s.,:;]+){{0,6}}):(?=\s)", re.MULTILINE)
_ON_ITS_OWN = re.compile(
    r"(?:\A\s*|(?<=\n\n)|(?<=\.\n))([A-Z][^\s.,:;]*(?: [^\s.,:;]+){0,7})$(?=\n+[A-Z•-])", re.MULTILINE
)


def without_back_matter(text: str) -> str:
    end = _END.search(text)
    return text[: end.start()] if end else text


def without_copyright(text: str, last_paragraph: int) -> str:
    """A notice before the last paragraph's start belongs to a table or a page, and ends nothing."""
    notice = _COPYRIGHT.search(text, last_paragraph)
    return text[: notice.start()] if notice else text


def without_closing_heading(text: str) -> str:
    """A few words after the last full stop are the heading of what comes next."""
    text = re.sub(r"(?:\n+#+ .*){1,5}\Z", "", text.rstrip())
    ends = [found.end() for found in _SENTENCE_END.finditer(text + " ")]
    tail = text[ends[-1] :] if ends else ""
    words = re.sub(r"\b(?:Chart|Table|Part|Section|Appendix) \d+:?", "Part", tail).strip("#* \n")
    is_heading = words[:1].isupper() and len(words.split()) <= 20
    return (
        text[: ends[-1]] if is_heading and not re.search(r"[\d:;|•\t]|\n\s*[-*] |\b[a-z]\)", words) else text
    )


def inner_headings(text: str) -> list[Marker]:
    """Headings inside a paragraph's text that have prose under them."""
    found: list[Marker] = []
    for end in _SENTENCE_END.finditer(text):
        if found and end.end() <= found[-1].end:
            continue
        heading = _SET_APART.match(text, end.end()) or _RUN_IN.match(text, end.end())
        if not heading:
            continue
        words = heading[0].strip("#* \n").split()
        is_apart = heading.re is _SET_APART or heading[0].endswith("\n")
        if (1 if is_apart else 3) <= len(words) <= 14 and not _LEADS_ON.search(words[-1]):
            found += [Marker(" ".join(words), *heading.span())] if _is_prose(text, heading.end()) else []
    return found


def block_starts(text: str) -> list[int]:
    """Where prose begins again after a full stop and a blank line."""
    ends = (found for found in _SENTENCE_END.finditer(text) if "\n\n" in found[0])
    return [found.end() for found in ends if _is_prose(text, found.end())]


def section_headings(text: str) -> list[Marker]:
    """The headings of an article without numbers: those marked as such or, failing that, by their look."""
    found = list(_MARKED.finditer(text))
    if len(found) > 1 and found[0][0].startswith("# ") and not any(h[0].startswith("# ") for h in found[1:]):
        del found[0]  # the article's title
    if len(found) < 2:
        found = max(found, list(_BEFORE_COLON.finditer(text)), list(_ON_ITS_OWN.finditer(text)), key=len)
    titles = (next(filter(None, each.groups())).strip("#*: ").replace('"', "'") for each in found)
    return [Marker(title, *each.span()) for title, each in zip(titles, found, strict=True) if title]


def _is_prose(text: str, start: int) -> bool:
    """Whether a sentence starts here, and not a table or its caption."""
    opening = text[start : start + 300]
    words = opening.split()[:12]
    if not opening[:1].isupper() or re.match(r"Table |Chart |Source|Note|[^\n]*[\t|]", opening):
        return False
    return sum(word[0].islower() for word in words) >= max(3, len(words) / 2)
