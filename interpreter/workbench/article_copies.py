"""The user's copies of a rule set's article, in `articles/`, and the review of a new printing."""

import glob
from functools import cached_property
from pathlib import Path
from typing import Any

from ..articles import read_article
from ..articles.matching import covering_labels
from ..articles.reprints import PassageFate, Reprint, compare, rules_to_review
from ..frozen import frozen
from ..inputs import Files
from ..language.program import Program
from ..storage import save_file
from .desk import Desk, Rules

ARTICLES, NEXT = "articles", "next"


@frozen
class Review:
    """A passage that changed, the `paragraph` of the rules that stands for it, and what that declares."""

    fate: PassageFate
    paragraph: str
    rules: list[str]
    is_done: bool

    @property
    def key(self) -> str:
        return _key(self.fate)

    def words(self, side: int) -> list[tuple[str, bool]]:
        """The old text, for side 0, or the new, in stretches that did and did not change."""
        passage = (self.fate.old, self.fate.new)[side]
        text, found, position = passage.text if passage else "", [], 0
        for change in self.fate.changes:
            if words := (change.old, change.new)[side]:
                found += [(text[position : change.starts[side]], False), (words, True)]
                position = change.starts[side] + len(words)
        return [*found, (text[position:], not self.fate.changes)]


class Printings:
    """`current` is the copy for the edition in use, and `coming` a new printing, not yet accepted."""

    def __init__(self, desk: Desk, rules: Rules) -> None:
        self.desk, self.rules = desk, rules
        self.original = desk.predecessor(rules) if rules.is_draft else rules
        self.current, self.coming = self._find(self.original.edition), self._find(NEXT)
        self.notes: dict[str, Any] = desk.notes().get("reviews", {}).get(rules.key, {})

    @property
    def is_under_review(self) -> bool:
        """Whether these rules have been given the coming printing's numbers."""
        return bool(self.notes and self.coming and self.current)

    @property
    def followed(self) -> Path | None:
        return self.coming if self.is_under_review else self.current

    @cached_property
    def reprint(self) -> Reprint:
        assert self.current and self.coming
        return compare(read_article(self.current), read_article(self.coming))

    def changes(self, program: Program) -> list[Review]:
        reprint, done = self.reprint, self.notes.get("done", [])
        rules = rules_to_review(program, reprint)
        covering = covering_labels(program, reprint.new if self.is_under_review else reprint.old)
        homes = {it.name.text: it.paragraph.label for it in program.rule_set.declarations if it.paragraph}
        found = []
        for fate in (each for each in reprint.entries if each.status not in ("same", "renumbered")):
            passage = fate.new if self.is_under_review else fate.old
            label = (
                covering.get(passage.label, "") if passage else next((homes[it] for it in rules[fate]), "")
            )
            found.append(Review(fate, label, rules[fate], _key(fate) in done))
        return found

    def reviews(self, program: Program) -> list[Review]:
        return self.changes(program) if self.is_under_review else []

    def keep(self, path: Path, edition: str) -> None:
        """Takes a file as the copy for an edition, once it is seen to be an article."""
        read_article(path)
        if earlier := self._find(edition):
            self.desk.set_aside(earlier)
        self.desk.move(path, self.desk.path(f"{ARTICLES}/{self._stem(edition)}{path.suffix.lower()}"))

    def hand_on(self, edition: str) -> None:
        """A new edition gets the printing that its draft followed."""
        if self.is_under_review and self.coming:
            self.keep(self.coming, edition)
        elif self.current and not self._find(edition):
            copy = self.current.with_stem(self._stem(edition))
            save_file(copy, Files().fetch(str(self.current)))

    def _stem(self, edition: str) -> str:
        return f"{self.rules.name}@{edition}"

    def _find(self, edition: str) -> Path | None:
        found = (self.desk.root / ARTICLES).glob(f"{glob.escape(self._stem(edition))}.*")
        return next((each for each in sorted(found) if each.stem == self._stem(edition)), None)


def _key(fate: PassageFate) -> str:
    return " > ".join(each.label if each else "" for each in (fate.old, fate.new))
