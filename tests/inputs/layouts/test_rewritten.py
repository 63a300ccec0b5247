"""A clean table, rewritten in another layout, reads back the same, and each value cites its own cell."""

import io

import openpyxl
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from openpyxl.utils import get_column_letter

quick = settings(
    phases=[Phase.generate],
    max_examples=8,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
amounts = st.integers(1, 1900)
wells = st.lists(
    st.tuples(st.sampled_from(["PDP", "PUD", "probable"]), amounts, amounts), min_size=2, max_size=5
).map(lambda rows: [[f"W{number}", *row] for number, row in enumerate(sorted(rows))])
volumes = st.lists(st.lists(st.tuples(amounts, amounts), min_size=3, max_size=3), min_size=1, max_size=3)
HEADER, YEARS = ["id", "category", "capex", "oil_rate"], [2026, 2027, 2028]
CLASSES = {
    "PDP": ["Proved", "Producing"],
    "PUD": ["Proved", "Undeveloped"],
    "probable": ["Probable", "Undeveloped"],
}


def as_csv(rows):
    return "".join(",".join(map(str, row + [""] * (max(map(len, rows)) - len(row)))) + "\n" for row in rows)


def as_page(rows):
    return "<table>" + "".join("<tr>" + "".join(f"<td>{cell}" for cell in row) for row in rows)


FORMATS = {"t.csv": as_csv, "t.xls": as_page, "t.xlsx": list}


def sections(rows):
    grid = [["id", "capex", "oil_rate"]]
    for category in dict.fromkeys(row[1] for row in rows):
        own = [[id, *rest] for id, each, *rest in rows if each == category]
        grid += [[category], *own, [f"Total {category}", *(sum(row[at] for row in own) for at in (1, 2))]]
    return grid, ""


def products(rows):
    lines = [
        [[id, category, "Oil", capex, rate], [id, category, "Gas", capex, 5]]
        for id, category, capex, rate in rows
    ]
    return [["id", "category", "Product", "capex", "Rate"], *(line for pair in lines for line in pair)], ""


WELL_LAYOUTS = {
    "sections": sections,
    "products": products,
    "class": lambda rows: (
        [["id", "Class", "RSV_CAT", *HEADER[2:]], *([id, *CLASSES[each], *rest] for id, each, *rest in rows)],
        "",
    ),
    "range": lambda rows: (
        [["Notes", "x"], ["", "", *HEADER], *([9, "", *row] for row in rows), [], ["", "", "a", "b"]],
        f'range = "C2:F{len(rows) + 2}"',
    ),
    "transposed": lambda rows: (
        [list(each) for each in zip(HEADER, *rows, strict=True)],
        "transposed = true",
    ),
    "letters": lambda rows: (
        rows,
        "header = 0\n"
        + "".join(f'columns.{name} = "column {at}"\n' for name, at in zip(HEADER, "ABCD", strict=True)),
    ),
    "negatives": lambda rows: (
        [HEADER, *([*row[:2], -row[2], row[3]] for row in rows)],
        'negative = ["capex"]',
    ),
    "joined": lambda rows: (
        [
            ["id", "category", "Drill", "Complete", "oil_rate"],
            *([*row[:2], row[2] - 1, 1, row[3]] for row in rows),
        ],
        'columns = { capex = ["Drill", "Complete"] }',
    ),
    "runs": lambda rows: (
        [
            HEADER,
            *(
                [row[0], "" if at and rows[at - 1][1] == row[1] else row[1], *row[2:]]
                for at, row in enumerate(rows)
            ),
        ],
        'fill_down = ["category"]',
    ),
}


def assert_cites_its_cell(desk, name, grid):
    for row in range(desk.case.tables[name.partition(".")[0]].count):
        cell = desk.cell(name, row)
        column = next(at for at in range(30) if get_column_letter(at + 1) == cell.letter)
        assert str(grid[cell.row - 1][column]) == cell.written


@pytest.mark.parametrize("layout", WELL_LAYOUTS)
@quick
@given(wells, st.sampled_from(list(FORMATS)))
def test_wells(desk, layout, rows, name):
    grid, form = WELL_LAYOUTS[layout](rows)
    read = desk.read(FORMATS[name](grid), form, name=name)
    assert [list(row) for row in zip(*(read[each] for each in HEADER), strict=True)] == rows
    assert not desk.warnings
    assert_cites_its_cell(desk, "property.oil_rate", grid)


@quick
@given(wells)
def test_a_category_in_a_merged_cell(desk, rows):
    book, saved = openpyxl.load_workbook(io.BytesIO(desk.workbook(Wells=[HEADER, *rows]))), io.BytesIO()
    for category in {row[1] for row in rows}:
        own = [at + 2 for at, row in enumerate(rows) if row[1] == category]
        book.active.merge_cells(f"B{own[0]}:B{own[-1]}")
    book.save(saved)
    assert desk.read(saved.getvalue(), name="t.xlsx")["category"] == [row[1] for row in rows]
    assert (
        desk.cell("property.category", len(rows) - 1).row == [row[1] for row in rows].index(rows[-1][1]) + 2
    )


def stream(well, at):
    return [year[at] for year in well]


FORECAST_LAYOUTS = {
    "lines": lambda wells: [
        ["Well", "Stream", *YEARS, "Total"],
        *(
            [id, name, *stream(well, at), sum(stream(well, at))]
            for id, well in wells
            for at, name in enumerate(["Oil", "Gas"])
        ),
    ],
    "streams above": lambda wells: [
        ["", "Oil", "", "", "Gas"],
        ["Well", *YEARS, *YEARS],
        *([id, *stream(well, 0), *stream(well, 1)] for id, well in wells),
    ],
    "years above": lambda wells: [
        ["", 2026, "", 2027, "", 2028],
        ["Well", *["Oil", "Gas"] * 3],
        *([id, *(each for year in well for each in year)] for id, well in wells),
    ],
    "in one header": lambda wells: [
        ["Well", *(f"{name} {year}" for name in ("Oil", "Gas") for year in YEARS)],
        *([id, *stream(well, 0), *stream(well, 1)] for id, well in wells),
    ],
    "products": lambda wells: [
        ["Well", "Year", "Product", "Volume"],
        *(
            [id, f"Cal {year - 2000}", name, both[at]]
            for id, well in wells
            for year, both in zip(YEARS, well, strict=True)
            for at, name in enumerate(["Oil", "Gas"])
        ),
    ],
    "sections": lambda wells: [
        ["Year", "Oil", "Gas"],
        *(
            row
            for id, well in wells
            for row in (
                [f"Well: {id}"],
                *([year, *both] for year, both in zip(YEARS, well, strict=True)),
                ["S TOT", sum(stream(well, 0)), sum(stream(well, 1))],
                ["AFTER", 0, 0],
                ["TOTAL", sum(stream(well, 0)), sum(stream(well, 1))],
            )
        ),
    ],
}


@pytest.mark.parametrize("layout", FORECAST_LAYOUTS)
@quick
@given(volumes, st.sampled_from(list(FORMATS)))
def test_forecasts(desk, layout, wells, name):
    named = [(f"W{number}", well) for number, well in enumerate(wells)]
    grid = FORECAST_LAYOUTS[layout](named)
    desk.save(name, FORMATS[name](grid))
    desk.open(f'forecast = "{name}"\nproperty = [{{ id = "W0" }}, {{ id = "W1" }}, {{ id = "W2" }}]')
    read = desk.columns("forecast")
    expected = [(id, str(year), *both) for id, well in named for year, both in zip(YEARS, well, strict=True)]
    assert (
        list(zip(read["property"], map(str, read["date"]), read["oil"], read["gas"], strict=True)) == expected
    )
    assert not desk.warnings
    assert_cites_its_cell(desk, "forecast.gas", grid)
