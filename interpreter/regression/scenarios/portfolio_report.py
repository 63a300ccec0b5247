"""A portfolio's page and workbook."""

from collections.abc import Iterator
from pathlib import Path

from ...audit.explaining import warning_text
from ...audit.rendering import Column, Entry, Shaped, Workbook, render, workbook
from ...storage import holds_exactly, saving_folder
from .case_scenarios import Status
from .heat_maps import HeatMap, Square, case_maps, portfolio_maps
from .leading_table import Heading, LeadingTable, leading_tables
from .portfolio_run import PortfolioRun
from .watch_lists import judgment_uses, nearest_downgrades

PAGE, WORKBOOK = "portfolio.html", "portfolio.xlsx"
MOST_LINES = 3_000

_CASE = Column("Case", width=30), Column("File", width=30)


def write_portfolio_report(portfolio: PortfolioRun, folder: Path) -> None:
    tables = leading_tables(portfolio)
    with saving_folder(folder, _is_report) as draft:
        (draft / PAGE).write_text(_page(portfolio, tables), encoding="utf-8", errors="backslashreplace")
        with workbook(draft / WORKBOOK) as book:
            _fill(book, portfolio, tables)


def _is_report(folder: Path) -> bool:
    return holds_exactly(folder, PAGE, WORKBOOK)


def _page(portfolio: PortfolioRun, tables: list[LeadingTable]) -> str:
    cases, grid = portfolio.cases, portfolio.grid
    return render(
        "portfolio.html.j2",
        portfolio=portfolio,
        name=portfolio.place.resolve().name if portfolio.place.is_dir() else cases[0].name,
        axes=list(grid.axes.items()),
        tables=tables,
        most_lines=MOST_LINES,
        overall=portfolio_maps(portfolio),
        mapped=[(case, maps) for case in cases if (maps := case_maps(case, grid))],
        watch_lists=nearest_downgrades(portfolio),
        uses=judgment_uses(portfolio),
        baseless=_baseless(portfolio),
        untouched=_untouched(portfolio),
        warned=[portfolio.title(case) for case in cases if case.warnings],
        spoken=[(case, said) for case in cases if (said := case.said(grid))],
        workbook=WORKBOOK,
    )


def _baseless(portfolio: PortfolioRun) -> list[str]:
    stopped = (case for case in portfolio.cases if case.base.status is not Status.DONE)
    return [f"{portfolio.title(case)} ({case.base.diagnostics[0].message})" for case in stopped]


def _untouched(portfolio: PortfolioRun) -> list[str]:
    return [portfolio.title(case) for case in portfolio.cases if portfolio.grid.axes and case.is_untouched]


def _fill(book: Workbook, portfolio: PortfolioRun, tables: list[LeadingTable]) -> None:
    varied = [Column(name) for name in portfolio.grid.axes]
    summary: list[list[Entry]] = [["Run", str(portfolio.place)], ["Outcome", portfolio.tally]]
    summary += [["Notice", each] for each in portfolio.notices]
    summary += [["No headroom or judgments", each] for each in _baseless(portfolio)]
    summary += [["No leading figure moves", each] for each in _untouched(portfolio)]
    book.add_sheet("Summary", [Column("Item", width=24), Column("Value", width=120)], summary)
    if drawn := _all_maps(portfolio):
        (across, values), *others = portfolio.grid.axes.items()
        keys = [_CASE[0], Column("Rating", width=44), *(Column(name, width=20) for name, _ in others[:1])]
        columns = [*keys, *(Column(f"{across} = {each}") for each in values), Column("Warned")]
        book.add_sheet("Heat map", columns, _heat(drawn))
    for table in tables:
        keys = [*_CASE, *varied, Column("Status"), Column(table.row_heading or "Row")]
        columns = [*keys, *map(_column, table.headings), Column("Paragraphs", width=40), Column("Rules")]
        book.add_sheet("Figures" if table.rules else "Not run", columns, _figures(table))
    said = [Column("Rating", width=36), Column("Now"), Column("Holds for a fall of", "0.0%"), Column("Then")]
    book.add_sheet("Headroom", [*_CASE, Column("Figure"), *said, Column("Downgrade")], _headroom(portfolio))
    uses = judgment_uses(portfolio)
    judged = Column("Judgment", width=36), Column("Criteria", width=22), Column("Paragraph")
    book.add_sheet(
        "Judgments",
        [*judged, Column("Cases that use it"), Column("Cases that could")],
        (
            [it.judgment.name, it.judgment.criteria, it.judgment.paragraph, len(it.cases), it.open_to]
            for it in uses
        ),
    )
    book.add_sheet(
        "Reasons",
        [_CASE[0], judged[0], Column("Value and reason", width=120)],
        ([case, it.judgment.name, each] for it in uses for case, said in it.cases.items() for each in said),
    )
    told = [Column("Status"), Column("Severity"), Column("Place", width=30), Column("Message", width=120)]
    book.add_sheet(
        "Errors and warnings",
        [*_CASE, *varied, *told],
        (
            [case.name, case.file, *point, it.status, each.severity, each.location, warning_text(each)]
            for case, point, it in portfolio.runs()
            for each in it.diagnostics
        ),
    )


def _all_maps(portfolio: PortfolioRun) -> list[tuple[str, HeatMap]]:
    own = ((case, each) for case in portfolio.cases for each in case_maps(case, portfolio.grid))
    overall = (("All cases", each) for each in portfolio_maps(portfolio))
    return [*overall, *((portfolio.title(case), each) for case, each in own)]


def _heat(drawn: list[tuple[str, HeatMap]]) -> Iterator[list[Entry]]:
    for whose, each in drawn:
        title = each.title + f", at {each.held}" * bool(each.held)
        for down, squares in each.rows.items():
            warned = "yes" * any(square.is_warned for square in squares)
            yield [whose, title, *[down] * bool(down), *map(_shaded, squares), warned]


def _shaded(square: Square) -> Entry:
    """The colour and the arrow are in the format, so that the cell holds only the rating."""
    if not square.heat:
        return square.text
    return Shaped(square.text, '[Red]@" \u25bc"' if square.heat > 0 else '[Blue]@" \u25b2"')


def _column(heading: Heading) -> Column:
    lead = heading.lead
    has_unit = lead.unit not in (None, "fraction", "number", "year")
    return Column(f"{lead.label} ({lead.unit})" if has_unit else lead.label, width=18)


def _figures(table: LeadingTable) -> Iterator[list[Entry]]:
    for line in table.lines:
        found = [(each.lead.label, line.findings.get(each.lead.name)) for each in table.headings]
        cites = "; ".join(f"{label}: {', '.join(it.cites)}" for label, it in found if it and it.cites)
        entries = (it.entry if it else None for _, it in found)
        yield [line.case, line.file, *line.point, line.status, line.row, *entries, cites, table.rules]


def _headroom(portfolio: PortfolioRun) -> Iterator[list[Entry]]:
    margins = ((case, it) for case in portfolio.cases for each in case.margins.values() for it in each or ())
    for case, it in sorted(margins, key=lambda pair: (pair[1].driver, pair[1].fall)):
        yield [case.name, case.file, it.driver, it.rating, it.now, it.fall, it.becomes, it.is_downgrade]
