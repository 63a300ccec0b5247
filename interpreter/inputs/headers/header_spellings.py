"""What a header may stand for: our name or a declared spelling, in any case, with a unit or without."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

from ...diagnostics import BadValue
from ...frozen import frozen
from ...language.program import Figure, Kind, Spelling
from ..case_file import Request
from ..cells import Measure, UnknownUnit, currency_in, measure_of, read_measure

_BRACKETED = re.compile(r"(.*?) ?[(\[\uff08]([^()\[\]]*)[)\]\uff09]")
_LONGEST = 200
_MULTIPLE = re.compile(
    r"(?i)(?<![^\W_])(mm?(usd|bbl|bo|cf|boe)?|k|bn|bcf|e[36]m3|000s?|(thousand|million|billion)s?)(?![^\W_])"
)
_UNIT_LIKE = re.compile(
    r"(?i)000|\b(thousand|million|billion)|\b(k|mm?)\b|[%$€£]|\bper\b|/|annual|year|month|da(y|ily)"
    r"|bbl|boe|cf\b|btu|m[3³]|\bgj\b|\bton|\bgal|\bcents?\b"
)
_HOW_OFTEN = {"daily": "day", "monthly": "month", "annual": "year", "yearly": "year"}
_LETTER = re.compile(r"(?i)column ([a-z]{1,3})")
ROW_NUMBER = "row number"


@frozen
class Claim:
    """Our own name has `rank` 0, and spellings follow as declared.

    `doubt` says why the unit is unclear, and `readings` are the units that the header could then mean.
    """

    figure: Figure
    rank: int = 0
    measure: Measure | None = None
    doubt: str = ""
    readings: tuple[str, ...] = ()


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    return re.sub(r"[^\w%$]|_", "", unicodedata.normalize("NFKC", header).casefold())


def without_unit(header: str) -> str:
    found = _BRACKETED.fullmatch(header[:_LONGEST])
    return (found[1] if found else header).strip("%$ ")


def is_named(header: str, wanted: str) -> bool:
    """Whether a header is the one that the case names, with or without its unit."""
    return bool(header) and header_key(wanted) in (header_key(header), header_key(without_unit(header)))


def letter_in(wanted: str) -> str:
    """That of a column which the case names as `column F`."""
    return found[1].upper() if (found := _LETTER.fullmatch(wanted.strip())) else ""


@lru_cache(maxsize=4096)
def words_of(header: str) -> tuple[str, ...]:
    """`firstDiscountPV10` is four."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", header[:_LONGEST])
    return tuple(re.findall(r"[^\W_]+", spaced.casefold()))


class Vocabulary:
    """The headers that some figures answer to."""

    def __init__(self, figures: Iterable[Figure]) -> None:
        self.seen: dict[str, list[Claim]] = {}
        self.names: dict[str, list[tuple[Figure, int, Spelling | None]]] = {}
        for figure in figures:
            self.names.setdefault(header_key(figure.short_name), []).append((figure, 0, None))
            for rank, spelling in enumerate(figure.spellings, 1):
                self.names.setdefault(header_key(spelling.header), []).append((figure, rank, spelling))

    def claims(self, header: str) -> list[Claim]:
        if header not in self.seen:
            self.seen[header] = self._claims(header)
        return self.seen[header]

    def _claims(self, header: str) -> list[Claim]:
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
        own = next((claim for claim in self.claims(header) if claim.figure.name == figure.name), None)
        if own and not own.doubt:
            return own
        header = re.sub(r"\d ?%", "", header)  # the rate in PV 10% is no unit
        for name, unit, bracketed in _splits(header):
            is_unit_like = bool(_UNIT_LIKE.search(unit) or currency_in(unit))
            claim = unit and _claim(figure, 0, None, name, unit, bracketed and is_unit_like)
            # Loose words are taken for a unit only if they have a sign or a multiple: `OIL_IP_D` has none.
            if claim and (
                bracketed
                or re.search("(?i)[%$/]|pct|percent", unit)
                or _MULTIPLE.search(unit)
                or currency_in(unit)
            ):
                return claim
        if figure.type.kind is Kind.NUMBER and (multiple := _MULTIPLE.search(header)):
            marked = next((word for word in re.split(r"[\s_()\[\]]+", header) if multiple[0] in word), "")
            return Claim(
                figure, doubt=f"`{multiple[0]}` may be a multiple", readings=_readings(marked, figure)
            )
        top, _, per = figure.type.unit.name.partition("/")
        for word in {*words_of(header)} & {*_HOW_OFTEN} if per in _HOW_OFTEN.values() else ():
            if _HOW_OFTEN[word] != per:
                return Claim(figure, doubt=f"it says {word}", readings=(f"{top}/{_HOW_OFTEN[word]}",))
        if figure.type.unit.is_percent and (often := {*words_of(header)} & {"monthly", "daily"}):
            readings = tuple(f"{share}/{_HOW_OFTEN[min(often)]}" for share in ("%", "fraction"))
            return Claim(figure, doubt=f"it says {min(often)}", readings=readings)
        return own if own and own.rank else Claim(figure)


class Names:
    """The inputs of a table that a header stands for, by the rules' spellings or because the case says so."""

    def __init__(self, request: Request) -> None:
        self.vocabulary, self.form = Vocabulary(request.figures.values()), request.form

    def __call__(self, header: str) -> set[str]:
        found = {claim.figure.short_name for claim in self.vocabulary.claims(header)} - set(self.form.columns)
        return found | self.by_case(header)

    def by_case(self, header: str) -> set[str]:
        mapped = self.form.columns
        return {
            ours for ours in mapped if any(is_named(header, each) for each in self.form.headers_for(ours))
        }


def _readings(unit: str, figure: Figure) -> tuple[str, ...]:
    """Each keeps all that the words say of size, currency and period."""
    unit = re.sub(r"(?i)\b(gross|total)\b", "", unit).strip(" ,")
    top, _, per = figure.type.unit.name.partition("/")
    tried = [unit, *([f"{top}/{_HOW_OFTEN[unit.lower()]}"] if per and unit.lower() in _HOW_OFTEN else [])]
    for multiple in () if fits(unit, figure) else ("thousand", "million"):
        tried.append(" ".join(re.sub(r"(?i)(?<![a-z])m(?![a-z3³])|\bm(?=m3)", f" {multiple} ", unit).split()))
    return tuple(each for each in dict.fromkeys(tried) if fits(each, figure))


def fits(unit: str, figure: Figure) -> bool:
    try:
        read_measure(unit, figure.type.unit)
    except BadValue:
        return False
    return figure.type.kind is Kind.NUMBER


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
            doubt = f"`{unit}` is not a unit that is known"
            return replace(claim, doubt=doubt, readings=_readings(unit, figure)) if bracketed else None
        except BadValue as error:
            return replace(claim, doubt=str(error), readings=_readings(unit, figure))
    elif spelling and spelling.unit:
        measure = measure_of(spelling.unit, declared)
        # A vendor's GrossOil is in thousands, but anyone may head a column Gross Oil.
        if measure.scale != 1 and not declared.is_percent and spelling.header.lower() != name.lower():
            doubt = f"`{spelling.header}` is in {measure.name}, and this may not be"
            return replace(claim, doubt=doubt, readings=(declared.name, measure.name))
    elif spelling and spelling.remainder:
        measure = Measure("fraction")
    else:
        return claim
    if spelling and spelling.remainder:
        measure = Measure(
            f"{measure.name.removesuffix(' remaining')} remaining", measure.scale, remainder=True
        )
    return replace(claim, measure=measure)
