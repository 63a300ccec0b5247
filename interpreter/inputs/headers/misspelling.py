"""Tells a slip in one of our headers from a column of something else, such as `Lease No` or `ngl_cost`."""

import re
from collections.abc import Mapping
from difflib import SequenceMatcher, get_close_matches

from ...language.program import Figure, Kind
from ..cells import Notation, read_cells
from ..grid import RawColumn, arrow
from .header_spellings import header_key, without_unit

_LIKENESS, _WORD_LIKENESS = 0.8, 0.6
_SHORTEST_SLIP, _SHORTEST_CUT = 4, 6


def meant_by(column: RawColumn, absent: Mapping[str, Figure]) -> Figure | None:
    """`absent` are the inputs that have no column, by each header that they answer to."""
    header = without_unit(column.header)[:100]
    key, names = header_key(header), {header_key(name): name for name in absent}
    close = get_close_matches(key, names, cutoff=_LIKENESS) if len(key) >= _SHORTEST_SLIP else []
    meant = [absent[names[each]] for each in close if not _has_other_word(header, names[each])]
    meant += [absent[name] for each, name in names.items() if len(key) > 2 and sorted(each) == sorted(key)]
    if len(key) >= _SHORTEST_CUT:
        meant += [each for each in absent.values() if header_key(each.short_name).startswith(key)]
    return next((figure for figure in meant if _could_hold(column, figure)), None)


def _has_other_word(header: str, name: str) -> bool:
    """Whether a word of ours has given way to one that is neither like it nor short for it."""
    written, right = (re.findall(r"[^\W_]+", text.casefold()) for text in (header, name))
    theirs = "".join(word for word in written if word not in right)
    ours = "".join(word for word in right if word not in written)
    if len(theirs) < 2 or not ours or re.match(".*".join(theirs), ours):
        return False
    return SequenceMatcher(None, theirs, ours).ratio() < _WORD_LIKENESS


def _could_hold(column: RawColumn, figure: Figure) -> bool:
    """Names and dates are not a number misspelt, and nor are they a yes or no."""
    texts = arrow.distinct(arrow.as_text(column.cells))[0]
    if figure.type.kind is Kind.BOOLEAN:
        return bool(read_cells(texts, figure, Notation()).sound.any())
    if figure.type.kind is Kind.NUMBER:
        is_number = arrow.matching(texts, r"^(#|(USD?)?\PL*\d)")
        return bool((is_number & ~arrow.matching(texts, r"\d[-/]\d")).any())
    return True
