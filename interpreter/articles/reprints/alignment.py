"""Pairs the passages of two printings by what they say."""

from collections import Counter
from itertools import pairwise

from ..text import Article, Passage, gist, heading_key, words

# The least likeness of two passages that are one paragraph: under one label, in order, and out of order.
_UNDER_ONE_LABEL, _IN_ORDER, _MOVED = 0.2, 0.3, 0.5
# A pair is given up if either has another partner that is this much more like it.
_MARGIN = 0.25


def align(old: Article, new: Article) -> list[tuple[Passage | None, Passage | None]]:
    """In the new printing's order, with each deleted passage after the one that it followed."""
    likeness = _likeness(old, new)
    pairs = _in_order(likeness)
    pairs |= _moved(likeness, pairs)
    pairs |= _in_place(old, new, pairs)
    partner = {j: i for i, j in pairs.items()}

    def deleted_from(start: int) -> list[tuple[Passage | None, Passage | None]]:
        end = next((i for i in range(start, len(old.passages)) if i in pairs), len(old.passages))
        return [(passage, None) for passage in old.passages[start:end]]

    aligned = deleted_from(0)
    for j, passage in enumerate(new.passages):
        aligned.append((old.passages[partner[j]] if j in partner else None, passage))
        aligned += deleted_from(partner[j] + 1) if j in partner else []
    return aligned


def _likeness(old: Article, new: Article) -> list[list[float]]:
    """From 0, for passages that cannot be a pair, to a little over 1."""
    (old_gists, old_terms), (new_gists, new_terms) = _features(old), _features(new)
    twins = _unique(old_gists) & _unique(new_gists)
    new_keys = [heading_key(each.label) for each in new.passages]
    rows = []
    for passage, said, terms in zip(old.passages, old_gists, old_terms, strict=True):
        key, row = heading_key(passage.label), []
        for other_key, other_said, other_terms in zip(new_keys, new_gists, new_terms, strict=True):
            if said == other_said:
                share = 1.0
            elif said in twins or other_said in twins:
                share = 0.0
            else:
                share = 2 * len(terms & other_terms) / max(1, len(terms) + len(other_terms))
            least = _UNDER_ONE_LABEL if key == other_key else _IN_ORDER
            row.append(share + 0.01 * (key == other_key) if share >= least else 0.0)
        rows.append(row)
    row_best, column_best = list(map(max, rows)), list(map(max, zip(*rows, strict=True)))
    return [
        [share if share + _MARGIN >= min(best, column_best[j]) else 0.0 for j, share in enumerate(row)]
        for row, best in zip(rows, row_best, strict=True)
    ]


def _features(article: Article) -> tuple[list[str], list[set[str]]]:
    """Each passage's gist, and its words and pairs of words."""
    said = [words(passage.text) for passage in article.passages]
    keys = [[word.key for word in each] for each in said]
    return list(map(gist, said)), [{*each, *map(" ".join, pairwise(each))} for each in keys]


def _unique(gists: list[str]) -> set[str]:
    return {each for each, count in Counter(gists).items() if count == 1}


def _in_order(likeness: list[list[float]]) -> dict[int, int]:
    """The pairs with the greatest total likeness that keep both printings' order."""
    totals = [[0.0] * (len(likeness[0]) + 1)]
    for row in likeness:
        above, current = totals[-1], [0.0]
        for j, share in enumerate(row):
            current.append(max(above[j] + share, above[j + 1], current[j]))
        totals.append(current)
    pairs = {}
    i, j = len(likeness), len(likeness[0])
    while i and j:
        if totals[i][j] == totals[i - 1][j]:
            i -= 1
        elif totals[i][j] == totals[i][j - 1]:
            j -= 1
        else:
            i, j = i - 1, j - 1
            pairs[i] = j
    return pairs


def _moved(likeness: list[list[float]], pairs: dict[int, int]) -> dict[int, int]:
    taken = set(pairs.values())
    free = [
        (-share, i, j)
        for i, row in enumerate(likeness)
        if i not in pairs
        for j, share in enumerate(row)
        if share >= _MOVED and j not in taken
    ]
    moved: dict[int, int] = {}
    for _, i, j in sorted(free):
        if i not in moved and j not in taken:
            moved[i] = j
            taken.add(j)
    return moved


def _in_place(old: Article, new: Article, pairs: dict[int, int]) -> dict[int, int]:
    """Unlike passages are still a pair under one heading, or where one stands in for the other."""
    free = {j: each for j, each in enumerate(new.passages) if j not in pairs.values()}
    found: dict[int, int] = {}
    for i, passage in enumerate(old.passages):
        next_place = (pairs | found | {-1: -1}).get(i - 1, -2) + 1
        for j, other in free.items() if i not in pairs else ():
            same_heading = not new.numbered and heading_key(passage.label) == heading_key(other.label)
            stands_in = j == next_place and (other.is_withdrawn or not (passage.text and other.text))
            if same_heading or stands_in:
                found[i] = j
                del free[j]
                break
    return found
