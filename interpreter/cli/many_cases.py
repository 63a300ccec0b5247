"""`run` for a folder, or with `--vary`. It is loaded only then."""

import gc
import textwrap
from collections.abc import Iterator
from pathlib import Path

from ..diagnostics import Code, counted
from ..regression.portfolio import Workers
from ..regression.scenarios import (
    PAGE,
    Heading,
    LeadingTable,
    PortfolioRun,
    Request,
    Status,
    judgment_uses,
    leading_tables,
    read_grid,
    run_portfolio,
    write_portfolio_report,
)
from .cases_text import WIDTH
from .ending import DONE, NOT_DONE, OUR_FAULT, OUT_OF_SCOPE
from .printing import MOST_DIAGNOSTICS, aligned, progress_bar, say, say_json, tell, tell_text


def run_many(
    place: Path,
    criteria: str | None,
    settings: dict[str, str],
    vary: list[str],
    out: Path | None,
    jobs: int | None,
    *,
    as_json: bool,
) -> int:
    """Gives the exit status."""
    request = Request(read_grid(vary, settings), settings, with_results=as_json, with_headroom=bool(out))
    gc.set_threshold(50_000)  # Each run leaves large arrays for the collector, which `main` has told to wait.
    with progress_bar("Running the cases") as progress:
        portfolio = run_portfolio(place, criteria, request, Workers(jobs=jobs, progress=progress))
    _tell_diagnostics(portfolio)
    if as_json:
        say_json(portfolio.to_dict())
    else:
        say(*_summary(portfolio))
    if out:
        write_portfolio_report(portfolio, out)
        if not as_json:
            say(f"Portfolio report: {out / PAGE}")
    return _status(portfolio)


def _status(portfolio: PortfolioRun) -> int:
    if any(each.code is Code.INTERNAL for _, _, it in portfolio.runs() for each in it.diagnostics):
        return OUR_FAULT
    statuses = portfolio.statuses
    return NOT_DONE if statuses[Status.FAILED] else OUT_OF_SCOPE if statuses[Status.OUT_OF_SCOPE] else DONE


def _tell_diagnostics(portfolio: PortfolioRun) -> None:
    for case in portfolio.cases:
        said = sorted(case.said(portfolio.grid), key=lambda pair: pair[0].severity != "error")
        for where in dict.fromkeys(where for _, where in said[:MOST_DIAGNOSTICS]):
            tell_text(aligned([[f"{case.file}{where and f', at {where}'}:"]])[0])
            tell(each for each, at in said[:MOST_DIAGNOSTICS] if at == where)
        if len(said) > MOST_DIAGNOSTICS:
            tell_text(f"... and {len(said) - MOST_DIAGNOSTICS:,} more")


def _summary(portfolio: PortfolioRun) -> Iterator[str]:
    for table in leading_tables(portfolio):
        yield from _wrapped(table.rules or "Not run")
        for band in _bands(table, list(portfolio.grid.axes)):
            yield from ["", *band]
        yield ""
    for use in judgment_uses(portfolio):
        if use.cases:
            count = f"{len(use.cases):,} of {counted(use.open_to, 'case')}"
            yield f"Judgment, {use.judgment.paragraph}: {use.judgment.name}, in {count}"
    for notice in portfolio.notices:
        yield from _wrapped(notice)
    yield portfolio.tally


def _bands(table: LeadingTable, varied: list[str]) -> Iterator[list[str]]:
    """The table's columns, as many at a time as fit a screen, each lot with its paragraphs.

    The ratings stay together, however wide that is.
    """
    bands: list[list[Heading]] = [[]]
    for heading in table.headings:
        wider = _band(table, varied, [*bands[-1], heading], is_first=len(bands) == 1)
        leaves_rows = bands[-1] and bands[-1][-1].lead.table and not heading.lead.table
        if bands[-1] and not heading.lead.scale and (leaves_rows or max(map(len, wider)) > WIDTH):
            bands.append([])
        bands[-1].append(heading)
    for band in bands:
        cites = "; ".join(f"{it.lead.label}: {', '.join(it.cites)}" for it in band if it.cites)
        yield [*_band(table, varied, band, is_first=band is bands[0]), *_wrapped(cites)]


def _band(table: LeadingTable, varied: list[str], band: list[Heading], *, is_first: bool) -> list[str]:
    """The first has a line for every run, even one that gave nothing."""
    by_row = any(each.lead.table for each in band)
    with_status = is_first and any(line.status != Status.DONE for line in table.lines)
    keys = ["Case", *varied, *["Status"] * with_status, *[table.row_heading] * by_row]
    rows = [[*keys, *(each.lead.label for each in band)]]
    for line in table.lines:
        found = [line.findings.get(each.lead.name) for each in band]
        if is_first or any(found):
            texts = (it.text if it else "-" for it in found)
            rows.append([line.case, *line.point, *[line.status] * with_status, *[line.row] * by_row, *texts])
    return aligned(rows, right=(len(keys) + place for place, each in enumerate(band) if each.lead.unit))


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False)
