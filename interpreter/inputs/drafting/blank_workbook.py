"""A workbook to fill in, with units in its headers and drop-down lists for its choices."""

import io
from typing import Any

import xlsxwriter

from ...language.program import Figure, Kind, Program, days_to_date, plain
from ..case_file import describe
from ..cells import is_year
from ..grid import letter_of
from ..loaded_case import InputTable

_LAST_ROW = 1_048_575
_GUIDE = "About the columns"


def workbook_template(program: Program, table: str, rows: InputTable | None = None) -> bytes:
    """An xlsx file with a column for each input, holding any `rows`, and a sheet that explains them."""
    keys = program.tables[table].keys
    # The columns that were declared with the key come before those that other files add.
    home = {program.figures[key].span.source for key in keys}
    figures = sorted(
        program.facts(table),
        key=lambda each: (
            each.name not in keys,
            bool(rows) and not _given(each, rows),
            each.span.source not in home,
        ),
    )
    saved = io.BytesIO()
    with xlsxwriter.Workbook(
        saved, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    ) as book:
        sheet, guide = book.add_worksheet(table[:31]), book.add_worksheet(_GUIDE)
        bold = book.add_format({"bold": True, "bottom": 1, "bg_color": "#EEF2F6"})
        guide.write_row(0, 0, ["Column", "What it holds", "When it is blank", "Choices"], bold)
        guide.set_column(0, 0, 26)
        guide.set_column(1, 2, 60, book.add_format({"text_wrap": True, "valign": "top"}))
        for index, figure in enumerate(figures):
            header, style = _header(figure), book.add_format({"num_format": _number_format(figure)})
            sheet.set_column(index, index, max(12, len(header) + 2), style)
            sheet.write_string(0, index, header, bold)
            options = _options(figure)
            guide.write_row(index + 1, 0, [header, describe(figure), _when_blank(figure, keys), *options])
            source = f"='{_GUIDE}'!$D${index + 2}:${letter_of(len(options) + 2)}${index + 2}"
            check = {"validate": "list", "source": source} if options else {"validate": "any"}
            sheet.data_validation(
                1, index, _LAST_ROW, index, {**check, "input_message": describe(figure)[:255]}
            )
            if rows and (column := rows.columns.get(figure.name)):
                for row in column.given.nonzero()[0].tolist():
                    sheet.write(row + 1, index, _cell(column.values[row], figure), style)
        sheet.freeze_panes(1, len(keys))
    return saved.getvalue()


def _given(figure: Figure, rows: InputTable | None) -> bool:
    return bool(rows and figure.name in rows.columns and rows.columns[figure.name].given.any())


def _header(figure: Figure) -> str:
    unit = figure.type.unit
    if unit.is_percent:
        return f"{figure.short_name} (%)"
    return f"{figure.short_name} ({unit.name})" if unit.dimensions else figure.short_name


def _number_format(figure: Figure) -> str:
    if figure.type.kind is Kind.DATE:
        return "yyyy-mm-dd"
    if figure.type.kind is not Kind.NUMBER:
        return "@"  # text, so that ids keep their zeros and 2027-03 stays a month
    if figure.type.unit.is_percent:
        return "0.0#####%"
    return "#,##0.00" if figure.type.unit.name == "USD" else "0" if is_year(figure) else "General"


def _options(figure: Figure) -> tuple[str, ...]:
    if figure.type.kind is Kind.BOOLEAN:
        return ("yes", "no")
    return figure.type.choice.as_written if figure.type.choice else ()


def _when_blank(figure: Figure, keys: tuple[str, ...]) -> str:
    if figure.name in keys:
        return "Every row needs one."
    if figure.rules:
        return f"It is {figure.rules[0].value.span.on_one_line}."
    return "There is none." if figure.optional else "It is an error, if a rule needs it for that row."


def _cell(value: Any, figure: Figure) -> object:
    if figure.type.kind is Kind.DATE:
        return days_to_date(value)
    if figure.type.kind is Kind.BOOLEAN:
        return "yes" if value else "no"
    return plain(value, figure.type)
