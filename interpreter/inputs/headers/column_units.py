"""The unit of a column's numbers: what the case states, what its header says, and what the titles say.

A unit is offered only if it keeps all that the file says of size, currency and period.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import replace

from ...diagnostics import Code, listing
from ...language.program import Figure
from ..case_file import RATES, Request
from ..cells import Measure, currency_in, currency_of, read_measure
from ..grid import RawColumn, Sheet
from ..reading_log import quoted
from .header_spellings import Claim, fits, without_unit, words_of

_SCALED_TITLE = re.compile(
    r"(?i)\b(in|usd|dollars|\$) ?(thousands?|[mb]illions?)\b(?! (of )?(btu|b|cubic))"
    r"|\b(thousands|[mb]illions) of (\w+ |u\.s\. )?(dollars|euros)"
    r"|\bmm? ?[$€£]|[$€£] ?(mm?|k|bn?|'?000)\b|\$ ?'?000|\bmm?usd\b|\$ ?(thousand|million)"
    r"|\('?000s?\)|\b000s\b"
)
_MULTIPLES = {
    "billion": r"billion|[$€£] ?bn?\b",
    "million": r"million|mm",
    "thousand": r"thousand|000|k\b|\bm ?\$|musd",
}
_POWERS = {"thousand": 3, "million": 6, "billion": 9}
_DOLLAR = re.compile(r"\$|USD")
_VOLUMES = ("bbl", "mcf", "boe", "mmbtu")


def measure_for(claim: Claim, column: RawColumn, sheet: Sheet, request: Request) -> Measure | None:
    figure, place, log = claim.figure, sheet.heading(column), request.log
    name, own = figure.short_name, claim.measure
    if (stated := request.form.units.get(name)) is not None:
        measure = read_measure(stated, figure.type.unit)
        if own and not figure.type.unit.is_percent and not math.isclose(own.scale, measure.scale):
            message = f"{quoted(column.header)} is read in {stated}, as the case says, and not in {own.name}"
            log.warn(
                Code.BAD_UNIT, message, place, cure=f"if the header is right, take {name} out of `units`"
            )
        elif own and own.periods != measure.periods:
            message = f"{quoted(column.header)} is in {own.name}, but the case says {stated}"
            log.warn(
                Code.BAD_UNIT, message, place, cure=f"if the header is right, take {name} out of `units`"
            )
        return replace(measure, remainder=measure.remainder or bool(own and own.remainder))
    if not claim.doubt:
        return own
    if whole := unit_for_term(column.header, figure, request):
        if "total" not in words_of(column.header):
            message = (
                f"{quoted(column.header)} names no day or month, so each is read as all of its row's volume"
            )
            log.warn(
                Code.BAD_UNIT,
                message,
                place,
                cure=f"if that is right, {request.setting('units', {name: whole})}",
            )
        return read_measure(whole, figure.type.unit)
    message = f"cannot tell the unit of {name} from {quoted(column.header)}: {claim.doubt}"
    cure = _offers([{name: unit} for unit in claim.readings], request)
    log.error(
        Code.BAD_UNIT, message, place, cure=cure or "write in its header a unit that fits, or convert it"
    )
    return None


def unit_for_term(header: str, figure: Figure, request: Request) -> str:
    """`bbl per period`, where a rate is headed as an amount and each row has a start and an end."""
    written = header.removeprefix(without_unit(header)).strip("()[] ")
    whole = re.sub(r"(?i)\btotal\b", "", written).strip(" ,") + " per period"
    return whole if request.term and fits(whole, figure) else ""


def check_titles(titles: list[str], bare: Mapping[str, RawColumn], sheet: Sheet, request: Request) -> None:
    """A title that says "in thousands" does not say of which columns. `bare` are those with no unit."""
    figures = [request.figures[name] for name in bare if len(request.figures[name].type.unit.dimensions) == 1]
    for title in (each[:500] for each in titles):
        currency, scaled = currency_in(title), _SCALED_TITLE.search(title)
        multiples = [
            each for each, sign in _MULTIPLES.items() if scaled and re.search(sign, scaled[0].lower())
        ][:1]
        readings: dict[str, list[str]] = {}
        for figure in figures:
            unit, name = figure.type.unit, figure.short_name
            own = next(
                (each for each in _units_in(title) if not currency_of(unit) and _scales(each, figure)), ""
            )
            if own:
                readings[name] = [own]
            elif scaled and (currency_of(unit) or (not currency and unit.dimensions[0][0] in _VOLUMES)):
                top = currency if currency_of(unit) and currency else unit.name
                readings[name] = [f"{word} {top}" for word in multiples or ("thousand", "million")]
                # Cells that are shown in the title's thousands hold the whole number.
                if any(each.power == _POWERS[word] for each in bare[name].origins for word in multiples):
                    del readings[name]
        if readings:
            message = (
                f"{quoted(title)} stands beside the table, and no unit is given for {listing([*readings])}"
            )
            count = max(map(len, readings.values()))
            cure = _offers(
                [
                    {name: each[min(at, len(each) - 1)] for name, each in readings.items()}
                    for at in range(count)
                ],
                request,
            )
            tell = request.log.error if scaled else request.log.warn
            tell(Code.BAD_UNIT, message, sheet.place(), cure=cure)
            figures = [figure for figure in figures if figure.short_name not in readings]


def check_currency(
    titles: list[str], measures: Mapping[str, Measure | None], sheet: Sheet, request: Request
) -> None:
    """Under a title that speaks of Canadian dollars, a $ may not be ours."""
    for title in titles:
        theirs = currency_in(title)
        units = {
            name: " ".join(_DOLLAR.sub(f" {theirs} ", measure.name if measure else unit.name).split())
            for name, measure in measures.items()
            if currency_of(unit := request.figures[name].type.unit) not in ("", theirs) and theirs
            if name not in request.form.units and (not measure or re.search(r"(?<![A-LN-Z])\$", measure.name))
        }
        if units:
            units = {name: re.sub(r"^M ", "thousand ", unit) for name, unit in units.items()}
            message = f"{quoted(title)} speaks of {theirs}, and {listing([*units])} may be in that"
            cure = f"if so, {request.setting('units', units)}"
            cure = (
                cure
                if theirs in request.rates
                else f"if so, give its rate under `{RATES}`, and run this again"
            )
            request.log.warn(Code.BAD_UNIT, message, sheet.place(), cure=cure)
            return


def _offers(readings: list[dict[str, str]], request: Request) -> str:
    offers = [
        f"if that is {listing([*dict.fromkeys(each.values())])}, {request.setting('units', each)}"
        for each in readings
    ]
    return "; ".join(offers)


def _units_in(title: str) -> list[str]:
    """The words that could be units, but for those of a quantity such as `45 MMboe`."""
    return re.findall(r"(?<![\d.])(?<!\d )\b[A-Za-z]\w{1,5}\b(?!/)", title)


def _scales(unit: str, figure: Figure) -> bool:
    is_volume = figure.type.unit.dimensions[0][0] in _VOLUMES and re.search("(?i)bbl|cf|boe|m3", unit)
    return bool(is_volume) and fits(unit, figure) and read_measure(unit, figure.type.unit).scale != 1
