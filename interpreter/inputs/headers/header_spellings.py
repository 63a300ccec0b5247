"""What a header may stand for: our name or a declared spelling, in any case, with a unit or without."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from ...language.program import Figure, Kind, Spelling
from ..cells import Measure, UnknownUnit, measure_of, read_measure

_BRACKETED = re.compile(r"(.*?) ?[(\[\uff08]([^()\[\]]*)[)\]\uff09]")
_LONGEST = 200
_MULTIPLE = re.compile(
    r"(?i)(?<![^\W_])(mm?(usd|bbl|bo|cf|boe)?|k|000s?|(thousand|million|billion)s?)(?![^\W_])"
)
_UNIT_LIKE = re.compile(
    r"(?i)000|\b(thousand|million|billion)|\b(k|mm?)\b|[%$€£]|\bper\b|/|annual|year|month|da(y|ily)"
)


@dataclass(frozen=True)
class Claim:
    """Our own name has `rank` 0, and spellings follow as declared. `doubt` says why the unit is unclear."""

    figure: Figure
    rank: int = 0
    measure: Measure | None = None
    doubt: str = ""


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    return re.sub(r"[^\w%$]|_", "", unicodedata.normalize("NFKC", header).casefold())


def without_unit(header: str) -> str:
    found = _BRACKETED.fullmatch(header[:_LONGEST])
    return (found[1] if found else header).strip("%$ ")


class Vocabulary:
    """The headers that some figures answer to."""

    def __init__(self, figures: Iterable[Figure]) -> None:
        self.names: dict[str, list[tuple[Figure, int, Spelling | None]]] = {}
        for figure in figures:
            self.names.setdefault(header_key(figure.short_name), []).append((figure, 0, None))
            for rank, spelling in enumerate(figure.spellings, 1):
                self.names.setdefault(header_key(spelling.header), []).append((figure, rank, spelling))

    def claims(self, header: str) -> list[Claim]:
        for name, unit, bracketed in _splits(" ".join(header.split())):
            named = self.names.get(header_key(name), [])
            if any(spelling and spelling.header == name for _, _, spelling in named):
                named = [each for each in named if not each[2] or each[2].header.lower() == name.lower()]
            claims = (
                _claim(figure, rank, spelling, name, unit, bracketed) for figure, rank, spelling in named
            )
            if found := {claim.figure.name: claim for claim in claims if claim}:
                return list(found.values())
        return []

    def claim_for(self, figure: Figure, header: str) -> Claim:
        """For a header that the case has tied to a figure. Only its unit is in question."""
        own = next((claim for claim in self.claims(header) if claim.figure is figure), None)
        if own and not own.doubt:
            return own
        header = re.sub(r"\d ?%", "", header)  # the rate in PV 10% is no unit
        for name, unit, bracketed in _splits(header):
            claim = unit and _claim(figure, 0, None, name, unit, bracketed and bool(_UNIT_LIKE.search(unit)))
            # Loose words are taken for a unit only if they have a sign or a multiple: `OIL_IP_D` has none.
            if claim and (bracketed or re.search("(?i)[%$/]|pct|percent", unit) or _MULTIPLE.search(unit)):
                return claim
        if figure.type.kind is Kind.NUMBER and (multiple := _MULTIPLE.search(header)):
            return Claim(figure, doubt=f"`{multiple[0]}` may be a multiple")
        return own if own and own.rank else Claim(figure)


def _splits(header: str) -> Iterator[tuple[str, str, bool]]:
    """The ways to cut a header into a name and a unit, and whether brackets mark the cut."""
    if not header or len(header) > _LONGEST:
        return
    yield header, "", False
    if found := _BRACKETED.fullmatch(header):
        yield found[1], found[2], True
        return
    for gap in re.finditer(r"[\s_,:]+|(?<=\w)(?<!\bM)(?<!\bMM)(?=[%$])", header):
        yield header[: gap.start()], header[gap.end() :], False
    if header[0] in "%$":
        yield header[1:], header[0], False


def _claim(
    figure: Figure, rank: int, spelling: Spelling | None, name: str, unit: str, bracketed: bool
) -> Claim | None:
    claim, declared = Claim(figure, rank), figure.type.unit
    if figure.type.kind is not Kind.NUMBER:
        return claim if bracketed or not unit else None
    if unit:
        try:
            measure = read_measure(unit, declared)
        except UnknownUnit:
            return replace(claim, doubt=f"`{unit}` is not a unit that is known") if bracketed else None
        except ValueError as error:
            return replace(claim, doubt=str(error))
    elif spelling and spelling.unit:
        measure = measure_of(spelling.unit, declared)
        # A vendor's GrossOil is in thousands, but anyone may head a column Gross Oil.
        if measure.scale != 1 and not declared.is_percent and spelling.header.lower() != name.lower():
            return replace(claim, doubt=f"`{spelling.header}` is in {measure.name}, and this may not be")
    elif spelling and spelling.remainder:
        measure = Measure("fraction")
    else:
        return claim
    if spelling and spelling.remainder:
        measure = Measure(
            f"{measure.name.removesuffix(' remaining')} remaining", measure.scale, remainder=True
        )
    return replace(claim, measure=measure)
