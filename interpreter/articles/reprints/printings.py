"""What became of each paragraph between one printing of an article and the next."""

from enum import StrEnum

from ...frozen import frozen
from ..text import Article, Passage, WordChange, heading_key, leading_number, word_changes
from .alignment import align


class Status(StrEnum):
    SAME = "same"
    RENUMBERED = "renumbered"
    REWORDED = "reworded"
    ADDED = "added"
    DELETED = "deleted"


@frozen
class PassageFate:
    """A deleted passage has a `new` one only where a notice of its deletion stands in its place."""

    old: Passage | None
    new: Passage | None
    status: Status
    changes: tuple[WordChange, ...] = ()


@frozen
class Reprint:
    old: Article
    new: Article
    entries: tuple[PassageFate, ...]

    @property
    def differs(self) -> bool:
        return any(entry.status is not Status.SAME for entry in self.entries)


def compare(old: Article, new: Article) -> Reprint:
    pairs = align(old, new)
    moves = {was.label: now.label for was, now in pairs if was and now}
    ends = leading_number(old.passages[-1].label), leading_number(new.passages[-1].label)

    def leads_alike(cited: str, now_cited: str) -> bool:
        if now_cited in (cited, moves.get(cited)):
            return True
        # An article's references can run past its last number, or name an item under the wrong one.
        (number, _, item), (new_number, _, new_item) = cited.partition("("), now_cited.partition("(")
        beyond = str(leading_number(number) + ends[1] - ends[0]) if leading_number(number) > ends[0] else None
        return cited not in moves and item == new_item and new_number == moves.get(number, beyond)

    entries = []
    for was, now in pairs:
        if not was:
            entries.append(PassageFate(was, now, Status.ADDED))
        elif not now or (now.is_withdrawn and not was.is_withdrawn):
            entries.append(PassageFate(was, now, Status.DELETED))
        elif changes := word_changes(was.text, now.text, leads_alike):
            entries.append(PassageFate(was, now, Status.REWORDED, tuple(changes)))
        else:
            entries.append(
                PassageFate(was, now, Status.RENUMBERED if is_relabelled(was, now) else Status.SAME)
            )
    return Reprint(old, new, tuple(entries))


def is_relabelled(old: Passage, new: Passage) -> bool:
    """A heading's case and punctuation are typography, but 9A is not 9(a)."""
    is_number = old.label[:1].isdigit() and " " not in old.label
    return old.label != new.label if is_number else heading_key(old.label) != heading_key(new.label)
