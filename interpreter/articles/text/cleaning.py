"""Takes out what is on the page but not in the article: markup, running heads and contact blocks."""

import html
import itertools
import re
import unicodedata
from collections import Counter

_EDGE_LINES = 3
# A page's number, or the time and the address that a browser prints, with 0 for each number.
_PAGE_MARK = re.compile(
    r"[-\s]*(?:page )?0(?: ?(?:of|/) ?0)?[-\s]*|0/0/0, 0:0\b.*|.*\b(?:https?|file)://\S+ 0/0", re.IGNORECASE
)

_NAME = r"(?:[A-ZÀ-Þ][\w'\u2019.-]{0,30}[,:;]?|de|van|von)\s+"
_PHONE = r"[+(]{0,2}\d[\d() .+\u2013-]{7,22}\d[;,]?"
_EMAIL = r"[\w.-]{1,60}\s?@[\w-]{1,60}(?:\.[\w-]{1,20}){1,4}[;,]?"
_ROLE = (
    r"(?:(?i:primary|secondary|additional|analytical|credit|criteria|media)\s+){0,3}"
    r"(?:ANALYST|CONTACT|OFFICER|AUTHOR|Analyst|Contact|Officer|Author)[Ss]?:?\s+"
)
_PERSON = rf"(?:{_NAME}){{1,12}}(?:{_PHONE}\s+{_EMAIL}|{_EMAIL}(?:\s+{_PHONE})?|{_PHONE})"
_CONTACTS = re.compile(rf"\b(?=[A-Z]){_ROLE}{_PERSON}(?:\s+{_PERSON})*")

_REWRITES = (
    (r"\xad\s*|[\u200b-\u200d\u2060\ufeff]", ""),  # soft hyphens, and marks with no width
    (r"[\u2010\u2011]", "-"),
    (r"(?<![ \t])[ \t]+$", ""),
    (r"!?\[([^\[\]\n]{0,300})\]\([^()\s]{0,500}\)", r"\1"),  # links
    (r"^> ?", ""),
    (r"^( *)[\u2013\u2022\u25aa\u25e6\uf0b7] ", r"\1- "),  # bullets
    (r"^(?=\S)(.{1,120})\n={3,}$", r"# \1"),
    (r"^(?=\w)([^.\n]{1,120})\n-{3,}$", r"## \1"),
    (r"^[-=*_|: ]{3,}$", ""),  # ruled lines
    (r"(?<![\w\\])__|__(?!\w)", "**"),
    (r"(?<![\w*\\])([*_`])(?=[^\s*_])([^*_`\n]{1,500})(?<![\s\\])\1(?![\w*])", r"\2"),  # italics
    (r"\\([!-/:-@\[-`{-~])", r"\1"),  # escapes
    (r"(?<=\b[A-Z]&[A-Z])[;:]", ""),  # what a web page's converter makes of R&D
)


def cleaned(text: str) -> str:
    """Bold stays marked with `**` and headings with `#`, since they may be all that divides an article."""
    text = re.sub(r"&(?:#\d{1,6}|#x[\da-fA-F]{1,5}|[a-z]{2,8});", lambda found: html.unescape(found[0]), text)
    text = _without_running_heads(unicodedata.normalize("NFKC", text).split("\f"))
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    return _CONTACTS.sub("", _counted_out(re.sub(r"\n{3,}", "\n\n", re.sub(" {9,}", " " * 8, text))))


def one_line(text: str) -> str:
    """A passage as it is quoted."""
    text = re.sub(r"^#+ |\*\*|^ *- *\Z", "", text, flags=re.MULTILINE)
    return " ".join(re.sub(r"(?<=[^\W\d])-\n(?=[a-z])", "-", text).split())


def _without_running_heads(pages: list[str]) -> str:
    """A running head stands at the edge of most pages, the same on each but for its numbers."""
    if len(pages) == 1:
        return pages[0]
    pages = [page for page in pages if page.strip()]
    lines = [page.strip("\n").split("\n") for page in pages]
    edges = [_edges(page) for page in lines]
    seen = Counter(shape for edge in edges for shape in set(edge.values()))
    running = {shape for shape, count in seen.items() if count > max(1, len(pages) / 2)}
    return "\n".join(
        line
        for page, edge in zip(lines, edges, strict=True)
        for index, line in enumerate(page)
        if index not in edge or not (edge[index] in running or _PAGE_MARK.fullmatch(edge[index]))
    )


def _edges(page: list[str]) -> dict[int, str]:
    filled = [index for index, line in enumerate(page) if line.strip()]
    return {
        index: re.sub(r"(?<![$\d.])\d+(?![\d%]|\.\d)", "0", page[index].strip())
        for index in filled[:_EDGE_LINES] + filled[-_EDGE_LINES:]
        if not re.match(r"\s*(\d+\.|\(?[a-z]\))(\s|$)", page[index])
    }


def _counted_out(text: str) -> str:
    """Markdown lets every entry of a list be written `1.`, and shows them counted."""
    numbers = re.findall(r"^(\d+)\. ", text, re.MULTILINE)
    if set(numbers) != {"1"}:
        return text
    count = itertools.count(1)
    return re.sub(r"^1\. ", lambda _: f"{next(count)}. ", text, flags=re.MULTILINE)
