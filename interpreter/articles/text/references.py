"""An article's references to its own paragraphs."""

import re
from collections.abc import Iterator

_LABEL = r"\d{1,3}[A-Z]?(?:\.\d{1,2})*(?:\s?\([a-z]\)|\.\s?[a-z](?=\))|[a-z]\b)?(?![\d%]|[.,]\d{3})"
_JOINER = r"(?:\s*[-\u2013,&]\s*|,?\s+(?:and|or|to|through)\s+)"
_WORD = r"\b[Pp]ar(?:-\s?)?a(?:(?:-\s?)?graph)?"
_REFERENCE = re.compile(rf"(?:{_WORD}s\.?|¶¶)\s*{_LABEL}(?:{_JOINER}{_LABEL})*|(?:{_WORD}\.?|¶)\s*{_LABEL}")


def references(text: str) -> Iterator[tuple[int, int, str]]:
    """The start, end and label of each number in such phrases as `paragraphs 4 to 6`."""
    for reference in _REFERENCE.finditer(text):
        for label in re.compile(_LABEL).finditer(text, reference.start(), reference.end() + 1):
            yield label.start(), label.end(), re.sub(r"[.\s(]*([a-z])\)?$", r"(\1)", label[0])


def leading_number(label: str) -> int:
    found = re.match(r"\d{1,9}", label)
    return int(found[0]) if found else 0
