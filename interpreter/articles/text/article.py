"""An article, as the passages that rules can cite."""

import re

from ...frozen import frozen

_WITHDRAWN = re.compile(
    r"\W*(?:this \w+ (?:has been|was|is) )?(?:intentionally )?"
    r"(?:deleted|removed|repealed|withdrawn|omitted|reserved|left blank)\W*",
    re.IGNORECASE,
)


@frozen
class Passage:
    """A paragraph's text up to its first lettered item, or one item, whose paragraph is `parent`.

    Where the printing has a flaw, `note` says what we made of it, and `other_label` may be cited instead.
    """

    label: str
    text: str
    parent: str | None = None
    note: str = ""
    other_label: str = ""

    @property
    def is_withdrawn(self) -> bool:
        """Whether all that it says is that it has been deleted."""
        return bool(_WITHDRAWN.fullmatch(self.text))


@frozen
class Article:
    """One printing. Where it is not `numbered`, its headings are the labels."""

    name: str
    numbered: bool
    passages: tuple[Passage, ...]

    def items(self, paragraph: Passage) -> list[Passage]:
        return [each for each in self.passages if each.parent == paragraph.label]

    def whole_text(self, passage: Passage) -> str:
        """A passage with its lettered items, if it has any."""
        items = (f"{item.label.removeprefix(passage.label)} {item.text}" for item in self.items(passage))
        return " ".join([passage.text, *items]).strip()


def heading_key(heading: str) -> str:
    """What is left of a heading without its case and punctuation."""
    return re.sub(r"[\W_]", "", heading.casefold().replace("&", "and"))
