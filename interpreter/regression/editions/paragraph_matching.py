"""Which paragraph of a new edition each old one became. Its number is the last thing to go by."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable

from ...language.program import RuleSet
from ...language.syntax import Declaration, Paragraph

Pair = tuple[Paragraph | None, Paragraph | None]

_CLUES: tuple[Callable[[Paragraph], Hashable], ...] = (
    lambda it: (it.title, it.summary, it.status),
    lambda it: it.title,
    lambda it: it.summary,
    lambda it: it.label,
)


def match_paragraphs(
    old: RuleSet, new: RuleSet, kept: Iterable[tuple[Declaration, Declaration]]
) -> list[Pair]:
    """Every paragraph once, in the new edition's order. `kept` are the declarations in both editions."""
    olds, news = (
        {id(it): it for each in reversed(edition.with_used()) for it in each.paragraphs}
        for edition in (old, new)
    )
    was: dict[int, Paragraph] = {}

    def match_by(clue: Callable[[Paragraph], Hashable]) -> None:
        alike: dict[Hashable, list[int]] = {}
        for key, it in olds.items():
            alike.setdefault(clue(it), []).append(key)
        for key, it in news.items():
            if key not in was and clue(it) and alike.get(clue(it)):
                was[key] = olds.pop(alike[clue(it)].pop(0))

    # Where both the number and the title stay, a rule that goes elsewhere has moved on its own.
    match_by(lambda it: it.title and (it.label, it.title))
    shared = Counter((id(earlier.paragraph), id(later.paragraph)) for earlier, later in kept)
    for (earlier, later), _ in shared.most_common():
        if earlier in olds and later in news and later not in was:
            was[later] = olds.pop(earlier)
    for clue in _CLUES:
        match_by(clue)
    return [*((was.get(key), it) for key, it in news.items()), *((it, None) for it in olds.values())]
